distributor_name: registered_hospital
venue_type: hospital
activity_map_key: medical_facility
subset_key: patient

venue_selection: {consider_by: count, count: 1}
allocation: {strategy: closest}
