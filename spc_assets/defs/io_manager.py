"""Passes cache entries between assets. A table is read only by an asset that has to compute."""

from typing import Any

import dagster as dg

from spc_assets.defs.partitions import split_key
from spc_assets.storage.atomic import write_text
from spc_assets.storage.cache import Entry
from spc_assets.storage.data_dir import DataDir

WANTS_ENTRY = "spc/entry"


class CacheIOManager(dg.IOManager):
    """Records which entry each asset last gave for each partition.

    Any asset but ours gets a DataFrame, so users' own assets can depend on ours.
    """

    def __init__(self, data_dir: DataDir) -> None:
        self._data_dir = data_dir
        self._in_this_run: dict[str, Entry] = {}

    def handle_output(self, context: dg.OutputContext, obj: Entry) -> None:
        name = context.asset_key.path[-1]
        self._in_this_run[name] = obj
        write_text(self._data_dir.cache.pointer(*split_key(context.asset_partition_key), name), obj.path.stem)

    def load_input(self, context: dg.InputContext) -> Any:
        name = context.asset_key.path[-1]
        entry = self._in_this_run.get(name) or self._data_dir.cache.latest(
            *split_key(context.asset_partition_key), name
        )
        if entry is None:
            raise dg.Failure(
                f"{name} is not in the cache for {context.asset_partition_key}. Materialise the upstream assets too.",
                allow_retries=False,
            )
        return entry if (context.definition_metadata or {}).get(WANTS_ENTRY) else entry.load().table


@dg.io_manager(required_resource_keys={"folders"}, description="Keeps asset values in the data folder's cache.")
def cache_io_manager(context: dg.InitResourceContext) -> CacheIOManager:
    return CacheIOManager(DataDir.of(context.resources.folders.data_dir))
