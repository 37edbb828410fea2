distributor_name: school
venue_type: school
activity_map_key: primary_activity
subset_key: student

special_cases:
  - name: boarders
    condition: {person_residence_type: boarding_school}
    allocation_rule:
      match_by:
        - {source: person.residence.name, target: venue.name}
        - {source: person.residence.geographical_unit.name, target: venue.geographical_unit.name}
      if_no_match: error

eligibility:
  global_filters:
    - {attribute: age, min: 0, max: 19}
    - {attribute: residence.type, type: categorical, values: [household]}
  exclude:
    households: {original_pattern: "0 >=0 0 0"}
  attributes:
    - name: age
      type: numerical
      venue_constraints: {min_column: StatutoryLowAge, max_column: StatutoryHighAge}
    - name: sex
      type: categorical
      venue_column: Gender
      matching_rules: {Mixed: [male, female, unknown], Boys: [male], Girls: [female]}
  priority_allocation:
    enabled: true
    groups:
      - name: school age
        priority: 1
        filters: [{attribute: age, min: 5, max: 17}]
        allow_overflow: true
        search_limits: [20, 70]
      - {name: sixth form, priority: 2, filters: [{attribute: age, min: 18, max: 19}], search_limits: [15, 30]}
      - {name: nursery, priority: 3, filters: [{attribute: age, min: 0, max: 4}], search_limits: [8, 10]}

venue_selection: {consider_by: count, count: 5}

allocation:
  strategy: random
  capacity_column: SchoolCapacity
  capacity_handling: {if_missing: ignore, if_zero: ignore}
