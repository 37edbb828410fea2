"""A world as a table with a row for each array, so that a stage's asset holds just what that stage changed."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd
import xxhash

from spc_assets.schema.table import Column, Schema
from spc_assets.schema.world_model import Links, People, Units, Venues, World
from spc_assets.schema.world_values import Values

WORLD_ARRAYS = Schema(
    Column("array", "string", "Where in the world the array belongs; the row `outline` describes the whole"),
    Column("key", "string", "A hash of its content, by which the outline refers to it"),
    Column("dtype", "string", "Type of its items"),
    Column("data", "bytes", "The items, or a piece of them"),
)
_CLASSES = {kind.__name__: kind for kind in (World, Units, People, Venues, Links, Values)}
_PIECE_BYTES = 1 << 28
_SHORT_LIST = 64
Store = Callable[[str, str, Any], dict[str, str]]


# These two recurse at module level: as closures they would be cycles, and keep a world's bytes until a collection.
def _outline(value: Any, path: str, store: Store) -> Any:
    if isinstance(value, np.ndarray):
        return store(path, value.dtype.str, np.ascontiguousarray(value).view(np.uint8))
    if is_dataclass(value):
        parts = {part.name: getattr(value, part.name) for part in fields(value)}
        return {"class": type(value).__name__, **_outline(parts, path, store)}
    if isinstance(value, Mapping):
        return {"parts": {name: _outline(part, f"{path}/{name}", store) for name, part in value.items()}}
    if isinstance(value, list | tuple):
        if len(value) > _SHORT_LIST and isinstance(value[0], str):
            return store(path, "json", json.dumps(value).encode())
        return [_outline(part, f"{path}/{index}", store) for index, part in enumerate(value)]
    return value


def _build(node: Any, pieces: Mapping[str, list[bytes]]) -> Any:
    if not isinstance(node, dict):
        return [_build(part, pieces) for part in node] if isinstance(node, list) else node
    if "array" in node:
        data = bytearray().join(pieces[node["array"]])
        return json.loads(data) if node["dtype"] == "json" else np.frombuffer(data, node["dtype"])
    parts = {name: _build(part, pieces) for name, part in node["parts"].items()}
    return _CLASSES[node["class"]](**parts) if "class" in node else parts


def pack(world: World, stored: Iterable[str] = ()) -> pd.DataFrame:
    """The world's outline, and those of its arrays whose keys are not `stored` upstream."""
    known = set(stored)
    rows: list[tuple[str, str, str, bytes]] = []

    def store(path: str, dtype: str, data: Any) -> dict[str, str]:
        key = f"{xxhash.xxh3_128_hexdigest(data)}{dtype}"
        if key not in known:
            known.add(key)
            pieces = range(0, max(len(data), 1), _PIECE_BYTES)
            rows.extend((path, key, dtype, bytes(data[start : start + _PIECE_BYTES])) for start in pieces)
        return {"array": key, "dtype": dtype}

    whole = json.dumps(_outline(world, "", store)).encode()
    return pd.DataFrame([("outline", "", "json", whole), *rows], columns=list(WORLD_ARRAYS.columns))


def unpack(tables: list[pd.DataFrame]) -> World:
    """The world as the last of these tables left it."""
    pieces: dict[str, list[bytes]] = {}
    for table in tables:
        for key, data in zip(table["key"], table["data"], strict=True):
            pieces.setdefault(key, []).append(data)
    return _build(json.loads(pieces[""][-1]), pieces)
