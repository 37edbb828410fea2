"""How many people of each sex and age each MSOA has in a later year.

The census gives each MSOA's share of its district. Estimates give the district's level, and projections its growth
from the last estimate on, so that the two join without a jump.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spc_assets.engine.integers import apportion
from spc_assets.schema.areas import CENSUS_YEAR, LAST_YEAR
from spc_assets.schema.errors import SpcError, some
from spc_assets.schema.geography import COUNTRY_CODES, MSOA, Geography
from spc_assets.schema.product import Notes, Product
from spc_assets.synthesis.series import AGES, Districts, Figures, Series

_SEED_FLOOR = 0.02


@dataclass
class Projector:
    districts: Districts
    census: np.ndarray
    """Shape (MSOAs, 2, AGES)."""
    estimates: Series
    small_areas: Series
    projections: Series
    national: dict[str, Series]
    own: Series
    variant: str
    notes: Notes

    @property
    def codes(self) -> pd.Index:
        return self.districts.geography.codes[MSOA]

    def _small(self, year: int) -> np.ndarray:
        """Each MSOA's own estimate by age; NaN if it has none."""
        return np.array(
            [
                self.small_areas.figures(c, year).spread().sum(axis=0)
                if self.small_areas.has(c, year)
                else np.full(AGES, np.nan)
                for c in self.codes
            ]
        )

    def _to_small(self, people: np.ndarray, small: np.ndarray) -> np.ndarray:
        scale = small / np.maximum(people.sum(axis=1), 1e-12)
        return people * np.where(np.isnan(scale), 1, scale)[:, None, :]

    def _shares(self, year: int) -> np.ndarray:
        """The MSOAs' own structure: from the census, moving towards each small-area estimate in turn."""
        people, since = self.census + _SEED_FLOOR * self.census.any(axis=(1, 2), keepdims=True), CENSUS_YEAR
        for later in (y for y in self.small_areas.years if y > CENSUS_YEAR):
            share = min(1, max(0, (year - since) / (later - since)))
            people, since = (
                (1 - share) * people + share * self._to_small(people + _SEED_FLOOR, self._small(later)),
                later,
            )
        return people

    def estimated(self, year: int) -> np.ndarray:
        """In a year that has estimates. Part of a district, or an MSOA with its own estimate, keeps to its own."""
        people, small = self._shares(year), self._small(year)
        whole = list(self.districts.partition(lambda d: d.is_whole and self.estimates.has(d.code, year)))
        done = np.concatenate([np.zeros(0, int), *(district.msoas for district in whole)])
        figures = [self.estimates.figures(district.code, year) for district in whole]
        for _ in range(1 if np.isnan(small).all() else 30):
            people = self._to_small(people, small)
            for district, wanted in zip(whole, figures, strict=True):
                people[district.msoas] *= wanted.scale_for(people[district.msoas])
        # Without an estimate of its own on either side, part of a district grows as the whole does.
        since = max([CENSUS_YEAR, *(y for y in self.small_areas.years if y <= year)])
        if since < year and not any(y > year for y in self.small_areas.years):
            for part in self.districts.partition(
                lambda d: bool(self.estimates.years_of(d.code)) and not np.isin(d.msoas, done).any()
            ):
                people[part.msoas] *= self._growth(self.estimates, part.code, since, year)
        return people

    def _growth(self, series: Series, code: str, since: int, year: int) -> np.ndarray:
        return series.at(code, year).spread() / np.maximum(series.at(code, since).spread(), 1e-9)

    def _national_growth(self, variant: str, country: str, since: int, year: int) -> np.ndarray | None:
        series, code = self.national.get(variant), COUNTRY_CODES[country]
        if not series or not (years := series.years_of(code)):
            return None
        if year > years[-1]:
            self.notes.warnings.append(
                f"The national {variant} projection ends in {years[-1]}; its last trend is carried on to {year}."
            )
        return self._growth(series, code, since, year)

    def projected(self, people: np.ndarray, since: int, year: int) -> np.ndarray:
        people, countries = people.copy(), self.codes.str[0].to_numpy()
        local = list(self.districts.partition(lambda district: bool(self.projections.years_of(district.code))))
        for country in np.unique(countries):
            principal = self._national_growth("ppp", country, since, year)
            rest = countries == country
            for district in (district for district in local if rest[district.msoas].all()):
                rest[district.msoas] = False
                base, start, end = (
                    people[district.msoas],
                    *(self.projections.at(district.code, y) for y in (since, year)),
                )
                wanted = Figures(
                    end.cell, end.sums(base) * end.values / np.maximum(end.sums(start.spread()[None]), 1e-9)
                )
                # The nation gives the detail by sex and single year that a banded projection lacks.
                shaped = base * (1 if principal is None else principal)
                people[district.msoas] = shaped * wanted.scale_for(shaped)
            if rest.any():
                if principal is None:
                    raise SpcError(
                        f"The inputs hold no estimate or projection for {some(self.codes[rest])} in {year}. "
                        "Add Nomis's "
                        f"NM_2002_1 (estimates), NM_2006_1 or NM_2009_1 (projections), or choose a year up to {since}."
                    )
                self.notes.warnings.append(
                    f"{rest.sum():,} MSOAs have no district projection, so they grow as their country does."
                )
                people[rest] *= principal
            if self.variant != "ppp":
                chosen = self._national_growth(self.variant, country, since, year)
                if chosen is None or principal is None:
                    raise SpcError(
                        f"The variant {self.variant} needs both national_{self.variant}.csv and the principal national "
                        f"projection among the inputs, which hold: {some(self.national, 9) or 'none'}."
                    )
                people[countries == country] *= chosen / principal
        return people

    def people(self, year: int) -> tuple[np.ndarray, str]:
        """The expected people, and how they were found."""
        known = sorted({*self.estimates.years, *self.small_areas.years} - set(range(CENSUS_YEAR)))
        before, after = (
            max([y for y in known if y <= year], default=CENSUS_YEAR),
            min([y for y in known if y >= year], default=0),
        )
        early = self.estimated(before)
        if after == year:
            return early, "estimates"
        if after:
            share = (year - before) / (after - before)
            return (1 - share) * early + share * self.estimated(after), f"between the estimates of {before} and {after}"
        return self.projected(early, before, year), f"projection ({self.variant}) from {before}"

    def as_given(self, people: np.ndarray, year: int) -> np.ndarray:
        """The user's own table sets the level of each district."""
        covered = np.zeros(len(people), bool)
        for district in self.districts.partition(lambda d: d.is_whole and bool(self.own.years_of(d.code))):
            years = self.own.years_of(district.code)
            if not years[0] <= year <= years[-1]:
                raise SpcError(
                    f"Your projection covers {district.code} from {years[0]} to {years[-1]}, not {year}. "
                    "Add the year, or choose another."
                )
            people[district.msoas] *= self.own.at(district.code, year).scale_for(people[district.msoas])
            covered[district.msoas] = True
        if not covered.all():
            raise SpcError(
                f"Your projection has no district that holds {some(self.codes[~covered])} and lies wholly in the "
                "area. Add it."
            )
        return people


