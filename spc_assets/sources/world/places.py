"""The national lists of hospitals, universities and pubs."""

import re

import pandas as pd

from spc_assets.engine.grid import to_degrees
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.sources.head import Field
from spc_assets.sources.inputs import FileKind, InputFile, Inputs, labels
from spc_assets.sources.tables import read_table

_FIELDS = {
    "name": Field("name|Site Name|PROVIDER_NAME"),
    "x": Field("longitude|Easting|oseast1m", "number", blanks=True),
    "y": Field("latitude|Northing|osnrth1m", "number", blanks=True),
}
_LISTS = {
    venue_type: FileKind(what, _FIELDS, name=rf"^{what}\.", name_needed=True)
    for venue_type, what in (("hospital", "hospital_sites"), ("university", "universities"), ("pub", "pubs"))
}


def find_places(inputs: Inputs) -> list[InputFile]:
    return [file for kind in _LISTS.values() for file in inputs.first(kind)]


def read_places(files: list[InputFile]) -> Product:
    """Rows with no position are left out."""
    if not files:
        return absent("No list of hospitals, universities or pubs.")
    parts = []
    for file in files:
        venue_type = next(name for name, kind in _LISTS.items() if re.search(kind.name, file.path.name, re.IGNORECASE))
        table = read_table(file.path, _FIELDS).dropna()
        table = table[(table["x"] != 0) | (table["y"] != 0)]
        longitude, latitude = to_degrees(table["x"], table["y"])
        parts.append(table.assign(venue_type=venue_type, longitude=longitude, latitude=latitude))
    return Product(pd.concat(parts), Notes(labels(files)))
