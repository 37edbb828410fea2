"""What commuting needs from beyond the area: every MSOA of Britain, observed flows and travel times."""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spc_assets.schema.errors import SpcError
from spc_assets.schema.geography import CODE_COLUMNS, LAD, LSOA, MSOA, OA
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.census.parsed import parse_census_file, parsed_controls
from spc_assets.sources.geography import CENTROIDS, centroids_among, national_lookup
from spc_assets.sources.head import Field
from spc_assets.sources.inputs import FileKind, InputFile, Inputs, labels
from spc_assets.sources.tables import among, read_table, refuse_rows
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


def _by_msoa(national: pd.DataFrame, level: int, codes: Any, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sum of the values of each MSOA's zones, NaN unless they all have one; and its number of zones."""
    zones = national[CODE_COLUMNS[level]]
    first = np.flatnonzero(np.diff(zones.cat.codes.to_numpy(), prepend=-1)) if level else slice(None)
    found = pc.index_in(pa.array(zones.array[first]).cast(pa.large_string()), pa.array(codes, pa.large_string()))
    own = np.append(values, np.nan)[found.fill_null(-1).to_numpy()]
    msoa = national["msoa_code"].cat.codes.to_numpy()[first]
    return np.bincount(msoa, own), np.bincount(msoa)


def read_national_zones(files: list[InputFile], inputs: Inputs, cache: Cache) -> Product:
    """`files` are the lookup, then those of `find_zone_files`. MSOAs with no position are left out."""
    national = national_lookup(files, cache)
    by_msoa = national.groupby("msoa_code", observed=True)
    zones = pd.DataFrame({"lad_code": by_msoa["lad_code"].first(), "output_areas": by_msoa.size()}).rename(index=str)
    zones.index = zones.index.astype(object)
    zones = zones.reindex(columns=[*zones, "longitude", "latitude", "workers", "registry_jobs"])
    axes, centroids, registry = ["longitude", "latitude"], inputs.find(CENTROIDS), inputs.first(REGISTRY)
    for level in (MSOA, LSOA, OA):
        kinds = {f"{code[0]}0{level}" for code in zones.index[zones["longitude"].isna()]}
        if len(own := centroids_among(centroids, cache, kinds)):
            for axis in axes:
                sums, sizes = _by_msoa(national, level, own["zone_code"], own[axis].to_numpy())
                zones[axis] = zones[axis].fillna(pd.Series(sums / sizes, zones.index))
    for file in registry:
        by_zone = cache.parsed(file.path, parse_registry).table.groupby("msoa_code", observed=True)
        zones = zones.fillna(by_zone[axes].mean().astype(float).rename(index=str))
        zones["registry_jobs"] = by_zone["size"].sum().rename(index=str).reindex(zones.index, fill_value=0)
    for file in (file for file in files if re.search(_TRAVEL_TABLES, file.path.name, re.IGNORECASE)):
        for control in parsed_controls(cache.parsed(file.path, parse_census_file)):
            if (
                control.level < LAD
                and zones["workers"].isna().any()
                and (counts := control.count(_TRAVELLERS)) is not None
            ):
                workers, _ = _by_msoa(national, control.level, control.zones, counts)
                zones["workers"] = zones["workers"].fillna(pd.Series(workers, zones.index))
    return Product(zones.dropna(subset=axes).rename_axis("msoa_code").reset_index(), Notes(labels(files)))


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
