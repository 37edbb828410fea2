parent_venue_type: school
child_venue_type: classroom
group_by_attribute: age
max_capacity: 30
child_properties: {capacity: 30}
distribution_strategy: even
activity_map_key: primary_activity
subset_key: student
replace_parent_activity: true
