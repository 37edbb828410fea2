"""Protobuf's wire format, a column at a time. `at` holds each row's next free byte, and moves on with each write."""

import numpy as np

from spc_assets.engine.jit import tight_kernel


@tight_kernel
def _length(value: np.uint64) -> int:
    length = 1
    while value >= np.uint64(128):
        value >>= np.uint64(7)
        length += 1
    return length


@tight_kernel
def _put(out: np.ndarray, position: int, value: np.uint64) -> int:
    while value >= np.uint64(128):
        out[position] = np.uint8(value & np.uint64(127)) | np.uint8(128)
        value >>= np.uint64(7)
        position += 1
    out[position] = np.uint8(value)
    return position + 1


@tight_kernel
def size_varints(tag: int, values: np.ndarray, present: np.ndarray, sizes: np.ndarray) -> None:
    head = _length(np.uint64(tag))
    for i in range(len(values)):
        if present[i]:
            sizes[i] += head + _length(np.uint64(values[i]))


@tight_kernel
def put_varints(tag: int, values: np.ndarray, present: np.ndarray, out: np.ndarray, at: np.ndarray) -> None:
    for i in range(len(values)):
        if present[i]:
            at[i] = _put(out, _put(out, at[i], np.uint64(tag)), np.uint64(values[i]))


@tight_kernel
def put_fixed(tag: int, values: np.ndarray, present: np.ndarray, out: np.ndarray, at: np.ndarray) -> None:
    """`values` has a row of little-endian bytes for each number."""
    width = values.shape[1]
    for i in range(len(values)):
        if present[i]:
            position = _put(out, at[i], np.uint64(tag))
            for byte in range(width):
                out[position + byte] = values[i, byte]
            at[i] = position + width


@tight_kernel
def put_runs(data: np.ndarray, starts: np.ndarray, lengths: np.ndarray, out: np.ndarray, at: np.ndarray) -> None:
    for i in range(len(starts)):
        source, target = data[starts[i] : starts[i] + lengths[i]], out[at[i] : at[i] + lengths[i]]
        for byte in range(len(source)):
            target[byte] = source[byte]
        at[i] += lengths[i]
