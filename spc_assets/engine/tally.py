"""Counts records by several small codes, with no array as long as the records."""

from collections.abc import Sequence

import numpy as np

from spc_assets.engine.jit import tight_kernel

_RUN = 1 << 16


@tight_kernel
def _narrow(flat: np.ndarray, cells: np.ndarray, width: int) -> bool:
    """Returns whether any record is still counted."""
    left = False
    for i in range(len(flat)):
        counted = (flat[i] >= 0) & (cells[i] >= 0) & (cells[i] < width)
        flat[i] = flat[i] * width + cells[i] if counted else -1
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
    for first in range(0, len(columns[0]), _RUN):
        flat = np.zeros(min(_RUN, len(columns[0]) - first), np.int32)
        for axis, (column, width) in enumerate(zip(columns, shape, strict=True)):
            cells = lookups[axis].take(column[first : first + _RUN]) if lookups else column[first : first + _RUN]
            if not _narrow(flat, cells.astype(np.int32), width):
                break
        else:
            _add(flat, counts)
    return counts[1:].reshape(shape)
