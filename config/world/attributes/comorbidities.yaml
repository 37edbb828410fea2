attribute: {name: comorbidities, data_type: list, assignment_level: person}

required_attributes:
  ethnicity: {required: true, error_if_missing: true, mapping: {O: CO}}
region_mapping: {East of England: East}
categories:
  - {attribute: age, type: numerical, numerical: {min: 0, max: 9}, csv_value: "0-9"}
  - {attribute: age, type: numerical, numerical: {min: 10, max: 17}, csv_value: "10-17"}
  - {attribute: age, type: numerical, numerical: {min: 18, max: 29}, csv_value: "18-29"}
  - {attribute: age, type: numerical, numerical: {min: 30, max: 49}, csv_value: "30-49"}
  - {attribute: age, type: numerical, numerical: {min: 50, max: 74}, csv_value: "50-74"}
  - {attribute: age, type: numerical, numerical: {min: 75, max: null}, csv_value: "75-99"}

data_sources:
  prevalence:
    type: csv_lookup
    files:
      - path: ${data_root}/population/comorbidities/comorbidities_by_region.csv
        key_columns:
          sex: {attribute: sex}
          age_band_min: {attribute: age, type: category_lookup}
          combined_ethnicity_less: {attribute: ethnicity}
          region: {attribute: geographical_unit, type: ancestor_lookup, level: XLGU, mapping: region_mapping}
        value_columns:
          cvd: has_had_cvd_diagnosis_count_midpoint_rounded
          crd: has_had_crd_diagnosis_count_midpoint_rounded
          ckd: has_had_ckd_diagnosis_count_midpoint_rounded
          cld: has_had_cld_diagnosis_count_midpoint_rounded
          severe_obesity: severe_obesity_count_midpoint_rounded
          cancer: has_had_cancer_diagnosis_count_midpoint_rounded
          immunosuppression: has_had_immunosuppression_diagnosis_count_midpoint_rounded
          neuro: has_had_neuro_diagnosis_count_midpoint_rounded
    fallback:
      cvd: 0.01
      crd: 0.01
      ckd: 0.005
      cld: 0.005
      severe_obesity: 0.01
      cancer: 0.005
      immunosuppression: 0.002
      neuro: 0.005

assignment_rules:
  person:
    rules:
      - assignment:
          strategy: probabilistic_conditions
          data_source: prevalence
          conditions:
            - {name: cvd}
            - {name: crd}
            - {name: ckd}
            - {name: cld}
            - {name: severe_obesity}
            - {name: cancer}
            - {name: immunosuppression}
            - {name: neuro}
