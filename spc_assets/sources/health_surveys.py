"""The licensed health surveys of England, Scotland and Wales, harmonised to SPC's codes."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from spc_assets.schema.categories import age_band
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.head import Field
from spc_assets.sources.inputs import FileKind, InputFile, Inputs, labels
from spc_assets.sources.tables import read_table

_NAMES = (
    *("pid_hs", "sex", "age", "nssec5", "has_diabetes", "has_high_blood_pressure", "has_cardiovascular_disease"),
    *("number_medications", "self_assessed_health", "life_satisfaction", "bmi", "weight"),
)


def _survey(what: str, name: str, headers: str) -> FileKind:
    """Headers are in the order of _NAMES; "-" is one that the survey lacks."""
    fields = {
        field: Field(header, "number", optional=field in ("bmi", "weight", "nssec5"), blanks=True)
        for field, header in zip(_NAMES, headers.split(), strict=True)
        if header != "-"
    }
    return FileKind(what, fields, name, name_needed=True)


ENGLAND = _survey(
    "England",
    r"^hse_20\d\d_eul",
    "SerialA Sex Age35g nssec5 Diabetes bp1 CardioTakg2 MedsNumG8 GenHelf LifeSatG BMI wt_int",
)
SCOTLAND = _survey(
    "Scotland", r"^shes\d\di_eul", "CPSerialA Sex age NSSEC5 diabete2 bp1 cvddef1 nummedsB GenHelf LifeSat bmi int19wt"
)
WALES = _survey(
    "Wales", r"^whs_20\d\d_adult", "archpsn sex age5yrm nssec5 diab hbp heart prescmbi genhlth wbsatis bmi2 wt_adult"
)
WELSH_CHILDREN = _survey("Wales", r"^whs_20\d\d_child", "archpsn sex childage - - - - gppresc genhlth - - wt_child")
_SURVEYS = (ENGLAND, SCOTLAND, WALES, WELSH_CHILDREN)
# The Welsh children's three age groups, as (group, band, share of the group's years of age).
_CHILD_BANDS = [(1, 1, 1 / 2), (1, 2, 1 / 2), (2, 2, 1 / 9), (2, 3, 3 / 9), (2, 4, 3 / 9), (2, 5, 2 / 9), (3, 6, 1.0)]


def find_health_surveys(inputs: Inputs) -> list[InputFile]:
    return [file for survey in _SURVEYS for file in inputs.first(survey)]


def _respondents(path: Path) -> pd.DataFrame:
    survey = next(survey for survey in _SURVEYS if re.search(survey.name, path.name, re.IGNORECASE))
    table = read_table(path, survey.fields)
    table = table.assign(weight=table.get("weight", 1.0)).reindex(columns=_NAMES)
    table = table.where(table >= 0).dropna(subset=["pid_hs", "age"])
    table = table[table["sex"].isin([1, 2]) & (table["weight"] > 0)]
    if survey is WELSH_CHILDREN:
        table = table.merge(pd.DataFrame(_CHILD_BANDS, columns=["age", "age35g", "share"]))
        table = table.assign(
            weight=table["weight"] * table["share"], number_medications=table["number_medications"] - 1
        )
    elif survey is WALES:
        table["age35g"] = table["age"] + 6
        table["self_assessed_health"] = np.maximum(table["self_assessed_health"] - 1, 1)
    else:
        table["age35g"] = table["age"] if survey is ENGLAND else age_band(table["age"].to_numpy(int))
    if survey is not ENGLAND:
        table["life_satisfaction"] = pd.cut(table["life_satisfaction"], [-1, 4, 6, 8, 10], labels=False) + 1
    for name, highest in (("self_assessed_health", 5), ("life_satisfaction", 4), ("nssec5", 5)):
        table[name] = table[name].where(table[name].between(1, highest), -1)
    conditions = {name: table[name] == 1 for name in _NAMES if name.startswith("has_")}
    medicines = table["number_medications"].fillna(-1).clip(upper=99)
    return table.assign(
        **conditions, country=survey.what, number_medications=medicines, bmi=table["bmi"].where(table["bmi"] > 0)
    )


def read_health_surveys(files: list[InputFile]) -> Product:
    if not files:
        return absent("No health survey files. They need a UK Data Service licence.")
    return Product(pd.concat(_respondents(file.path) for file in files), Notes(labels(files)))
