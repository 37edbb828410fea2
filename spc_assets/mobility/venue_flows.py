"""Which shops and schools each MSOA's people use."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spc_assets.engine.distance import distances_km, positions_km
from spc_assets.engine.integers import strongest
from spc_assets.schema.categories import ACTIVITY, FLOWS_KEPT
from spc_assets.schema.errors import some
from spc_assets.schema.geography import MSOA, Geography
from spc_assets.schema.product import Notes, Product, origin
from spc_assets.schema.settings import VenueFlowSettings

_FAR_KM = {"retail": 30, "primary_school": 10, "secondary_school": 20}


def gravity_choices(
    venues: pd.DataFrame, msoas: np.ndarray, geography: Geography, count: int, settings: VenueFlowSettings
) -> pd.DataFrame:
    """The strongest venues of each of the MSOAs, by attraction times exp(-decay x minutes)."""
    centres = geography.table.iloc[geography.first_oa[MSOA]]
    origins = positions_km(centres["msoa_longitude"], centres["msoa_latitude"])
    places = positions_km(venues["longitude"], venues["latitude"])
    pull = np.log(venues["attraction"].to_numpy()) if "attraction" in venues else np.zeros(len(venues))
    per_km = settings.decay_per_minute * 60 / settings.speed_km_per_hour
    parts = [np.zeros((4, 0))]
    for msoa in msoas[~np.isnan(origins[0, msoas])]:
        km = distances_km(origins[:, msoa, None], places)[0]
        score = pull - per_km * km
        best = strongest(score, count)
        parts.append(np.stack([np.full(len(best), msoa), best, np.exp(score[best] - score.max()), km[best]]))
    msoa, venue, weight, km = np.hstack(parts)
    return pd.DataFrame({"msoa": msoa.astype(int), "venue": venue.astype(int), "weight": weight, "distance_km": km})


def _from_quant(
    activity: str,
    venues: pd.DataFrame,
    quant_flows: Product,
    geography: Geography,
    settings: VenueFlowSettings,
    notes: Notes,
) -> pd.DataFrame:
    own = quant_flows.table[quant_flows["activity"] == ACTIVITY[activity]]
    flows = own.assign(msoa=geography.codes[MSOA].get_indexer(own["msoa_code"]))[["msoa", "venue", "weight"]]
    lacking = np.setdiff1d(np.arange(geography.size(MSOA)), flows["msoa"])
    note = "QUANT's probabilities."
    if len(lacking):
        note += f" In {len(lacking):,} MSOAs, QUANT's venues by distance alone."
        notes.warnings.append(
            f"QUANT has no {activity.replace('_', ' ')} trips from {some(geography.codes[MSOA][lacking])}, "
            "so they use its nearest venues, weighted by distance."
        )
        flows = pd.concat([flows, gravity_choices(venues, lacking, geography, FLOWS_KEPT[activity], settings)])
    notes.origins[f"{activity}_flows"] = origin(
        "modelled" if len(lacking) else "prepared", quant_flows.notes.files, note
    )
    return flows


def _from_list(
    activity: str, venues: Product, geography: Geography, settings: VenueFlowSettings, notes: Notes
) -> pd.DataFrame:
    flows = gravity_choices(venues.table, np.arange(geography.size(MSOA)), geography, FLOWS_KEPT[activity], settings)
    notes.origins[f"{activity}_flows"] = origin("modelled", venues.notes.files, "An origin-constrained gravity model.")
    if far := int((flows.groupby("msoa")["distance_km"].min() > _FAR_KM[activity]).sum()):
        notes.warnings.append(
            f"{far:,} MSOAs have no {activity.replace('_', ' ')} within {_FAR_KM[activity]} km in "
            f"{venues.notes.files[0]}, so their trips are too long. The list may not cover them."
        )
    return flows


def build_venue_flows(
    lists: Mapping[str, Product],
    quant_venues: Product,
    quant_flows: Product,
    geography: Geography,
    *,
    settings: VenueFlowSettings,
) -> Product:
    """Weights sum to 1 in each MSOA. Venues that nobody lists drop out, and the rest are numbered in their order."""
    notes, parts = Notes(), []
    for activity, listed in lists.items():
        venues = quant_venues.table[quant_venues["activity"] == ACTIVITY[activity]]
        if len(venues):
            flows = _from_quant(activity, venues, quant_flows, geography, settings, notes)
        elif len(venues := listed.table):
            flows = _from_list(activity, listed, geography, settings, notes)
        else:
            notes.origins[f"{activity}_flows"] = origin("absent")
            notes.warnings.append(
                f"The inputs hold neither QUANT nor a list of venues for {activity}, so it has no flows."
            )
            continue
        if unplaced := geography.size(MSOA) - flows["msoa"].nunique():
            notes.warnings.append(f"{unplaced:,} MSOAs have no position, so they have no flows for {activity}.")
        chosen = venues[["longitude", "latitude", "urn"]].iloc[flows["venue"]].reset_index(drop=True)
        chosen["msoa"], chosen["activity"] = flows["msoa"].to_numpy(), ACTIVITY[activity]
        chosen["weight"] = flows["weight"].to_numpy() / np.bincount(flows["msoa"], flows["weight"])[flows["msoa"]]
        parts.append(chosen.assign(venue_id=np.unique(flows["venue"], return_inverse=True)[1]))
    table = pd.concat(parts).sort_values(["msoa", "activity"], kind="stable") if parts else pd.DataFrame()
    return Product(table, notes)


def list_venues(venue_flows: Product, workplaces: Product) -> Product:
    """Every venue of the output, by activity and id."""
    listed = venue_flows.table.drop_duplicates(["activity", "venue_id"]).sort_values(["activity", "venue_id"])
    listed = listed.rename(columns={"venue_id": "id"})[["activity", "id", "longitude", "latitude", "urn"]]
    work = workplaces.table[["longitude", "latitude"]].assign(activity=ACTIVITY["work"], id=np.arange(len(workplaces)))
    work["urn"] = pd.Series("", work.index, listed["urn"].dtype)
    return Product(pd.concat([listed, work]))
