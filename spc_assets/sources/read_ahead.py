"""Parses national files into the cache on a spare core, while a first build is still setting up.

It only saves time. The build parses whatever is not ready, and meets any error for itself.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from spc_assets.schema.errors import SpcError
from spc_assets.sources.census.read import find_census_files, parse_census_file
from spc_assets.sources.geography import CENTROIDS, parse_centroids
from spc_assets.sources.health import WORKBOOK, parse_health_table
from spc_assets.sources.inputs import Inputs
from spc_assets.storage.cache import Cache

_PARSERS: dict[str, Callable[[Path], Any]] = {
    "census": parse_census_file,
    "centroids": parse_centroids,
    "health": parse_health_table,
}
_WORTH_A_PROCESS = 4 << 20


@contextmanager
def reading_ahead(inputs: Inputs, cache: Cache) -> Iterator[None]:
    # The census files go last to first, so that the build and the helper meet in the middle.
    wanted = [("census", file.path) for file in reversed(find_census_files(inputs))]
    wanted += [("centroids", file.path) for file in inputs.tables(CENTROIDS.what, None, name=CENTROIDS.name)]
    wanted += [("health", file.path) for file in inputs.named(WORKBOOK)]
    wanted = [(kind, path) for kind, path in wanted if path.exists() and not cache.has_parsed(path, _PARSERS[kind])]
    if sum(path.stat().st_size for _, path in wanted) < _WORTH_A_PROCESS:
        yield
        return
    command = [sys.executable, "-m", __name__, str(cache.root.parent), json.dumps(wanted[:200], default=str)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as helper:
        try:
            yield
        finally:
            helper.kill()


if __name__ == "__main__":
    for kind, name in json.loads(sys.argv[2]):
        with suppress(SpcError):
            Cache(Path(sys.argv[1])).parsed(Path(name), _PARSERS[kind])
