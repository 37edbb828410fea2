venue_types:
  household: {enabled: false, is_residence: true}
  school:
    filename: primary_activities/Schools_EW.csv
    capacity_config: {total_capacity_column: SchoolCapacity}
  university:
    filename: primary_activities/uk_universities.csv
    capacity_config: {total_capacity_column: n_students}
  company:
    filename: primary_activities/companies.csv
    capacity_config: {total_capacity_column: employee_count}
  hospital: {filename: medical/hospitals.csv}
  cinema: {filename: leisure/cinemas.csv}
  grocery: {filename: leisure/groceries.csv}
  gym: {filename: leisure/gyms.csv}
  pub: {filename: leisure/pubs.csv}
  care_home:
    filename: residences/care_homes.csv
    is_residence: true
    capacity_config:
      total_capacity_column: capacity
      attribute_capacities:
        column_mappings:
          age_50_64_male: {age_band: [50, 64], sex: male}
          age_50_64_female: {age_band: [50, 64], sex: female}
          age_65_74_male: {age_band: [65, 74], sex: male}
          age_65_74_female: {age_band: [65, 74], sex: female}
          age_75_84_male: {age_band: [75, 84], sex: male}
          age_75_84_female: {age_band: [75, 84], sex: female}
          age_85_94_male: {age_band: [85, 94], sex: male}
          age_85_94_female: {age_band: [85, 94], sex: female}
          age_95_plus_male: {age_band: [95, 120], sex: male}
          age_95_plus_female: {age_band: [95, 120], sex: female}
  boarding_school:
    filename: residences/boarding_schools.csv
    is_residence: true
    capacity_config:
      total_capacity_column: n_total
      attribute_capacities:
        column_mappings:
          n_0_15_male: {age_band: [0, 15], sex: male}
          n_0_15_female: {age_band: [0, 15], sex: female}
          n_16_24_male: {age_band: [16, 24], sex: male}
          n_16_24_female: {age_band: [16, 24], sex: female}
      attribute_constraints:
        age: {min_column: StatutoryLowAge, max_column: StatutoryHighAge}
  student_dorms:
    filename: residences/student_dorms.csv
    is_residence: true
    capacity_config:
      total_capacity_column: n_total
      attribute_capacities:
        column_mappings:
          n_16_24: {age_band: [18, 24]}
          n_25_34: {age_band: [25, 34]}
          n_35_49: {age_band: [35, 49]}
          n_50_64: {age_band: [50, 64]}
          n_65_99: {age_band: [65, 99]}
