"""The one-pass reader of large files gives what the careful reader does: the same table, or the same error."""

import random

import numpy as np
import pandas as pd
import pytest

from spc_assets.schema.errors import SpcError
from spc_assets.sources import plain_rows, splitting
from spc_assets.sources.head import Field
from spc_assets.sources.opening import read_text
from spc_assets.sources.tables import among, read_table

FIELDS = {
    "code": Field("code", "code"),
    "name": Field("name", repeats=True),
    "count": Field("count", "count"),
    "whole": Field("whole", "integer", blanks=True),
    "real": Field("real", "number"),
    "maybe": Field("maybe", "number", blanks=True),
}
HEADERS = ["unused", *FIELDS]
ODD_CELLS = [
    "",
    " ",
    "NA",
    "N",
    "-",
    "-3",
    "-0",
    "+4",
    "1.0",
    "1.",
    ".5",
    "1e",
    "1e5",
    "1E-400",
    "1e999",
    "1 000",
    "x y",
]
ODD_CELLS += ['"7"', '"a""b"', 'a"b', '"a\nb"', '"1,234"', "a\rb", "Total", "é", "\u200b", "nan", "9" * 25, "0x1"]


def real(rng):
    value = rng.uniform(-1, 1) * 10 ** rng.randint(-30, 30)
    return rng.choice([repr(value), f"{value:.15g}", f"{value:.3E}", f"{rng.uniform(0, 99):.{rng.randint(0, 14)}f}"])


def lines(rng, delimiter):
    for _ in range(120):
        yield [
            rng.choice(["", "u", f'"u{delimiter}v"']),
            rng.choice(["a", " b ", '"A"', "ab"]),
            rng.choice(["St Ives", "Ynys Môn", f'"Hull{delimiter} City of"', ""]),
            str(rng.randrange(10 ** rng.randint(1, 12))),
            rng.choice(["NA", "", "7", str(rng.randint(-999, 999))]),
            real(rng),
            rng.choice(["NA", "", "0", real(rng)]),
        ]


def outcome(path, fields, where):
    try:
        return read_table(path, fields, where=where)
    except SpcError as error:
        return str(error)


@pytest.mark.parametrize("seed", range(60))
def test_both_readers_agree(tmp_path, monkeypatch, seed):
    rng, quick, taken = random.Random(seed), plain_rows.split_plain, []
    delimiter, end = rng.choice(",\t;"), rng.choice(["\n", "\r\n"])
    rows = list(lines(rng, delimiter))
    if seed % 4:
        rng.choice(rows[60:])[rng.randrange(7)] = ODD_CELLS[seed % len(ODD_CELLS)]
    extra = [[""] * 7, ["", "A footer", *[""] * 5], ["Total", "", "", "9", "", "1", ""], ["1", "2"], []]
    rows[rng.randrange(60, 120) : 0] = extra[seed % 12 :][:1]
    (path := tmp_path / "table.csv").write_bytes(
        "".join(delimiter.join(row) + end for row in [HEADERS, *rows]).encode()
    )
    fields = FIELDS if seed % 7 else {name: FIELDS[name] for name in ("code", "name")}
    where = ("code", among(["A", "B"])) if seed % 3 == 0 else None
    monkeypatch.setattr(splitting, "_BLOCK_BYTES", 900)
    monkeypatch.setattr(plain_rows, "split_plain", lambda *args: taken.append(block := quick(*args)) or block)
    ours = outcome(path, fields, where)
    assert fields is not FIELDS or any(block is not None for block in taken)
    monkeypatch.setattr(plain_rows, "split_plain", lambda *_: None)
    if isinstance(careful := outcome(path, fields, where), str):
        assert ours == careful
    else:
        pd.testing.assert_frame_equal(ours, careful, check_exact=True)


def test_numbers_are_rounded_as_python_rounds_them():
    rng = random.Random(0)
    texts = [real(rng) for _ in range(20_000)]
    block = plain_rows.split_plain(bytearray("\n".join([*texts, ""]).encode()), ",", 1, {0: FIELDS["real"]})
    assert np.array_equal(block["0"], list(map(float, texts)))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_a_few_accents_in_a_long_file_are_found_wherever_they_fall(tmp_path, encoding):
    rng = random.Random(0)
    text = "".join(f"{n},{'Ynys Môn' if rng.random() < 1e-4 else 'Kent'}\n" for n in range(250_000)) + "é"
    (path := tmp_path / "long.csv").write_bytes(text.encode(encoding))
    assert text.count("ô") > 9 and read_text(path) == text
