attribute: {name: workplace_sgu, data_type: categorical, assignment_level: person}

required_attributes:
  workplace_location: {required: true, error_if_missing: true}

data_sources:
  jobs:
    type: csv_lookup
    files:
      - path: ${data_root}/activities/work/EW_workers_by_industry_by_OA.csv
        key_column: LGU
        geographical_unit_column: {name: SGU, level: SGU}
        weight_column: Total
        exclude_rows: [{column: SGU, values: [ALL]}]

assignment_rules:
  person:
    rules:
      - assignment:
          strategy: geographical_unit_sampler
          data_source: jobs
