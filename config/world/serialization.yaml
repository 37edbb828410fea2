population:
  properties:
    - ethnicity
    - comorbidities
    - work_mode
    - friendships
    - sexual_orientation
    - cohabiting_couple
    - relationship_status

venues:
  types:
    household: {properties: [original_pattern]}
    school: {properties: [Gender]}
    boarding_school: {properties: [Gender]}
    classroom: {properties: [capacity]}
    office: {properties: [capacity]}

output:
  compression: gzip
  compression_level: 1  # higher levels take twice as long, and most of the file is text, which they skip
