"""Lets a spare core parse the national files while a first build is still loading Dagster."""

import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from spc_assets.engine.parallel import thread_count
from spc_assets.schema.areas import DEMO
from spc_assets.storage.places import data_root, input_folders


@contextmanager
def head_start(area: str, given: Mapping[str, Any]) -> Iterator[None]:
    root = data_root(given["data_dir"])
    is_first = not any(root.glob("cache/*/parsed"))
    if not is_first or area == DEMO or given["source"] == "prepared" or (given["threads"] or thread_count()) == 1:
        yield
        return
    command = [sys.executable, "-m", "spc_assets.sources.read_ahead", str(root), *input_folders(given["inputs"])]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as helper:
        try:
            yield
        finally:
            helper.kill()
