attribute: {name: work_mode, data_type: categorical, assignment_level: person}

# These jobs cannot be done from home.
filters:
  at_work:
    type: activity_venue
    activity: primary_activity
    venue_types: [hospital, care_home, classroom]
    subset_names: [worker]

assignment_rules:
  person:
    rules:
      - assignment:
          strategy: constant
          value: Normal
