"""Gives workers their workplaces."""

import numpy as np
import pandas as pd

from spc_assets.engine.distance import distinct_points
from spc_assets.engine.integers import group
from spc_assets.engine.parallel import ordered_map
from spc_assets.engine.random import stream
from spc_assets.mobility.inverse_square import fill_market
from spc_assets.schema.categories import INDUSTRY, PWKSTAT, UNSET
from spc_assets.schema.product import Notes, Product, origin
from spc_assets.schema.settings import CommutingSettings

IS_EMPLOYEE = PWKSTAT.mask("full_time..employee")


def commute_by_inverse_square(
    people: Product, households: Product, workplaces: Product, *, settings: CommutingSettings, seed: int
) -> Product:
    """One market for each industry; or one for all, if too few workers would find a job in their own."""
    workplace = np.full(len(people), UNSET, np.int32)
    if not len(workplaces):
        return Product(pd.DataFrame({"workplace": workplace}), Notes(origins={"workplace": origin("absent")}))
    employed = IS_EMPLOYEE[people["pwkstat"]]
    market_of_worker, market_of_place = np.where(employed, people["sic1d2007"], UNSET), workplaces["industry"]
    workers_in = np.bincount(market_of_worker + 1, minlength=INDUSTRY.span + 1)[1:]
    kept = np.minimum(workers_in, np.bincount(market_of_place, workplaces["size"], INDUSTRY.span)).sum()
    one_market = kept < settings.sic_threshold * employed.sum()
    if one_market:
        market_of_worker, market_of_place = np.where(employed, 0, UNSET), np.zeros(len(workplaces), np.int8)
    origins, origin_of_home = distinct_points(households["longitude"], households["latitude"])
    origins, origin_of = np.ascontiguousarray(origins.T), origin_of_home[people["household"]]
    places, place_of = distinct_points(workplaces["longitude"], workplaces["latitude"])
    workers, starts = group(market_of_worker.astype(np.int8), INDUSTRY.span)

    def fill(market: int) -> None:
        own = np.flatnonzero(market_of_place == market).astype(np.int32)
        slots = np.repeat(own, workplaces["size"][own])
        who = workers[starts[market] : starts[market + 1]]
        market_seed = stream(seed, "commuting", market)
        fill_market(market_seed, who, origin_of, origins, slots, place_of, places, settings.min_distance_km, workplace)

    list(ordered_map(fill, np.argsort(-np.diff(starts)).tolist()))
    how = "Drawn by remaining jobs over distance squared, " + ("in any industry." if one_market else "by industry.")
    notes = Notes(origins={"workplace": origin("modelled", workplaces.notes.files, how)})
    if left := int(employed.sum() - (workplace >= 0).sum()):
        notes.warnings.append(
            f"{left:,} of {employed.sum():,} employees have no workplace: the area lacks jobs for them."
        )
    return Product(pd.DataFrame({"workplace": workplace}, copy=False), notes)
