"""Puts the assets, jobs and resources together."""

from collections.abc import Iterable

import dagster as dg

from spc_assets.defs.assets import enrichment, inputs, mobility, outputs, synthesis
from spc_assets.defs.cached import CachedAsset
from spc_assets.defs.io_manager import cache_io_manager
from spc_assets.defs.partitions import area_year_partitions
from spc_assets.defs.resources import Folders, settings_resource
from spc_assets.schema.settings import Settings
from spc_assets.storage.data_dir import DataDir

ASSETS = {
    value.name: value
    for module in (inputs, synthesis, enrichment, mobility, outputs)
    for value in vars(module).values()
    if isinstance(value, CachedAsset)
}
JOBS = {
    "build_population": (dg.AssetSelection.all(), "Builds one area for one year, from its inputs to its files."),
    "fetch_inputs": (dg.AssetSelection.groups("inputs"), "Downloads and reads the inputs of one area and year."),
    "build_dwellings": (dg.AssetSelection.assets("household_csv").upstream(), "Builds the dwellings alone."),
}


def make_definitions(folders: Folders, settings: Settings, *, more_years: Iterable[int] = ()) -> dg.Definitions:
    """`folders` and `settings` are the defaults that the launchpad shows."""
    partitions = area_year_partitions(DataDir.of(folders.data_dir).areas(), [*settings.years, *more_years])
    return dg.Definitions(
        assets=[asset.definition(partitions) for asset in ASSETS.values()],
        jobs=[dg.define_asset_job(name, selection, description=text) for name, (selection, text) in JOBS.items()],
        resources={"folders": folders, "settings": settings_resource(settings), "io_manager": cache_io_manager},
        # A step costs 0.07 s in process and 2.5 s in a process of its own, and the kernels use every core anyway.
        executor=dg.in_process_executor,
    )
