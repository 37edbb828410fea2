attribute: {name: ethnicity, data_type: categorical, assignment_level: person_by_residence}

data_sources:
  geo_distribution:
    type: csv_lookup
    files:
      - path: ${data_root}/population/ethnicity/ethnicity_5groups_by_OA.csv
        key_column: geo_unit
        value_columns: {W: W, A: A, B: B, M: M, O: CO}
    fallback: {W: 0.81, A: 0.09, B: 0.04, M: 0.03, O: 0.03}
  pair_probabilities:
    type: csv_lookup
    files:
      - path: ${data_root}/population/ethnicity/precomputed_area_partnerships.csv
        key_columns: [geo_unit, first_ethnicity]
        value_columns: {W: prob_W, A: prob_A, B: prob_B, M: prob_M, O: prob_O}

household_structures:
  Family:
    matching_rules:
      - actual: [">=1 >=0 >=0 >=0"]
      - actual: ["0 >=1 1 >=0", "0 >=1 2 >=0"]
        original: ["0 >=1 2 0", "0 >=1 1 0", "1 >=0 2 0", ">=2 >=0 2 0", "1 >=0 1 0", ">=2 >=0 1 0"]
  Couple:
    matching_rules:
      - {actual: ["0 0 2 0", "0 0 0 2"], original: ["0 0 2 0", "0 0 0 2"]}

roles:
  first_adult: {subsets: [Adults], type: primary}
  second_adult: {subsets: [Adults], type: secondary}
  child: {subsets: [Kids, Young Adults]}
  first_elder: {subsets: [Old Adults], type: primary}
  second_elder: {subsets: [Old Adults], type: secondary}

# Anyone whom no rule covers is drawn from geo_distribution.
assignment_rules:
  Family:
    rules:
      - role: first_adult
        assignment: &local {strategy: probabilistic, data_source: geo_distribution}
      - role: second_adult
        assignment: &partner {strategy: partnership, data_source: pair_probabilities, partner_role: first_adult}
      - role: child
        assignment:
          strategy: inheritance
          inherit_from: {roles: [first_adult, second_adult]}
          logic:
            - {when: count(unique_values) == 1, then: "values[0]"}
            - {when: count(unique_values) > 1, then: M}
      - role: first_elder
        assignment:
          strategy: reverse_inheritance
          inherit_from: {role: first_adult}
          logic:
            - &unmixed {when: "first_adult.ethnicity in ['W', 'A', 'B', 'O']", then: first_adult.ethnicity}
            - {when: "first_adult.ethnicity == 'M'", then: *local}
      - role: second_elder
        assignment:
          strategy: reverse_inheritance
          inherit_from: {role: first_adult}
          logic:
            - *unmixed
            - when: "first_adult.ethnicity == 'M'"
              then: {strategy: probabilistic, data_source: geo_distribution, exclude: [first_elder.ethnicity]}
  Couple:
    rules:
      - {role: [first_adult, first_elder], assignment: *local}
      - {role: second_adult, assignment: *partner}
      - role: second_elder
        assignment: {strategy: partnership, data_source: pair_probabilities, partner_role: first_elder}

venue_assignment_rules:
  - {venue_types: [care_home, boarding_school, student_dorms], assignment: *local}

settings:
  assignment_order:
    category_priorities: {Adults: 1, Young Adults: 2, Kids: 3, Old Adults: 4}
