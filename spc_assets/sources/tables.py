"""Reads named columns from a delimited file or a sheet, past titles, blank rows and footers."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from spc_assets.engine.parallel import ordered_map
from spc_assets.schema.errors import SpcError, some, suggest
from spc_assets.sources import cells
from spc_assets.sources.opening import open_bytes, open_text

_HEAD_ROWS = 40
_HEAD_CHARS = 1 << 16
_BLOCK_BYTES = 1 << 23


@lru_cache(maxsize=1 << 14)
def plain(label: str) -> str:
    """A header or label without case, punctuation or spaces.

    >>> plain(' "Geography_Code" ')
    'geographycode'
    """
    return re.sub(r"[^a-z0-9*+]", "", label.lower())


@dataclass(frozen=True)
class Field:
    """A column to read. `headers` are its spellings, separated by "|"."""

    headers: str
    kind: Literal["text", "code", "count", "integer", "number"] = "text"
    optional: bool = False
    """The column may be missing from the file."""
    blanks: bool = False
    """A number may be blank; it is then NaN."""


Fields = Mapping[str, Field]


class Layout(NamedTuple):
    header: int
    """The last row before the data; -1 if the data comes first."""
    names: list[str]
    """What a message calls each column."""
    positions: dict[str, int]


class Head:
    """The first rows of a file: enough to tell what it is."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with open_text(path) as stream:
            start = stream.read(_HEAD_CHARS)
        self.lines = io.StringIO(start, newline="").readlines()[:_HEAD_ROWS]
        if len(start) == _HEAD_CHARS and 1 < len(self.lines) < _HEAD_ROWS:
            self.lines.pop()
        self.delimiter = max(",\t;|", key=self._fit)

    def _split(self, delimiter: str) -> list[list[str]]:
        try:
            return [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in self.lines]
        except csv.Error:
            return []

    def _fit(self, delimiter: str) -> tuple[int, int]:
        """How many rows agree on a width above one. Decimal commas split the data rows, but not the header."""
        widths = [len(row) for row in self._split(delimiter) if len(row) > 1]
        return max(((widths.count(width), width) for width in set(widths)), default=(0, 0))

    @cached_property
    def rows(self) -> list[list[str]]:
        return [[cell.strip() for cell in row] for row in self._split(self.delimiter)]

    @cached_property
    def _plain_rows(self) -> list[list[str]]:
        return [[cell if cell.isdigit() else plain(cell) for cell in row] for row in self.rows]

    def _positions(self, row: int, fields: Fields) -> dict[str, int]:
        names = self._plain_rows[row]
        found = {
            name: [names.index(plain(header)) for header in field.headers.split("|") if plain(header) in names]
            for name, field in fields.items()
        }
        return {name: positions[0] for name, positions in found.items() if positions}

    def find(self, fields: Fields) -> tuple[int, dict[str, int]] | None:
        """The header row, and each field's position in it; None if no row has all the required fields."""
        for row in range(len(self.rows)):
            positions = self._positions(row, fields)
            if positions and all(field.optional or name in positions for name, field in fields.items()):
                return row, positions
        return None

    def require(self, fields: Fields) -> tuple[int, dict[str, int]]:
        if found := self.find(fields):
            return found
        if not any(any(row) for row in self.rows):
            raise SpcError(f"{self.path} is empty. Get a fresh copy.")
        row = max(range(len(self.rows)), key=lambda row: len(self._positions(row, fields)))
        present = self._positions(row, fields)
        missing = [f.headers.split("|")[0] for name, f in fields.items() if not f.optional and name not in present]
        near = suggest(missing[0], self.rows[row]).replace("Did you mean", "Is it").rstrip()
        raise SpcError(
            f"{self.path}, line {row + 1}: the header has no column {some(missing, 6)}.{near} "
            "Add the column, or rename the one that holds it."
        )


def not_a_table(path: Path, error: csv.Error) -> SpcError:
    return SpcError(f"{path} cannot be read as a table ({error}). Save it again as CSV.")


