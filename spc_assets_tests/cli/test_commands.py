import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pandas as pd
import pytest

from spc_assets_tests.support import Spc

ROOT = Path(__file__).resolve().parents[2]


def test_help_loads_no_heavy_library():
    code = "import sys, spc_assets.cli; print(*sorted({'pandas', 'numpy', 'dagster', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


def test_a_build_ends_with_times_totals_and_paths(demo):
    for text in ("an invented county", "Source: census", "synthesis", f"{len(demo.people):,} people", "demo.pb"):
        assert text in demo.output


def test_areas_are_listed_searched_and_added(real, tmp_path):
    assert len([line for line in real("areas").splitlines() if "yours" not in line]) == 75
    assert "district E08000035, 107 MSOAs" in real("areas", "search", "leed")
    assert "yours, 162 MSOAs" in real("areas", "add", "two cities", "Bristol, City of,E08000035")
    (tmp_path / "border.txt").write_text("MSOA11CD\nE02002905\nW02000097\n")
    assert real("areas", "add", tmp_path / "border.txt").split()[:2] == ["border", "special"]
    assert {"two-cities", "border"} <= {line.split()[0] for line in real("areas", "list").splitlines()}
    assert real("areas", "add", "E06000052").startswith("cornwall-custom")


@pytest.mark.parametrize(
    ("area", "message"),
    [
        ("tower-hamlet", "Did you mean tower-hamlets?"),
        ("N09000003", "Northern Ireland is not covered"),
        ("E02007001", "If these are 2021 codes"),
        ("lost.txt", "There is no file"),
        ("fife", "no census table that counts the households"),
    ],
)
def test_areas_that_cannot_be_built(real, area, message):
    assert message in real.fails("build", area, "--year", 2011)


@pytest.mark.parametrize(("resolution", "zones"), [("LA", 2), ("lad", 2), ("MSOA11", 6), ("LSOA", 24), ("OA11", 144)])
def test_households_at_each_resolution(demo, demo_inputs, tmp_path_factory, resolution, zones):
    spc = Spc(tmp_path_factory.getbasetemp() / "households", "--inputs", demo_inputs)
    assert "Consistency checks passed" in spc("households", "England", resolution)
    table = pd.read_csv(spc.data_dir / f"hh_England_{resolution}_2011.csv")
    assert (len(table), table["Area"].nunique()) == (len(demo.dwellings), zones)
    assert '"5": "Rented: Social rented"' in (spc.data_dir / f"hh_England_{resolution}_2011_metadata.json").read_text()


def lend_compiled_kernels(packages):
    """Saves minutes. Those of tally.py are left for the installed package to compile and keep."""
    for compiled in ROOT.glob("spc_assets/**/__pycache__/*.nb[ic]"):
        source = compiled.parent.with_name(compiled.name.partition(".")[0] + ".py")
        twin = packages / source.relative_to(ROOT)
        if source.name != "tally.py" and twin.exists() and twin.read_bytes() == source.read_bytes():
            shutil.copystat(source, twin)
            shutil.copy(compiled, packages / compiled.relative_to(ROOT))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_the_package_works_when_installed_from_git(tmp_path, demo):
    """pip builds a wheel from the last commit, so this tests the wheel too. Dependencies are this environment's."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv"], check=True)
    packages = next((tmp_path / "venv").glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python = tmp_path / "venv/bin/python"
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    subprocess.run([python, "-m", "pip", "install", *options, f"git+{ROOT.as_uri()}"], check=True, cwd=tmp_path)
    assert (packages / "spc_assets/_bundled/proto/synthpop.proto").exists()
    lend_compiled_kernels(packages)
    run = subprocess.run([tmp_path / "venv/bin/spc", "build", "demo"], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "data/output/special/2020/demo.pb").stat().st_size > 1e6
    assert list(packages.glob("spc_assets/engine/__pycache__/tally.*.nbi"))
