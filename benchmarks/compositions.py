"""Eight million generated rows of CT1088, aggregated to MSOAs by the whole command, beside plain pandas."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv as arrow_csv

from benchmarks.measure import quickest, timed

_ROWS, _OUTPUT_AREAS, _BANDS = 8_000_000, 181_408, 9
_SIZES = [0.15, 0.3, 0.22, 0.2, 0.09, 0.04]
_CLASSES = {"0,20,70": [range(2), range(2, 7), range(7, 9)], "0,10,20,30,40,50,60,70,80": [[n] for n in range(9)]}


def generate(path: Path) -> None:
    rng, oa = np.random.default_rng(0), np.arange(_ROWS) * _OUTPUT_AREAS // _ROWS
    columns = [pa.repeat("E92000001", _ROWS)]
    for prefix, width in (("E07", 525), ("E02", 25), ("E01", 5), ("E00", 1)):
        columns.append(pa.array([f"{prefix}{n:06}" for n in range(_OUTPUT_AREAS // width + 1)]).take(oa // width))
    columns += list(rng.multinomial(1 + rng.choice(6, _ROWS, p=_SIZES), [1 / _BANDS] * _BANDS).astype(np.int8).T)
    table = pa.table([*columns, rng.geometric(0.35, _ROWS)], list("abcdefghijklmno"))
    arrow_csv.write_csv(table, path, arrow_csv.WriteOptions(include_header=False, quoting_style="none"))


def _plain(path: Path, classes: list) -> pd.Series:
    table = pd.read_csv(path, header=None, usecols=[2, *range(5, 15)])
    return table[14].groupby([table[2], *(sum(table[5 + band] for band in bands) for bands in classes)]).sum()


def run(inputs: Path | None, scratch: Path) -> None:
    generate(path := scratch / "CT1088.csv")
    print(f"{_ROWS:,} rows, {path.stat().st_size >> 20} MiB")
    for ages, classes in _CLASSES.items():
        command = ("compositions", path, "--ages", ages, "--level", "msoa", "-o", scratch / "out.parquet")
        ours = quickest(3, scratch / "data", *command)
        seconds, plain = timed(lambda classes=classes: _plain(path, classes))
        assert np.array_equal(pd.read_parquet(scratch / "out.parquet")["households"], plain)
        print(
            f"{len(classes)} classes, {len(plain):,} rows out: {ours}; pandas, with no start-up or file {seconds:.1f} s"
        )
