"""A world's names and properties as the columns that its files hold."""

import json
from typing import Any, NamedTuple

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


class Text(NamedTuple):
    """Row n is `strings[rows[n]]`, and -1 is blank."""

    strings: Any
    rows: np.ndarray

    def terminated(self) -> tuple[Any, np.ndarray]:
        """A buffer of the strings and then a blank, each ending in a zero byte, and where each starts."""
        strings = pa.concat_arrays([pa.array(self.strings, _TEXT), pa.array([""], _TEXT)])
        _, starts, data = _joined(strings, "\0").buffers()
        return data, np.frombuffer(starts, np.int64, len(strings))


def _json_lists(values: Values) -> Text:
    labels = pa.array([json.dumps(name) for name in values.labels], _TEXT)
    items = labels.take(values.items) if values.labels else pa.array(values.items).cast(_TEXT)
    lists = pa.LargeListArray.from_arrays(offsets(np.maximum(values.data, 0)), items)
    text = _joined("[", pc.binary_join(lists, pa.scalar(", ", _TEXT)), "]")
    return Text(text, np.where(values.present, np.arange(len(values)), -1))


def column_of(values: Values) -> np.ndarray | Text:
    """Missing values are false, -1, NaN or blank. Lists are JSON text."""
    if values.kind == "bool":
        return values.data > 0
    if values.kind == "int":
        return np.nan_to_num(values.data, nan=-1).astype(np.int32)
    if values.kind == "float":
        return values.data.astype(np.float32)
    return _json_lists(values) if values.kind == "list" else Text(values.labels, values.data)


def venue_names(venues: Venues) -> Any:
    """As an Arrow array. An unnamed venue is `<type>_<n>`."""
    parts = [pa.array([], _TEXT)]
    for venue_type in venues.types:
        given = venues.get(venue_type, "name").as_text()
        numbered = _joined(f"{venue_type}_", pa.array(np.arange(len(given))).cast(_TEXT))
        parts.append(
            pc.coalesce(pa.array(given.labels, _TEXT).take(pa.array(given.data, mask=given.data < 0)), numbered)
        )
    return pa.concat_arrays(parts).take(np.argsort(np.argsort(venues.type, kind="stable"), kind="stable"))
