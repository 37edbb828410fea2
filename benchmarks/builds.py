"""Whole builds of real areas from a cold cache, stage by stage, beside the floor: the time just to write the bytes."""

import shutil
from pathlib import Path

import spc_assets
from benchmarks.measure import Run, print_stages, quickest, spc, timed, write_floor

# Area, year, formats and tries.
BUILDS = [
    ("rutland", 2011, "protobuf", 3),
    ("tower-hamlets", 2011, "protobuf,parquet", 2),
    ("leeds", 2011, "protobuf", 2),
    ("greater-london", 2011, "protobuf", 1),
    ("greater-london", 2020, "protobuf", 1),
]


def _measure(area: str, year: int, formats: str, tries: int, inputs: Path, data: Path) -> tuple[int, Run]:
    """Prints a build's figures. Returns its people and its quickest cold run."""
    command = ("build", area, "--year", year, "--output-formats", formats, "--inputs", inputs)
    cold, unchanged = quickest(tries, data, *command), spc(*command, "--data-dir", data)
    people = cold.manifest["totals"]["people"]
    sizes = {file["file"].removeprefix(area): file["bytes"] for file in cold.manifest["files"]}
    print(f"{area} {year}: {people:,} people, {sum(sizes.values()) / 2**20:,.0f} MiB of {formats}")
    print(f"  cold      {cold}\n  unchanged {unchanged}\n  report    {sizes['_report.html'] / 1e6:6.1f} MB")
    if people < 1e5:
        shutil.rmtree(data / "dagster")
        print(f"  Dagster's records alone, with every asset cached: {spc(*command, '--data-dir', data)}")
    if year == 2011:
        seconds, rows = timed(lambda: len(spc_assets.read(next(data.glob("output/*/*/*.pb"))).people))
        print(f"  read      {seconds:6.1f} s for {rows:,} people")
    shutil.rmtree(data)
    print(f"  floor     {write_floor(sum(sizes.values()), data.parent):6.1f} s", flush=True)
    if people > 5e6:
        print_stages(cold)
    return people, cold


def run(inputs: Path, scratch: Path) -> None:
    # So that every kernel is compiled before the clock starts.
    spc("build", "rutland", "--inputs", inputs, "--data-dir", scratch / "warm", "--output-formats", "protobuf,parquet")
    spc_assets.read(next(scratch.glob("warm/output/*/*/*.pb")))
    print(f"spc --help                {min(spc('--help').seconds for _ in range(3)):6.2f} s")
    runs = {build[:2]: _measure(*build, inputs, scratch / "data") for build in BUILDS}
    base_people, base = runs["rutland", 2011]
    for area in ("leeds", "greater-london"):
        people, cold = runs[area, 2011]
        micros, busy, size = (
            (getattr(cold, name) - getattr(base, name)) / (people - base_people) * scale
            for name, scale in (("seconds", 1e6), ("processor_seconds", 1e6), ("peak_mib", 2**20))
        )
        print(f"{area}, for each person beyond Rutland's build: {micros:.1f} microseconds, {size:.0f} bytes")
        print(f"  and {busy:.1f} microseconds of processor time, which overlapping work does not hide")
