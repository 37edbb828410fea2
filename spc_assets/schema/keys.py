"""Several columns of codes as one."""

from collections.abc import Sequence

import numpy as np

_LARGEST_KEY = 2**63 - 1


def mixed_radix(columns: Sequence[np.ndarray]) -> np.ndarray:
    """One integer for each row, in the rows' own order of sorting. The columns hold whole numbers from 0 up.

    Where another digit would overflow 64 bits, the number so far is replaced by its rank.

    >>> mixed_radix([np.array([0, 1, 1]), np.array([2, 0, 2])]).tolist()
    [2, 3, 5]
    """
    key, span = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        radix = int(column.max(initial=0)) + 1
        if span * radix > _LARGEST_KEY:
            (known, key), (digits, column) = (np.unique(values, return_inverse=True) for values in (key, column))
            span, radix = len(known), len(digits)
        key *= radix
        key += column.astype(np.int64, copy=False)
        span *= radix
    return key
