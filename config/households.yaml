# The rules of the household former. Every figure is an assumption, chosen to be plausible and fitted to no area.
# Curves are {age: weight} points joined by straight lines, and level beyond their ends.

# Each place in a home is of one kind. Its curve is the rough percentage of people of each age who hold such a place.
# `male` is the share of men (default 0.5).
places:
  alone: {male: 0.57, ages: {15: 0, 16: 0.1, 18: 1.5, 22: 6, 27: 11, 40: 12, 50: 14, 64: 19, 65: 0}}
  alone_65: {male: 0.36, ages: {64: 0, 65: 20, 75: 33, 85: 54, 95: 55}}
  couple_65: {ages: {64: 0, 65: 28, 70: 50, 78: 47, 85: 29, 95: 9}}
  married: {ages: {17: 0, 20: 0.4, 25: 4, 30: 11, 37: 8, 45: 10, 50: 18, 55: 33, 62: 50, 66: 25, 72: 6,
                                80: 1, 90: 0.2}}
  cohabiting: {ages: {16: 0, 19: 3, 23: 14, 27: 21, 32: 13, 38: 7, 50: 6, 60: 4.5, 68: 1.5, 80: 0.2}}
  married_parent: {ages: {17: 0, 21: 1.5, 25: 8, 30: 24, 35: 41, 42: 47, 48: 37, 54: 15, 60: 4, 68: 0.5,
                                       80: 0.01}}
  cohabiting_parent: {ages: {16: 0, 19: 2, 24: 10, 30: 13, 38: 12, 45: 8, 52: 3, 60: 0.5, 75: 0.01}}
  lone_parent: {male: 0.1, ages: {15: 0, 17: 0.5, 21: 4.5, 28: 8, 40: 9.5, 47: 7, 54: 2, 62: 0.3,
                                               75: 0.01}}
  older_parent: {ages: {35: 0, 41: 2, 47: 11, 54: 23, 60: 19, 68: 10, 78: 6, 90: 2.5}}
  older_lone_parent: {male: 0.24, ages: {35: 0, 42: 1.5, 50: 4.5, 57: 4.5, 67: 3.2, 80: 5, 92: 8}}
  dependant: {ages: {0: 100, 15: 100, 16: 92, 17: 85, 18: 45, 19: 0}}
  sibling: {ages: {0: 100, 15: 100, 17: 85, 18: 55, 19: 25, 22: 13, 26: 4, 32: 0.7, 45: 0.05, 55: 0}}
  adult_child: {male: 0.6, ages: {15: 0, 16: 3, 18: 20, 20: 30, 23: 31, 27: 16, 32: 7, 40: 4, 50: 2.6,
                                               60: 0.9, 70: 0.1, 80: 0}}
  student: {ages: {16: 0, 18: 3, 19: 12, 20: 22, 21: 19, 23: 5, 26: 1.8, 32: 0.4, 45: 0.04, 65: 0.001}}
  sharer: {male: 0.56, ages: {15: 0, 18: 4, 21: 12, 25: 19, 30: 11, 36: 5, 45: 3.5, 62: 3.5, 80: 1.5}}
  sharer_65: {male: 0.42, ages: {64: 0, 65: 1, 90: 2}}
  host: {ages: {17: 0, 21: 2, 27: 6, 35: 3, 45: 3, 55: 5, 65: 3.5, 80: 1.5}}
  relative: {ages: {15: 0, 17: 3, 22: 7, 28: 6, 38: 2.5, 50: 2, 65: 3, 85: 5}}
  # Beds in communal establishments
  care_bed: {male: 0.33, ages: {17: 0, 20: 0.01, 45: 0.04, 60: 0.15, 65: 0.5, 75: 2, 85: 12, 95: 42}}
  hospital_bed: {male: 0.55, ages: {15: 0, 22: 1, 55: 0.6, 75: 0.9, 90: 2}}
  supported_bed: {male: 0.6, ages: {15: 0, 18: 2, 25: 1, 60: 0.6, 85: 1.5}}
  barracks_bed: {male: 0.9, ages: {15: 0, 17: 2, 20: 10, 25: 7, 32: 2, 45: 0.5, 58: 0.02, 65: 0}}
  prison_bed: {male: 0.95, ages: {16: 0, 19: 6, 25: 10, 35: 7, 45: 3.5, 60: 1, 75: 0.2, 90: 0.01}}
  education_bed: {ages: {7: 0, 11: 0.3, 15: 1.2, 17: 3, 18: 16, 19: 28, 20: 11, 22: 5, 25: 1.6, 30: 0.5, 40: 0.06,
                         60: 0.01, 70: 0}}
  adult_bed: {male: 0.6, ages: {15: 0, 20: 3, 27: 2.5, 40: 1.2, 60: 0.8, 85: 0.4}}
  # Of no stated type: halls and care homes hold most such residents, and the zone's own ages decide between them.
  any_bed: {ages: {10: 0, 15: 0.7, 17: 2, 19: 18, 21: 6, 25: 1.6, 35: 0.7, 65: 0.6, 75: 2, 85: 11, 95: 38}}

beds:
  nhs: hospital_bed
  council care: care_bed
  landlord hostel: supported_bed
  defence: barracks_bed
  prison probation detention: prison_bed
  education: education_bed
  hotel holiday..staff: adult_bed

# How tenure shifts the age of a household's first adult.
tenure_ages:
  outright: {20: 0.2, 35: 0.25, 45: 0.45, 55: 1.1, 65: 2, 80: 2.1}
  mortgage: {18: 0.2, 24: 0.45, 30: 1.1, 42: 1.6, 52: 1.35, 62: 0.6, 72: 0.2}
  social: {20: 1.3, 30: 0.95, 55: 0.95, 85: 1.2}
  private: {20: 3.6, 27: 2.9, 35: 1.4, 45: 0.8, 60: 0.42, 75: 0.3}

# Ties between two members. `gap` weighs the first one's age less the second one's. `same_group` and `same_broad_group`
# are the odds, against any other pairing, of sharing one of the 18 ethnic groups or only one of the five broad ones.
ties:
  couple:  # man, woman
    gap: {-25: 0, -15: 0.06, -9: 0.6, -5: 3, -2: 14, 0: 46, 1: 56, 2: 52, 4: 31, 7: 11, 11: 3, 16: 0.6, 24: 0.05, 35: 0}
    same_group: 300
    same_broad_group: 8
  mother:  # mother or lone parent, child
    gap: {15: 0, 16: 3, 19: 35, 24: 75, 30: 100, 35: 68, 40: 18, 44: 2.5, 50: 0.3, 51: 0}
    same_group: 1500
    same_broad_group: 15
  father:  # Loose, since the couple's own gap already places him.
    gap: {8: 0, 15: 2, 18: 70, 22: 100, 48: 100, 60: 20, 70: 0}
    same_group: 6
    same_broad_group: 2
  siblings:
    gap: {-25: 0, -14: 4, -8: 20, -3: 100, -2: 100, -1: 35, 0: 12, 1: 35, 2: 100, 3: 100, 8: 20, 14: 4, 25: 0}
    same_group: 20
    same_broad_group: 2
  sharers:
    gap: {-60: 1, -20: 4, -8: 20, -3: 65, 0: 100, 3: 65, 8: 20, 20: 4, 60: 1}
    same_group: 10
    same_broad_group: 2
  relatives:
    gap: {0: 1}
    same_group: 100
    same_broad_group: 4
