"""Fills an HDF5 file's datasets of variable-length text, which the library is slow to do.

Such a dataset holds references into the file's global heaps. These are added at the end of the closed file, laid out
as in the HDF5 File Format Specification, sections II.A (superblock version 0) and III.E (global heap).
"""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from spc_assets.engine.addresses import copy_into
from spc_assets.engine.jit import tight_kernel
from spc_assets.engine.parallel import ordered_map
from spc_assets.outputs.world_text import Text

_SUPERBLOCK = b"\x89HDF\r\n\x1a\n" + bytes([0, 0, 0, 0, 0, 8, 8])
"""Version 0, with addresses and lengths of 8 bytes."""
_END_OF_FILE_AT = 40
_REFERENCE = np.dtype([("length", "<u4"), ("heap", "<u8"), ("index", "<u4")])
_SIGNATURE = int.from_bytes(b"GCOL\x01", "little")
_FEWEST_WORDS, _USUAL_WORDS, _HEAD_WORDS = 512, 8192, 2
"""A word is 8 bytes. A heap has a head, and so has each text in it."""
_ROWS = 1 << 17


def reserve(file: Any, name: str, rows: int) -> int | None:
    """Makes the dataset, and returns where its references go; None if it is empty."""
    import h5py

    options = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    options.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    dataset = file.create_dataset(name, (rows,), h5py.string_dtype(), dcpl=options)
    return int(dataset.id.get_offset()) if rows else None


@tight_kernel
def _pack(
    text: int, starts: np.ndarray, lengths: np.ndarray, out: np.ndarray, heaps: np.ndarray, indexes: np.ndarray
) -> int:
    """Fills zeroed bytes with heaps. Gives each text's heap and its number there, and returns the bytes used."""
    words, row, at = out.view(np.int64), 0, 0
    while row < len(starts):
        heap, index = at, 0
        at += _HEAD_WORDS
        while row < len(starts) and at - heap < _USUAL_WORDS:
            index += 1
            words[at], words[at + 1], heaps[row], indexes[row] = index, lengths[row], 8 * heap, index
            copy_into(out, 8 * (at + _HEAD_WORDS), text + starts[row], lengths[row])
            at += _HEAD_WORDS + (lengths[row] + 7) // 8
            row += 1
        if at - heap < _FEWEST_WORDS:
            # Object 0 is the free space, its own head included.
            free = max(heap + _FEWEST_WORDS - at, _HEAD_WORDS)
            words[at + 1] = 8 * free
            at += free
        words[heap], words[heap + 1] = _SIGNATURE, 8 * (at - heap)
    return 8 * at


def _piece(job: tuple[int, Text]) -> tuple[int, np.ndarray, np.ndarray]:
    """Where its references go, those as if the heaps began the file, and the heaps."""
    place, text = job
    data, starts, lengths = text.spans()
    words = int(((lengths + 7) // 8).sum()) + _HEAD_WORDS * len(lengths)
    out = np.zeros(8 * (words + _HEAD_WORDS * (words // _FEWEST_WORDS + 2) + _FEWEST_WORDS), np.uint8)
    heaps, indexes = np.empty((2, len(lengths)), np.int64)
    used = _pack(data.address, starts, lengths, out, heaps, indexes)
    references = np.empty(len(lengths), _REFERENCE)
    references["length"], references["heap"], references["index"] = lengths, heaps, indexes
    return place, references, out[:used]


def fill(path: Path, texts: Iterable[tuple[int, Text]]) -> None:
    """Each text goes with the place that `reserve` gave."""
    jobs = (
        (place + first * _REFERENCE.itemsize, text._replace(rows=text.rows[first : first + _ROWS]))
        for place, text in texts
        for first in range(0, len(text.rows), _ROWS)
    )
    with path.open("r+b") as file:
        if file.read(len(_SUPERBLOCK)) != _SUPERBLOCK:
            raise ValueError(f"{path} was not written in HDF5's earliest format")
        for place, references, heaps in ordered_map(_piece, jobs):
            references["heap"] += file.seek(0, os.SEEK_END)
            file.write(heaps.data)
            file.seek(place)
            file.write(references.data)
        end = file.seek(0, os.SEEK_END)
        file.seek(_END_OF_FILE_AT)
        file.write(end.to_bytes(8, "little"))