def ragged(place: str, values: int, headers: int) -> SpcError:
    return SpcError(
        f"{place}: {values} values under {headers} headers. "
        "Mend the line, or get a fresh copy if the file was cut short."
    )


def rows(head: Head) -> Iterator[list[str]]:
    """Every row of a file, as text. For files whose shape changes along the way."""
    with open_text(head.path) as stream:
        try:
            yield from csv.reader(stream, delimiter=head.delimiter, skipinitialspace=True)
        except csv.Error as error:
            raise not_a_table(head.path, error) from None


def _is_note(row: list[str]) -> bool:
    """Whether a row is blank, or is words with no data: a footer."""
    filled = [cell.strip() for cell in row if cell.strip()]
    return not filled or (" " in filled[0] and not any(re.fullmatch(r"[\d.,+-]+", cell) for cell in filled[1:]))


class _RaggedError(Exception):
    pass


def _whole_lines(head: Head, header: int) -> Iterator[bytes]:
    """The text below the header, in pieces that end where a row does."""
    with open_bytes(head.path) as stream:
        stream.read(sum(len(line.encode()) for line in head.lines[: header + 1]))
        while piece := stream.read(_BLOCK_BYTES):
            piece += stream.readline()
            open_quote = piece.count(b'"') % 2
            while open_quote and len(piece) < 2 * _BLOCK_BYTES and (line := stream.readline()):
                piece += line
                open_quote ^= line.count(b'"') % 2
            yield piece


def _quick_blocks(head: Head, header: int, width: int, wanted: list[int]) -> Iterator[Any]:
    def on_ragged(row: Any) -> str:
        return "skip" if _is_note(next(csv.reader([row.text], delimiter=head.delimiter), [])) else "error"

    names = [str(position) for position in range(width)]
    parse = arrow_csv.ParseOptions(delimiter=head.delimiter, invalid_row_handler=on_ragged, newlines_in_values=True)
    convert = arrow_csv.ConvertOptions(
        column_types=dict.fromkeys(names, pa.string()), include_columns=[names[i] for i in wanted]
    )

    def split(piece: bytes) -> list[Any]:
        read = arrow_csv.ReadOptions(column_names=names, block_size=len(piece) + 1, use_threads=False)
        try:
            return list(arrow_csv.read_csv(pa.BufferReader(piece), read, parse, convert).to_batches())
        except pa.ArrowInvalid:
            raise _RaggedError from None

    return itertools.chain.from_iterable(ordered_map(split, _whole_lines(head, header)))


def _careful_blocks(head: Head, header: int, width: int, wanted: list[int], skip: int) -> Iterator[Any]:
    """As `_quick_blocks`, in Python, which can pad a row and knows its line."""

    def checked() -> Iterator[list[str]]:
        for line, row in enumerate(rows(head), 1):
            if line <= header + 1 or not row or (len(row) != width and _is_note(row)):
                continue
            if len(row) <= max(wanted) or any(cell.strip() for cell in row[width:]):
                raise ragged(f"{head.path}, line {line}", len(row), width)
            yield [row[position] for position in wanted]

    remaining = itertools.islice(checked(), skip, None)
    while block := list(itertools.islice(remaining, 50_000)):
        columns = [pa.array(column, pa.string()) for column in zip(*block, strict=True)]
        yield pa.record_batch(columns, names=[str(position) for position in wanted])


def _blocks(head: Head, header: int, width: int, wanted: list[int]) -> Iterator[Any]:
    done = 0
    try:
        for block in _quick_blocks(head, header, width, wanted):
            done += len(block)
            yield block
    except _RaggedError:
        yield from _careful_blocks(head, header, width, wanted, done)


