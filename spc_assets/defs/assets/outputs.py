"""The files. Each is written aside, and `manifest` then publishes them together."""

from functools import partial
from pathlib import PurePath
from typing import Any

import pandas as pd

from spc_assets.analysis.fit import measure_fit
from spc_assets.defs.cached import Upstream, cached_asset
from spc_assets.outputs import detail_files, spc_files, spenser
from spc_assets.outputs.manifest import count_totals, manifest_text
from spc_assets.outputs.pop_file import write_pop_file
from spc_assets.outputs.population import Population
from spc_assets.schema import product_tables as tables
from spc_assets.schema.areas import CENSUS_YEAR, DEMO, Area
from spc_assets.schema.categories import LEVEL
from spc_assets.schema.controls import Controls
from spc_assets.schema.geography import Geography
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.schema.settings import MACHINE_SETTINGS, HouseholdCsvSettings, ProjectionSettings, Settings
from spc_assets.sources.census.catalogue import code_labels
from spc_assets.storage.data_dir import DataDir
from spc_assets.storage.output_set import OutputSet

output_asset = partial(cached_asset, group="outputs", schema=tables.FILES)


def population(
    year: int,
    geography: Geography,
    enriched_households: Product,
    enriched_people: Product,
    commutes: Product,
    time_use_diaries: Product,
    diary_matches: Product,
    venues: Product,
    venue_flows: Product,
    msoa_boundaries: Product,
    msoa_shapes: Product,
    osm_buildings: Product,
    lockdown: Product,
    filter_empty_msoas: bool,
) -> Population:
    return Population(
        year,
        geography,
        enriched_households,
        enriched_people,
        commutes,
        time_use_diaries,
        diary_matches,
        venues,
        venue_flows,
        msoa_boundaries,
        msoa_shapes,
        osm_buildings,
        lockdown,
        filter_empty_msoas,
    )


@output_asset(uses=[population], output_format="protobuf")
def protobuf_file(population: Population, output: OutputSet) -> Product:
    """One row: SPC's .pb file."""
    return output.stage([f"{output.name}.pb"], partial(spc_files.write_protobuf, population))


@output_asset(uses=[population], output_format="parquet")
def parquet_files(population: Population, output: OutputSet) -> Product:
    """One row per file of SPC's Parquet set."""
    files = [output.name + suffix for suffix in spc_files.PARQUET_SET]
    return output.stage(files, lambda *paths: spc_files.write_parquet_set(population, paths))


@output_asset(only=("census", "spenser"))
def dwellings_file(dwellings: Product, geography: Geography, output: OutputSet) -> Product:
    """One row: the Parquet file of every dwelling, empty ones included, in full detail."""
    write = partial(detail_files.write_dwellings, dwellings, geography)
    return output.stage([f"{output.name}_dwellings.parquet"], write)


@output_asset(output_format="parquet")
def person_details_file(
    households: Product,
    work: Product,
    pay: Product,
    commutes: Product,
    pupils: Product,
    geography: Geography,
    output: OutputSet,
) -> Product:
    """One row: the Parquet file of what SPC's person has no field for, such as role, travel mode and school."""
    blocks = {
        name: column
        for block in (households, work, pay, commutes, pupils)
        if len(block)
        for name, column in block.table.items()
    }
    table = pd.DataFrame({name: blocks[name] for name in tables.PERSON_DETAILS.columns if name in blocks}, copy=False)
    write = partial(detail_files.write_labelled, table, tables.PERSON_DETAILS, geography)
    return output.stage([f"{output.name}_person_details.parquet"], write)


@output_asset()
def commuting_flows_file(commuting_flows: pd.DataFrame, output: OutputSet) -> Product:
    """One row: the Parquet file of commuters by home MSOA, workplace MSOA and mode."""
    if not len(commuting_flows):
        return absent("Nobody commutes.")
    return output.stage([f"{output.name}_commuting_flows.parquet"], partial(detail_files.write_flows, commuting_flows))


@output_asset(only=("census", "spenser"), output_format="pop")
def pop_files(
    enriched_people: Product,
    enriched_households: Product,
    work: Product,
    pay: Product,
    geography: Geography,
    output: OutputSet,
    year: int,
) -> Product:
    """One row: SPC's county population file."""
    people = pd.DataFrame(
        {**pay.table, "hours_weekly": work.table["hours_weekly"], **enriched_people.table}, copy=False
    )
    return output.stage(
        [f"pop_{output.name}_{year}.csv.gz"], partial(write_pop_file, people, enriched_households, geography)
    )


@output_asset(only=("census", "spenser"), output_format="spenser")
def spenser_files(
    dwellings: Product,
    households: Product,
    geography: Geography,
    output: OutputSet,
    year: int,
    settings: ProjectionSettings,
) -> Product:
    """One row per file: SPENSER's ssm_, ssm_hh_, ass_ and ass_hh_ for each district."""
    names = spenser.spenser_names(geography, settings.variant, year)
    return output.stage(names, lambda *paths: spenser.write_spenser(dwellings, households, geography, paths))


