"""Compiles the kernels once, before the test processes would each do so at the same time."""

import tempfile
from pathlib import Path

import spc_assets
from spc_assets_tests.support import Spc

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        spc_assets.read(Spc(Path(folder)).build("demo", 2020).path(".pb"))
