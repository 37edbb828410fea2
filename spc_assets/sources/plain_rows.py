"""Splits lines and reads their numbers in one pass, if a program wrote them: the quick way through a large file.

It gives up at anything that `tables` would have to mend, leave out or refuse, so both ways give the same table.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from spc_assets.engine.addresses import item
from spc_assets.engine.jit import inline_kernel, kernel, tight_kernel
from spc_assets.sources.head import Field

_SKIP, _TEXT, _COUNT, _INTEGER, _NUMBER = range(5)
_BLANKS = 8
_KINDS = {"count": _COUNT, "integer": _INTEGER, "number": _NUMBER}
_LF, _CR, _SPACE, _QUOTE, _PLUS, _MINUS, _POINT, _ZERO, _N, _A, _E = b'\n\r "+-.0NAe'
_LOWER_CASE = 32
_EXACT_DIGITS = 15
_POWERS = np.array([float(10**power) for power in range(23)])
"""These, and numbers of up to 15 digits, are exact as floats. So one division rounds correctly (Clinger, 1990)."""
# Positions are unsigned, or numba would test each for wrapping round.
_ONE, _TWO, _WORD = np.uint64(1), np.uint64(2), np.uint64(8)


@inline_kernel
def _digits(text: np.ndarray, at: np.uint64, value: int) -> tuple[np.uint64, int]:
    while np.uint8(text[at] - _ZERO) < 10:
        value = value * 10 + int(np.int64(text[at])) - _ZERO
        at += _ONE
    return at, value


@inline_kernel
def _decimal(text: np.ndarray, at: np.uint64, mantissa: int, digits: int) -> tuple[np.uint64, float]:
    """The rest of a number after its whole part: where it ends, and its value. NaN if that would not be exact."""
    power = 0
    if text[at] == _POINT:
        first = at + _ONE
        at, mantissa = _digits(text, first, mantissa)
        power -= int(np.int64(at - first))
        digits -= power
    if text[at] | _LOWER_CASE == _E:
        is_negative = text[at + _ONE] == _MINUS
        first = at + (_TWO if is_negative or text[at + _ONE] == _PLUS else _ONE)
        at, exponent = _digits(text, first, 0)
        if at == first or at - first > 3:
            return at, np.nan
        power += -exponent if is_negative else exponent
    if digits > 18 or mantissa >= 10**_EXACT_DIGITS or abs(power) >= len(_POWERS):
        return at, np.nan
    return at, mantissa / _POWERS[-power] if power < 0 else mantissa * _POWERS[power]


@tight_kernel
def _count_lines(text: np.ndarray) -> int:
    lines = 0
    for first in range(0, len(text), 1 << 20):
        run, ends = text[first : first + (1 << 20)], np.int32(0)  # A narrow sum takes more bytes at a time.
        for i in range(len(run)):
            ends = np.int32(ends + np.int32(run[i] == _LF))
        lines += int(ends)
    return lines


@inline_kernel
def _skip_text(text: np.ndarray, at: np.uint64, delimiter: int) -> np.uint64:
    """To the next delimiter, quote or end of line."""
    while True:
        while text[at] > _QUOTE and text[at] != delimiter:
            at += _ONE
        if text[at] == delimiter or text[at] == _QUOTE or text[at] == _LF or text[at] == _CR:
            return at
        at += _ONE


@tight_kernel
def _scan(
    text: np.ndarray, delimiter: int, lines: int, plan: np.ndarray, cells: np.ndarray, inexact: np.ndarray
) -> int:
    """Fills `cells`, and lists the numbers that need a full parser. Returns how many those are, or -1 to give up.

    plan: for each column, its first place in `cells` << 8, plus its kind, plus _BLANKS if it may be blank.
    cells: each an integer, the bits of a float, or a span of the text as start << 32 | stop.
    """
    floats, at, listed, last = cells.view(np.float64), np.uint64(0), 0, len(plan) - 1
    for line in range(lines):
        filled = 0  # A number, or two texts, make it a row of data for certain.
        for column in range(len(plan)):
            kind, blanks, cell = plan[column] & 7, plan[column] & _BLANKS, np.uint64((plan[column] >> 8) + line)
            start, digit = at, np.uint8(text[at] - _ZERO)
            if kind > _TEXT and digit < 10 and text[at + _ONE] == delimiter and column < last:
                # Most cells of the largest files are one digit.
                if kind == _NUMBER or blanks:
                    floats[cell] = digit
                else:
                    cells[cell] = digit
                filled, at = 2, at + _TWO
                continue
            if kind <= _TEXT:
                is_quoted = text[at] == _QUOTE
                start = at + np.uint64(is_quoted)
                at = _skip_text(text, start, _QUOTE if is_quoted else delimiter)
                if kind == _TEXT:
                    cells[cell] = start << np.uint64(32) | at
                    filled += int(at > start and _SPACE < text[start] < 128)
                if is_quoted:
                    if text[at] != _QUOTE:
                        return -1
                    at += _ONE
            else:
                is_negative = kind != _COUNT and text[at] == _MINUS
                first = at + np.uint64(is_negative)
                at, whole = _digits(text, first, 0)
                digits = int(np.int64(at - first))
                filled += 2 * (digits > 0)
                if digits == 0:
                    if is_negative or not blanks:
                        return -1
                    floats[cell] = np.nan
                    at += _TWO if text[at] == _N and text[at + _ONE] == _A else np.uint64(0)
                elif kind == _NUMBER:
                    at, value = _decimal(text, at, whole, digits)
                    floats[cell] = -value if is_negative else value
                    if np.isnan(value):
                        inexact[listed, 0], inexact[listed, 1] = cell, start << np.uint64(32) | at
                        listed += 1
                elif digits > _EXACT_DIGITS:
                    return -1
                elif blanks:
                    floats[cell] = -whole if is_negative else whole
                else:
                    cells[cell] = -whole if is_negative else whole
            if column == last:
                at += np.uint64(text[at] == _CR)
                if text[at] != _LF or filled < 2:
                    return -1
            elif text[at] != delimiter:
                return -1
            at += _ONE
    return listed


@kernel
def _runs(text: np.ndarray, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which run of equal texts each span is in, and the runs' texts as offsets and bytes."""
    size = 0
    for span in spans:
        size += (span & 0xFFFFFFFF) - (span >> 32)
    run, bounds, data = np.empty(len(spans), np.int32), np.zeros(len(spans) + 1, np.int32), np.empty(size, np.uint8)
    count, before, end = 0, np.uint64(0), np.uint64(0)
    for row in range(len(spans)):
        start = np.uint64(spans[row] >> 32)
        length, same = np.uint64(spans[row] & 0xFFFFFFFF) - start, np.uint64(0)
        if length == end - before:
            one, other = np.int64(text.ctypes.data + start), np.int64(data.ctypes.data + before)
            while same + _WORD <= length and item(one + np.int64(same), 0, np.int64) == item(
                other + np.int64(same), 0, np.int64
            ):
                same += _WORD
            while same < length and text[start + same] == data[before + same]:
                same += _ONE
        if row == 0 or same != length or length != end - before:
            for i in range(length):
                data[end + np.uint64(i)] = text[start + np.uint64(i)]
            count, before, end = count + 1, end, end + length
            bounds[count] = end
        run[row] = count - 1
    return run, bounds[: count + 1], data[:end]


