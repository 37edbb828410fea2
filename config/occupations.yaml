# SOC 2010's 369 unit groups, by sub-major group. "1131-6" is 1131 to 1136.
# `weight` is the sub-major group's rough percentage of all jobs, and `industries` multiplies it in some SIC sections.
# Both are assumptions. Unit groups of one sub-major group are equally likely, apart from the `large` ones.
groups:
  11: {weight: 7, units: 1115-6 1121-3 1131-6 1139 1150 1161-2 1171-3 1181 1184 1190}
  12: {weight: 3.3, units: 1211 1213 1221 1223-6 1241-2 1251-5 1259, industries: {A: 10, I: 20, L: 8, R..S: 4}}
  21: {weight: 4.5, units: 2111-4 2119 2121-4 2126-7 2129 2133-7 2139 2141-2 2150, industries: {B..F: 10, J: 20, M: 2}}
  22: {weight: 1, units: 2211-9 2221-3 2229 2231-2, industries: {Q: 150, G: 8}}
  23: {weight: 0.5, units: 2311-2 2314-9, industries: {P: 300}}
  24: {weight: 4.5, units: 2412-3 2419 2421 2423-6 2429 2431-6 2442-4 2449 2451-2 2461-3 2471-3, industries: {K..M: 4}}
  31: {weight: 1.7, units: 3111-6 3119 3121-2 3131-2, industries: {B..F: 4, J: 4}}
  32: {weight: 0.5, units: 3213 3216-9 3231 3233-5 3239, industries: {Q: 30}}
  33: {weight: 0.1, units: 3311-5 3319, industries: {O: 200}}
  34: {weight: 1.5, units: 3411-7 3421-2 3441-3, industries: {J: 3, P: 4, R: 25}}
  35: {weight: 6.5, units: 3511-3 3520 3531-9 3541-6 3550 3561-5 3567, industries: {K..L: 5}}
  41: {weight: 8.7, units: 4112-4 4121-4 4129 4131-5 4138 4151 4159 4161-2}
  42: {weight: 2.7, units: 4211-7, industries: {P..Q: 3}}
  51: {weight: 0.4, units: 5111-4 5119, industries: {A: 500, N: 30, R: 10}}
  52: {weight: 3.7, units: 5211-6 5221-5 5231-2 5234-7 5241-2 5244-5 5249 5250, industries: {B..E: 4, G..H: 4, J: 8}}
  53: {weight: 1.2, units: 5311-6 5319 5321-3 5330, industries: {F: 10}}
  54: {weight: 1.5, units: 5411-4 5419 5421-3 5431-6 5441-3 5449, industries: {I: 100, P..Q: 5, F: 0.1}}
  61: {weight: 5, units: 6121-3 6125-6 6131-2 6139 6141-8, industries: {P..Q: 8}}
  62: {weight: 2.5, units: 6211-2 6214-5 6219 6221-2 6231-2 6240, industries: {H..I: 10, N: 4, R..S: 15}}
  71: {weight: 3, units: 7111-5 7121-5 7129 7130, industries: {G: 10}}
  72: {weight: 2.5, units: 7211 7213-5 7219 7220}
  81: {weight: 3, units: 8111-9 8121-7 8129 8131-5 8137 8139 8141-3 8149, industries: {B..F: 5}}
  82: {weight: 3.7, units: 8211-5 8221-3 8229 8231-4 8239, industries: {G: 2, H: 20}}
  91: {weight: 0.8, units: 9111-2 9119 9120 9132 9134 9139, industries: {A: 100, B..F: 25}}
  92: {weight: 9.3, units: 9211 9219 9231-6 9239 9241-2 9244 9249 9251 9259 9260 9271-5 9279}
large:
  {1190: 3, 2211: 4, 2231: 12, 2314: 5, 2315: 5, 3312: 4, 3545: 6, 4122: 4, 4159: 7, 5315: 2, 5434: 6, 6125: 4, 6141: 3,
   6145: 9, 6221: 4, 7111: 20, 7219: 3, 8211: 5, 8212: 4, 8214: 4, 9233: 9, 9260: 6, 9272: 6, 9273: 4, 9274: 3}

# Thousands of jobs in Great Britain by SIC 2007 division: the Business Register and Employment Survey, 2020
# (ONS, Open Government Licence v3). Divisions that it does not cover, or rounds to 0, have 0.5.
division_jobs:
  {1: 473, 2: 19, 3: 10, 5: 1, 6: 15, 7: 0.5, 8: 18, 9: 17, 10: 372, 11: 46, 12: 0.5, 13: 45, 14: 26, 15: 6, 16: 73,
   17: 51, 18: 87, 19: 9, 20: 81, 21: 38, 22: 144, 23: 85, 24: 65, 25: 300, 26: 109, 27: 73, 28: 164, 29: 163, 30: 135,
   31: 77, 32: 72, 33: 126, 35: 136, 36: 44, 37: 21, 38: 131, 39: 11, 41: 448, 42: 225, 43: 828, 45: 542, 46: 1120,
   47: 2828, 49: 618, 50: 13, 51: 73, 52: 586, 53: 246, 55: 422, 56: 1764, 58: 107, 59: 134, 60: 39, 61: 207, 62: 760,
   63: 79, 64: 468, 65: 114, 66: 456, 68: 591, 69: 789, 70: 775, 71: 546, 72: 142, 73: 139, 74: 197, 75: 85, 77: 157,
   78: 908, 79: 84, 80: 200, 81: 729, 82: 540, 84: 1341, 85: 2624, 86: 2495, 87: 718, 88: 836, 90: 92, 91: 89, 92: 78,
   93: 442, 94: 246, 95: 52, 96: 308, 97: 0.5, 98: 0.5, 99: 0.5}

# Enterprises in Great Britain by size, as [fewest jobs, most jobs, count]: UK Business Counts, 2020 (ONS).
size_bands:
  [[1, 4, 2097885], [5, 9, 297230], [10, 19, 148345], [20, 49, 79265], [50, 99, 26390], [100, 249, 14715],
   [250, 499, 4905], [500, 999, 2450], [1000, 2000, 2635]]

# Hours within each of the census's bands, as {quantile: hours}. Assumed.
hours:
  to_15: {0: 3, 0.5: 10, 1: 15}
  to_30: {0: 16, 0.2: 17, 0.55: 22, 1: 30}
  to_48: {0: 31, 0.15: 35, 0.5: 37.5, 0.8: 40, 1: 48}
  over_48: {0: 49, 0.5: 52, 0.9: 62, 1: 75}
