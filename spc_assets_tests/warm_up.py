"""Compiles the kernels once, before the test processes would each do so at the same time."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import spc_assets
from spc_assets.sources.head import Field
from spc_assets.sources.plain_rows import split_plain
from spc_assets_tests.direct import Direct


def compile_quick_reader():
    """No file of the demo is large enough to need it."""
    split_plain(bytearray(b"a,1\n"), ",", 2, {0: Field("a"), 1: Field("b", "count")})


def population(spc):
    spc.build("demo", 2020)


def the_rest(spc):
    spc("world", "--demo")
    compile_quick_reader()
    spc_assets.read(spc.build("demo", 2020, "--source", "prepared").path(".pb"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2) as pool:
        for job in [pool.submit(work, Direct(Path(folder, work.__name__))) for work in (population, the_rest)]:
            job.result()
