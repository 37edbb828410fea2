"""The command line with no Dagster run, for tests of the stages. A run's bookkeeping would be most of their time.

The steps, their checks and the cache are the product's own. defs/test_graph.py holds this to a real run's bytes.
"""

from unittest.mock import patch

from spc_assets.defs.build import Build
from spc_assets.defs.graph import ASSETS, JOBS
from spc_assets.defs.launch import Outcome
from spc_assets.schema.errors import SpcError
from spc_assets.storage.atomic import write_text
from spc_assets_tests.support import Spc


def launch_directly(job, area, year, folders, settings, watch):
    build, waiting = Build(area, year, folders, settings), [ASSETS[name] for name in JOBS[job][0]]
    outcome = Outcome(len(waiting))
    while ready := [asset for asset in waiting if outcome.metadata.keys() >= set(asset.upstream)]:
        waiting.remove(asset := max(ready, key=lambda asset: asset.priority))
        try:
            entry, metadata = asset.step(build)
        except SpcError as error:
            outcome.errors += [line for line in str(error).splitlines() if line not in outcome.errors]
            continue
        assert not any(entry.facts["checks"].values()), (asset.name, entry.facts["checks"])
        write_text(build.cache.pointer(area, year, asset.name), entry.path.stem)
        outcome.metadata[asset.name] = {name: getattr(value, "value", value) for name, value in metadata.items()}
        watch(outcome)
    return outcome


class Direct(Spc):
    def invoke(self, *args):
        with patch("spc_assets.cli.session.launch", launch_directly):
            return super().invoke(*args)
