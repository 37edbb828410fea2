"""Downloads catalogued census tables, a district to a file."""

import re
from functools import partial

import pandas as pd

from spc_assets.schema.errors import SpcError, suggest
from spc_assets.sources.census.catalogue import TableSpec, catalogue
from spc_assets.sources.download.nomis import Nomis, Plan
from spc_assets.sources.inputs import InputFile

FOLDER = "nomis"
# It makes its table four times as long and the synthesis five times as slow, and follows from size and bedrooms.
_NOT_WORTH_IT = ("persons_per_bedroom",)
_DISTRICT_FILE = re.compile(r"(?:_(?:OA|MSOA)11|^NM_200[26]_1)_([EW]\d{8})\.tsv$")


def _plan(spec: TableSpec, dimensions: dict[str, dict[int, str]]) -> Plan:
    """Cells are chosen by label where Nomis has ours, so a wrong guess at a code cannot miscount; else by code."""
    axes = [axis for part in spec.parts for axis in part.axes if axis.variable not in spec.sum_over]
    unclaimed = [
        name
        for name in dimensions
        if name != "RURAL_URBAN" and all(name != axis.column for part in spec.parts for axis in part.axes)
    ]
    ours: dict[str, dict[int, int]] = {}
    for axis in axes:
        if axis.optional and (axis.column not in dimensions or axis.variable in _NOT_WORTH_IT):
            continue
        name = axis.column if axis.column in dimensions or not unclaimed else unclaimed[0]
        labels = dimensions.get(name, {})
        for cell in axis.cells if axis.remainder else axis.leaves:
            code = next((code for code, label in labels.items() if cell.has_label(label)), cell.code)
            if code not in labels:
                raise SpcError(
                    f"Nomis has no cell {cell.label!r} in {spec.name}. Take that table out of the downloads settings."
                )
            ours.setdefault(name, {})[code] = cell.code
    fixed: dict[str, object] = {"date": "latest"} | {name: 0 for name in dimensions if name not in ours}

    def tidy(table: pd.DataFrame) -> pd.DataFrame:
        table = table.assign(**{name: table[name].astype(int).map(codes) for name, codes in ours.items()})
        return table.rename(columns=dict.fromkeys(unclaimed, "CELL"))

    return {name: list(codes) for name, codes in ours.items()}, fixed, tidy


def fetch_census(nomis: Nomis, lookup: pd.DataFrame, national: pd.DataFrame) -> None:
    """Whole districts are fetched, so that every area within one shares its files."""
    if (lookup["country"] == "Scotland").any():
        raise SpcError(
            "Nomis has no census tables for Scotland. Use --source prepared, or supply tables with --inputs."
        )
    wanted = [(name, "OA11", "oa_code") for name in nomis.settings.census_by_oa]
    wanted += [(name, "MSOA11", "msoa_code") for name in nomis.settings.census_by_msoa]
    for name, _, _ in wanted:
        if name not in catalogue():
            raise SpcError(
                f"The downloads settings name {name}, which is not a catalogued table.{suggest(name, catalogue())}"
            )
    for district in sorted(lookup["lad_code"].unique()):
        rows = national[national["lad_code"] == district]
        for name, level, column in wanted:
            label = re.sub(r"\W", "_", district)
            nomis.save(
                f"{name}_{level}_{label}", name, sorted(rows[column].unique()), partial(_plan, catalogue()[name])
            )


def for_districts(files: list[InputFile], lookup: pd.DataFrame) -> list[InputFile]:
    """Without the downloads of other districts, so that a build does not depend on what else was ever fetched."""
    districts = set(lookup["lad_code"].unique())
    return [file for file in files if not (found := _DISTRICT_FILE.search(file.path.name)) or found[1] in districts]
