"""The CSV files of household_microsynth and SPENSER, in their codes."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from spc_assets.schema import categories as cat
from spc_assets.schema.geography import Geography
from spc_assets.schema.product import Product

UNKNOWN, NOT_APPLICABLE = -1, -2
HOUSEHOLD_COLUMNS: dict[str, tuple[str, dict[str, int]]] = {
    "LC4402_C_TYPACCOM": ("accommodation", {"detached": 2, "semi": 3, "terraced": 4, "flat": 5}),
    "QS420_CELL": ("communal_type", {label: code for code, label in enumerate(cat.COMMUNAL_TYPE.labels)}),
    "LC4402_C_TENHUK11": ("tenure", {"outright": 2, "mortgage": 3, "social": 5, "private": 6}),
    "LC4408_C_AHTHUK11": (
        "household_type",
        {"alone": 1, "married_dependants married": 2, "cohabiting_dependants cohabiting": 3}
        | {"lone_dependants lone": 4, "students multi_person": 5},
    ),
    "CommunalSize": ("", {}),
    "LC4404_C_SIZHUK11": ("size", {"1": 1, "2": 2, "3": 3, "4..": 4}),
    "LC4404_C_ROOMS": ("rooms", {"1": 1, "2": 2, "3": 3, "4": 4, "5": 5, "6..": 6}),
    "LC4405EW_C_BEDROOMS": ("bedrooms", {"1": 1, "2": 2, "3": 3, "4..": 4}),
    "LC4408EW_C_PPBROOMHEW11": ("persons_per_bedroom", {label: cat.CROWDING[label] for label in cat.CROWDING.labels}),
    "LC4402_C_CENHEATHUK11": ("central_heating", {"no": 1, "yes": 2}),
    "LC4605_C_NSSEC": ("nssec", {label: cat.NSSEC[label] for label in cat.NSSEC.labels}),
    "LC4202_C_ETHHUK11": (
        "household_ethnicity",
        {n: cat.HOUSEHOLD_ETHNICITY[n] for n in cat.HOUSEHOLD_ETHNICITY.labels},
    ),
    "LC4202_C_CARSNO": ("cars", {"0": 1, "1": 2, "2..": 3}),
}
"""Each column's variable, and its code for each of our categories."""
_COMMUNAL_CLASS = cat.COMMUNAL_TYPE.lookup({"prison..detention hostel religious": 8, "education": 9})


def household_columns(dwellings: Product, geography: Geography, level: int) -> dict[str, np.ndarray | pa.Array]:
    """household_microsynth's table. Unlike that tool, it fills in persons per bedroom."""
    communal, empty = (dwellings["occupancy"] == cat.OCCUPANCY[kind] for kind in ("communal", "empty"))
    values = dwellings.columns | {"size": dwellings["size"].clip(0, cat.SIZE.codes[-1])}
    table = {
        column: cat.VARIABLES[name].lookup(codes)[values[name]]
        if name
        else np.where(communal, dwellings["size"], NOT_APPLICABLE)
        for column, (name, codes) in HOUSEHOLD_COLUMNS.items()
    }
    for column, rows, code in (
        ("LC4402_C_TYPACCOM", communal | empty, NOT_APPLICABLE),
        ("QS420_CELL", ~communal, NOT_APPLICABLE),
        ("LC4402_C_TENHUK11", communal, NOT_APPLICABLE),
        ("LC4404_C_SIZHUK11", communal, UNKNOWN),
        ("LC4404_C_SIZHUK11", empty, 0),
        ("LC4402_C_CENHEATHUK11", communal, 2),
        ("LC4605_C_NSSEC", communal, _COMMUNAL_CLASS[dwellings["communal_type"][communal]]),
        ("LC4202_C_CARSNO", communal | empty, 1),
    ):
        table[column][rows] = code
    area = pa.array(geography.codes[level]).take(geography.zone_of[level][dwellings["oa"]])
    return {"HID": np.arange(len(dwellings)), "Area": area, **table}


def write_csv(columns: Mapping[str, np.ndarray | pa.Array], path: Path) -> None:
    with path.open("wb") as file:
        file.write((",".join(columns) + "\n").encode())
        arrow_csv.write_csv(
            pa.table(dict(columns)), file, arrow_csv.WriteOptions(include_header=False, quoting_style="none")
        )


def category_metadata(labels: Mapping[str, Mapping[int, str]]) -> str:
    """What each column's codes mean, as JSON. `labels` has the census's wording, by table dimension or table."""
    special = {UNKNOWN: "Unknown", NOT_APPLICABLE: "Not applicable"}
    fields = {
        column: {**labels["QS420EW" if column == "QS420_CELL" else column.partition("_")[2]], **special}
        for column, (variable, _) in HOUSEHOLD_COLUMNS.items()
        if variable
    }
    fields["LC4404_C_SIZHUK11"][0] = "Unoccupied"
    return json.dumps({"fields": fields}, indent=2) + "\n"
