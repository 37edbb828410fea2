"""The one way to open an input: whatever the packing and the encoding, a stream of UTF-8 text comes out."""

import csv
import io
import itertools
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from isal import igzip

from spc_assets.schema.errors import SpcError, some
from spc_assets.sources.limits import MAX_EXPANDED_BYTES, MAX_WHOLE_BYTES, expansion_limit, too_large
from spc_assets.sources.recoding import Recoded
from spc_assets.sources.workbooks import cell_text, sheets

_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".geojson", ".json")
_OTHER_SAVES = (".csv.gz", ".csv.zip", ".zip", ".xlsx", ".tsv")


def _first_sheet(path: Path) -> IO[bytes]:
    text = io.StringIO()
    for _, rows in sheets(path):
        csv.writer(text).writerows([cell_text(value) for value in row] for row in rows)
        if text.getvalue().strip(', "\r\n'):
            break
    return io.BytesIO(text.getvalue().encode())


def _unpacked(path: Path, stack: ExitStack) -> IO[bytes]:
    if path.stat().st_size > MAX_EXPANDED_BYTES:
        raise SpcError(f"{path} is over {MAX_EXPANDED_BYTES >> 30} GiB, which no real input is. Check the path.")
    stream = stack.enter_context(path.open("rb"))
    magic = stream.read(4)
    stream.seek(0)
    if magic[:2] == b"\x1f\x8b":
        packed = stack.enter_context(igzip.open(stream))
        return getattr(packed, "_buffer", packed)  # Its own `readinto` would copy all that it reads.
    if magic == b"\xd0\xcf\x11\xe0":
        return _first_sheet(path)
    if magic != b"PK\x03\x04":
        return stream
    archive = stack.enter_context(zipfile.ZipFile(stream))
    if "xl/workbook.xml" in archive.namelist():
        return _first_sheet(path)
    tables = [n for n in archive.namelist() if n.lower().endswith(_TABLE_SUFFIXES) and not n.startswith("__MACOSX")]
    tables = [name for name in tables if not name.lower().endswith(".txt")] or tables
    if len(tables) != 1:
        raise SpcError(f"{path} should hold one table, but holds {some(tables) or 'none'}. Unpack it.")
    if archive.getinfo(tables[0]).file_size > expansion_limit(path.stat().st_size):
        raise too_large(path)
    return stack.enter_context(archive.open(tables[0]))


@contextmanager
def open_bytes(path: Path) -> Iterator[io.BufferedReader]:
    """The file's text as UTF-8 bytes, unpacked from .gz, .zip or the first sheet of a workbook."""
    with ExitStack() as stack:
        try:
            stream = _unpacked(path, stack)
        except zipfile.BadZipFile as error:
            raise SpcError(f"{path} is damaged or cut short ({error}). Get a fresh copy.") from None
        except RuntimeError:
            raise SpcError(f"{path} has a password, or a compression that Python cannot read. Unpack it.") from None
        except OSError as error:
            raise SpcError(f"Cannot open {path}: {error.strerror}. Check the path and its permissions.") from None
        yield io.BufferedReader(Recoded(stream, path))


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    with open_bytes(path) as stream:
        yield io.TextIOWrapper(stream, encoding="utf-8", newline="")


def read_bytes(path: Path) -> bytes:
    """For the few kinds of file that are read whole."""
    with open_bytes(path) as stream:
        pieces = list(itertools.islice(iter(lambda: stream.read(1 << 20), b""), (MAX_WHOLE_BYTES >> 20) + 1))
    if sum(map(len, pieces)) > MAX_WHOLE_BYTES:
        raise SpcError(
            f"{path} is over {MAX_WHOLE_BYTES >> 20} MiB, which no real file of its kind is. Check the path."
        )
    return b"".join(pieces)


def read_text(path: Path) -> str:
    return read_bytes(path).decode()


def saved_as(path: Path) -> Path:
    """A CSV file that something names; if it is missing, the same table packed or as a workbook, if there is one."""
    others = [path.with_suffix(suffix) for suffix in _OTHER_SAVES] if path.suffix.lower() == ".csv" else []
    return next((other for other in (path, *others) if other.exists()), path)
