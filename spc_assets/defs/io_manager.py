"""Keeps track of the assets' cache entries, and hands their tables to users' own assets as DataFrames."""

from typing import Any

import dagster as dg

from spc_assets.defs.build import not_cached
from spc_assets.defs.partitions import split_key
from spc_assets.storage.cache import Entry
from spc_assets.storage.data_dir import DataDir


class CacheIOManager(dg.IOManager):
    """Records which entry each asset last gave for each partition."""

    def __init__(self, data_dir: DataDir) -> None:
        self._cache = data_dir.cache

    def handle_output(self, context: dg.OutputContext, obj: Entry) -> None:
        name = context.asset_key.path[-1]
        self._cache.point(*split_key(context.asset_partition_key), name, obj.path.stem)

    def load_input(self, context: dg.InputContext) -> Any:
        name, partition = context.asset_key.path[-1], context.asset_partition_key
        if not (entry := self._cache.latest(*split_key(partition), name)):
            raise dg.Failure(not_cached(name, partition), allow_retries=False)
        return entry.load().table


@dg.io_manager(required_resource_keys={"folders"}, description="Keeps asset values in the data folder's cache.")
def cache_io_manager(context: dg.InitResourceContext) -> CacheIOManager:
    return CacheIOManager(DataDir.of(context.resources.folders.data_dir))
