"""Distances on the Earth."""

import numpy as np
import pandas as pd

EARTH_RADIUS_KM = 6371.0088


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


def nearest(points: np.ndarray, of: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The distances to each of `of`'s nearest points, and their rows."""
    from scipy.spatial import KDTree

    km, rows = KDTree(points.T).query(of.T, min(count, points.shape[1]))
    return km.reshape(of.shape[1], -1), rows.reshape(of.shape[1], -1)
