"""Hourly pay from the Annual Survey of Hours and Earnings: Tables 15, 3 and 6 as published, or Table 3 tidied."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spc_assets.schema.errors import SpcError
from spc_assets.schema.input_tables import PERCENTILES
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.head import Field, plain
from spc_assets.sources.inputs import FileKind, InputFile, Inputs, labels
from spc_assets.sources.tables import among, read_table
from spc_assets.sources.workbooks import cell_text, sheets
from spc_assets.storage.cache import Cache

_WORKBOOK = r"table[ _]*(15|3|6)\.5a.*\.xlsx?$"
_FIGURES = {"mean": "mean"} | {f"p{p}": "median" if p == 50 else f"p{p}" for p in PERCENTILES}
TIDIED = FileKind(
    "ASHE pay by region and occupation",
    {
        "measure": Field("measure", "code"),
        "group": Field("group"),
        "region": Field("region", "code"),
        "soc": Field("soc2020|soc2010"),
        **{name: Field(header, "number", blanks=True) for name, header in _FIGURES.items()},
    },
    name=r"^ashe_table",
)
_REGIONS = {
    "North East": "E12000001",
    "North West": "E12000002",
    "Yorkshire and The Humber": "E12000003",
    "East Midlands": "E12000004",
    "West Midlands": "E12000005",
    "East of England": "E12000006",
    "East": "E12000006",
    "London": "E12000007",
    "South East": "E12000008",
    "South West": "E12000009",
    "Wales": "W92000004",
    "Scotland": "S92000003",
    "Northern Ireland": "N92000002",
    "United Kingdom": "UK",
}
_REGION = re.compile(rf"\b({'|'.join(sorted(_REGIONS, key=len, reverse=True))})\b", re.IGNORECASE)
_REGION_CODES = {name.lower(): code for name, code in _REGIONS.items()}


def find_pay_tables(inputs: Inputs) -> list[InputFile]:
    return inputs.named(_WORKBOOK) + inputs.find(TIDIED)


def _who(name: str) -> dict[str, int]:
    """From a sheet's name, or a tidied group."""
    words = re.split(r"[^a-z]+", name.lower())
    sex = 2 if "female" in words else int("male" in words)
    return {"sex": sex, "schedule": 1 if {"full", "ft"} & {*words} else 2 if {"part", "pt"} & {*words} else 0}


def _year(text: str, path: Path) -> int:
    if not (years := re.findall(r"(?<!\d)20\d\d(?!\d)", text)):
        raise SpcError(f"{path} does not say which year its pay is for. Put the year in its name.")
    return int(years[-1])


def _figure(value: Any) -> float:
    """x, .. and : mark figures that are withheld."""
    try:
        return float(str(value).replace(",", ""))
    except ValueError:
        return np.nan


def _sheet_rows(name: str, rows: Iterator[list[Any]], path: Path) -> Iterator[dict[str, Any]]:
    title, columns, region = "", None, "UK"
    for row in rows:
        texts = [cell_text(value).strip() for value in row]
        if columns is None:
            headers = [plain(text) for text in texts]
            if {"description", "median", "mean"} <= set(headers):
                wanted = {figure: header.removeprefix("p") for figure, header in _FIGURES.items()} | {"soc": "code"}
                columns = {figure: headers.index(header) for figure, header in wanted.items() if header in headers}
                common = _who(name) | {"year": _year(f"{path.name} {title}", path)}
            title = title or " ".join(texts).strip()
            continue
        texts += [""] * (max(columns.values()) + 1 - len(texts))
        figures = {figure: _figure(texts[position]) for figure, position in columns.items() if figure != "soc"}
        code, label = texts[columns["soc"]] if "soc" in columns else "", texts[0]
        if band := re.fullmatch(r"(\d\d)(-\d\d|\+)[a-z]?", label):
            yield common | figures | {"region": "UK", "soc": "", "age_from": int(band[1])}
            continue
        # A region is named in each of its rows, or once above them.
        if named := _REGION.search(label):
            region = _REGION_CODES[named[1].lower()]
        if (code.isdigit() and len(code) <= 4) or (named and len(label) < len(named[1]) + 4):
            yield common | figures | {"region": region, "soc": code if code.isdigit() else "", "age_from": -1}


def parse_pay_table(path: Path) -> pd.DataFrame:
    if re.search(_WORKBOOK, path.name, re.IGNORECASE):
        table = pd.DataFrame([row for name, rows in sheets(path) for row in _sheet_rows(name, rows, path)])
        if table.empty:
            raise SpcError(
                f"{path} has no sheet with ASHE's columns (Description, Code, Median, Mean). Get a fresh copy."
            )
        return table
    table = read_table(path, TIDIED.fields, where=("measure", among(["HOURLY"])))
    who = pd.DataFrame([_who(group) for group in table["group"]], table.index, ["sex", "schedule"])
    table = table.join(who).assign(year=_year(path.name, path), age_from=-1)
    return table.assign(region=table["region"].mask(table["region"].str.startswith("K"), "UK")).drop(
        columns=["measure", "group"]
    )


def read_pay_tables(files: list[InputFile], cache: Cache) -> Product:
    if not files:
        return absent("No ASHE table of hourly pay.")
    return Product(pd.concat(cache.parsed(file.path, parse_pay_table).table for file in files), Notes(labels(files)))
