"""The command line with no Dagster run, for tests of the stages. A run's bookkeeping would be most of their time.

The steps, their checks and the cache are the product's own. defs/test_graph.py holds this to a real run's bytes.
"""

from unittest.mock import patch

from spc_assets.defs.build import Build
from spc_assets.defs.graph import JOBS
from spc_assets.defs.outcome import Outcome
from spc_assets.defs.steps import take_steps
from spc_assets.schema.errors import SpcError
from spc_assets_tests.support import Spc


def launch_directly(job, area, year, folders, settings, watch, **_):
    build, outcome = Build(area, year, folders, settings), Outcome(len(JOBS[job][0]))
    for name, step in take_steps(JOBS[job][0], build):
        if isinstance(step, SpcError):
            outcome.errors += [line for line in str(step).splitlines() if line not in outcome.errors]
            continue
        entry, outcome.metadata[name] = step
        assert not any(entry.facts["checks"].values()), (name, entry.facts["checks"])
        build.cache.point(area, year, name, entry.path.stem)
        watch(outcome)
    return outcome


class Direct(Spc):
    def invoke(self, *args):
        with patch("spc_assets.cli.session.launch", launch_directly):
            return super().invoke(*args)
