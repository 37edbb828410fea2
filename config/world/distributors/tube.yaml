distributor_type: route
distributor_name: tube
activity_map_key: commute
leg_venue_type: tube_line
leg_subset_key: rider
legs_table: ${data_root}/activities/commute/route_legs.csv
origin_source: {type: ancestor, from: geographical_unit, level: MGU}
destination_source: {type: ancestor, from: properties.workplace_sgu, level: MGU}
class_source: properties.commute_mode
class_filter: tube
require_properties: [workplace_sgu]
leg_metadata: {t_board_min: t_board_min, t_alight_min: t_alight_min}
on_miss:
  set: {commute_mode: car_solo}
