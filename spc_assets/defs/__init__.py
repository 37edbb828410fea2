"""Dagster wiring: assets, checks, partitions, jobs, resources and the IO manager. No science lives here."""

import warnings

from dagster import BetaWarning, PreviewWarning

# Dagster repeats these at every step, about features that our users did not choose.
for _category in (BetaWarning, PreviewWarning):
    warnings.filterwarnings("ignore", category=_category, module=r"spc_assets\.|dagster")
