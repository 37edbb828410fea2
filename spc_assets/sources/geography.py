"""The lookup of output areas, and their centroids."""

from pathlib import Path

import numpy as np
import pandas as pd

from spc_assets.engine.grid import to_degrees
from spc_assets.schema.areas import Area
from spc_assets.schema.errors import SpcError, some
from spc_assets.schema.geography import CODE_COLUMNS, CODE_PATTERN
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.head import Field
from spc_assets.sources.inputs import FileKind, InputFile, labels
from spc_assets.sources.tables import read_table, refuse_rows
from spc_assets.storage.cache import Cache

LOOKUP = FileKind(
    "the lookup of output areas (lookUp-GB.csv.gz)",
    {
        "oa_code": Field("OA11CD", "code"),
        "lsoa_code": Field("LSOA11CD", "code", optional=True),
        "msoa_code": Field("MSOA11CD", "code"),
        "lad_code": Field("LAD20CD", "code", optional=True),
        "lad_name": Field("LAD20NM", optional=True),
        "region_code": Field("RGN20CD", "code", optional=True),
        "mobility_name": Field("GoogleMob", optional=True),
        "osm_url": Field("OSM", optional=True),
        "county": Field("AzureRef"),
        "country": Field("Country"),
    },
    name=r"^lookup-gb\.",
)
CENTROIDS = FileKind(
    "centroids",
    {
        "zone_code": Field("oa11cd|lsoa11cd|msoa11cd", "code"),
        "x": Field("X|easting", "number"),
        "y": Field("Y|northing", "number"),
    },
    name=r"^[lm]?s?oa11_centroids\.",
)


def parse_lookup(path: Path) -> pd.DataFrame:
    table = read_table(path, LOOKUP.fields)
    for column in ("oa_code", "msoa_code"):
        bad = ~table[column].str.fullmatch(CODE_PATTERN)
        refuse_rows(bad, table, column, path, LOOKUP.fields[column].headers, "is not an ONS area code. Correct it.")
    if not table["oa_code"].is_unique:
        table = table.drop_duplicates()
        refuse_rows(table["oa_code"].duplicated(), table, "oa_code", path, "OA11CD", "is listed twice. Delete one row.")
    stand_ins = {"lsoa_code": "msoa_code", "lad_code": "county", "lad_name": "county"}
    for column in LOOKUP.fields:
        if column not in table:
            table[column] = table[stand_ins[column]] if column in stand_ins else ""
    table["county"] = table["county"].str.lower()
    table["country"] = table["country"].str.title()
    table = table[list(LOOKUP.fields)].astype({column: "category" for column in table if column != "oa_code"})
    zones = table["msoa_code"].cat.codes.to_numpy(np.int64) << 32 | table["lsoa_code"].cat.codes.to_numpy(np.int64)
    order = np.asarray(table["oa_code"].argsort())
    return table.iloc[order[np.argsort(zones[order], kind="stable")]]


def national_lookup(files: list[InputFile], cache: Cache) -> pd.DataFrame:
    return cache.parsed(files[0].path, parse_lookup).table


def read_lookup(files: list[InputFile], area: Area, cache: Cache) -> Product:
    """The area's output areas, sorted by MSOA, LSOA and code."""
    national = national_lookup(files, cache)
    for column, wanted in (("county", area.counties), ("msoa_code", area.msoas)):
        if unknown := sorted(set(wanted) - set(national[column].cat.categories)):
            raise SpcError(
                f"{files[0].path} has no rows for {some(unknown)}, which the area {area.key} needs. "
                "Use the lookup for all of Great Britain, and 2011 MSOA codes (not those of 2021)."
            )
    inside = national["county"].isin(area.counties) | national["msoa_code"].isin(area.msoas)
    table = national[inside].reset_index(drop=True).astype("string[pyarrow]")
    table["whole_district"] = ~table["lad_code"].isin(national["lad_code"][~inside].unique().tolist())
    return Product(table, Notes(labels(files)))


def parse_centroids(path: Path) -> pd.DataFrame:
    table = read_table(path, CENTROIDS.fields)
    longitude, latitude = to_degrees(table["x"], table["y"])
    return pd.DataFrame({"zone_code": table["zone_code"], "longitude": longitude, "latitude": latitude})


def read_centroids(files: list[InputFile], lookup: pd.DataFrame, cache: Cache) -> Product:
    """The centroids of the area's zones, of any level."""
    if not files:
        return absent("No centroid files.")
    codes = pd.concat([lookup[column] for column in CODE_COLUMNS[:3]]).unique()
    table = pd.concat(cache.parsed(file.path, parse_centroids).table for file in files)
    table = table[table["zone_code"].isin(codes)].drop_duplicates("zone_code")
    return Product(table.sort_values("zone_code", ignore_index=True), Notes(labels(files)))
