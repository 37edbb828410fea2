"""Matches people to every time-use diary that suits them, by SPC's rule."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spc_assets.schema.categories import AGE_BAND_STARTS, age_band
from spc_assets.schema.product import Notes, Product, origin

_SHAPE = (len(AGE_BAND_STARTS) + 1, 3, 10, 11)
PROFILES = int(np.prod(_SHAPE))
_NO_CLASS = 9
_YOUNGEST_DIARIST_BAND = 4


def _profile(band: np.ndarray, people: Mapping[str, np.ndarray] | Product) -> np.ndarray:
    nssec8 = np.where(people["nssec8"] < 0, _NO_CLASS, people["nssec8"])
    return ((band.astype(np.int16) * _SHAPE[1] + people["sex"]) * _SHAPE[2] + nssec8) * _SHAPE[3] + people["pwkstat"]


def diary_profiles(people: Mapping[str, np.ndarray]) -> np.ndarray:
    """All that matching looks at, as one number. Children of 5 to 7 go with the youngest diarists, who are 8."""
    band = age_band(people["age_years"])
    return _profile(np.where(band == _YOUNGEST_DIARIST_BAND - 1, band + 1, band), people)


def match_diaries(people: Product, diaries: Product) -> Product:
    """Diaries of the same band, sex, class and position; failing that, of the same band and sex. Under-5s get none."""
    notes = Notes(diaries.notes.files)
    if not len(diaries):
        notes.origins["diaries"] = origin("absent")
        notes.warnings.append("The inputs hold no diariesRef.csv.gz, so nobody has diaries.")
        return Product(pd.DataFrame(), notes)
    notes.origins["diaries"] = origin("survey", diaries.notes.files, "Matched on age band, sex, class and position.")
    holders = np.bincount(people["diary_profile"], minlength=PROFILES)
    per_group = _SHAPE[2] * _SHAPE[3]
    wanted = np.flatnonzero(holders)
    wanted = wanted[wanted // (per_group * _SHAPE[1]) >= _YOUNGEST_DIARIST_BAND]
    profiles = _profile(diaries["age35g"], diaries)
    parts, unmatched = [], 0
    for weekday in (True, False):
        rows = np.flatnonzero(diaries["weekday"] == weekday)
        rows = rows[np.argsort(profiles[rows], kind="stable")]
        first, stop = (np.searchsorted(profiles[rows], wanted, side) for side in ("left", "right"))
        group = wanted // per_group * per_group
        loose = first == stop
        first[loose], stop[loose] = (np.searchsorted(profiles[rows], group[loose] + end) for end in (0, per_group))
        unmatched = max(unmatched, int(holders[wanted[first == stop]].sum()))
        matched = np.concatenate([rows[:0], *(rows[a:b] for a, b in zip(first, stop, strict=True))])
        parts.append(
            pd.DataFrame({"diary_profile": np.repeat(wanted, stop - first), "weekday": weekday, "diary": matched})
        )
    if unmatched:
        notes.warnings.append(f"{unmatched:,} people lack diaries, since no diarist has their age band and sex.")
    return Product(pd.concat(parts), notes)
