"""The centres of a shapefile's polygons, with no object for any of them.

The layout is that of the ESRI Shapefile Technical Description (1998). Anything unusual is left for geopandas.
"""

from pathlib import Path

import numpy as np

from spc_assets.engine.addresses import item
from spc_assets.engine.jit import tight_kernel

_START, _HEADER_BYTES = (9994).to_bytes(4, "big"), 100
_NULL, _POLYGON = 0, 5
_RINGS_AT, _POINTS_AT, _PARTS_AT = 36, 40, 44


@tight_kernel
def _centre(parts: int, rings: int, count: int, out: np.ndarray) -> bool:
    """By area. Holes run the other way round, so they count against it."""
    points = parts + 4 * rings
    out[0], out[1] = item(points, 0, np.float64), item(points, 1, np.float64)
    area = x = y = 0.0
    for ring in range(rings):
        first, stop = item(parts, ring, np.int32), item(parts, ring + 1, np.int32) if ring + 1 < rings else count
        if not 0 <= first < stop <= count:
            return False
        # A fan of triangles from the ring's first corner.
        east, north = item(points, 2 * first, np.float64), item(points, 2 * first + 1, np.float64)
        for i in range(first + 1, stop - 1):
            x0, y0 = item(points, 2 * i, np.float64) - east, item(points, 2 * i + 1, np.float64) - north
            x1, y1 = item(points, 2 * i + 2, np.float64) - east, item(points, 2 * i + 3, np.float64) - north
            cross = x0 * y1 - x1 * y0
            area, x, y = area + cross, x + (east + (x0 + x1) / 3) * cross, y + (north + (y0 + y1) / 3) * cross
    if area:
        out[0], out[1] = x / area, y / area
    return bool(np.isfinite(out[0] + out[1]))


@tight_kernel
def _centres(file: int, starts: np.ndarray, sizes: np.ndarray, out: np.ndarray) -> int:
    """Returns how many records have a shape, or -1 to give up."""
    found = 0
    for record in range(len(starts)):
        at = file + starts[record]
        if item(at, 0, np.int32) == _NULL:
            continue
        if item(at, 0, np.int32) != _POLYGON or sizes[record] < _PARTS_AT:
            return -1
        rings, count = np.int64(item(at + _RINGS_AT, 0, np.int32)), np.int64(item(at + _POINTS_AT, 0, np.int32))
        if min(rings, count) < 1 or _PARTS_AT + 4 * rings + 16 * count > sizes[record]:
            return -1
        if not _centre(at + _PARTS_AT, int(rings), int(count), out[found]):
            return -1
        found += 1
    return found


def polygon_centres(path: Path) -> np.ndarray | None:
    """Shape (polygons, 2). None unless the file is whole, has its index beside it, and holds only plain polygons."""
    try:
        index, data = path.with_suffix(".shx").read_bytes(), np.memmap(path, np.uint8, "r")
    except (OSError, ValueError):
        return None
    if index[:4] != _START or len(index) < _HEADER_BYTES or len(index) % 8 != _HEADER_BYTES % 8:
        return None
    # Lengths count pairs of bytes, and a record starts with 8 bytes of heading.
    offsets, sizes = 2 * np.ascontiguousarray(np.frombuffer(index, ">u4", offset=_HEADER_BYTES).reshape(-1, 2).T, int)
    starts, out = offsets + 8, np.empty((len(sizes), 2))
    if 2 * int.from_bytes(index[24:28]) != len(index) or (sizes < 4).any() or (starts + sizes > len(data)).any():
        return None
    found = _centres(data.ctypes.data, starts, sizes, out)
    return out[:found] if found >= 0 else None
