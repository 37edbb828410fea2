"""Distances on the Earth."""

import numpy as np
import pandas as pd

from spc_assets.engine.jit import tight_kernel

EARTH_RADIUS_KM = 6371.0088
_WORTH_A_TREE = 200_000
"""For fewer results, a plain search is done before scipy has loaded."""


def positions_km(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Shape (3, points), float32. The straight line between two is their great-circle distance, to 0.01% at 300 km.

    They are measured from a point in Britain, which keeps float32 good to a few centimetres.

    >>> london, leeds = positions_km(np.array([-0.1276, -1.5491]), np.array([51.5072, 53.8008])).T
    >>> round(float(np.linalg.norm(london - leeds)))
    272
    """
    east, north = (np.radians(np.append(np.asarray(v, float), mid)) for v, mid in ((longitude, -2), (latitude, 54)))
    points = EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return np.ascontiguousarray(points[:, :-1] - points[:, -1:], np.float32)


def distances_km(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """Shape (origins, destinations), from `positions_km`."""
    return np.sqrt(sum((origins[axis, :, None] - destinations[axis]) ** 2 for axis in range(3)))


def distinct_points(longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The `positions_km` of the distinct points, and which of them each point is."""
    pairs = np.stack([longitude, latitude], axis=1).astype(np.float32)
    which, distinct = pd.factorize(pairs.view(np.int64).ravel())
    return positions_km(*distinct.view(np.float32).reshape(-1, 2).T), which.astype(np.int32)


@tight_kernel
def _search(points: np.ndarray, of: np.ndarray, starts: np.ndarray, squares: np.ndarray, rows: np.ndarray) -> None:
    """`points` are sorted by their first axis. Each search goes out both ways until that alone puts them too far."""
    last = squares.shape[1] - 1
    for i in range(len(of)):
        best, found, up, down = squares[i], rows[i], starts[i], starts[i] - 1
        while up < len(points) or down >= 0:
            for j in (up, down):
                if 0 <= j < len(points):
                    along = (points[j, 0] - of[i, 0]) ** 2
                    square = along + (points[j, 1] - of[i, 1]) ** 2 + (points[j, 2] - of[i, 2]) ** 2
                    if square < best[last]:
                        place = last
                        while place and best[place - 1] > square:
                            best[place], found[place] = best[place - 1], found[place - 1]
                            place -= 1
                        best[place], found[place] = square, j
                    elif not along < best[last]:
                        up, down = (len(points), down) if j >= starts[i] else (up, -1)
            up, down = up + 1, down - 1


def nearest(points: np.ndarray, of: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The distances to each of `of`'s few nearest points, nearest first, and their rows.

    >>> km, rows = nearest(np.array([[0, 9, 4], [0, 0, 4], [0, 0, 0]]), np.array([[1], [0], [0]]), 2)
    >>> km.tolist(), rows.tolist()
    ([[1.0, 5.0]], [[0, 2]])
    """
    if not (np.isfinite(points).all() and np.isfinite(of).all()):
        raise ValueError("Every point must have a position")
    shape = (of.shape[1], min(count, points.shape[1]))
    squares, rows = np.full(shape, np.inf), np.zeros(shape, np.int64)
    if not squares.size:
        return squares, rows
    if squares.size > _WORTH_A_TREE:
        from scipy.spatial import KDTree

        km, rows = KDTree(points.T).query(of.T, shape[1])
        return km.reshape(shape), rows.reshape(shape)
    axes = np.argsort(-points.std(axis=1))
    order = np.argsort(points[axes[0]], kind="stable")
    among, own = (np.ascontiguousarray(side.T, float) for side in (points[axes][:, order], of[axes]))
    _search(among, own, np.searchsorted(among[:, 0], own[:, 0]), squares, rows)
    return np.sqrt(squares), order[rows]
