"""Tells, without parsing it, that a census file is about other places."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from spc_assets.sources.opening import read_bytes

_ZEROS = np.uint64(int.from_bytes(b"0" * 8))
_HIGH_HALVES = np.uint64(int.from_bytes(b"\xf0" * 8))


def _numbers_of_codes(text: bytes) -> np.ndarray:
    """The eight digits after any letter, each as one integer."""
    if len(text) < 9:
        return np.zeros(0, np.uint64)
    characters = np.frombuffer(text, np.uint8)
    starts = np.flatnonzero((characters[:-8] >= ord("A")) & (characters[1:-7] - np.uint8(ord("0")) < 10))
    numbers = np.ndarray(len(text) - 8, np.uint64, text, 1, (1,))[starts]
    return numbers[(numbers ^ _ZEROS) & _HIGH_HALVES == 0]


def about_other_places(paths: Iterable[Path], codes: Iterable[str]) -> Iterator[bool]:
    """For each file. One with no code at all, or that stops in the middle of a line, is left for the parser."""
    wanted = np.sort(_numbers_of_codes(" ".join(codes).encode()))
    for text in map(read_bytes, paths):
        found = _numbers_of_codes(text)
        is_whole = len(found) and len(wanted) and text.endswith(b"\n")
        yield bool(is_whole and (wanted.take(wanted.searchsorted(found), mode="clip") != found).all())
