"""Encodes Arrow columns as protobuf messages, with no object for any row."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from spc_assets.engine.integers import offsets
from spc_assets.outputs.encode_kernels import put_fixed, put_runs, put_varints, size_varints

_VARINT, _FIXED64, _DELIMITED, _FIXED32 = 0, 1, 2, 5


@dataclass
class _Encoded:
    """One field of some rows: its bytes in each, and how to write them."""

    sizes: np.ndarray
    write: Callable[[np.ndarray, np.ndarray], None]

    def to_bytes(self) -> tuple[np.ndarray, np.ndarray]:
        starts = offsets(self.sizes)
        out = np.empty(starts[-1], np.uint8)
        self.write(out, starts[:-1].copy())
        return out, starts


def _present(array: Any) -> np.ndarray:
    if not array.null_count:
        return np.ones(len(array), bool)
    bits = np.unpackbits(_buffer(array, 0, np.uint8), count=array.offset + len(array), bitorder="little")
    return bits[array.offset :].view(bool)


def _buffer(array: Any, index: int, dtype: Any) -> np.ndarray:
    return np.frombuffer(array.buffers()[index] or b"", dtype)


def _numbers(array: Any) -> np.ndarray:
    """The values, with anything at all where they are null."""
    if pa.types.is_boolean(array.type):
        return array.to_numpy(zero_copy_only=False)
    return _buffer(array, 1, array.type.to_pandas_dtype())[array.offset : array.offset + len(array)]


def _varints(tag: int, values: np.ndarray, present: np.ndarray) -> _Encoded:
    values, sizes = values.astype(np.int64), np.empty(len(values), np.int64)
    size_varints(tag, values, present, sizes)
    return _Encoded(sizes, lambda out, at: put_varints(tag, values, present, out, at))


def _joined(parts: list[_Encoded]) -> _Encoded:
    def write(out: np.ndarray, at: np.ndarray) -> None:
        for part in parts:
            part.write(out, at)

    sizes = parts[0].sizes.copy()
    for part in parts[1:]:
        sizes += part.sizes
    return _Encoded(sizes, write)


def _runs(data: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> _Encoded:
    return _Encoded(lengths, lambda out, at: put_runs(data, starts, lengths, out, at))


def _repeated(field: Any, array: Any) -> _Encoded:
    bounds = array.offsets.to_numpy() - array.offsets[0].as_py()
    data, starts = _single(field, array.flatten()).to_bytes()
    return _runs(data, starts[bounds[:-1]], np.diff(starts[bounds]))


def _single(field: Any, array: Any) -> _Encoded:
    tag, present = field.number << 3, _present(array)
    if field.message_type:
        body = _joined([_encoded(child, array.field(child.name)) for child in field.message_type.fields])
    elif pa.types.is_large_string(array.type):
        bounds = _buffer(array, 1, np.int64)[array.offset : array.offset + len(array) + 1]
        text = _buffer(array, 2, np.uint8)[bounds[0] : bounds[-1]].copy()
        body = _runs(text, bounds[:-1] - bounds[0], np.diff(bounds) * present)
    elif pa.types.is_floating(array.type):
        width = array.type.bit_width // 8
        raw = _numbers(array).view(f"u{width}")
        tag |= _FIXED32 if width == 4 else _FIXED64
        return _Encoded(present * (width + 1 + (tag > 127)), lambda out, at: put_fixed(tag, raw, present, out, at))
    else:
        return _varints(tag | _VARINT, _numbers(array), present)
    return _joined([_varints(tag | _DELIMITED, body.sizes, present), body])


def _packed(encoded: _Encoded) -> _Encoded:
    """Written out now, side by side. Its many small writes then stay in the processor's cache."""
    data, starts = encoded.to_bytes()
    return _runs(data, starts[:-1], encoded.sizes)


def _encoded(field: Any, array: Any) -> _Encoded:
    if isinstance(array, pa.DictionaryArray):
        data, starts = _distinct(field, _Same(array.dictionary))
        index = array.indices.fill_null(0).to_numpy()
        return _runs(data, starts[index], np.diff(starts)[index] * _present(array))
    if field.is_repeated:
        return _repeated(field, array)
    return _packed(_single(field, array)) if field.message_type else _single(field, array)


class _Same:
    """An array, as a key that equals another only if the two are the same memory."""

    def __init__(self, array: Any) -> None:
        self.array = array
        self._place = (array.offset, len(array), *(buffer.address for buffer in array.buffers() if buffer is not None))

    def __hash__(self) -> int:
        return hash(self._place)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self._place == other._place


@lru_cache(maxsize=4)
def _distinct(field: Any, values: _Same) -> tuple[np.ndarray, np.ndarray]:
    """A dictionary's values are encoded once, for every slice of rows that shares them."""
    return _encoded(field, values.array).to_bytes()


def encode(field: Any, values: Any) -> np.ndarray:
    """The bytes of each of the values in turn, as occurrences of a field. Messages are struct arrays."""
    return _single(field, values).to_bytes()[0]
