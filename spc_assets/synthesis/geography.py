"""One row per output area, with the best position that the inputs give it."""

import numpy as np
import pandas as pd

from spc_assets.schema.geography import CODE_COLUMNS
from spc_assets.schema.product import Notes, Product, origin


def build_geography(lookup: Product, centroids: Product, boundaries: Product) -> Product:
    """A position is the output area's centroid, else its LSOA's or MSOA's, else a point in the MSOA's shape."""
    table = lookup.table[[*CODE_COLUMNS, "lad_name", "region_code", "country"]].copy()
    points = centroids.table
    if len(boundaries):
        import shapely

        inner = shapely.get_coordinates(shapely.point_on_surface(shapely.from_wkb(boundaries["wkb"])))
        shapes = {"zone_code": boundaries["msoa_code"], "longitude": inner[:, 0], "latitude": inner[:, 1]}
        points = pd.concat([points, pd.DataFrame(shapes)]) if len(points) else pd.DataFrame(shapes)
    points = points.drop_duplicates("zone_code").set_index("zone_code")
    for axis in ("longitude", "latitude"):
        by_level = [points[axis].reindex(table[column]).to_numpy(float) for column in CODE_COLUMNS[:3]]
        for prefix, finest in (("", 0), ("lsoa_", 1), ("msoa_", 2)):
            own = by_level[finest]
            for coarser in by_level[finest + 1 :]:
                own = np.where(np.isnan(own), coarser, own)
            mean = pd.Series(by_level[0]).groupby(table[CODE_COLUMNS[finest]].to_numpy(object)).transform("mean")
            table[prefix + axis] = np.where(np.isnan(by_level[finest]) & mean.notna(), mean, own)
    notes = Notes(sorted({*lookup.notes.files, *centroids.notes.files}))
    notes.origins["oa_code"] = origin("census", lookup.notes.files)
    return Product(table, notes)
