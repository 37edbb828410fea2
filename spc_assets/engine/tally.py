"""Counts records by several small codes, with no array as long as the records."""

from collections.abc import Sequence

import numpy as np

from spc_assets.engine.jit import tight_kernel

_RUN = 1 << 16


@tight_kernel
def _narrow(flat: np.ndarray, codes: np.ndarray, lookup: np.ndarray, width: int) -> bool:
    """Returns whether any record is still counted."""
    left = False
    for i in range(len(flat)):
        cell = lookup[codes[i]] if -len(lookup) <= codes[i] < len(lookup) else -1 if len(lookup) else codes[i]
        counted = (flat[i] >= 0) & (cell >= 0) & (cell < width)
        flat[i] = flat[i] * width + cell if counted else -1
        left |= counted
    return left


@tight_kernel
def _add(flat: np.ndarray, counts: np.ndarray) -> None:
    for cell in flat:
        counts[cell + 1] += 1


def tally(columns: Sequence[np.ndarray], shape: Sequence[int], lookups: Sequence[np.ndarray] = ()) -> np.ndarray:
    """Counts in this shape, with an axis for each column. A code outside its axis leaves the record out.

    With `lookups`, each column's codes go through its own first.

    >>> tally([np.array([0, 1, 1, -1]), np.array([1, 0, 0, 0])], [2, 2]).tolist()
    [[0, 1], [2, 0]]
    """
    counts = np.zeros(int(np.prod(shape)) + 1, np.int64)
    tables = [np.array(lookup, np.int32) for lookup in lookups or np.zeros((len(columns), 0))]
    for first in range(0, len(columns[0]), _RUN):
        flat = np.zeros(min(_RUN, len(columns[0]) - first), np.int32)
        for axis, (column, width) in enumerate(zip(columns, shape, strict=True)):
            if not _narrow(flat, column[first : first + _RUN].astype(np.int32), tables[axis], width):
                break
        else:
            _add(flat, counts)
    return counts[1:].reshape(shape)
