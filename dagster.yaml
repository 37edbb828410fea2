telemetry:
  enabled: false
nux:
  enabled: false
# Steps print nothing, and capturing their output would take the terminal from the progress display.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
# Runs also share the memory between them, step by step. This only bounds the processes of a backfill.
concurrency:
  runs:
    max_concurrent_runs: 4
