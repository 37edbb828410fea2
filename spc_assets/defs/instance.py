"""The Dagster instance that `spc` records its runs in, and that `spc ui` shows."""

import os
from pathlib import Path

import dagster as dg
from filelock import FileLock

from spc_assets.schema.bundled import bundled
from spc_assets.storage.atomic import cannot_write, write_text
from spc_assets.storage.data_dir import DataDir


def dagster_home(data_dir: DataDir) -> Path:
    """DAGSTER_HOME if it is set, else a folder of our own, made with telemetry off."""
    home = Path(os.environ.get("DAGSTER_HOME") or data_dir.root / "dagster").expanduser().absolute()
    if not (home / "dagster.yaml").exists():
        write_text(home / "dagster.yaml", bundled("dagster.yaml").read_text(encoding="utf-8"))
    return home


def open_instance(data_dir: DataDir) -> dg.DagsterInstance:
    home = dagster_home(data_dir)
    try:
        # Two processes that both create the databases would collide.
        with FileLock(home / ".spc.lock"):
            return dg.DagsterInstance.from_config(str(home))
    except OSError as error:
        raise cannot_write(home, error) from None
