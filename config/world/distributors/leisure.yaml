distributor_type: multi_venue
distributor_name: leisure
activity_map_key: leisure
subset_key: patron
venue_types: [cinema, grocery, gym, pub]
venue_selection: {count: 5}

eligibility:
  global_filters:
    - {attribute: age, min: 18, max: 120}
    - {attribute: residence.type, type: categorical, values: [household, student_dorms]}

venue_type_config:
  gym:
    count: 1
    participation_filter:
      data_file: ${data_root}/population/leisure_participation/gym_attendance.csv
      row_filters: [{person_attribute: age, csv_column: age_band, match_type: age_range}]
      probability_column: {person_attribute: sex, column_template: "pct_{value}"}
