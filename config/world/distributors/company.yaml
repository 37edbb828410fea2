distributor_name: company
venue_type: company
activity_map_key: primary_activity

eligibility:
  global_filters:
    - {attribute: age, min: 18, max: 64}
    - {attribute: residence.type, type: categorical, value: household}
    - {attribute: properties.work_sector, type: categorical}
  attributes:
    - {name: properties.work_sector, type: categorical, venue_column: industry_code}

venue_selection: {consider_by: geo_unit, venue_geo_level: MGU, person_location_source: properties.workplace_sgu}
allocation: {strategy: random, capacity_column: employee_count, capacity_handling: {if_missing: skip}}
