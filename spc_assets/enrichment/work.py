"""Economic status and industry, exact to the census where it has tables."""

from functools import partial

import numpy as np
import pandas as pd

from spc_assets.engine.draw import draw
from spc_assets.engine.priors import read_factors
from spc_assets.engine.zones import covered_msoas
from spc_assets.schema.bundled import config
from spc_assets.schema.categories import IN_WORK, STATUS, UNSET
from spc_assets.schema.controls import Controls
from spc_assets.schema.geography import MSOA, Geography
from spc_assets.schema.product import Notes, Product


def assign_work(controls: Controls, members: Product, geography: Geography, *, seed: int) -> Product:
    controls = controls.of("people")
    sample = partial(
        draw, geography=geography, factors=read_factors(config("priors")["work"]), controls=controls, seed=seed
    )
    people = {name: members[name] for name in ("oa", "sex", "age")}
    people |= sample(["status"], people)
    working = STATUS.mask(IN_WORK)[people["status"]]
    industry = np.full(len(members), UNSET, np.int8)
    industry[working] = sample(["industry"], {name: values[working] for name, values in people.items()})["industry"]
    notes = Notes()
    for name in ("status", "industry"):
        notes.origins[name] = controls.origin_of(
            name, geography.size(MSOA), covered_msoas(controls.on(name), geography)
        )
    return Product(pd.DataFrame({"status": people["status"], "industry": industry}, copy=False), notes)
