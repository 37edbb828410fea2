"""Puts the assets, jobs and resources together."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import partial

import dagster as dg

from spc_assets.defs.assets import (
    analysis,
    enrichment,
    inputs,
    mobility,
    outputs,
    person_inputs,
    projection,
    synthesis,
    world,
    world_scenario,
)
from spc_assets.defs.automation import inputs_changed, rebuild_sensor
from spc_assets.defs.build import Build
from spc_assets.defs.cached import CachedAsset
from spc_assets.defs.cluster import executor
from spc_assets.defs.io_manager import cache_io_manager
from spc_assets.defs.partitions import area_year_partitions
from spc_assets.defs.resources import Folders, settings_resource
from spc_assets.schema.errors import SpcError
from spc_assets.schema.settings import Settings
from spc_assets.schema.world_partition import SCENARIO_AREA, SCENARIO_GROUP
from spc_assets.storage.cache import Entry
from spc_assets.storage.data_dir import DataDir

_STAGES = (inputs, person_inputs, synthesis, projection, enrichment, mobility, analysis, world, world_scenario, outputs)
ASSETS = {value.name: value for module in _STAGES for value in vars(module).values() if isinstance(value, CachedAsset)}


def with_upstream(names: Iterable[str]) -> list[str]:
    """The assets and all that they need, each after its own upstream."""
    ordered: dict[str, None] = {}

    def visit(name: str) -> None:
        if name not in ordered:
            for parent in ASSETS[name].upstream:
                visit(parent)
            ordered[name] = None

    for name in names:
        visit(name)
    return list(ordered)


def up_to_date(names: Iterable[str], build: Build) -> dict[str, Entry]:
    """The assets whose latest value for the partition is still the right one, and passed its checks."""
    entries: dict[str, Entry] = {}
    for name in names:
        latest = build.cache.latest_key(build.area_key, build.year, name)
        if latest and all(parent in entries for parent in ASSETS[name].upstream):
            with suppress(SpcError):  # The run will meet it again, and record it.
                entry = ASSETS[name].cached(build, entries)
                if entry and entry.path.stem == latest and not any(entry.facts["checks"].values()):
                    entries[name] = entry
    return entries


JOBS = {
    "build_population": (
        with_upstream(name for name, asset in ASSETS.items() if asset.group != SCENARIO_GROUP),
        "Builds one area for one year, from its inputs to its files.",
    ),
    "fetch_inputs": (
        with_upstream(name for name, asset in ASSETS.items() if asset.group == "inputs"),
        "Downloads and reads the inputs of one area and year.",
    ),
    "build_tables": (
        with_upstream(["commuting_flows", "venues", "household_compositions", "control_fit"]),
        "Builds the population and measures its fit, but writes no file.",
    ),
    "build_scenario": (with_upstream(["scenario_files"]), "Builds a world from a scenario of YAML and CSV files."),
    "build_dwellings": (with_upstream(["household_csv"]), "Builds the dwellings alone."),
}


def make_definitions(
    folders: Folders, settings: Settings, *, more_years: Iterable[int] = (), only: Collection[str] | None = None
) -> dg.Definitions:
    """`folders` and `settings` are the defaults that the launchpad shows.

    With `only`, the jobs hold just those assets, and the others stand as sources, which is much quicker to load.
    """
    # A scenario belongs to no area, so `spc world` runs under a key of its own, which no backfill should meet.
    own = [SCENARIO_AREA] if "scenario_files" in (only or ()) else []
    partitions = area_year_partitions([*DataDir.of(folders.data_dir).areas(), *own], [*settings.years, *more_years])
    live = list(ASSETS) if only is None else only
    sources = {parent for name in live for parent in ASSETS[name].upstream}.difference(live)
    automated = JOBS["build_population"][0] if only is None else []
    conditions = dict.fromkeys(automated, inputs_changed(folders, settings, partial(up_to_date, automated)))
    return dg.Definitions(
        assets=[
            *(ASSETS[name].definition(partitions, conditions.get(name)) for name in live),
            *(
                dg.AssetSpec(name, partitions_def=partitions).with_io_manager_key("io_manager")
                for name in sorted(sources)
            ),
        ],
        jobs=[
            dg.define_asset_job(job, dg.AssetSelection.assets(*selected), description=text)
            for job, (names, text) in JOBS.items()
            if (selected := [name for name in names if name in live])
        ],
        resources={"folders": folders, "settings": settings_resource(settings), "io_manager": cache_io_manager},
        sensors=[rebuild_sensor(automated)] if automated else [],
        executor=executor(),
    )