def _data_rows(block: Any) -> np.ndarray:
    """False for the blank rows and footers that a spreadsheet has padded to full width."""
    keep = np.ones(len(block), bool)
    if block.num_columns > 1:
        blank = [pc.equal(pc.utf8_trim_whitespace(column), "") for column in (block.column(0), block.columns[-1])]
        doubtful = np.flatnonzero(pc.or_(*blank).to_numpy(zero_copy_only=False))
        some_rows = [pc.utf8_trim_whitespace(column) for column in block.take(doubtful).columns]
        filled = sum(pc.not_equal(column, "").to_numpy(zero_copy_only=False).astype(int) for column in some_rows)
        worded = sum(pc.match_substring(column, " ").to_numpy(zero_copy_only=False).astype(int) for column in some_rows)
        keep[doubtful[(filled == 0) | ((filled == 1) & (worded == 1))]] = False
    return keep


def _convert(column: Any, field: Field, place: cells.Place, semicolons: bool) -> Any:
    if field.kind in ("text", "code"):
        clean = cells.text(column) if field.kind == "text" else cells.codes(column)
        return pd.arrays.ArrowStringArray(clean)
    if field.kind == "count" and not field.blanks:
        return cells.counts(column, place, semicolons=semicolons)
    values = cells.numbers(column, place, whole=field.kind != "number", semicolons=semicolons)
    if field.kind == "count":
        cells.refuse(values < 0, column, place, "is negative, which a count cannot be. Put the count there.")
    if field.blanks:
        return values
    cells.refuse(np.isnan(values), column, place, "is blank, but a number is needed. Put the number there.")
    return values if field.kind == "number" else values.astype(np.int64)


def place_in(path: Path, header: str, row_numbers: Any) -> cells.Place:
    return lambda index: f"{path}, data row {int(row_numbers[index]):,}, column {header}"


def read_blocks(
    source: Path | Head,
    fields: Fields,
    *,
    where: tuple[str, Callable[[Any], Any]] | None = None,
    then: Callable[[pd.DataFrame], Any] = lambda block: block,
    layout: Layout | None = None,
) -> Iterator[Any]:
    """The fields, a few megabytes at a time, indexed by data row from 1.

    `where` is a field of codes and a test of them; rows that fail it are dropped before any conversion. `then` is
    applied to each block, on the threads that convert them. `layout` is for a file whose columns go by position.
    """
    head = source if isinstance(source, Head) else Head(source)
    if not layout:
        header, positions = head.require(fields)
        layout = Layout(header, head.rows[header], positions)
    header, names, positions = layout
    wanted = sorted(set(positions.values()))
    empty = pa.record_batch([pa.array([], pa.string())] * len(wanted), names=[str(position) for position in wanted])

    def numbered() -> Iterator[tuple[Any, np.ndarray]]:
        done = 0
        for block in itertools.chain([empty], _blocks(head, header, len(names), wanted)):
            yield block, np.arange(done + 1, done + len(block) + 1)
            done += len(block)

    def convert(job: tuple[Any, np.ndarray]) -> Any:
        block, numbers = job
        keep = _data_rows(block)
        if where:
            keep &= np.asarray(where[1](cells.codes(block[str(positions[where[0]])])), bool)
        if not keep.all():
            block, numbers = block.filter(keep), numbers[keep]
        columns = {
            name: _convert(
                block[str(position)],
                fields[name],
                place_in(head.path, names[position], numbers),
                head.delimiter == ";",
            )
            for name, position in positions.items()
        }
        return then(pd.DataFrame(columns, index=numbers, copy=False))

    return ordered_map(convert, numbered())


def read_table(
    source: Path | Head, fields: Fields, *, where: tuple[str, Callable[[Any], Any]] | None = None
) -> pd.DataFrame:
    """The fields of a whole file, indexed by data row from 1. A missing optional field has no column."""
    return pd.concat(read_blocks(source, fields, where=where))


def among(values: Any) -> Callable[[Any], Any]:
    """A test for `where`."""
    wanted = pa.array(list(values), pa.string())
    return lambda column: pc.is_in(column, wanted)


def refuse_rows(bad: Any, table: pd.DataFrame, column: str, path: Path, header: str, why: str) -> None:
    """Raise for the first bad row of a table from `read_table`."""
    cells.refuse(np.asarray(bad, bool), table[column].array, place_in(path, header, table.index), why)
