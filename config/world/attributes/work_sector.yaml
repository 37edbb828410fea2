attribute: {name: work_sector, data_type: categorical, assignment_level: person}

required_attributes:
  workplace_sgu: {required: true, error_if_missing: true}

data_sources:
  sectors:
    type: csv_lookup
    files:
      - path: ${data_root}/activities/work/EW_industry_sex_lad.csv
        key_columns:
          LGU_name: {attribute: workplace_sgu, type: ancestor_lookup, level: LGU}
          Sex: {attribute: sex}
        value_columns:
          "A": "Agriculture; Forestry; Fishing"
          "B": "Mining and Quarrying"
          "C": "Manufacturing"
          "D": "Electricity, Gas, Steam and Air Conditioning Supply"
          "E": "Water Supply; Sewage; Waste Management and Remediation activities"
          "F": "Construction"
          "G": "Wholesale and Retail trade; Repair of Motor Vehicles and Motorcycles"
          "H": "Transport and Storage"
          "I": "Accommodation and Food Service Activities"
          "J": "Information and Communication"
          "K": "Financial and Insurance Activities"
          "L": "Real Estate Activities"
          "M": "Professional Scientific and Technical Activities"
          "N": "Administrative and Support Service Activities"
          "O": "Public Administration and Defence; Compulsory Social Security"
          "P": "Education"
          "Q": "Human Health and Social Work Activities"
          "Other": "Other"

assignment_rules:
  person:
    rules:
      - assignment:
          strategy: categorical_sampler
          data_source: sectors
