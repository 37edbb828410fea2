"""Excel workbooks, sheet by sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from spc_assets.schema.errors import SpcError
from spc_assets.sources.limits import expansion_limit, too_large

Rows = Iterator[list[Any]]
_FAR_CELL = re.compile(rb'r="(?:[A-Z]{3,}\d|[A-Z]{2}\d{5}|[A-Z]\d{8})')


def is_workbook(path: Path) -> bool:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()
    return False


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except SpcError:
        raise
    except Exception as error:  # The libraries raise a dozen types for a damaged workbook.
        raise SpcError(f"{path} cannot be opened as a workbook ({error}). Save it again, or as CSV.") from None


def _guarded(rows: Any, path: Path) -> Rows:
    with _reading(path):
        yield from map(list, rows)


def _check_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > expansion_limit(path.stat().st_size):
            raise too_large(path)


def sheets(path: Path) -> Iterator[tuple[str, Rows]]:
    """Each sheet of an .xlsx or .xls workbook: its name and its rows of values."""
    with _reading(path):
        if zipfile.is_zipfile(path):
            import openpyxl

            _check_size(path)
            with path.open("rb") as stream:
                for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True):
                    yield sheet.title, _guarded(sheet.iter_rows(values_only=True), path)
        else:
            import xlrd

            for old in xlrd.open_workbook(str(path), logfile=io.StringIO()).sheets():
                yield old.name, (old.row_values(row) for row in range(old.nrows))


def _is_narrow(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        for name in (name for name in archive.namelist() if name.startswith("xl/worksheets/")):
            with archive.open(name) as stream:
                last = b""
                while block := stream.read(1 << 22):
                    if _FAR_CELL.search(last + block):
                        return False
                    last = block[-16:]
    return True


def quick_sheets(path: Path) -> Iterator[Rows]:
    """The rows of each sheet of an .xlsx. calamine is far quicker, but holds a sheet's whole rectangle in memory."""
    from python_calamine import CalamineWorkbook

    with _reading(path):
        _check_size(path)
        if not _is_narrow(path):
            yield from (rows for _, rows in sheets(path))
            return
        with path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
        for sheet in map(workbook.get_sheet_by_name, workbook.sheet_names):
            yield _guarded(sheet.iter_rows() if sheet.height else (), path)


def cell_text(value: Any) -> str:
    """A workbook's cell as it would stand in a CSV file."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).removesuffix(" 00:00:00")
