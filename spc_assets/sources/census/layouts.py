"""The four layouts of a census file, each read into one grid of zones by columns.

- Nomis API, and so ukcensusapi's cache: a row per count, with a column of codes per dimension.
- Nomis bulk: a row per zone, with headers like "Age: Age 1; measures: Value".
- Nomis web download: title rows, then a row per zone under plain labels; perhaps several such blocks.
- ONS cell codes: a row per zone, with headers like KS102EW0002.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa

from spc_assets.schema.errors import SpcError
from spc_assets.schema.geography import CODE_PATTERN
from spc_assets.sources import cells
from spc_assets.sources.tables import Field, Head, among, plain, read_table, refuse_rows, rows

TABLE_NAME = r"(?:KS|QS|LC|DC)\d{3,4}(?:EW|SC)"
_API = {"zone": Field("GEOGRAPHY_CODE", "code"), "count": Field("OBS_VALUE", "count")}
_API_VALUE = "20100"
_ZONE = re.compile(rf"(?:^|[\s:'\"=])({CODE_PATTERN})(?:$|[\s:'\"])", re.IGNORECASE)
_CODE = re.compile(CODE_PATTERN)
_CELL_CODE = re.compile(rf"({TABLE_NAME})(\d{{4}})", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """What a column of the grid counts: codes by dimension, or labels."""

    codes: dict[str, int] = field(default_factory=dict)
    labels: tuple[str, ...] = ()


@dataclass
class Grid:
    layout: Literal["api", "labels", "cell_codes"]
    zones: np.ndarray
    columns: list[Column]
    values: list[Callable[[], np.ndarray]]
    """Gives a column's counts, on demand: columns that are not used may hold rates or words."""


def table_name(head: Head) -> str | None:
    """The census table in a file: from its cell codes, else its title, else its name."""
    for row in head.rows[:12]:
        if found := next(filter(None, (_CELL_CODE.fullmatch(cell) for cell in row[:5])), None):
            return found[1].upper()
    title = next((cell for row in head.rows for cell in row if cell), "")
    found = re.match(rf"{TABLE_NAME}(?= )", title, re.IGNORECASE) or re.search(TABLE_NAME, head.path.name, re.I)
    return found[0].upper() if found else None


def read_grid(path: Path) -> Grid:
    head = Head(path)
    return _read_long(head) if head.find({"count": _API["count"]}) else _read_wide(head)


def _read_long(head: Head) -> Grid:
    header, _ = head.require(_API)
    names = [name.upper() for name in head.rows[header]]
    dims = [n for n in names if re.fullmatch(r"CELL|C_\w+", n) and not re.search(r"_(NAME|CODE|TYPE\w*|SORTORDER)$", n)]
    dims += [name for name in names if name.endswith("RESIDENCE_TYPE") and name not in dims]
    fields = _API | {name: Field(name, "integer") for name in dims}
    fields |= {name: Field(name, "code") for name in ("MEASURES", "RURAL_URBAN") if name in names}
    where = ("MEASURES", among([_API_VALUE])) if "MEASURES" in names else None
    table = read_table(head, fields, where=where)
    if "RURAL_URBAN" in table:
        table = table[table["RURAL_URBAN"] == "0"]
    if table.empty:
        raise SpcError(f"{head.path} holds no counts. Download it again, with MEASURES=20100 and RURAL_URBAN=0.")
    bad = ~table["zone"].str.fullmatch(CODE_PATTERN)
    refuse_rows(bad, table, "zone", head.path, "GEOGRAPHY_CODE", "is not an ONS area code, such as E02000001.")
    zone, zones = pd.factorize(table["zone"])
    key = np.zeros(len(table), np.int64)
    for name in dims:
        codes, distinct = pd.factorize(table[name])
        key = key * len(distinct) + codes
    _, first, column = np.unique(key, return_index=True, return_inverse=True)
    values = np.zeros((len(zones), len(first)), np.int64)
    values[zone, column] = table["count"].to_numpy()
    why = "has two different counts for one cell. Keep one; or add the dimension that tells them apart."
    refuse_rows(values[zone, column] != table["count"], table, "zone", head.path, "GEOGRAPHY_CODE", why)
    columns = [Column({name: int(table[name].iat[row]) for name in dims}) for row in first]
    return Grid("api", zones.to_numpy(object), columns, [counts.copy for counts in values.T])


