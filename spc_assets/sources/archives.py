"""Takes named files out of an archive. A member's own path is never used, so none can land outside the folder."""

import tarfile
import zipfile
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from filelock import FileLock

from spc_assets.schema.errors import SpcError, some
from spc_assets.sources.opening import expansion_limit, too_large
from spc_assets.storage.atomic import filling
from spc_assets.storage.cache import Cache, digest, stamp


def _members(path: Path) -> Iterator[tuple[str, int, IO[bytes] | None]]:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            for info in archive.infolist():
                yield info.filename, info.file_size, None if info.is_dir() else archive.open(info)
    else:
        with tarfile.open(path, "r|*", bufsize=1 << 20) as tar:
            for member in tar:
                yield member.name, member.size, tar.extractfile(member) if member.isfile() else None


def unpack(path: Path, names: Collection[str], folder: Path) -> None:
    left, missing = expansion_limit(path.stat().st_size), set(names)
    try:
        for member, size, stream in _members(path):
            if (left := left - size) < 0:
                raise too_large(path)
            name = PurePosixPath(member.replace("\\", "/")).name
            if stream and name in missing and "__MACOSX" not in member:
                missing.remove(name)
                with (folder / name).open("wb") as target:
                    while block := stream.read(1 << 22):
                        target.write(block)
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise SpcError(f"{path} is damaged or cut short ({error}). Get a fresh copy.") from None
    if missing:
        raise SpcError(f"{path} does not hold {some(sorted(missing))}. Get a fresh copy.")


def unpacked(path: Path, names: Collection[str], cache: Cache) -> Path:
    """A folder in the cache that holds the named members. They are unpacked once, for all partitions."""
    folder = cache.root / "unpacked" / digest(path.resolve(), stamp(path), sorted(names))
    folder.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{folder}.lock"):
        if not folder.is_dir():
            with filling(folder) as draft:
                unpack(path, names, draft)
    return folder
