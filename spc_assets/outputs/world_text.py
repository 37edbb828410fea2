"""A world's names and properties as the columns that its files hold."""

import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spc_assets.engine.integers import offsets
from spc_assets.schema.world_model import Venues
from spc_assets.schema.world_values import Values

_TEXT = pa.large_string()


def _joined(*parts: Any) -> Any:
    parts = tuple(pa.scalar(part, _TEXT) if isinstance(part, str) else part for part in (*parts, ""))
    return pc.binary_join_element_wise(*parts)


def _json_lists(values: Values) -> np.ndarray:
    labels = pa.array([json.dumps(name) for name in values.labels], _TEXT)
    items = labels.take(values.items) if values.labels else pa.array(values.items).cast(_TEXT)
    lists = pa.LargeListArray.from_arrays(offsets(np.maximum(values.data, 0)), items)
    text = _joined("[", pc.binary_join(lists, pa.scalar(", ", _TEXT)), "]")
    return pc.if_else(pa.array(values.present), text, "").to_numpy(zero_copy_only=False)


def column_of(values: Values) -> np.ndarray:
    """Missing values are false, -1, NaN or blank. Lists are JSON text."""
    if values.kind == "bool":
        return values.data > 0
    if values.kind == "int":
        return np.nan_to_num(values.data, nan=-1).astype(np.int32)
    if values.kind == "float":
        return values.data.astype(np.float32)
    return _json_lists(values) if values.kind == "list" else values.strings()


def venue_names(venues: Venues) -> np.ndarray:
    """An unnamed venue is `<type>_<n>`."""
    names = np.empty(len(venues), object)
    for venue_type in venues.types:
        ids, given = venues.of(venue_type), venues.get(venue_type, "name")
        numbered = _joined(f"{venue_type}_", pa.array(np.arange(len(ids))).cast(_TEXT))
        names[ids] = np.where(given.present, given.strings(), numbered.to_numpy(zero_copy_only=False))
    return names
