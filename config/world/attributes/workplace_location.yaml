attribute: {name: workplace_location, data_type: categorical, assignment_level: person}

filters:
  working_age: {attribute: age, type: numerical, numerical: {min: 18, max: 64}}
  activities: {exclude: [primary_activity]}

data_sources:
  commuters:
    type: csv_lookup
    files:
      - path: ${data_root}/activities/work/EW-work-destination-likelihood.csv
        output_format: origin_destination_matrix
        key_columns:
          LGU_origin_name: {attribute: geographical_unit, type: ancestor_lookup, level: LGU}
        destination_column: LGU_destination_name
        likelihood_column: Likelihood
        metadata_columns: {work_mode: Place of work indicator}
        exclude_destinations: ["888888888", "999999999"]

assignment_rules:
  person:
    rules:
      - assignment:
          strategy: commuting_likelihood
          data_source: commuters
          outputs: {workplace_location: destination, work_mode: work_mode}
