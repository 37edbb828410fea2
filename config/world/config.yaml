# The stock scenario. docs/worlds.md says how to run it, and docs/world-scenarios.md what each key does.
data_root: data  # --inputs replaces it

geography:
  data_dir: ${data_root}/geography
  levels: [SGU, MGU, LGU, XLGU]
  optional_levels: [XLGU]
  filter:
    level: MGU
    codes: []  # none is everywhere

population:
  data_dir: ${data_root}/population
  demographics_male_file: demographics_male.csv
  demographics_female_file: demographics_female.csv

venues:
  data_dir: ${data_root}/venues
  config_file: ${config_root}/venues.yaml

households:
  data_dir: ${data_root}/households
  data_file: households.csv
  config_file: ${config_root}/homes/households.yaml
  rules_file: ${config_root}/homes/rules.yaml
  strategy_file: ${config_root}/homes/strategy.yaml

# Education comes before work, since the work steps pass over anyone who has a primary activity.
timeline:
  enabled: true
  steps:
    - {type: attribute, config: "${config_root}/attributes/ethnicity.yaml"}
    - {type: attribute, config: "${config_root}/attributes/comorbidities.yaml"}
    - {type: distributor, config: "${config_root}/distributors/school.yaml"}
    - {type: child_creator, config: "${config_root}/children/classrooms.yaml"}
    - {type: distributor, config: "${config_root}/distributors/university.yaml"}
    - {type: child_creator, config: "${config_root}/children/year_groups.yaml"}
    - {type: attribute, config: "${config_root}/attributes/workplace_location.yaml"}
    - {type: attribute, config: "${config_root}/attributes/workplace_sgu.yaml"}
    - {type: attribute, config: "${config_root}/attributes/work_sector.yaml"}
    - {type: distributor, config: "${config_root}/distributors/hospital_staff.yaml"}
    - {type: distributor, config: "${config_root}/distributors/care_home_staff.yaml"}
    - {type: distributor, config: "${config_root}/distributors/teachers.yaml"}
    - {type: distributor, config: "${config_root}/distributors/company.yaml"}
    - {type: child_creator, config: "${config_root}/children/offices.yaml"}
    - {type: attribute, config: "${config_root}/attributes/work_mode_on_site.yaml"}
    - {type: attribute, config: "${config_root}/attributes/commute_mode.yaml"}
    - {type: distributor, config: "${config_root}/distributors/train.yaml"}
    - {type: distributor, config: "${config_root}/distributors/tube.yaml"}
    - {type: distributor, config: "${config_root}/distributors/bus.yaml"}
    - {type: distributor, config: "${config_root}/distributors/registered_hospital.yaml"}
    - {type: distributor, config: "${config_root}/distributors/leisure.yaml"}
    - {type: distributor, config: "${config_root}/distributors/care_home_visits.yaml"}

relationship_pipeline:
  enabled: true
  relationships:
    - config: ${config_root}/networks.yaml

romantic_relationships:
  enabled: true
  config: ${config_root}/romance.yaml

serialization:
  config_file: ${config_root}/serialization.yaml
  output_dir: ${output_root}
  filename: world_state.h5

debug_outputs:
  enabled: false
