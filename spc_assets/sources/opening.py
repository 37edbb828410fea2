"""The one way to open an input: whatever the packing and the encoding, a stream of UTF-8 text comes out."""

import codecs
import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from spc_assets.schema.errors import SpcError, some
from spc_assets.sources.limits import expansion_limit, too_large
from spc_assets.sources.workbooks import cell_text, sheets

_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".geojson", ".json")
_SAMPLE_BYTES = 1 << 16


def _cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("spc_cp1252", _cp1252)


class _Utf8(io.RawIOBase):
    """Recodes a stream. Bytes that are not valid UTF-8 are read as Windows-1252, wherever they first appear."""

    def __init__(self, stream: IO[bytes], path: Path) -> None:
        self._stream, self._path = stream, path
        self._left = expansion_limit(path.stat().st_size)
        start = self._more(_SAMPLE_BYTES)
        encoding = _wide_encoding(start)
        self._wide = encoding is not None
        self._decoder = codecs.getincrementaldecoder(encoding or "utf-8")("replace" if self._wide else "spc_cp1252")
        self._pending = memoryview(self._recode(start).removeprefix(codecs.BOM_UTF8))

    def _more(self, size: int) -> bytes:
        try:
            data = self._stream.read(size)
        except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
            raise SpcError(f"{self._path} is damaged or cut short ({error}). Get a fresh copy.") from None
        self._left -= len(data)
        if self._left < 0:
            raise too_large(self._path)
        return data

    def _recode(self, data: bytes) -> bytes:
        if not self._wide and data.isascii() and not self._decoder.getstate()[0]:
            return data
        return self._decoder.decode(data, final=not data).encode()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not len(self._pending):
            data = self._more(max(len(buffer), _SAMPLE_BYTES))
            self._pending = memoryview(self._recode(data))
            if not data:
                break
        size = min(len(buffer), len(self._pending))
        buffer[:size] = self._pending[:size]
        self._pending = self._pending[size:]
        return size


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high_bytes in (("utf-16-le", start[1:200:2]), ("utf-16-be", start[0:200:2])):
        if high_bytes and high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return None


def _first_sheet(path: Path) -> IO[bytes]:
    text = io.StringIO()
    for _, rows in sheets(path):
        csv.writer(text).writerows([cell_text(value) for value in row] for row in rows)
        if text.getvalue().strip(', "\r\n'):
            break
    return io.BytesIO(text.getvalue().encode())


def _unpacked(path: Path, stack: ExitStack) -> IO[bytes]:
    stream = stack.enter_context(path.open("rb"))
    magic = stream.read(4)
    stream.seek(0)
    if magic[:2] == b"\x1f\x8b":
        return stack.enter_context(gzip.open(stream))  # type: ignore[arg-type]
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
    return stack.enter_context(archive.open(tables[0]))


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file's text as UTF-8 bytes, unpacked from .gz, .zip or the first sheet of a workbook."""
    with ExitStack() as stack:
        try:
            stream = _unpacked(path, stack)
        except zipfile.BadZipFile as error:
            raise SpcError(f"{path} is damaged or cut short ({error}). Get a fresh copy.") from None
        except NotImplementedError:
            raise SpcError(f"{path} uses a zip compression that Python cannot read. Unpack it.") from None
        except OSError as error:
            raise SpcError(f"Cannot open {path}: {error.strerror}. Check the path and its permissions.") from None
        yield io.BufferedReader(_Utf8(stream, path))


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    with open_bytes(path) as stream:
        yield io.TextIOWrapper(stream, encoding="utf-8", newline="")


def read_text(path: Path) -> str:
    with open_text(path) as text:
        return text.read()
