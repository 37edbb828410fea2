"""SPC's commuting rule, written the plain way: every worker weighs every workplace. It is the baseline too."""

import numba
import numpy as np


@numba.njit(cache=True, nogil=True)
def plain_market(seed, homes, sites, sizes, min_km, limit):
    """Each worker's workplace, or -1. Points are (longitude, latitude). Only the first `limit` workers choose."""
    np.random.seed(seed)
    workers, slots = np.random.permutation(len(homes)), np.random.permutation(np.repeat(np.arange(len(sites)), sizes))
    size = min(len(workers), len(slots))
    left = np.bincount(slots[:size], minlength=len(sites))
    chosen, weights = np.full(len(homes), -1), np.zeros(len(sites))
    homes, sites = np.radians(homes), np.radians(sites)
    for worker in workers[: min(size, limit)]:
        east, north = homes[worker]
        for j in range(len(sites)):
            half = (
                np.sin((sites[j, 1] - north) / 2) ** 2
                + np.cos(north) * np.cos(sites[j, 1]) * np.sin((sites[j, 0] - east) / 2) ** 2
            )
            weights[j] = left[j] / max(2 * 6371.0088 * np.arcsin(np.sqrt(half)), min_km) ** 2
        ends = np.cumsum(weights)
        chosen[worker] = np.searchsorted(ends, np.random.random() * ends[-1], side="right")
        left[chosen[worker]] -= 1
    return chosen
