"""The prepared source, on generated files of West Yorkshire's size. The floor is the time to gunzip its people."""

import gzip
from pathlib import Path

from benchmarks.measure import print_stages, quickest, spc, timed
from spc_assets.demo import open_data, spc_files
from spc_assets.demo.county import County

# The shapes of QUANT's matrices.
_ORIGINS, _VENUES = 8436, (14228, 18742, 3601)


def _add_the_rest_of_britain(boundaries: Path) -> None:
    own = boundaries.read_text().partition('"features": [')[2].rpartition("]")[0]
    others = [own.replace('"E029', '"S029')] * (_ORIGINS // own.count('"MSOA11CD"') - 1)
    boundaries.write_text(f'{{"type": "FeatureCollection", "features": [{", ".join([own, *others])}]}}')


def generate(folder: Path, msoas: int, *, full_size: bool) -> Path:
    """Writes the inputs, and returns the area's file."""
    county = County(msoas=msoas, households_per_oa=135)
    open_data.write_geography(county, folder, vertices_per_side=180 if full_size else 1)
    if full_size:
        _add_the_rest_of_britain(next(folder.rglob("*.geojson")))
    spc_files.write_populations(county, folder, years=[2020])
    spc_files.write_registry(county, folder, elsewhere=2_900_000 if full_size else 50)
    spc_files.write_quant(
        county, folder, **({"origins": _ORIGINS, "venues": _VENUES} if full_size else {}), packed=False
    )
    spc_files.write_diaries(county, folder, copies=15, every_profile=True)
    spc_files.write_mobility(county, folder)
    spc_files.write_buildings(county, folder, per_msoa=2000 if full_size else 10)
    (folder / "generated.txt").write_text("\n".join(county.zones["msoa_code"].unique()))
    return folder / "generated.txt"


def run(inputs: Path | None, scratch: Path) -> None:
    spc("build", "demo", "--source", "prepared", "--data-dir", scratch / "warm")
    area = generate(scratch / "inputs", 299, full_size=True)
    cold = quickest(2, scratch / "data", area, "--inputs", scratch / "inputs")
    size = sum(file["bytes"] for file in cold.manifest["files"])
    print(f"{cold.manifest['totals']['people']:,} people, {size / 2**20:,.0f} MiB written\n  cold      {cold}")
    print_stages(cold)

    def gunzip() -> None:
        with gzip.open(next((scratch / "inputs").rglob("pop_*.gz"))) as stream:
            while stream.read(1 << 23):
                pass

    print(f"  floor     {timed(gunzip)[0]:6.1f} s")
