attribute: {name: commute_mode, data_type: categorical, assignment_level: person}

filters:
  travels: {attribute: work_mode, type: categorical, categorical: {values: [Normal, Hybrid]}}
  at_work:
    type: activity_venue
    activity: primary_activity
    venue_types: [office, classroom, hospital, care_home]
    subset_names: [worker]

data_sources:
  modes:
    type: csv_lookup
    files:
      - path: ${data_root}/activities/commute/mode_transport_by_oa.csv
        key_column: 2021 output area
        value_columns:
          tube: "Underground, metro, light rail, tram"
          train: "Train"
          bus: "Bus, minibus or coach"
          taxi: "Taxi"
          motorcycle: "Motorcycle, scooter or moped"
          car_solo: "Driving a car or van"
          car_passenger: "Passenger in a car or van"
          bike: "Bicycle"
          walk: "On foot"
          other: "Other method of travel to work"
    fallback: {car_solo: 0.58, walk: 0.15, bus: 0.07, train: 0.05, car_passenger: 0.05, tube: 0.04, bike: 0.03,
               taxi: 0.01, motorcycle: 0.01, other: 0.01}

assignment_rules:
  person:
    rules:
      - assignment:
          strategy: probabilistic
          data_source: modes
