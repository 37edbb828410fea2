"""Buildings' centres, against geopandas."""

import geopandas
import numpy as np
import pytest
import shapely

from spc_assets.schema.errors import SpcError
from spc_assets.sources.buildings import parse_extract
from spc_assets.sources.shapefiles import polygon_centres


def save(shapes, folder):
    geopandas.GeoDataFrame(geometry=shapes, crs=4326).to_file(folder / "buildings.shp")
    return folder / "buildings.shp"


def buildings(rng):
    """Plain ones, ones with a courtyard, ones in two parts, and one with no shape."""
    hulls = shapely.convex_hull(shapely.multipoints(rng.random((60, 1, 2)) + [-2, 53] + rng.random((60, 9, 2)) * 1e-4))
    courtyards = shapely.difference(hulls[:20], shapely.buffer(shapely.centroid(hulls[:20]), 3e-6).tolist())
    return [*hulls, None, *courtyards, *shapely.union(hulls[20:40], hulls[40:])]


@pytest.mark.parametrize("seed", range(3))
def test_centres_are_those_of_geopandas_and_damage_is_survived(tmp_path, seed):
    rng = np.random.default_rng(seed)
    path = save(buildings(rng), tmp_path)
    theirs = shapely.get_coordinates(shapely.centroid(geopandas.read_file(path).geometry.to_numpy()))
    np.testing.assert_allclose(polygon_centres(path), theirs, rtol=0, atol=1e-9)
    refused = 0
    for file in (path, path.with_suffix(".shx")):
        whole = file.read_bytes()
        for _ in range(50):
            damaged = np.frombuffer(whole, np.uint8).copy()
            damaged[rng.integers(len(whole), size=9)] = rng.integers(256)
            file.write_bytes(damaged)
            refused += polygon_centres(path) is None
        file.write_bytes(whole[:-8])
        assert polygon_centres(path) is None
        file.write_bytes(whole)
    assert refused > 50


def test_other_shapes_are_left_to_geopandas(tmp_path):
    path = save(shapely.points([[-1.5, 53.5]]), tmp_path)
    assert polygon_centres(path) is None and parse_extract(path).to_numpy().tolist() == [[-1.5, 53.5]]
    path.write_bytes(b"no shapes")
    with pytest.raises(SpcError, match="its buildings cannot be read"):
        parse_extract(path)
