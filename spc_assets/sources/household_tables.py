"""The ONS's tables CT1088 and CT1089: households of each output area, by their residents in each age band.

Columns go by position: country, district, MSOA, LSOA, OA, the bands, then the households.
"""

import csv
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spc_assets.schema.errors import SpcError
from spc_assets.schema.geography import CODE_PATTERN, wider_codes
from spc_assets.sources.archives import unpack_matching
from spc_assets.sources.inputs import InputFile, Inputs
from spc_assets.sources.tables import Field, Head, Layout, read_blocks, refuse_rows
from spc_assets.sources.workbooks import cell_text, is_workbook, long_sheets
from spc_assets.storage.atomic import filling
from spc_assets.storage.cache import digest, stamp

BANDS = {"CT1088": tuple(range(0, 90, 10)), "CT1089": (0, 20, 70)}
"""The youngest age of each band. CT1088 has households of up to 6 people, and CT1089 the larger ones."""
_ZONE_COLUMN = {"overall": 1, "country": 1, "district": 1, "msoa": 2, "lsoa": 3, "oa": 4}
_KEYS = 5
_CODE = re.compile(rf"\W*{CODE_PATTERN}", re.IGNORECASE)
_MOST_RESIDENTS = 999


def find_household_tables(inputs: Inputs, name: str) -> list[InputFile]:
    return inputs.named(rf"{name}.*\.(csv|tsv|xlsx|zip|gz)$")


def _is_data(row: list[Any]) -> bool:
    return len(row) > _KEYS and any(isinstance(cell, str) and _CODE.match(cell) for cell in row[1:_KEYS])


def _convert(workbook: Path, target: Path) -> None:
    """Notes and headers have no area code, so only the rows of counts remain."""
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        for rows in long_sheets(workbook):
            writer.writerows(map(cell_text, row[: _KEYS + 10]) for row in rows if _is_data(row))


def as_text(path: Path, folder: Path) -> list[Path]:
    """The file itself if it is text. Workbooks, and the members of a zip, are converted once, under `folder`."""
    if not path.is_file():
        raise SpcError(f"There is no file {path.absolute()}. Check the path.")
    if not is_workbook(path) and not zipfile.is_zipfile(path):
        return [path]
    converted = folder / digest("household table", path.resolve(), stamp(path))
    if not converted.is_dir():
        with filling(converted) as draft:
            if is_workbook(path):
                _convert(path, draft / f"{path.stem}.csv")
            else:
                for member in unpack_matching(path, lambda name: name.lower().endswith((".xlsx", ".csv")), draft):
                    if is_workbook(member):
                        _convert(member, member.with_name(f"{member.name}.csv"))
                        member.unlink()
    if not (files := sorted(converted.iterdir())):
        raise SpcError(f"{path} holds no workbook and no CSV file. Download CT1088 or CT1089 again.")
    return files


@dataclass(frozen=True)
class HouseholdTable:
    name: str
    source: Path
    """What the user gave, which may be the archive that `head` came out of."""
    head: Head
    header: int

    @classmethod
    def open(cls, path: Path, source: Path) -> "HouseholdTable":
        head = Head(path)
        first = next((i for i, row in enumerate(head.rows) if _is_data(row)), None)
        figures = 0 if first is None else sum(cell != "" for cell in head.rows[first][_KEYS:])
        named = re.search("CT108[89]", f"{path.name} {source.name}".upper())
        name = named[0] if named else "CT1088" if figures >= 10 else "CT1089"
        if first is None or figures <= len(BANDS[name]) or (not named and figures not in (4, 10, 11)):
            raise SpcError(
                f"{source} is not a population (.pb, .pb.gz or Parquet), nor CT1088 or CT1089, whose rows have five "
                "area codes, then 9 or 3 age bands, then the households. Check the file."
            )
        return cls(name, source, head, first - 1)

    def _blocks(self, fields: dict[str, Field], positions: dict[str, int], then: Callable[..., Any]) -> Iterator[Any]:
        names = [str(position + 1) for position in range(len(self.head.rows[self.header + 1]))]
        return read_blocks(self.head, fields, then=then, layout=Layout(self.header, names, positions))

    def _zones(self, block: pd.DataFrame, level: str) -> pd.Categorical:
        """A district's cell has its name after its code."""
        coded = pc.dictionary_encode(_whole(block["zone"]))
        which, labels = coded.indices.to_numpy(), coded.dictionary.to_pylist()
        found = [_CODE.match(label) for label in labels]
        why = "is not an ONS area code. Correct it."
        refuse_rows(
            np.array([not f for f in found], bool)[which],
            block,
            "zone",
            self.head.path,
            str(_ZONE_COLUMN[level] + 1),
            why,
        )
        codes = np.array([f[0][-9:].upper() for f in found if f], object)
        zone, distinct = pd.factorize(wider_codes(codes, level) if level in ("country", "overall") else codes)
        return pd.Categorical.from_codes(zone[which], distinct)

    def read(self, level: str, then: Callable[[pd.Categorical, list[np.ndarray], np.ndarray], Any]) -> Iterator[Any]:
        """Calls `then` with each block's zones, people by band and households."""
        counts = [str(_KEYS + 1 + band) for band in range(len(BANDS[self.name]) + 1)]

        def convert(block: pd.DataFrame) -> Any:
            for name in counts[:-1]:
                why = "is too many residents for a household. Check the order of the columns."
                refuse_rows(block[name].to_numpy() > _MOST_RESIDENTS, block, name, self.head.path, name, why)
            *bands, households = (block[name].to_numpy() for name in counts)
            return then(self._zones(block, level), bands, households)

        fields = {"zone": Field("zone")} | {name: Field(name, "count") for name in counts}
        return self._blocks(fields, {"zone": _ZONE_COLUMN[level]} | {name: int(name) - 1 for name in counts}, convert)

    def output_areas(self) -> set[str]:
        blocks = self._blocks(
            {"zone": Field("zone")}, {"zone": _ZONE_COLUMN["oa"]}, lambda block: block["zone"].unique()
        )
        return {code for block in blocks for code in block if _CODE.match(code)}


def _whole(column: pd.Series) -> Any:
    array = pa.array(column)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def refuse_twins(tables: list[HouseholdTable]) -> None:
    """Two files of one table must not count the same places, as a workbook and its CSV would."""
    for name in BANDS:
        own = [table for table in tables if table.name == name]
        areas = [table.output_areas() for table in own] if len(own) > 1 else []
        for later, codes in enumerate(areas):
            # A sheet may end in the middle of an output area.
            if twin := next((own[i] for i in range(later) if len(codes & areas[i]) > 1 or codes == areas[i]), None):
                raise SpcError(
                    f"{twin.source} and {own[later].source} both hold {name} for the same output areas, which "
                    "would count them twice. Give only one."
                )
