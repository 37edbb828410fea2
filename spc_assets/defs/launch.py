"""Starts one of the graph's jobs from a command."""

import uuid
from collections.abc import Callable

from spc_assets.defs.ahead import working_ahead
from spc_assets.defs.build import build_for
from spc_assets.defs.folders import Folders
from spc_assets.defs.graph import JOBS, up_to_date
from spc_assets.defs.outcome import Outcome
from spc_assets.schema.settings import Settings


def launch(
    job_name: str,
    area: str,
    year: int,
    folders: Folders,
    settings: Settings,
    watch: Callable[[Outcome], None],
    *,
    has_spare_core: bool = False,
) -> Outcome:
    """Assets that are up to date are left out of the run. The last never is. The caller holds the partition's turn."""
    names, run_id = JOBS[job_name][0], str(uuid.uuid4())
    build = build_for(run_id, area, year, folders, settings)
    fresh = {} if folders.force else up_to_date(names[:-1], build)
    with working_ahead([name for name in names if name not in fresh and has_spare_core], build):
        # Only now, so that the work goes on while Dagster loads.
        from spc_assets.defs.dagster_run import run_job

        return run_job(job_name, run_id, build, fresh, watch)
