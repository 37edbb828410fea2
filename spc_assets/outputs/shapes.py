"""Gets the rings back from SPC's flat list of an MSOA's vertices."""

from typing import Any

import numpy as np


def rings_of(points: np.ndarray) -> list[np.ndarray]:
    """A ring ends where its first vertex comes round again.

    >>> [len(ring) for ring in rings_of(np.array([[0, 0], [1, 0], [0, 1], [0, 0], [5, 5], [6, 5], [5, 6], [5, 5]]))]
    [4, 4]
    """
    rings, first = [], 0
    while len(points) - first >= 3:
        again = np.flatnonzero((points[first + 3 :] == points[first]).all(axis=1))
        stop = first + 4 + again[0] if len(again) else len(points)
        rings.append(points[first:stop] if len(again) else np.vstack([points[first:], points[first]]))
        first = stop
    return rings


def geometry_of(points: np.ndarray | None) -> dict[str, Any] | None:
    """A GeoJSON MultiPolygon. A ring inside the last outer ring is a hole in it."""
    if points is None:
        return None
    import shapely

    polygons: list[list[np.ndarray]] = []
    for ring in rings_of(points.astype(float).round(6)):
        if polygons and shapely.contains_xy(shapely.Polygon(polygons[-1][0]), *ring.T).mean() > 0.5:
            polygons[-1].append(ring)
        else:
            polygons.append([ring])
    return {"type": "MultiPolygon", "coordinates": [[ring.tolist() for ring in polygon] for polygon in polygons]}
