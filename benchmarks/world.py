"""Times `spc world` on the 200,000-person sample and on ten copies of it, beside a baseline.

python -m benchmarks.world [SAMPLE_FOLDER]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py
import pandas as pd

SAMPLE = Path(__file__).resolve().parents[2] / "shared" / "world-sample" / "benchmark-200k"
BARS = {1: "8 s, 700 MiB", 10: "45 s"}
_COPY_DEGREES = 0.25


def tile(sample: Path, folder: Path, copies: int) -> None:
    """The sample again and again, side by side in one region, with units, venues and lines of its own each time."""
    levels = pd.read_csv(sample / "geography/hierarchy.csv", dtype=str).iloc[:, :-1]
    units = set(levels.to_numpy().ravel())
    for path in sample.rglob("*.csv"):
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        own = [name for name in table if name in ("name", "line_id") or table[name].isin(units).all()]
        parts = [table.assign(**{name: table[name] + f"_{n}" for name in own}) for n in range(copies if own else 1)]
        for number, part in enumerate(parts):
            if "longitude" in part:
                part["longitude"] = part["longitude"].astype(float) + _COPY_DEGREES * number
        target = folder / path.relative_to(sample)
        target.parent.mkdir(parents=True, exist_ok=True)
        pd.concat(parts).to_csv(target, index=False)


def measure(*arguments: object) -> tuple[float, float, float]:
    """The seconds, CPU seconds and peak MiB of a whole Python process."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    assert process.stderr
    errors = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(errors.decode())
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def _row(name: str, figures: tuple[float, float, float], bar: str = "") -> None:
    print(f"{name:<44}{figures[0]:>8.1f}{figures[1]:>8.1f}{figures[2]:>8.0f}  {bar}", flush=True)


def main() -> None:
    sample = Path(sys.argv[1]) if len(sys.argv) > 1 and Path(sys.argv[1]).is_dir() else SAMPLE
    with tempfile.TemporaryDirectory(prefix="world-") as scratch:
        root, world = Path(scratch), ("-m", "spc_assets", "world")
        measure(*world, "--demo", "--data-dir", root / "compile")
        print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n{'':<44}{'s':>8}{'CPU s':>8}{'MiB':>8}  bar")
        _row("baseline: import the libraries", measure("-c", "import dagster, h5py, numba, pandas"))
        for copies, bar in BARS.items():
            inputs, data = sample if copies == 1 else root / "tiled", root / f"data{copies}"
            if copies > 1:
                tile(sample, inputs, copies)
            figures = measure(*world, "--inputs", inputs, "--data-dir", data)
            with h5py.File(data / "output/world/world_state.h5") as file:
                _row(f"{file.attrs['num_people']:,} people, empty data folder", figures, bar)
            _row("  again, cached", measure(*world, "--inputs", inputs, "--data-dir", data))


if __name__ == "__main__":
    main()
