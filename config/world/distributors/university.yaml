distributor_name: university
venue_type: university
activity_map_key: primary_activity
subset_key: student

special_cases:
  - name: halls
    condition:
      person_residence_type: student_dorms
      filters: [{attribute: age, min: 18}]
    allocation_rule: {strategy: closest, if_no_match: warn}

eligibility:
  global_filters: [{attribute: age, min: 18, max: 24}]
  priority_allocation:
    enabled: true
    groups:
      - name: young sharers
        priority: 1
        filters:
          - {attribute: age, min: 18, max: 22}
          - {attribute: residence.properties.original_pattern, type: categorical, value: "0 >=0 0 0"}
        probability_config: &by_area
          type: file
          file_path: ${data_root}/activities/university/university_probabilities.csv
          lookup_column: geo_unit
          lookup_attribute: geographical_unit.name
          probability_column: prob_uni_18_22
          default: 0.35
      - {name: undergraduates, priority: 2, filters: [{attribute: age, min: 18, max: 22}], probability_config: *by_area}
      - name: postgraduates
        priority: 3
        filters: [{attribute: age, min: 23, max: 24}]
        probability_config: {<<: *by_area, probability_column: prob_uni_23_24, default: 0.15}

venue_selection: {consider_by: count, count: 5}
allocation: {strategy: proportional, capacity_column: n_students}
