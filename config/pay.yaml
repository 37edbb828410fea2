# Used only where the inputs hold no ASHE table of pay by occupation.
# [median, mean] gross pounds an hour for SOC major groups 1 to 9, United Kingdom: ASHE Table 3, 2025 (ONS).
year: 2025
male: [[28.71, 37.62], [27.61, 30.71], [20.41, 24.20], [16.01, 17.89], [17.10, 18.60], [14.15, 15.52], [13.28, 14.91],
       [15.40, 17.04], [13.37, 14.45]]
female: [[25.77, 31.91], [24.93, 26.95], [17.47, 20.13], [15.00, 16.80], [14.34, 15.96], [13.94, 14.94], [12.79, 14.21],
         [13.53, 15.15], [12.65, 13.63]]

# Used only where the inputs hold no ASHE Table 6. Median pounds an hour of full-time men, by the youngest age of the
# band: ASHE Table 6.5a, 2012. Only the ratios matter.
by_age: {16: 4.35, 18: 7.33, 22: 10.31, 30: 14.37, 40: 15.38, 50: 14.82, 60: 12.25}

# The statutory minimum in force in April, when ASHE is taken: {youngest age: pounds an hour}. A later year takes
# the last row, and an earlier one the first.
minimum_wage:
  2011: {16: 3.64, 18: 4.92, 21: 5.93}
  2012: {16: 3.68, 18: 4.98, 21: 6.08}
  2013: {16: 3.68, 18: 4.98, 21: 6.19}
  2014: {16: 3.72, 18: 5.03, 21: 6.31}
  2015: {16: 3.79, 18: 5.13, 21: 6.50}
  2016: {16: 3.87, 18: 5.30, 21: 6.70, 25: 7.20}
  2017: {16: 4.05, 18: 5.60, 21: 7.05, 25: 7.50}
  2018: {16: 4.20, 18: 5.90, 21: 7.38, 25: 7.83}
  2019: {16: 4.35, 18: 6.15, 21: 7.70, 25: 8.21}
  2020: {16: 4.55, 18: 6.45, 21: 8.20, 25: 8.72}
  2021: {16: 4.62, 18: 6.56, 21: 8.36, 23: 8.91}
  2022: {16: 4.81, 18: 6.83, 21: 9.18, 23: 9.50}
  2023: {16: 5.28, 18: 7.49, 21: 10.18, 23: 10.42}
  2024: {16: 6.40, 18: 8.60, 21: 11.44}
  2025: {16: 7.55, 18: 10.00, 21: 12.21}
