"""The Dagster instance that `spc` records its runs in, and that `spc ui` shows."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg
from filelock import FileLock

from spc_assets.schema.bundled import bundled
from spc_assets.storage.atomic import write_text
from spc_assets.storage.data_dir import DataDir


def dagster_home(data_dir: DataDir) -> Path:
    """DAGSTER_HOME if it is set, else a folder of our own, made with telemetry off."""
    home = Path(os.environ.get("DAGSTER_HOME") or data_dir.root / "dagster").expanduser().absolute()
    if not (home / "dagster.yaml").exists():
        write_text(home / "dagster.yaml", bundled("dagster.yaml").read_text(encoding="utf-8"))
    return home


def _keep_connections(storage: Any, stack: ExitStack) -> None:
    """Dagster's SQLite log builds an engine and syncs the disk for every event, which takes longer than most steps.

    The files stay as Dagster lays them out. If a later version has no such method, it is merely slower.
    """
    import sqlalchemy
    from dagster._core.storage.event_log import SqliteEventLogStorage

    if type(storage) is not SqliteEventLogStorage or not hasattr(storage, "_connect"):
        return
    connect, engines = storage._connect, {}

    @contextmanager
    def kept(shard: str) -> Iterator[Any]:
        if shard not in engines:
            with connect(shard):
                engines[shard] = sqlalchemy.create_engine(
                    storage.conn_string_for_shard(shard), connect_args={"timeout": 60}
                )
            sqlalchemy.event.listen(engines[shard], "connect", lambda db, _: db.execute("PRAGMA synchronous=NORMAL"))
            stack.callback(engines[shard].dispose)
        with engines[shard].begin() as connection:
            yield connection

    storage._connect = kept  # type: ignore[method-assign]
    storage.has_table = cache(storage.has_table)  # type: ignore[method-assign]


@contextmanager
def open_instance(data_dir: DataDir) -> Iterator[dg.DagsterInstance]:
    home = dagster_home(data_dir)
    with ExitStack() as stack:
        # Two processes that both create the databases would collide.
        with FileLock(home / ".spc.lock"):
            instance = stack.enter_context(dg.DagsterInstance.from_config(str(home)))
        _keep_connections(instance.event_log_storage, stack)
        yield instance
