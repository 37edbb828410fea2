distributor_type: multi_venue
distributor_name: leisure
activity_map_key: leisure
subset_key: patron
venue_types: [grocery, pub]
venue_selection: {count: 5}

eligibility:
  global_filters:
    - {attribute: age, min: 18, max: 120}
    - {attribute: residence.type, type: categorical, values: [household, student_dorms]}
