# The default settings. To change some, put just those in <data-dir>/settings.yaml, or pass --settings FILE.
# docs/settings.md says what each does.
years: [2011, 2012, 2020, 2022, 2032, 2039]
source: auto
output_formats: [protobuf]
rng_seed: 0
threads: 0
census:
  leave_out: []
  borrow_priors: true
dwellings:
  engine: numba
households:
  same_sex_share: 0.01
  sweeps: 4
commuting:
  min_distance_km: 0.3
venue_flows:
  decay_per_minute: 0.13
  speed_km_per_hour: 25.0
