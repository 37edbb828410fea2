distributor_type: resident_linked
distributor_name: care_home_visits
activity_map_key: leisure
target_venue_type: care_home
resident_subset: resident
subset_key: visitor
link_level: household
multiplier: 1
geography_level: MGU

visitor_eligibility:
  global_filters:
    - attribute: residence.properties.original_pattern
      type: categorical
      values: ["0 >=1 2 0", "1 >=0 2 0", ">=2 >=0 2 0", "0 >=1 1 0", "1 >=0 1 0", ">=2 >=0 1 0", "0 0 2 0", "0 0 0 2"]
