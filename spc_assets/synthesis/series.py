"""District, MSOA and national series as arrays by sex and age, across changes of district code."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spc_assets.schema.geography import MSOA, Geography
from spc_assets.schema.product import Product

AGES = 91
"""0 to 90 and over."""
_TREND_YEARS = 5


@dataclass(frozen=True)
class Figures:
    """One place and year of a series. `cell` has the shape (2, AGES), and says which value counts each sex and age."""

    cell: np.ndarray
    values: np.ndarray

    def sums(self, people: np.ndarray) -> np.ndarray:
        """The same figures for an array of the shape (zones, 2, AGES)."""
        return np.bincount(self.cell.ravel(), people.sum(axis=0).ravel(), len(self.values))

    def scale_for(self, people: np.ndarray) -> np.ndarray:
        """What to multiply the people by, so that they add up to these figures."""
        return (self.values / np.maximum(self.sums(people), 1e-12))[self.cell]

    def spread(self) -> np.ndarray:
        """By sex and single year, shared evenly within a band."""
        return (self.values / np.bincount(self.cell.ravel()))[self.cell]


class Series:
    def __init__(self, table: pd.DataFrame) -> None:
        self._columns = [table[name].to_numpy() for name in ("sex", "age_from", "age_to", "people")]
        self._rows = table.groupby(["code", "year"], observed=True).indices if len(table) else {}
        self.years = sorted({int(year) for _, year in self._rows})

    def has(self, code: str, year: int) -> bool:
        return (code, year) in self._rows

    def years_of(self, code: str) -> list[int]:
        return [year for year in self.years if self.has(code, year)]

    def figures(self, code: str, year: int) -> Figures:
        sexes, firsts, lasts, values = (column[self._rows[code, year]] for column in self._columns)
        cell = np.zeros((2, AGES), np.int64)
        for number, (sex, first, last) in enumerate(zip(sexes.tolist(), firsts.tolist(), lasts.tolist(), strict=True)):
            cell[slice(sex - 1, sex) if sex else slice(2), first : last + 1] = number
        return Figures(cell, values)

    def at(self, code: str, year: int) -> Figures:
        """In any year: on a straight line between two that it has; before them, as the first; after them, by trend."""
        years = self.years_of(code)
        before, after = (
            max([y for y in years if y <= year], default=years[0]),
            min([y for y in years if y >= year], default=0),
        )
        early = self.figures(code, before)
        if after:
            late, share = self.figures(code, after), (year - before) / max(after - before, 1)
            return Figures(
                late.cell,
                late.values if after == before else (1 - share) * late.sums(early.spread()[None]) + share * late.values,
            )
        # The recent growth of each age is mostly the size of single cohorts, so it is smoothed before it is carried on.
        start = max(years[0], before - _TREND_YEARS)
        old, new = (_smoothed(figures.spread()) for figures in (self.at(code, start), early))
        growth = (new / np.maximum(old, 1e-9)) ** ((year - before) / max(before - start, 1))
        return Figures(early.cell, early.sums((early.spread() * growth)[None]))


def _smoothed(by_age: np.ndarray) -> np.ndarray:
    return np.stack([np.convolve(row, np.ones(15), "same") for row in by_age])


@dataclass(frozen=True)
class District:
    code: str
    msoas: np.ndarray
    is_whole: bool


class Districts:
    """The area's MSOAs under every code that their districts have had."""

    def __init__(self, codes: Product, geography: Geography) -> None:
        self._table, self.geography = codes.table, geography

    @cached_property
    def all(self) -> list[District]:
        """Smallest first, so that a series is used at its finest."""
        groups = self._table.groupby("lad_code")
        msoas = self.geography.codes[MSOA]
        found = [
            District(code, np.sort(msoas.get_indexer(rows["msoa_code"])), rows["msoas"].iloc[0] > 0)
            for code, rows in groups
        ]
        return sorted(found, key=lambda district: (len(district.msoas), not district.is_whole, district.code))

    def partition(self, usable: Callable[[District], bool]) -> Iterator[District]:
        """Usable districts that do not overlap. They may not cover the area."""
        taken = np.zeros(self.geography.size(MSOA), bool)
        for district in self.all:
            if usable(district) and not taken[district.msoas].any():
                taken[district.msoas] = True
                yield district
