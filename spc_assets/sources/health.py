"""Open tables of health: mean BMI from the Health Survey for England's workbook, and the prevalence of conditions."""

import re
from pathlib import Path

import pandas as pd

from spc_assets.schema.errors import SpcError
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.head import Field
from spc_assets.sources.inputs import FileKind, InputFile, Inputs, labels
from spc_assets.sources.tables import read_table, refuse_rows
from spc_assets.sources.workbooks import cell_text, quick_sheets
from spc_assets.storage.cache import Cache

WORKBOOK = r"^hse.*obesity.*\.xlsx$"
PREVALENCE = FileKind(
    "prevalence of conditions",
    {
        "sex": Field("sex", "code"),
        "band": Field("age_band"),
        "measure": Field("condition", "code"),
        "value": Field("prevalence", "number"),
    },
    name=r"^condition_prevalence\.",
)
_CONDITIONS = {
    "CARDIOVASCULAR": "has_cardiovascular_disease",
    **dict.fromkeys(["DIABETES", "DIABETES_MELLITUS"], "has_diabetes"),
    **dict.fromkeys(["HYPERTENSION", "HIGH_BLOOD_PRESSURE"], "has_high_blood_pressure"),
}


def find_health_tables(inputs: Inputs) -> list[InputFile]:
    return sorted(inputs.named(WORKBOOK), key=lambda file: file.path.name)[-1:] + inputs.first(PREVALENCE)


def _mean_bmi(path: Path) -> pd.DataFrame:
    """From the first sheet that has adults' age bands across the top, and a row of mean BMI for men and for women."""
    for rows in quick_sheets(path):
        bands: dict[int, int] = {}
        sex, found = 0, []
        for number, row in enumerate(rows):
            texts = [cell_text(value).strip() for value in row] or [""]
            if not bands:
                if number > 8:
                    break
                ages = {i: int(m[1]) for i, text in enumerate(texts) if (m := re.fullmatch(r"(\d\d)(-\d\d|\+)", text))}
                bands = ages if 16 in ages.values() else {}
            sex = {"Men": 1, "Women": 2, "All adults": 0}.get(texts[0], sex)
            if bands and sex and texts[0].startswith("Mean BMI"):
                found += [("bmi", sex, age, row[position]) for position, age in bands.items()]
        table = pd.DataFrame(found, columns=["measure", "sex", "age_from", "value"])
        if table["sex"].nunique() == 2 and pd.to_numeric(table["value"], errors="coerce").between(15, 45).all():
            return table.astype({"value": float})
    raise SpcError(
        f"{path} has no table of adults' mean BMI by age and sex. Get the workbook as NHS England publishes it."
    )


def parse_health_table(path: Path) -> pd.DataFrame:
    if re.search(WORKBOOK, path.name, re.IGNORECASE):
        return _mean_bmi(path)
    table = read_table(path, PREVALENCE.fields)
    table = table[table["measure"].isin(list(_CONDITIONS))]
    sex, first = (
        table["sex"].str[:1].map({"M": 1, "1": 1, "F": 2, "2": 2}),
        table["band"].str.extract(r"^(\d\d?)(?:-\d+|\+)$")[0],
    )
    refuse_rows(sex.isna(), table, "sex", path, "sex", "is not m or f. Correct it.")
    refuse_rows(first.isna(), table, "band", path, "age_band", "is not a band of ages, such as 5-9. Correct it.")
    refuse_rows(
        ~table["value"].between(0, 1), table, "value", path, "prevalence", "is not a share from 0 to 1. Correct it."
    )
    return pd.DataFrame(
        {
            "measure": table["measure"].map(_CONDITIONS),
            "sex": sex.astype(int),
            "age_from": first.astype(int),
            "value": table["value"],
        }
    )


def read_health_tables(files: list[InputFile], cache: Cache) -> Product:
    if not files:
        return absent("No Health Survey workbook or table of prevalence.")
    tables = {file.label: cache.parsed(file.path, parse_health_table).table for file in files}
    sources = {measure: [label] for label, table in tables.items() for measure in table["measure"].unique()}
    return Product(pd.concat(tables.values()), Notes(labels(files), details=sources))
