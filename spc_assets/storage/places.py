"""The folders that the user names, or else the environment does. Light enough to import before anything else."""

import os
from collections.abc import Iterable
from pathlib import Path


def data_root(path: str | Path | None) -> Path:
    """The given folder, else SPC_DATA_DIR, else ./data."""
    return Path(path or os.environ.get("SPC_DATA_DIR") or "data").expanduser().absolute()


def input_folders(given: Iterable[str | Path]) -> list[str]:
    """The given folders, else those in SPC_INPUTS."""
    folders = list(given) or [part for part in os.environ.get("SPC_INPUTS", "").split(os.pathsep) if part]
    return [str(Path(folder).expanduser().absolute()) for folder in folders]
