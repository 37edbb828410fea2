"""Makes Dagster's SQLite event log quicker for one run. As it comes, it takes longer than a small build's steps.

The files stay as Dagster lays them out. If a later version lacks one of these methods, it is merely slower.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_METHODS = ("_connect", "has_table", "store_event", "get_asset_records", "get_latest_tags_by_partition")


def _keep_connections(storage: Any, stack: ExitStack) -> None:
    """Dagster builds an engine and syncs the disk for every event."""
    import sqlalchemy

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

    storage._connect, storage.has_table = kept, cache(storage.has_table)


def _remember_assets(storage: Any) -> None:
    """Every step reads the records of all its parents. They are kept until this run adds to them."""
    known: dict[Any, dict[str, Any]] = defaultdict(dict)
    store, records, tags = storage.store_event, storage.get_asset_records, storage.get_latest_tags_by_partition

    def store_event(event: Any) -> None:
        store(event)
        if event.dagster_event and not event.dagster_event_type.value.startswith("ASSET_CHECK"):
            known.pop(event.dagster_event.asset_key, None)

    def get_asset_records(asset_keys: Any = None) -> list[Any]:
        if asset_keys is None:
            return list(records())
        if new := [key for key in asset_keys if "record" not in known[key]]:
            found = {record.asset_entry.asset_key: record for record in records(new)}
            for key in new:
                known[key]["record"] = found.get(key)
        return [known[key]["record"] for key in asset_keys if known[key]["record"]]

    def get_latest_tags_by_partition(asset_key: Any, *args: Any, **options: Any) -> Any:
        if (query := repr((args, options))) not in known[asset_key]:
            known[asset_key][query] = tags(asset_key, *args, **options)
        return known[asset_key][query]

    for method in (store_event, get_asset_records, get_latest_tags_by_partition):
        setattr(storage, method.__name__, method)


def quicken(storage: Any, stack: ExitStack) -> None:
    """Until the stack closes."""
    from dagster._core.storage.event_log import SqliteEventLogStorage

    if type(storage) is SqliteEventLogStorage and all(
        hasattr(storage, name) and name not in vars(storage) for name in _METHODS
    ):
        for name in _METHODS:
            stack.callback(delattr, storage, name)
        _keep_connections(storage, stack)
        _remember_assets(storage)
