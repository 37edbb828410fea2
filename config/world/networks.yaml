mutual: true

networks:
  - name: classmates and colleagues
    network_type: activity_peers
    pool_type: activity
    pool: {activity: primary_activity}
    mean_count: 3
    degree_variants: [{probability: 0.1, count: 6}]
    constraints: [{type: numerical_attribute_difference, attribute: age, max_difference: 5}]
    storage_key: friendships
  - name: neighbours
    network_type: intra_geo_unit
    pool_type: geographic
    pool: {level: SGU}
    mean_count: 2
    constraints: [{type: numerical_attribute_difference, attribute: age, max_difference: 10}]
    storage_key: friendships
  - name: locals
    network_type: intra_geo_unit
    pool_type: geographic
    pool: {level: MGU}
    mean_count: 1
    constraints: [{type: numerical_attribute_difference, attribute: age, max_difference: 15}]
    storage_key: friendships
