"""Imported by a backfill's fork server, after the libraries."""

import gc

# The collector would otherwise walk Dagster's and pandas' million objects again and again, in every process.
gc.freeze()
gc.set_threshold(200_000, 50, 100)
