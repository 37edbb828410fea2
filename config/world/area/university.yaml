distributor_name: university
venue_type: university
activity_map_key: primary_activity
subset_key: student

eligibility:
  global_filters:
    - {attribute: age, min: 18}
    - {attribute: properties.economic_position, type: categorical, value: student}

venue_selection: {consider_by: count, count: 5}
allocation: {strategy: proportional}