@dataclass
class _Block:
    """A header and the zones' rows under it."""

    filters: tuple[str, ...]
    header: list[str]
    measures: list[str]
    zone_column: int
    zones: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)

    def add(self, line: int, zone: str, row: list[str]) -> None:
        self.lines.append(line)
        self.zones.append(zone)
        self.rows.append(row)


def _blocks(head: Head) -> list[_Block]:
    blocks: list[_Block] = []
    filters: dict[str, str] = {}
    above: list[list[str]] = []
    for line, row in enumerate(rows(head), 1):
        block = blocks[-1] if blocks else None
        if block and not above and len(row) == len(block.header) and _CODE.fullmatch(row[block.zone_column]):
            block.add(line, row[block.zone_column], row)
            continue
        column = next((i for i, cell in enumerate(row[:6]) if len(cell) < 80 and _ZONE.search(cell)), None)
        if column is None:
            filled = [cell.strip() for cell in row if cell.strip()]
            if len(filled) == 2 and filled[0].endswith(":"):
                filters[plain(filled[0])] = filled[1]
            elif len(filled) > 1 and block and not above and sum(_is_number(cell) for cell in filled) > len(row) / 2:
                if not any("total" in cell.lower() for cell in filled):
                    raise SpcError(f"{head.path}, line {line}: counts with no ONS area code. Put the code there.")
            elif len(filled) > 1:
                above.append([cell.strip() for cell in row])
            continue
        if above:
            is_measures = {plain(cell) for cell in above[-1]} <= {"", "number", "value", "percent"}
            header, measures = (above[-2], above[-1]) if is_measures and len(above) > 1 else (above[-1], [])
            named = tuple(v for k, v in filters.items() if k not in ("population", "units", "date"))
            blocks.append(block := _Block(named, header, measures, column))
            above = []
        if block is None:
            raise SpcError(f"{head.path}, line {line}: counts come before any header. Put the header row back.")
        width = max(i for i, cell in enumerate(block.header) if cell) + 1
        if len(row) < width or any(cell.strip() for cell in row[max(width, len(block.measures)) :]):
            raise SpcError(
                f"{head.path}, line {line}: {len(row)} values under {width} headers. "
                "Mend the line, or get a fresh copy if the file was cut short."
            )
        block.add(line, _ZONE.findall(row[column])[0].upper(), row)
    if not blocks:
        raise SpcError(
            f"{head.path} has no ONS area codes, such as E02000001. Download it again, with the area codes included."
        )
    return blocks


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[\d,.]+", cell) is not None and not re.fullmatch(r"20[01]1", cell)


def _column(block: _Block, position: int) -> Column | None:
    """None for a column that holds no counts of the table's own."""
    header = block.header[position]
    if found := _CELL_CODE.fullmatch(header):
        return Column({"CELL": int(found[2]) - 1})
    if not header or "%" in header or block.measures[position : position + 1] == ["%"]:
        return None
    pieces = re.split(r";\s*(?=[A-Za-z][^;:]*:)", header) if "measures:" in header.lower() else [header]
    if any(plain(piece).startswith("measures") and plain(piece) != "measuresvalue" for piece in pieces):
        return None
    pieces = [piece for piece in pieces if not plain(piece).startswith("measures") and piece != "2011"]
    return Column(labels=(*pieces, *(value for value in block.filters if plain(value) != "total")))


def _read_wide(head: Head) -> Grid:
    grid = Grid("labels", np.array([], object), [], [])
    for block in _blocks(head):
        names = [plain(name) for name in block.header]
        kept = list(range(len(block.rows)))
        if "ruralurban" in names:
            kept = [i for i in kept if plain(block.rows[i][names.index("ruralurban")]) == "total"]
        zones = np.array(block.zones, object)[kept]
        if grid.columns and not np.array_equal(zones, grid.zones):
            raise SpcError(
                f"{head.path}, line {block.lines[0]}: this block lists other areas than the one before it. "
                "Download the file again, or save each block as a file."
            )
        grid.zones = zones
        lines = [block.lines[i] for i in kept]
        for position, (header, values) in enumerate(
            zip(block.header, zip(*(block.rows[i] for i in kept), strict=False), strict=False)
        ):
            if position > block.zone_column and (column := _column(block, position)):
                grid.layout = "cell_codes" if column.codes else grid.layout
                grid.columns.append(column)
                text = pa.array(values, pa.string())
                place = _place(head.path, lines, header)
                grid.values.append(partial(cells.counts, text, place, semicolons=head.delimiter == ";"))
    return grid


def _place(path: Path, lines: list[int], header: str) -> cells.Place:
    return lambda index: f"{path}, line {lines[index]}, column {header!r}"