@output_asset(only="census", measures=lambda product: {"paths": list(product.notes.details["written"])})
def household_csv(
    census_dwellings: Product,
    census_controls: Controls,
    geography: Geography,
    area: Area,
    data_dir: DataDir,
    settings: HouseholdCsvSettings,
) -> Product:
    """One row per file: household_microsynth's CSV and the meaning of its codes, if household_csv.resolution is set."""
    if settings.resolution == "none":
        return absent("household_csv.resolution is none.")
    columns = spenser.household_columns(census_dwellings, geography, LEVEL[settings.resolution])
    files = OutputSet(data_dir.root, f"hh_{settings.name or f'{area.name}_{settings.resolution}'}_{CENSUS_YEAR}")
    staged = files.stage([f"{files.name}.csv"], partial(spenser.write_csv, columns))
    product = files.publish(
        [staged], files.folder / f"{files.name}_metadata.json", spenser.category_metadata(code_labels())
    )
    product.notes.warnings = measure_fit(census_controls, geography, census_dwellings.columns).notes.warnings
    if assumed := [name for name, found in census_dwellings.notes.origins.items() if found["provenance"] == "assumed"]:
        product.notes.warnings.append(
            f"No census table gives these everywhere, so they are assumed: {', '.join(assumed)}."
        )
    return product


def recorded_settings(settings: Settings) -> dict[str, Any]:
    """Those that can change a result, with no path of this machine."""
    recorded = settings.model_dump(exclude={*MACHINE_SETTINGS, "household_csv", "world"})
    for section, key in (("projection", "table"), ("commuting", "flows")):
        recorded[section][key] = PurePath(recorded[section][key]).name
    return recorded


def _summary(product: Product) -> dict[str, Any]:
    paths = list(product.notes.details["written"])
    return {**product.notes.details["totals"], "paths": paths[1:] + paths[:1]}


_FILES = (
    "protobuf_file",
    "parquet_files",
    "dwellings_file",
    "person_details_file",
    "commuting_flows_file",
    "pop_files",
    "spenser_files",
    "world_file",
)
_ORIGINS = {
    "households": ("enriched_households",),
    "people": ("enriched_people", "commutes", "diary_matches"),
    "dwellings": ("dwellings",),
    "person_details": ("households", "work", "pay", "pupils"),
    "venues": ("workplaces",),
    "info_per_msoa": ("msoa_shapes", "osm_buildings", "venue_flows"),
    "lockdown": ("lockdown",),
}
_NOTED = (
    "lookup",
    "geography",
    "census_controls",
    "population_targets",
    "commuting_zones",
    "planned_flows",
    "health",
    "people",
    "control_fit",
    "world_file",
    *(name for names in _ORIGINS.values() for name in names),
)


@output_asset(uses=[recorded_settings], also=(*_FILES, *_NOTED), measures=_summary)
def manifest(
    upstream: Upstream,
    population_source: Notes,
    geography: Geography,
    area: Area,
    year: int,
    output: OutputSet,
    recorded_settings: dict[str, Any],
) -> Product:
    """One row: the manifest, with each column's provenance and the fit. Making it publishes the other files."""
    notes = {name: entry.notes for name, entry in upstream.items()}
    totals = count_totals(
        geography, *(upstream[name].load() for name in ("dwellings", "enriched_households", "commutes"))
    )
    facts = {
        "invented": area.key == DEMO,
        "source": population_source.details["value"],
        "source_reason": population_source.details["reason"],
        "age_coding": notes["enriched_people"].details["age_coding"],
        "population_method": notes["population_targets"].details.get("population_method", "as the source has it"),
        "households_projected": notes["dwellings"].details.get("households_projected"),
        "price_year": notes["pay"].details.get("price_year"),
        "commuting_method": notes["commutes"].details.get("commuting_method", "none"),
        "donors_matched": {
            k: v for name in ("work", "health") for k, v in notes[name].details.get("donors_matched", {}).items()
        },
        "totals": totals,
        "household_measures": notes["households"].details.get("measures", {}),
        "borrowed_priors": {
            k: v for name in ("dwellings", "people") for k, v in notes[name].details.get("borrowed_priors", {}).items()
        },
        "settings": recorded_settings,
    }
    files = [upstream[name].load() for name in _FILES]
    columns = {table: [notes[name] for name in names] for table, names in _ORIGINS.items()}
    fit = upstream["control_fit"].load()
    text = manifest_text(
        area, year, facts=facts, columns=columns, notes=[notes[name] for name in _NOTED], fit=fit, files=files
    )
    product = output.publish(files, output.manifest, text)
    product.notes.details["totals"] = totals
    return product
