"""Makes Dagster's SQLite event log quicker for one run. As it comes, it takes longer than a small build's steps.

The files stay as Dagster lays them out. If a later version lacks one of these methods, it is merely slower.
"""

import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from functools import cache
from types import SimpleNamespace
from typing import Any

_OF_THE_SCHEMA = ("has_table", "has_secondary_index", "has_asset_key_col")
_OF_AN_ASSET = ("get_asset_records", "get_latest_tags_by_partition", "fetch_materializations", "_get_assets_details")
_OF_OWN_EVENTS = (
    "_store_asset_event",
    "_get_latest_materialization_records",
    "get_latest_tags_by_partition",
    "fetch_materializations",
)
_METHODS = {
    "_connect",
    "store_event",
    "prepare_insert_event",
    "_has_asset_key_col_on_connection",
    *_OF_THE_SCHEMA,
    *_OF_AN_ASSET,
    *_OF_OWN_EVENTS,
}


@contextmanager
def unsynced() -> Iterator[None]:
    """For making new databases, which have nothing to lose. SQLite would wait for the disk hundreds of times."""
    import sqlalchemy

    def on_connect(connection: Any, _: Any) -> None:
        if isinstance(connection, sqlite3.Connection):
            connection.execute("PRAGMA synchronous=OFF")

    sqlalchemy.event.listen(sqlalchemy.Pool, "connect", on_connect)
    try:
        yield
    finally:
        sqlalchemy.event.remove(sqlalchemy.Pool, "connect", on_connect)


def _keep_connections(storage: Any, stack: ExitStack) -> None:
    """Dagster builds an engine and syncs the disk for every event."""
    import sqlalchemy

    connect, engines = storage._connect, {}

    @contextmanager
    def kept(shard: str) -> Iterator[Any]:
        if shard not in engines:
            is_new = not os.path.exists(storage.path_for_shard(shard))
            with unsynced() if is_new else nullcontext(), connect(shard):
                engines[shard] = sqlalchemy.create_engine(
                    storage.conn_string_for_shard(shard), connect_args={"timeout": 60}
                )
            sqlalchemy.event.listen(engines[shard], "connect", lambda db, _: db.execute("PRAGMA synchronous=NORMAL"))
            stack.callback(engines[shard].dispose)
        with engines[shard].begin() as connection:
            yield connection

    storage._connect = kept


def _prepare_once(storage: Any) -> None:
    """Dagster builds a new statement for every event, which takes longer than to run it."""
    from dagster._core.storage.event_log.schema import SqlEventLogStorageTable

    insert, prepare = SqlEventLogStorageTable.insert(), storage.prepare_insert_event

    def prepare_insert_event(event: Any) -> Any:
        row = storage._event_to_row(event)
        return SimpleNamespace(_execute_on_connection=lambda connection, *_: connection.execute(insert, row))

    is_as_known = hasattr(insert, "_execute_on_connection") and hasattr(storage, "_event_to_row")
    storage.prepare_insert_event = prepare_insert_event if is_as_known else prepare


def _remember_schema(storage: Any) -> None:
    """Dagster asks which tables and columns there are before most queries."""
    has_column, known = storage._has_asset_key_col_on_connection, {}

    def on_connection(connection: Any, name: str) -> Any:
        if name not in known:
            known[name] = has_column(connection, name)
        return known[name]

    storage._has_asset_key_col_on_connection = on_connection
    for name in _OF_THE_SCHEMA:
        setattr(storage, name, cache(getattr(storage, name)))


def _remember_assets(storage: Any) -> None:
    """Every step reads the records of all its parents, and every check reads its own asset's twice.

    They are kept until this run adds to them.
    """
    known: dict[Any, dict[str, Any]] = defaultdict(dict)
    store, records, tags, fetch, details = (getattr(storage, name) for name in ("store_event", *_OF_AN_ASSET))
    wipes = cache(lambda keys: details(list(keys)))

    def once(asset_key: Any, method: Any, *args: Any, **options: Any) -> Any:
        if (query := repr((method.__name__, args, options))) not in known[asset_key]:
            known[asset_key][query] = method(*args, **options)
        return known[asset_key][query]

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
        return once(asset_key, tags, asset_key, *args, **options)

    def fetch_materializations(records_filter: Any, *args: Any, **options: Any) -> Any:
        if getattr(records_filter, "asset_partitions", None):
            return once(records_filter.asset_key, fetch, records_filter, *args, **options)
        return fetch(records_filter, *args, **options)

    storage._get_assets_details = lambda asset_keys: wipes(tuple(asset_keys))
    for method in (store_event, get_asset_records, get_latest_tags_by_partition, fetch_materializations):
        setattr(storage, method.__name__, method)


def _remember_own(storage: Any) -> None:
    """Most of what a step reads is an event that this run has just stored, and need not be searched for and parsed."""
    import dagster as dg
    from dagster._core.event_api import EventLogCursor

    own: dict[Any, dg.EventLogRecord] = {}
    store, latest, tags, fetch = (getattr(storage, name) for name in _OF_OWN_EVENTS)

    def just_stored(asset_key: Any, partitions: Any) -> Any:
        record = own.get(asset_key)
        return record if record and [record.partition_key] == partitions else None

    def _store_asset_event(connection: Any, event: Any, event_id: int) -> None:
        store(connection, event, event_id)
        if event.dagster_event.is_step_materialization:
            own[event.dagster_event.asset_key] = dg.EventLogRecord(event_id, event)

    def _get_latest_materialization_records(rows: Any) -> Any:
        keys = [dg.AssetKey.from_db_string(row["asset_key"]) for row in rows]
        return {key: own[key] for key in keys} if all(key in own for key in keys) else latest(rows)

    def get_latest_tags_by_partition(asset_key: Any, kind: Any, names: Any, *args: Any, **options: Any) -> Any:
        record = just_stored(asset_key, options.get("asset_partitions"))
        if record and kind == record.event_type and not args and len(options) == 1:
            found = record.asset_materialization.tags or {}
            if all(name in found for name in names):
                return {record.partition_key: {name: found[name] for name in names}}
        return tags(asset_key, kind, names, *args, **options)

    def fetch_materializations(wanted: Any, limit: int, cursor: Any = None, ascending: bool = False) -> Any:
        record = just_stored(getattr(wanted, "asset_key", None), getattr(wanted, "asset_partitions", None))
        is_plain = record and wanted == dg.AssetRecordsFilter(wanted.asset_key, wanted.asset_partitions)
        if is_plain and (limit, cursor, ascending) == (1, None, False):
            return dg.EventRecordsResult([record], EventLogCursor.from_storage_id(record.storage_id).to_string(), True)
        return fetch(wanted, limit, cursor, ascending)

    for method in (
        _store_asset_event,
        _get_latest_materialization_records,
        get_latest_tags_by_partition,
        fetch_materializations,
    ):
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
        _prepare_once(storage)
        _remember_schema(storage)
        _remember_own(storage)
        _remember_assets(storage)
