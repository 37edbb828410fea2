"""What commuting needs from beyond the area: every MSOA of Britain, observed flows and travel times."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from spc_assets.schema.controls import Controls
from spc_assets.schema.errors import SpcError
from spc_assets.schema.geography import CODE_COLUMNS, LAD
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.census.read import parse_census_file
from spc_assets.sources.geography import CENTROIDS, national_lookup, parse_centroids
from spc_assets.sources.inputs import FileKind, InputFile, Inputs, labels
from spc_assets.sources.tables import Field, among, read_table, refuse_rows
from spc_assets.sources.work import REGISTRY, parse_registry
from spc_assets.storage.cache import Cache

_PAIR = {
    "origin": Field("Area of residence|Area of usual residence|O|origin|geo_code1", "code"),
    "destination": Field("Area of workplace|D|destination|geo_code2", "code"),
}
_FLOWS = _PAIR | {"count": Field("All categories: Method of travel to work|all|count", "count")}
TRAVEL_TIMES = FileKind("travel times", _PAIR | {"minutes": Field("minutes", "number")}, name=r"^travel_times?[._]")
_TRAVEL_TABLES = r"qs70[13]ew.*\.(csv|tsv|xlsx|zip)"
_TRAVELLERS = {"age": "16..74", "status": "full_time..student_working", "work_place": "fixed no_fixed_place"}


def find_zone_files(inputs: Inputs) -> list[InputFile]:
    """Nomis downloads are left out: they cover just the districts that happen to have been built."""
    travel = [file for file in inputs.named(_TRAVEL_TABLES) if not re.search(r"11_[EW]\d{8}\.tsv$", file.path.name)]
    return (
        inputs.find(CENTROIDS) + sorted(travel, key=lambda file: "703" not in file.path.name) + inputs.first(REGISTRY)
    )


def _by_msoa(
    national: pd.DataFrame, level: int, values: pd.DataFrame | pd.Series, how: str
) -> pd.DataFrame | pd.Series:
    """Only for MSOAs whose zones all have a value."""
    zones = national.drop_duplicates(CODE_COLUMNS[level])
    found = values.reindex(zones[CODE_COLUMNS[level]].to_numpy(object)).groupby(zones["msoa_code"].to_numpy(object))
    return found.agg(how).where(found.count().eq(found.size(), axis=0))


def read_national_zones(files: list[InputFile], inputs: Inputs, cache: Cache) -> Product:
    """`files` are the lookup, then those of `find_zone_files`. MSOAs with no position are left out."""
    national = national_lookup(files, cache)
    zones = national.groupby(national["msoa_code"].to_numpy(object)).agg(
        lad_code=("lad_code", "first"), output_areas=("oa_code", "size")
    )
    zones = zones.reindex(columns=[*zones, "longitude", "latitude", "workers", "registry_jobs"])
    axes, registry = ["longitude", "latitude"], inputs.first(REGISTRY)
    centroids = [cache.parsed(file.path, parse_centroids).table for file in inputs.find(CENTROIDS)]
    if centroids:
        points = pd.concat(centroids).astype({"zone_code": object}).drop_duplicates("zone_code").set_index("zone_code")
        for level in (2, 1, 0):
            if zones["longitude"].isna().any():
                zones = zones.fillna(_by_msoa(national, level, points, "mean"))
    for file in registry:
        by_zone = cache.parsed(file.path, parse_registry).table.groupby("msoa_code", observed=True)
        zones = zones.fillna(by_zone[axes].mean().astype(float).rename(index=str))
        zones["registry_jobs"] = by_zone["size"].sum().rename(index=str).reindex(zones.index, fill_value=0)
    for file in (file for file in files if re.search(_TRAVEL_TABLES, file.path.name, re.IGNORECASE)):
        for control in Controls.from_product(cache.parsed(file.path, parse_census_file)):
            if (
                control.level < LAD
                and zones["workers"].isna().any()
                and (counts := control.count(_TRAVELLERS)) is not None
            ):
                zones["workers"] = zones["workers"].fillna(
                    _by_msoa(national, control.level, pd.Series(counts, control.zones), "sum")
                )
    return Product(zones.dropna(subset=axes).rename_axis("msoa_code").reset_index(), Notes(labels(files)))


def named_file(path: str, what: str) -> list[InputFile]:
    """A file that a setting names."""
    if path and not Path(path).is_file():
        raise SpcError(f"There is no file {Path(path).absolute()}, which is given as {what}. Check the path.")
    return [InputFile(Path(path).absolute(), Path(path).name)] if path else []


def read_flows(files: list[InputFile], msoas: np.ndarray) -> Product:
    """Commuters from the given MSOAs to any MSOA. The census's rows for home, offshore and abroad are left out."""
    if not files:
        return absent("No origin-destination table was given.")
    path = files[0].path
    table = read_table(path, _FLOWS, where=("origin", among(msoas)))
    table = table[table["destination"].str.fullmatch(r"[EWS]02\d{6}") & (table["count"] > 0)]
    if table.empty:
        raise SpcError(
            f"{path} has no commuters from this area. Use a table of 2011 MSOAs that covers it, such as WU03EW."
        )
    return Product(table.groupby(["origin", "destination"], as_index=False)["count"].sum(), Notes(labels(files)))


def read_travel_times(files: list[InputFile], lookup: pd.DataFrame) -> Product:
    if not files:
        return absent("No travel-time matrix.")
    table = read_table(files[0].path, TRAVEL_TIMES.fields, where=("origin", among(lookup["msoa_code"].unique())))
    refuse_rows(table["minutes"] < 0, table, "minutes", files[0].path, "minutes", "is negative. Correct it.")
    return Product(table.astype({"origin": object, "destination": object}), Notes(labels(files)))
