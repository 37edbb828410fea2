"""A scenario's CSV files. Their headers are matched exactly, since `0 2` and `0 >=2` are different columns."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from spc_assets.schema.errors import SpcError, some, suggest
from spc_assets.schema.world_values import Values
from spc_assets.sources import cells
from spc_assets.sources.tables import Field, Fields, Head, place_in, read_table


class _FirstRow(Head):
    """The header is the first row that is not blank, and fields are named by position."""

    def require(self, fields: Fields) -> tuple[int, dict[str, int]]:
        header = next((number for number, row in enumerate(self.rows) if any(row)), None)
        if header is None:
            raise SpcError(f"{self.path} is empty. Give it a header row, or remove it.")
        return header, {name: int(name) for name in fields}


class CsvSheet:
    def __init__(self, path: Path) -> None:
        self.path = path
        head = _FirstRow(path)
        row = head.rows[head.require({})[0]]
        self._semicolons = head.delimiter == ";"
        self.headers = [header for header in row if header]
        if twice := sorted({header for header in self.headers if self.headers.count(header) > 1}):
            raise SpcError(f"{path}: the header has {some(twice)} twice. Remove or rename one.")
        self._table = read_table(head, {str(position): Field(header) for position, header in enumerate(row)})
        self._table.columns = pd.Index(row)

    def __len__(self) -> int:
        return len(self._table)

    def keep(self, rows: np.ndarray) -> "CsvSheet":
        """Drops the other rows. Messages still give a row's place in the file."""
        self._table = self._table[rows]
        return self

    def first_of(self, *headers: str) -> str:
        """The leftmost of these columns, in any case; blank if there is none."""
        wanted = {header.lower() for header in headers}
        return next((header for header in self.headers if header.lower() in wanted), "")

    def _cells(self, header: str) -> tuple[Any, cells.Place]:
        if header not in self.headers:
            raise SpcError(
                f"{self.path}: the header has no column {header!r}.{suggest(header, self.headers)} "
                "Add the column, or correct its name in the scenario."
            )
        text = pa.array(self._table[header].array).cast(pa.string())
        whole = text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
        return whole, place_in(self.path, header, self._table.index)

    def text(self, header: str) -> Values:
        return Values.of_strings(pd.arrays.ArrowStringArray(self._cells(header)[0]))

    def numbers(self, header: str) -> np.ndarray:
        """NaN where blank."""
        return cells.numbers(*self._cells(header), semicolons=self._semicolons)

    def counts(self, header: str, *, blanks: bool = False) -> np.ndarray:
        """With `blanks`, a blank is 0."""
        values = self.numbers(header)
        if not blanks:
            self.refuse(np.isnan(values), header, "is blank. Put the count there; 0 if there are none.")
        values = np.nan_to_num(values)
        self.refuse((values < 0) | (values % 1 != 0) | (values > 10**8), header, "is not a count. Put the count there.")
        return values.astype(np.int64)

    def values(self, header: str) -> Values:
        """Numbers if every cell that is filled is plainly one, else text."""
        text = self.text(header)
        numbers = text.numbers()
        is_code = any(len(name) > 1 and name[0] == "0" and name[1].isdigit() for name in text.labels)
        return text if is_code or not np.isfinite(numbers[text.present]).all() else Values.of_numbers(numbers)

    def refuse(self, bad: np.ndarray, header: str, why: str) -> None:
        if bad.any():
            cells.refuse(bad, *self._cells(header), why)


def read_sheet(path: str | Path) -> CsvSheet | None:
    return CsvSheet(Path(path)) if Path(path).exists() else None


def require_sheet(path: Path, key: str) -> CsvSheet:
    if (sheet := read_sheet(path)) is None:
        raise SpcError(f"{path} does not exist. Put the file there, or correct {key} or --inputs.")
    return sheet
