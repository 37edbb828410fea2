"""Compiles the kernels once, before the test processes would each do so at the same time."""

import tempfile
from pathlib import Path

import spc_assets
from spc_assets_tests.direct import Direct

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        spc_assets.read(Direct(Path(folder)).build("demo", 2020).path(".pb"))
