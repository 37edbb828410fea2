name: romance
min_age: 16

data_sources:
  prevalence_path: ${data_root}/population/sexual_orientation/orientation_prevalence_extended.csv
  msoa_marginal_path: ${data_root}/population/sexual_orientation/orientation_by_msoa_normalized.csv
  geo_level: MGU

sexual_orientations:
  types: [heterosexual, homosexual, bisexual]
  # These two apply only without the files above.
  probabilities:
    male: {heterosexual: 0.90, homosexual: 0.05, bisexual: 0.05}
    female: {heterosexual: 0.85, homosexual: 0.05, bisexual: 0.10}
  age_adjustments:
    16-25: {bisexual: 1.3}
    65+: {homosexual: 0.7, bisexual: 0.5}
  compatibility:
    heterosexual: {male: [female], female: [male]}
    homosexual: {male: [male], female: [female]}
    bisexual: {male: [male, female], female: [male, female]}
