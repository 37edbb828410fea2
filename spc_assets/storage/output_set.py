"""A partition's output files. They are written aside, then published together, with the manifest last."""

import shutil
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock

from spc_assets.schema.errors import SpcError
from spc_assets.schema.product import Notes, Product
from spc_assets.storage.atomic import cannot_write, replacing, replacing_all
from spc_assets.storage.cache import checksum

Written = Mapping[str, Mapping[str, Any]]
"""For each file's final path: where it was staged, and its identity."""


def _identity(path: Path) -> list[int] | None:
    """Survives a rename, but not an edit."""
    try:
        stat = path.stat()
    except OSError:
        return None
    return [stat.st_size, stat.st_mtime_ns, stat.st_ino]


def _listing(paths: Mapping[Path, Path]) -> Product:
    """`paths` maps each final path to where the file is now."""
    rows = [{"file": final.name, "bytes": now.stat().st_size, "xxh128": checksum(now)} for final, now in paths.items()]
    written = {str(final): {"staged": str(now), "identity": _identity(now)} for final, now in paths.items()}
    return Product(pd.DataFrame(rows), Notes(details={"written": written}))


def _locate(final: str, record: Mapping[str, Any]) -> Path | None:
    return next((path for path in map(Path, (final, record["staged"])) if _identity(path) == record["identity"]), None)


def still_there(written: Written) -> bool:
    """Whether the files are still as they were written, staged or published."""
    return all(_locate(final, record) for final, record in written.items())


def write_together(paths: Sequence[Path], write: Callable[..., None]) -> Product:
    """For files with no manifest: calls `write` with a path for each, and lists them. All appear, or none."""
    with replacing_all(paths) as drafts:
        write(*drafts)
    return _listing({path: path for path in paths})


@dataclass(frozen=True)
class OutputSet:
    folder: Path
    name: str

    @property
    def manifest(self) -> Path:
        return self.folder / f"{self.name}_manifest.json"

    @property
    def _staging(self) -> Path:
        return self.folder / f".{self.name}.staged"

    def stage(self, files: Sequence[str], write: Callable[..., None]) -> Product:
        """Calls `write` with a path for each file, and lists what it wrote. Nothing shows until `publish`."""
        folder = self._staging / uuid.uuid4().hex[:12]
        paths = {self.folder / file: folder / file for file in files}
        try:
            folder.mkdir(parents=True)
            write(*paths.values())
            return _listing(paths)
        except BaseException as error:
            shutil.rmtree(folder, ignore_errors=True)
            if isinstance(error, OSError):
                raise cannot_write(self.folder / files[0], error) from None
            raise

    def publish(self, listings: Iterable[Product], manifest: Path, text: str) -> Product:
        """The manifest vouches for the set: the old one goes before any file changes, and the new one comes last."""
        written = {k: v for listing in listings for k, v in listing.notes.details.get("written", {}).items()}
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / f".{self.name}.lock"):
            places = {file: _locate(file, record) for file, record in written.items()}
            if not all(places.values()):
                raise SpcError(
                    f"Another build changed the outputs of {self.name} in {self.folder}. Run this one again."
                )
            with replacing(manifest) as draft:
                draft.write_text(text, encoding="utf-8", newline="\n")
                manifest.unlink(missing_ok=True)
                for file, place in places.items():
                    assert place
                    place.replace(file)
            shutil.rmtree(self._staging, ignore_errors=True)
        product = _listing({manifest: manifest})
        product.notes.details["written"] |= {final: {**record, "staged": final} for final, record in written.items()}
        return product
