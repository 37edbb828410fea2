distributor_name: hospital_staff
venue_type: hospital
activity_map_key: primary_activity
subset_key: worker

eligibility:
  global_filters:
    - {attribute: age, min: 18, max: 64}
    - {attribute: residence.type, type: categorical, value: household}
    - {attribute: properties.work_sector, type: categorical, value: Q}

venue_selection: {consider_by: geo_unit, venue_geo_level: LGU, person_location_source: properties.workplace_sgu}
allocation: {strategy: random, capacity_column: estimated_staff, capacity_handling: {if_missing: skip}}
