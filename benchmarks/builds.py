"""Whole builds of real areas from a cold cache, stage by stage, beside the floor: the time just to write the bytes."""

import shutil
from pathlib import Path

import spc_assets
from benchmarks.measure import print_stages, spc, timed, write_floor

BUILDS = [
    ("rutland", 2011, "protobuf"),
    ("tower-hamlets", 2011, "protobuf,parquet"),
    ("leeds", 2011, "protobuf"),
    ("greater-london", 2011, "protobuf"),
    ("greater-london", 2020, "protobuf"),
]


def _read(path: Path) -> str:
    seconds, people = timed(lambda: len(spc_assets.read(path).people))
    return f"\n  read      {seconds:6.1f} s for {people:,} people"


def run(inputs: Path, scratch: Path) -> None:
    # So that every kernel is compiled before the clock starts.
    spc("build", "rutland", "--inputs", inputs, "--data-dir", scratch / "warm", "--output-formats", "protobuf,parquet")
    print(f"spc --help                {min(spc('--help').seconds for _ in range(3)):6.2f} s")
    runs = {}
    for area, year, formats in BUILDS:
        command = (
            "build",
            area,
            "--year",
            year,
            "--output-formats",
            formats,
            "--inputs",
            inputs,
            "--data-dir",
            scratch / "data",
        )
        cold = spc(*command)
        people, size = cold.manifest["totals"]["people"], sum(file["bytes"] for file in cold.manifest["files"])
        unchanged = spc(*command)
        files = {file["file"].removeprefix(area): file["bytes"] for file in cold.manifest["files"]}
        opened = _read(next(scratch.glob("data/output/*/*/*.pb"))) if (area, year) == ("greater-london", 2011) else ""
        shutil.rmtree(scratch / "data")
        print(f"{area} {year}: {people:,} people, {size / 2**20:,.0f} MiB of {formats}")
        print(
            f"  cold      {cold}\n  unchanged {unchanged}\n  floor     {write_floor(size, scratch):6.1f} s", flush=True
        )
        if people > 5e6:
            print(f"  report    {files['_report.html'] / 1e6:6.1f} MB{opened}")
            print_stages(cold)
        runs[area, year] = people, cold
    base_people, base = runs["rutland", 2011]
    for area in ("leeds", "greater-london"):
        people, cold = runs[area, 2011]
        seconds, mib = (
            (mine - theirs) / (people - base_people)
            for mine, theirs in ((cold.seconds, base.seconds), (cold.peak_mib, base.peak_mib))
        )
        print(
            f"{area}, for each person beyond Rutland's build: {seconds * 1e6:.1f} microseconds, {mib * 2**20:.0f} bytes"
        )
