enabled: true
steps:
  # The census's households, each at its minimum. Families go first, so that no child is left without an adult.
  - name: couples with children
    type: household
    patterns: [">=2 >=0 2 0", "1 >=0 2 0"]
    rule: couple with children
    demotion_rules: {">=2 >=0 1 0": lone parent, ">=1 >=0 1 0": lone parent}
  - name: lone parents
    type: household
    patterns: [">=2 >=0 1 0", "1 >=0 1 0"]
    rule: lone parent
  - name: three generations
    type: household
    patterns:
      - {pattern: "1 >=0 >=0 >=0", assumption: "1 0 1 1"}
      - {pattern: ">=2 >=0 >=0 >=0", assumption: "2 0 1 1"}
    rule: three generations
  - {name: couples with grown children, type: household, patterns: ["0 >=1 2 0"], rule: couple with grown children}
  - name: lone parents with grown children
    type: household
    patterns: ["0 >=1 1 0"]
    rule: lone parent with grown children
  - {name: old couples, type: household, patterns: ["0 0 0 2"], rule: couple}
  - {name: old people alone, type: household, patterns: ["0 0 0 1"]}
  - {name: couples, type: household, patterns: ["0 0 2 0"], rule: couple}
  - {name: people alone, type: household, patterns: ["0 0 1 0"]}
  - name: young sharers
    type: household
    patterns: [{pattern: "0 >=0 0 0", assumption: "0 2 0 0"}]

  # Communal residences take those whom the households can spare.
  - {name: boarders, type: venue, venue_type: boarding_school, allocation_mode: attribute_aware}
  - name: care homes
    type: venue
    venue_type: care_home
    allocation_mode: attribute_aware
    strategy: oldest_first
    eligibility: [{attribute: age, min: 50}]
  - name: halls
    type: venue
    venue_type: student_dorms
    allocation_mode: attribute_aware
    eligibility: [{attribute: age, min: 16}]
  - {name: old sharers, type: household, patterns: ["0 0 0 >=3"]}
  # Before any household grows, so that there are still people to found these.
  - name: other households
    type: household
    patterns: ["0 >=0 >=0 >=0"]
    allocate_flexible: true
    max_household_size: 2

  # Open patterns grow.
  - name: more children
    type: household_excess
    target_patterns: [">=2 >=0 2 0", ">=2 >=0 1 0", ">=2 >=0 >=0 >=0"]
    add_category: Kids
    add_distribution: {type: poisson, mean: 2, max: 4}
    constraints: [{category: Kids, max: 4}]
  - name: more young sharers
    type: household_excess
    target_patterns: ["0 >=0 0 0"]
    add_category: Young Adults
    add_distribution: {type: poisson, mean: 4, max: 6}
    constraints: [{category: Young Adults, max: 6}]
  - name: more grown children of couples
    type: household_excess
    target_patterns: ["0 >=1 2 0"]
    add_category: Young Adults
    add_distribution: {type: poisson, mean: 3, max: 8}
    constraints: [{category: Young Adults, max: 4}]
    rule: grown child
  - name: more grown children of lone parents
    type: household_excess
    target_patterns: ["0 >=1 1 0"]
    add_category: Young Adults
    add_distribution: {type: poisson, mean: 2, max: 8}
    constraints: [{category: Young Adults, max: 4}]
    rule: grown child
  - name: grown siblings
    type: household_excess
    target_patterns: ["1 >=0 2 0", ">=2 >=0 2 0"]
    add_category: Young Adults
    add_distribution: {type: poisson, mean: 1, max: 4}
    constraints: [{category_sum: [Kids, Young Adults], max: 8}]
    rule: grown child
  - name: grown children in three generations
    type: household_excess
    target_patterns: &three_generations ["1 >=0 >=0 >=0", ">=2 >=0 >=0 >=0"]
    add_category: Young Adults
    add_distribution: {type: poisson, mean: 3, max: 4}
    constraints: [{category_sum: [Kids, Young Adults], max: 6}]
    rule: grown child
  - name: second grandparents
    type: household_excess
    target_patterns: *three_generations
    add_category: Old Adults
    add_distribution: {type: poisson, mean: 1, max: 2}
    constraints: [{category: Old Adults, max: 2}]
    rule: three generations
  - name: more old sharers
    type: household_excess
    target_patterns: ["0 0 0 >=3"]
    add_category: Old Adults
    add_distribution: {type: poisson, mean: 6, max: 8}
    constraints: [{category: Old Adults, max: 8}]
  - name: second parents
    type: household_excess
    target_patterns: *three_generations
    add_category: Adults
    add_distribution: {type: poisson, mean: 1, max: 2}
    constraints: [{category: Adults, max: 2}]
    rule: three generations

  # Whoever is left: the age table is the truth, and households bend to fit it.
  - name: Adults into other households
    type: household_overflow
    target_patterns: ["0 >=0 >=0 >=0"]
    add_category: Adults
    max_household_size: 8
  - name: Old Adults into other households
    type: household_overflow
    target_patterns: ["0 >=0 >=0 >=0"]
    add_category: Old Adults
    max_household_size: 8
  - name: Young Adults into other households
    type: household_overflow
    target_patterns: ["0 >=0 >=0 >=0"]
    add_category: Young Adults
    max_household_size: 8
  - name: small households take in others
    type: household_promotion
    rule: lone parent
    promotion_rules:
      - {source_pattern: "0 0 2 0", target_pattern: ">=0 >=0 2 0", accept_categories: [Kids, Young Adults], max_to_add: 3}
      - source_pattern: "0 0 1 0"
        target_pattern: ">=0 >=0 2 0"
        accept_categories: [Kids, Young Adults, Adults]
        max_to_add: 4
      - {source_pattern: "0 0 0 1", target_pattern: "0 0 0 2", accept_categories: [Old Adults], max_to_add: 1}
  - name: last Young Adults
    type: household_overflow
    add_category: Young Adults
    target_patterns: ["0 >=0 0 0", "0 >=0 >=0 >=0", "1 >=0 >=0 >=0", ">=2 >=0 >=0 >=0", "0 >=1 2 0", "0 >=1 1 0"]
    pattern_bias: {"0 >=0 0 0": 5, "0 >=0 >=0 >=0": 2}
  - name: last Adults
    type: household_overflow
    add_category: Adults
    target_patterns: ["0 >=0 >=0 >=0", "1 >=0 >=0 >=0", ">=2 >=0 >=0 >=0"]
    pattern_bias: {"0 >=0 >=0 >=0": 10}
  - name: last Old Adults
    type: household_overflow
    add_category: Old Adults
    target_patterns: ["0 >=0 >=0 >=0", "1 >=0 >=0 >=0", ">=2 >=0 >=0 >=0"]
    pattern_bias: {"0 >=0 >=0 >=0": 10}
  - name: everyone else
    type: household_promotion
    target_categories: [Kids, Young Adults, Adults, Old Adults]