def _whole_people(expected: np.ndarray) -> np.ndarray:
    """Rounds a district, keeping its total, then its totals by sex and age, then each MSOA's by age."""
    totals = apportion(round(expected.sum()), expected.sum(axis=0).ravel()).reshape(2, AGES)
    people = np.zeros(expected.shape, np.int64)
    for age in range(AGES):
        both = apportion(totals[:, age].sum(), expected[:, :, age].sum(axis=1))
        men = np.minimum(both, apportion(totals[0, age], expected[:, 0, age].copy()))
        men += apportion(totals[0, age] - men.sum(), (both - men).astype(float))
        people[:, 0, age], people[:, 1, age] = men, both - men
    return people


def census_counts(people: Product, geography: Geography) -> np.ndarray:
    cell = (geography.msoa_of[people["zone"]] * 2 + people["sex"] - 1) * AGES + np.minimum(people["age"], AGES - 1)
    return np.bincount(cell, minlength=geography.size(MSOA) * 2 * AGES).reshape(-1, 2, AGES).astype(float)


def project_people(projector: Projector, year: int) -> Product:
    """One row per MSOA, sex and age."""
    last = max([LAST_YEAR, *projector.projections.years, *projector.own.years])
    if not CENSUS_YEAR < year <= last:
        raise SpcError(f"The census source covers {CENSUS_YEAR} to {last}, not {year}. Choose one of those years.")
    if projector.own.years:
        expected, method = (
            projector.as_given(projector.estimated(min(year, max([CENSUS_YEAR, *projector.small_areas.years]))), year),
            "your own table",
        )
    else:
        expected, method = projector.people(year)
    people = np.full(expected.shape, -1)
    # Rounding follows the districts of the year's own estimates, so that those are met exactly.
    exact = projector.own.years_of if projector.own.years else lambda code: projector.estimates.has(code, year)
    for district in [*projector.districts.partition(lambda d: bool(exact(d.code))), *projector.districts.all]:
        if len(left := district.msoas[people[district.msoas, 0, 0] < 0]):
            people[left] = _whole_people(expected[left])
    msoa, sex, age = (axis.ravel() for axis in np.indices(people.shape))
    projector.notes.details["population_method"] = method
    return Product(pd.DataFrame({"msoa": msoa, "sex": sex + 1, "age": age, "people": people.ravel()}), projector.notes)
