"""Downloads the mid-year estimates and the projections, a district or a country to a file."""

import re
from collections.abc import Iterable
from functools import partial

import pandas as pd

from spc_assets.schema.areas import LAST_YEAR
from spc_assets.sources.download.nomis import Nomis, Plan

_COUNTRIES = {"England": "E92000001", "Wales": "W92000004"}


def _plan(years: Iterable[int], dimensions: dict[str, dict[int, str]]) -> Plan:
    """Single years of age are numbered from 101 in the district series, and from 1 in the national one."""
    ages = [code for code in dimensions.get("C_AGE", {}) if 101 <= code <= 191]
    ages = ages if len(ages) == 91 else [code for code in dimensions.get("C_AGE", {}) if 1 <= code <= 130]
    if "PROJECTED_YEAR" in dimensions:
        projected = [
            code for code, label in dimensions["PROJECTED_YEAR"].items() if label.isdigit() and int(label) <= LAST_YEAR
        ]
        return {"PROJECTED_YEAR": projected, "GENDER": [1, 2], "C_AGE": ages}, {"date": "latest"}, lambda table: table
    # Years are named, since `latestMINUS` shifts whenever a new year is published.
    return {"DATE": list(years), "GENDER": [1, 2], "C_AGE": ages}, {}, lambda table: table


def fetch_series(nomis: Nomis, lookup: pd.DataFrame, dataset: str, *, by_country: bool = False, only: str = "") -> None:
    """`only` is the one country whose districts the dataset has."""
    rows = lookup[lookup["country"] == only] if only else lookup
    zones = rows["country"].map(_COUNTRIES).dropna() if by_country else rows["lad_code"]
    for zone in sorted(zones.unique()):
        nomis.save(
            f"{dataset}_{re.sub(r'[^A-Z0-9]', '_', zone)}",
            dataset,
            [zone],
            partial(_plan, nomis.settings.estimate_years),
        )
