"""Every area of England and Wales for 2011, to Parquet, in one backfill. It needs about 40 GB of disk."""

from pathlib import Path

from benchmarks.measure import spc, write_floor


def run(inputs: Path, scratch: Path) -> None:
    places = ("--output-formats", "parquet", "--inputs", inputs, "--data-dir")
    spc("build", "rutland", *places, scratch / "warm")
    for label in ("cold", "unchanged"):
        done = spc("backfill", "--areas", "england,wales", "--years", 2011, *places, scratch / "data")
        print(f"{done.output if label == 'cold' else ''}{label:<10}{done.seconds:6.0f} s", flush=True)
    size = sum(path.stat().st_size for path in (scratch / "data/output").rglob("*") if path.is_file())
    print(f"floor     {write_floor(size, scratch):6.0f} s for {size / 2**30:.1f} GiB")