def _texts(text: np.ndarray, spans: np.ndarray) -> Any:
    run, bounds, data = _runs(text, np.ascontiguousarray(spans))
    runs = pa.StringArray.from_buffers(len(bounds) - 1, pa.py_buffer(bounds), pa.py_buffer(data))
    return pa.DictionaryArray.from_arrays(run, runs, safe=False)


def split_plain(piece: bytearray, delimiter: str, width: int, fields: Mapping[int, Field]) -> Any | None:
    """The fields at these positions: numbers as such, and text as dictionaries. None unless every line is plain."""
    if not piece.endswith(b"\n") or b"total" in piece[piece.rfind(b"\n", 0, -1) + 1 :].lower():
        return None
    text = np.frombuffer(piece, np.uint8)
    if not (lines := _count_lines(text)) * width <= len(text) < 2**31:
        return None
    plan, cells = np.zeros(width, np.int64), np.empty((len(fields), lines), np.int64)
    for slot, (position, field) in enumerate(fields.items()):
        plan[position] = (slot * lines << 8) + _KINDS.get(field.kind, _TEXT) + _BLANKS * field.blanks
    inexact = np.empty((lines * sum(field.kind == "number" for field in fields.values()), 2), np.int64)
    if (listed := _scan(text, ord(delimiter), lines, plan, cells.ravel(), inexact)) < 0:
        return None
    if listed:
        try:
            values = _texts(text, inexact[:listed, 1]).dictionary_decode().cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            return None
        if np.isinf(values).any():
            return None
        cells.view(np.float64).ravel()[inexact[:listed, 0]] = values
    columns = {}
    for (position, field), own in zip(fields.items(), cells, strict=True):
        if field.kind in _KINDS:
            columns[str(position)] = pa.array(own.view(np.float64) if field.blanks or field.kind == "number" else own)
        else:
            columns[str(position)] = _texts(text, own)
    return pa.record_batch(columns)
