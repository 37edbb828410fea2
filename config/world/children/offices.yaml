parent_venue_type: company
child_venue_type: office
max_capacity: 50
child_properties: {capacity: 50}
distribution_strategy: even
activity_map_key: primary_activity
subset_key: worker
replace_parent_activity: true
