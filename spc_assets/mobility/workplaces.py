"""Workplaces, from counts of jobs."""

import numpy as np
import pandas as pd

from spc_assets.engine.integers import apportion
from spc_assets.engine.random import generator
from spc_assets.mobility.commuting import IS_EMPLOYEE
from spc_assets.schema.categories import INDUSTRY
from spc_assets.schema.geography import LSOA, MSOA, Geography
from spc_assets.schema.product import Notes, Product, absent, origin

_SIZES = np.arange(1, 2001)


def workplaces_from_jobs(
    job_counts: Product, people: Product, households: Product, geography: Geography, *, seed: int
) -> Product:
    """Each MSOA's jobs take the industries of the area's workers, and sizes by a 1/x² law."""
    if geography.table["lsoa_longitude"].isna().any():
        product = absent("Some zones have no position.")
        product.notes.warnings.append("The inputs hold no centroids or boundaries for some zones, so nobody commutes.")
        return product
    employed = IS_EMPLOYEE[people["pwkstat"]]
    residents = np.bincount(
        geography.msoa_of[households["oa"]][people["household"][employed]], minlength=geography.size(MSOA)
    )
    jobs = job_counts.table.set_index("msoa_code")["jobs"].reindex(geography.codes[MSOA]).to_numpy(float)
    notes = Notes(job_counts.notes.files, {"workplaces": origin("modelled", job_counts.notes.files)})
    if unknown := int(np.isnan(jobs).sum()):
        notes.warnings.append(
            f"{unknown:,} MSOAs have no count of jobs, so each has as many as its resident employees."
        )
    mix = np.bincount(people["sic1d2007"][employed], minlength=INDUSTRY.span).astype(float)
    law = np.cumsum(1.0 / _SIZES**2)
    lsoas = geography.first_oa[LSOA]
    parts = []
    for msoa, total in enumerate(np.where(np.isnan(jobs), residents, jobs).astype(int)):
        rng = generator(seed, "workplaces", geography.codes[MSOA][msoa])
        ends = np.cumsum(_SIZES[np.searchsorted(law, rng.random(total) * law[-1])])
        bounds = np.cumsum(apportion(total, mix))
        ends = np.union1d(ends[ends < total], bounds[bounds > 0])
        oa = rng.choice(lsoas[geography.msoa_of[lsoas] == msoa], len(ends))
        parts.append(
            pd.DataFrame({"oa": oa, "size": np.diff(ends, prepend=0), "industry": np.searchsorted(bounds, ends)})
        )
    table = pd.concat(parts)
    table["msoa_code"] = pd.Categorical.from_codes(geography.msoa_of[table["oa"]], geography.codes[MSOA])
    for axis in ("longitude", "latitude"):
        table[axis] = geography.table[f"lsoa_{axis}"].to_numpy()[table["oa"]]
    return Product(table, notes)


def workplaces_from_registry(registry: Product, people: Product, households: Product, geography: Geography) -> Product:
    """As in SPC: every workplace in an MSOA that is home to an employee."""
    homes = households["oa"][people["household"][IS_EMPLOYEE[people["pwkstat"]]]]
    table = registry.table[registry.table["msoa_code"].isin(geography.codes[MSOA][np.unique(geography.msoa_of[homes])])]
    return Product(table, Notes(registry.notes.files, {"workplaces": origin("prepared", registry.notes.files)}))
