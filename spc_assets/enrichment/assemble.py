"""The census source's people and households, in the codes that SPC's files use."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spc_assets.engine.integers import ranks
from spc_assets.enrichment.diaries import diary_profiles
from spc_assets.enrichment.events import event_weights
from spc_assets.schema.categories import HEATING, NSSEC, PWKSTAT, SPC_ETHNICITY_OF, SPC_TENURE, STATUS, TENURE
from spc_assets.schema.geography import MSOA, Geography
from spc_assets.schema.product import Notes, Product, origin
from spc_assets.schema.product_tables import ENRICHED_PEOPLE, EVENTS

NSSEC8_OF = NSSEC.lookup({label: NSSEC[label] for label in NSSEC.labels if label != "student"})
_SPC_TENURE_OF = TENURE.lookup({label: SPC_TENURE[label] for label in TENURE.labels})
# SPC has one position for each person, so a student with a job is a part-time employee, who can have a workplace.
PWKSTAT_OF = STATUS.lookup(
    {label: PWKSTAT[label] for label in STATUS.labels if label in PWKSTAT.labels}
    | {"self_full_time self_part_time": PWKSTAT["self_employed"], "student_unemployed": PWKSTAT["student"]}
    | {"student_working": PWKSTAT["part_time"]}
)


def _serials(prefixes: pa.Array, counts: np.ndarray, digits: int) -> pd.arrays.ArrowStringArray:
    """`<prefix>_0001` and so on, `counts` of them for each prefix."""
    suffixes = pa.array([f"{n:0{digits}}" for n in range(1, counts.max(initial=0) + 1)], pa.large_string())
    stems = prefixes.cast(pa.large_string()).take(np.repeat(np.arange(len(counts), dtype=np.int32), counts))
    joined = pc.binary_join_element_wise(stems, suffixes.take(ranks(counts)), pa.scalar("_", pa.large_string()))
    return pd.arrays.ArrowStringArray(joined)


def assemble_households(dwellings: Product, geography: Geography) -> Product:
    """One row per dwelling that someone lives in."""
    lived_in = dwellings["size"] > 0
    homes = {name: dwellings[name][lived_in] for name in dwellings.table}
    oa = homes["oa"]
    per_msoa = np.bincount(geography.msoa_of[oa], minlength=geography.size(MSOA))
    table = {
        "oa": oa,
        "size": homes["size"],
        "hid": _serials(pa.array(geography.codes[MSOA]), per_msoa, max(4, len(str(per_msoa.max())))),
        "nssec8": NSSEC8_OF[homes["nssec"]],
        "accommodation_type": homes["accommodation"],
        "communal_type": homes["communal_type"],
        "num_rooms": np.minimum(homes["rooms"], 6),
        "central_heat": homes["central_heating"] != HEATING["no"],
        "tenure": _SPC_TENURE_OF[homes["tenure"]],
        "num_cars": np.minimum(homes["cars"], 2),
        **{axis: geography.table[axis].to_numpy(np.float32)[oa] for axis in ("longitude", "latitude")},
    }
    sources = {"nssec8": "nssec", "accommodation_type": "accommodation", "num_rooms": "rooms", "num_cars": "cars"}
    sources |= {"central_heat": "central_heating", "tenure": "tenure", "communal_type": "communal_type"}
    origins = {name: dwellings.notes.origins[source] for name, source in sources.items()}
    origins["hid"] = origin("modelled", note="The MSOA and a serial.")
    origins["oa11cd"] = dwellings.notes.origins["oa"]
    return Product(pd.DataFrame(table, copy=False), Notes(origins=origins))


def assemble_people(members: Product, work: Product, households: Product) -> Product:
    size = len(members)
    table = {
        "household": np.repeat(np.arange(len(households), dtype=np.int32), households["size"]),
        "orig_pid": _serials(pa.array(households.table["hid"]), households["size"], 3),
        "sex": members["sex"],
        "age_years": members["age"],
        "ethnicity": SPC_ETHNICITY_OF[members["ethnic_group"]],
        "nssec8": np.full(size, -1, np.int8),
        "sic1d2007": work["industry"],
        "pwkstat": PWKSTAT_OF[work["status"]],
    }
    table |= event_weights(table["age_years"], table["sex"], table["ethnicity"], table["nssec8"])
    table["diary_profile"] = diary_profiles(table)
    conditions = [name for name in ENRICHED_PEOPLE.columns if name.startswith("has_")]
    table |= dict.fromkeys(conditions, np.zeros(size, bool))
    known = members.notes.origins | work.notes.origins
    sources = {
        "sex": "sex",
        "age_years": "age",
        "ethnicity": "ethnic_group",
        "sic1d2007": "industry",
        "pwkstat": "status",
    }
    notes = Notes(origins={name: origin("absent") for name in ENRICHED_PEOPLE.columns if name not in table})
    notes.origins |= {name: known[source] for name, source in sources.items()}
    notes.origins |= {"nssec8": origin("absent"), "household": known["role"]}
    notes.origins |= dict.fromkeys(EVENTS, origin("modelled", note="SPC's formulas."))
    notes.origins |= dict.fromkeys(conditions, origin("assumed", note="False for everyone."))
    notes.origins["orig_pid"] = origin("modelled", note="The household's hid and a serial.")
    notes.warnings.append(
        "The three health conditions are required fields with no data, so they are false for everyone."
    )
    notes.details["age_coding"] = "years"
    return Product(pd.DataFrame(table, copy=False), notes)
