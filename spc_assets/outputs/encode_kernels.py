"""Protobuf's wire format, a column at a time. `at` holds each row's next free byte, and moves on with each write."""

import numpy as np

from spc_assets.engine.jit import inline_kernel, tight_kernel

# Positions are unsigned, or numba would test each for wrapping round.
_ONE, _SEVEN, _MORE = np.uint64(1), np.uint64(7), np.uint64(128)


@inline_kernel
def _length(value: np.uint64) -> int:
    length = 1
    for bits in range(7, 64, 7):
        length += value >> np.uint64(bits) != 0
    return length


@inline_kernel
def _put(out: np.ndarray, position: np.uint64, value: np.uint64) -> np.uint64:
    while value >= _MORE:
        out[position] = np.uint8(value | _MORE)
        value >>= _SEVEN
        position += _ONE
    out[position] = np.uint8(value)
    return position + _ONE


@tight_kernel
def size_varints(tag: int, values: np.ndarray, present: np.ndarray, sizes: np.ndarray) -> None:
    head = _length(np.uint64(tag))
    for i in range(len(values)):
        sizes[i] = (head + _length(np.uint64(values[i]))) * present[i]


@tight_kernel
def put_varints(tag: int, values: np.ndarray, present: np.ndarray, out: np.ndarray, at: np.ndarray) -> None:
    for i in range(len(values)):
        if present[i]:
            at[i] = _put(out, _put(out, np.uint64(at[i]), np.uint64(tag)), np.uint64(values[i]))


@tight_kernel
def put_fixed(tag: int, values: np.ndarray, present: np.ndarray, out: np.ndarray, at: np.ndarray) -> None:
    """`values` has the bits of each number, as an unsigned integer of its width."""
    for i in range(len(values)):
        if present[i]:
            position, bits = _put(out, np.uint64(at[i]), np.uint64(tag)), np.uint64(values[i])
            for byte in range(values.itemsize):
                out[position + np.uint64(byte)] = np.uint8(bits >> np.uint64(8 * byte))
            at[i] = position + np.uint64(values.itemsize)


@tight_kernel
def put_runs(data: np.ndarray, starts: np.ndarray, lengths: np.ndarray, out: np.ndarray, at: np.ndarray) -> None:
    for i in range(len(starts)):
        source, target = data[starts[i] : starts[i] + lengths[i]], out[at[i] : at[i] + lengths[i]]
        for byte in range(len(source)):
            target[byte] = source[byte]
        at[i] += lengths[i]
