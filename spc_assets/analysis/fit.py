"""How closely a population meets census tables, recounted from its rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spc_assets.engine.zones import row_of_oa
from spc_assets.schema.categories import LEVEL, OCCUPANCY, SIZE
from spc_assets.schema.controls import Control, Controls
from spc_assets.schema.geography import Geography
from spc_assets.schema.product import Notes, Product

Columns = Mapping[str, np.ndarray]


def recount(control: Control, records: Columns, geography: Geography, weights: np.ndarray | None = None) -> np.ndarray:
    """The records' counts, in the shape of the control's."""
    cells = control.cell_of(records, len(records["oa"]))
    rows = row_of_oa(control, geography)[records["oa"]]
    flat = np.where((cells < 0) | (rows < 0), -1, rows * np.int32(control.counts[0].size) + cells)
    return np.bincount(flat + 1, weights, control.counts.size + 1)[1:].astype(np.int64).reshape(control.counts.shape)


def _units(dwellings: Columns, people: Columns | None) -> dict[str, tuple[Columns, np.ndarray | None]]:
    communal = dwellings["occupancy"] == OCCUPANCY["communal"]
    establishments = {name: dwellings[name][communal] for name in ("oa", "communal_type")}
    units: dict[str, tuple[Columns, np.ndarray | None]] = {
        "dwellings": ({**dwellings, "size": np.minimum(dwellings["size"], SIZE.codes[-1])}, None),
        "establishments": (establishments, None),
        "residents": (establishments, dwellings["size"][communal]),
    }
    return units | ({"people": (people, None)} if people else {})


def measure_fit(controls: Controls, geography: Geography, dwellings: Columns, people: Columns | None = None) -> Product:
    """One row per control that the records have the variables for."""
    units = _units(dwellings, people)
    rows, notes = [], Notes()
    for control in controls:
        if not control.exact or control.unit not in units or not control.dims.keys() <= units[control.unit][0].keys():
            continue
        records, weights = units[control.unit]
        wanted = control.counts.reshape(len(control.zones), -1)
        error = np.abs(recount(control, records, geography, weights).reshape(wanted.shape) - wanted)
        by_zone = error.sum(axis=1)
        rows.append(
            {
                "table": control.table,
                "level": LEVEL.labels[control.level],
                "variables": " x ".join(control.variables) or "total",
                "zones": len(wanted),
                "cells": wanted.size,
                "cells_off": int((error > 0).sum()),
                "total": int(wanted.sum()),
                "absolute_error": int(error.sum()),
                "srmse": float(np.sqrt((error**2).mean()) / max(wanted.mean(), 1e-9)),
                "worst_zones": " ".join(
                    control.zones[z] for z in np.argsort(-by_zone, kind="stable")[:5] if by_zone[z]
                ),
            }
        )
    missed = [f"{r['table']} ({r['level']}, {r['absolute_error']:,} in {r['total']:,})" for r in rows if r["cells_off"]]
    if missed:
        notes.warnings.append(
            f"Not every table could be met, and those of higher priority came first. Counts off: {'; '.join(missed)}."
        )
    return Product(pd.DataFrame(rows), notes)
