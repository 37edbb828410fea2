"""Finds input files by name and content, in folders searched recursively."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from spc_assets.schema.errors import SpcError
from spc_assets.sources.head import Fields, Head
from spc_assets.storage.cache import Cache, stamp
from spc_assets.storage.data_dir import DataDir

TABLE_SUFFIX = r"\.(csv|tsv|tab|txt|xlsx|xls)(\.gz|\.zip)?$|\.zip$"
_NOT_TABLES = r"\.shp\.zip$|readme|^(ssm|ass|hh)_|^pop_.+_\d{4}\.|^hse-|table \d+\.\d+[ab] "
"""Archives, notes, files of people, and workbooks that are found by name and are slow to open."""


@dataclass(frozen=True)
class InputFile:
    path: Path
    label: str
    """Its path within its inputs folder, which is what the manifest records."""


@dataclass(frozen=True)
class FileKind:
    """A kind of table. A file is one if it has the columns; one that has the name must have them."""

    what: str
    fields: Fields
    name: str = "$^"
    name_needed: bool = False
    """For tables whose columns do not tell them apart."""


class Inputs:
    """The files under some folders. Where two would serve, the earlier folder wins."""

    def __init__(self, folders: Iterable[Path], *, skip: Iterable[Path] = (), cache: Cache | None = None) -> None:
        self._cache = cache
        self.folders = list(folders)
        self._skip = {path.resolve() for path in skip}
        self._heads: dict[Path, Head | SpcError] = {}

    def __str__(self) -> str:
        return " or ".join(map(str, self.folders))

    @cached_property
    def files(self) -> list[InputFile]:
        found: dict[Path, InputFile] = {}
        visited = set(self._skip)
        for folder in self.folders:
            for parent, children, names in os.walk(folder, followlinks=True):
                here = Path(parent)
                children[:] = sorted(c for c in children if c[0] != "." and (here / c).resolve() not in visited)
                visited.update((here / child).resolve() for child in children)
                for path in (here / name for name in sorted(names) if not name.startswith((".", "~$"))):
                    found.setdefault(path.resolve(), InputFile(path, path.relative_to(folder).as_posix()))
        return list(found.values())

    def refresh(self) -> None:
        """Look again, after a download."""
        for name in ("files", "_candidates"):
            self.__dict__.pop(name, None)

    def named(self, pattern: str) -> list[InputFile]:
        """Files whose name matches. SPC leaves `x.csv` beside `x.csv.gz`, perhaps half written: the .gz wins."""
        is_named = re.compile(pattern, re.IGNORECASE).search
        files = [file for file in self.files if is_named(file.path.name)]
        packed = {str(file.path).removesuffix(".gz") for file in files if file.path.suffix == ".gz"}
        return [file for file in files if str(file.path) not in packed]

    def head(self, file: InputFile) -> Head:
        if file.path not in self._heads:
            try:
                self._heads[file.path] = Head(file.path)
            except SpcError as error:
                self._heads[file.path] = error
        if isinstance(head := self._heads[file.path], SpcError):
            raise head
        return head

    @cached_property
    def _candidates(self) -> list[InputFile]:
        return [file for file in self.named(TABLE_SUFFIX) if not re.search(_NOT_TABLES, file.path.name, re.IGNORECASE)]

    def _passes(self, file: InputFile, test: Callable[[Head], bool]) -> bool:
        try:
            return test(self.head(file))
        except SpcError:
            return False

    def tables(self, what: str, test: Callable[[Head], bool] | None, *, name: str = "$^") -> list[InputFile]:
        """Tables that have the name, or whose first rows pass the test. Other unreadable files are passed over."""
        is_named = re.compile(name, re.IGNORECASE).search
        others = [file for file in self._candidates if not is_named(file.path.name)]

        def sniff() -> list[bool]:
            return [bool(test and self._passes(file, test)) for file in others]

        passed = (
            self._cache.memo((what, [(f.path, stamp(f.path)) for f in others]), sniff)
            if self._cache and test
            else sniff()
        )
        failed = {file for file, passes in zip(others, passed, strict=True) if not passes}
        return [file for file in self._candidates if file not in failed]

    def find(self, kind: FileKind) -> list[InputFile]:
        test = None if kind.name_needed else lambda head: head.find(kind.fields) is not None
        return self.tables(kind.what, test, name=kind.name)

    def first(self, kind: FileKind) -> list[InputFile]:
        """At most one file: the first that has the kind's name, else the first that has its columns."""
        return (self.tables(kind.what, None, name=kind.name) or self.find(kind))[:1]


def find_inputs(data_dir: DataDir, folders: list[str]) -> Inputs:
    """The given folders, else the downloads. Our own products are never taken for inputs."""
    for folder in folders:
        if not Path(folder).is_dir():
            raise SpcError(f"The inputs folder {folder} does not exist, or is a file. Check the path.")
    ours = [data_dir.root / name for name in ("cache", "output", "dagster", "demo_inputs")]
    return Inputs(map(Path, folders) if folders else [data_dir.raw], skip=ours, cache=data_dir.cache)


def named_file(path: str, what: str) -> list[InputFile]:
    """A file that a setting names."""
    if path and not Path(path).is_file():
        raise SpcError(f"There is no file {Path(path).absolute()}, which is given as {what}. Check the path.")
    return [InputFile(Path(path).absolute(), Path(path).name)] if path else []


def labels(files: Iterable[InputFile]) -> list[str]:
    return [file.label for file in files]
