"""Workplaces, and counts of jobs."""

from pathlib import Path

import pandas as pd

from spc_assets.schema.categories import INDUSTRY, UNSET
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.geography import to_degrees
from spc_assets.sources.inputs import FileKind, InputFile, labels
from spc_assets.sources.tables import Field, read_blocks, read_table, refuse_rows
from spc_assets.storage.cache import Cache

JOBS = FileKind(
    "jobs by MSOA",
    {"msoa_code": Field("MSOA11CD", "code"), "jobs": Field("jobs", "count", blanks=True)},
    name=r"^jobs_by_msoa\.",
)


def read_job_counts(files: list[InputFile], lookup: pd.DataFrame) -> Product:
    """A blank is unknown, not 0, so its zone has no row."""
    if not files:
        return absent("No jobs_by_msoa.csv.")
    path = files[0].path
    table = read_table(path, JOBS.fields).dropna().drop_duplicates()
    refuse_rows(table["msoa_code"].duplicated(), table, "msoa_code", path, "MSOA11CD", "is listed twice. Delete one.")
    return Product(table[table["msoa_code"].isin(lookup["msoa_code"].unique())], Notes(labels(files)))


REGISTRY = FileKind(
    "the business registry",
    {
        "size": Field("size", "count"),
        "msoa_code": Field("MSOA11CD", "code"),
        "longitude": Field("lng", "number"),
        "latitude": Field("lat", "number"),
        "industry": Field("sic1d07", "code"),
        "division": Field("sic2d07", "integer", optional=True, blanks=True),
    },
    name=r"^businessregistry\.",
)
# SPC's program wants numbers, and its latest preparation script writes letters.
_SECTION = {text: code for code, letter in enumerate(INDUSTRY.labels, 1) for text in (letter, str(code), f"{code}.0")}
_MAX_JOBS = 1_000_000


def parse_registry(path: Path) -> pd.DataFrame:
    def typed(block: pd.DataFrame) -> pd.DataFrame:
        industry = block["industry"].astype("category").map(_SECTION).astype(float)
        refuse_rows(industry.isna(), block, "industry", path, "sic1d07", "is not an industry: 1 to 21, or A to U.")
        refuse_rows(block["size"] > _MAX_JOBS, block, "size", path, "size", "is too many jobs for one workplace.")
        block["longitude"], block["latitude"] = to_degrees(block["longitude"], block["latitude"])
        division = block.get("division", pd.Series(UNSET, block.index))
        block = block.assign(industry=industry, division=division.where(division.between(1, 99), UNSET))
        kinds = {"size": "int32", "longitude": "float32", "latitude": "float32", "industry": "int8", "division": "int8"}
        return block.astype(kinds)

    return pd.concat(read_blocks(path, REGISTRY.fields, then=typed)).astype({"msoa_code": "category"})


def read_registry(files: list[InputFile], lookup: pd.DataFrame, cache: Cache) -> Product:
    """The area's workplaces, in file order."""
    if not files:
        return absent("No businessRegistry.csv.gz.")
    table = cache.parsed(files[0].path, parse_registry).table
    table = table[table["msoa_code"].isin(lookup["msoa_code"].unique())]
    return Product(table.assign(msoa_code=table["msoa_code"].cat.remove_unused_categories()), Notes(labels(files)))
