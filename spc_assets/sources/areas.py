"""What a user means by an area: a study area, districts, or a file of MSOA codes."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from spc_assets.schema.areas import Area, slug, standard_areas
from spc_assets.schema.errors import SpcError, some, suggest
from spc_assets.schema.geography import CODE_PATTERN
from spc_assets.sources.head import plain
from spc_assets.sources.opening import read_text
from spc_assets.storage.cache import digest

NATIONS = {
    "england": ["England"],
    "wales": ["Wales"],
    "scotland": ["Scotland"],
    "englandwales": ["England", "Wales"],
    "gb": ["England", "Wales", "Scotland"],
}
_NORTHERN_IRELAND = (
    "Northern Ireland is not covered: its census has other tables and zones. Choose an area in Great Britain."
)
_LONGEST_NAME = 60


def read_area_file(path: Path) -> list[str]:
    """MSOA codes, one to a line. Quotes, blank lines, comments, a header and further columns are passed over."""
    codes: list[str] = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        found = re.findall(rf"(?<![A-Z0-9]){CODE_PATTERN}(?![A-Z0-9])", line.partition("#")[0].upper())
        msoas = [code for code in found if code[1:3] == "02"]
        if not msoas and (found or re.match(r"\W*[A-Z]?\d{5,}", line.upper())):
            raise SpcError(
                f"{path}, line {number}: {line.strip()[:40]!r} is not an MSOA code, such as E02005243. Correct it."
            )
        codes += msoas
    if not codes:
        raise SpcError(f"{path} lists no MSOA. Put one 2011 code on each line, such as E02005243.")
    return sorted(set(codes))


def check_msoas(codes: list[str], lookup: pd.DataFrame, place: str) -> None:
    if unknown := sorted(set(codes) - set(lookup["msoa_code"].cat.categories)):
        if unknown[0].startswith("N"):
            raise SpcError(f"{place}: {_NORTHERN_IRELAND}")
        raise SpcError(
            f"{place}: the lookup has no 2011 MSOA {some(unknown)}. If these are 2021 codes, convert them with the "
            "ONS lookup from MSOA (2011) to MSOA (2021)."
        )


def districts(lookup: pd.DataFrame) -> pd.DataFrame:
    """One row per district: its code, name, slug, country and number of MSOAs."""
    table = lookup.drop_duplicates("msoa_code").groupby("lad_code", observed=True)
    table = table.agg(name=("lad_name", "first"), country=("country", "first"), msoas=("msoa_code", "size"))
    return table.assign(slug=[slug(name) for name in table["name"]]).reset_index()


def _part(
    text: str, known: Mapping[str, Area], lookup: pd.DataFrame, changed: Mapping[str, list[str]]
) -> tuple[str, pd.Series] | None:
    """A name's slug, and the lookup's rows that it covers."""
    code, name = text.strip().upper(), slug(text)
    if area := known.get(name):
        return name, lookup["county"].isin(area.counties) | lookup["msoa_code"].isin(area.msoas)
    if plain(text) in NATIONS:
        return plain(text), lookup["country"].isin(NATIONS[plain(text)])
    table = districts(lookup)
    short = [slug(re.sub(r", (City|County) of$", "", full)) for full in table["name"]]
    match = table[(table["lad_code"] == code) | (table["slug"] == name) | (pd.Series(short) == name)]
    if len(match):
        return match["slug"].iloc[0], lookup["lad_code"] == match["lad_code"].iloc[0]
    if code in changed:
        return name, lookup["msoa_code"].isin(changed[code])
    if code in lookup["msoa_code"].cat.categories:
        return name, lookup["msoa_code"] == code
    return None


def _unknown(text: str, known: Mapping[str, Area], lookup: pd.DataFrame) -> SpcError:
    code = text.strip().upper()
    if re.fullmatch(r"N\d{8}|95\w\w|UK|NI|BELFAST|NORTHERN.?IRELAND", code):
        return SpcError(f"{text}: {_NORTHERN_IRELAND}")
    if re.fullmatch(r"[EWS]02\d{6}", code):
        check_msoas([code], lookup, text)
    near = suggest(slug(text), [*known, *districts(lookup)["slug"]])
    return SpcError(
        f"{text!r} is not a study area, a district or a file.{near} Districts are those of 2020, so one that was "
        "merged or renamed goes by its 2020 name. `spc areas search WORD` lists them."
    )


def _custom(name: str, rows: pd.DataFrame) -> Area:
    countries = rows["country"].unique().tolist()
    msoas = tuple(sorted(rows["msoa_code"].unique()))
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 9]}-{digest(msoas)[:8]}"
    return Area(name, name, slug(countries[0]).title() if len(countries) == 1 else "special", msoas=msoas)


def resolve_area(
    text: str,
    known: Mapping[str, Area],
    load_lookup: Callable[[], pd.DataFrame],
    load_changed: Callable[[], Mapping[str, list[str]]] = dict,
    *,
    name: str = "",
) -> Area:
    """The area, named `name` if that is given. `load_changed` gives the MSOAs of district codes of other years."""
    path = Path(text)
    if not name and (area := known.get(text) or (None if path.is_file() else known.get(slug(text)))):
        return area
    if not path.is_file() and (path.suffix.lower() in (".txt", ".csv") or "/" in text):
        raise SpcError(f"There is no file {path.absolute()}. Check the path, or give an area's name.")
    lookup = load_lookup()
    if path.is_file():
        codes = read_area_file(path)
        check_msoas(codes, lookup, str(path))
        default, inside = slug(path.name.partition(".")[0]), lookup["msoa_code"].isin(codes)
    else:
        parts, pieces = [], [piece for piece in text.split(",") if piece.strip()] or [text]
        while pieces:
            # A few districts have a comma in their name, as in "Bristol, City of".
            for length in range(min(3, len(pieces)), 0, -1):
                if found := _part(",".join(pieces[:length]), known if length == 1 else {}, lookup, {}):
                    break
            found = found or _part(pieces[0], known, lookup, load_changed())
            if not found:
                raise _unknown(pieces[0], known, lookup)
            parts.append(found)
            del pieces[:length]
        default = "_".join(part for part, _ in parts)
        inside = pd.concat([rows for _, rows in parts], axis=1).any(axis=1)
    key = slug(name) or default or "area"
    if standard := standard_areas().get(key):
        if inside.equals(lookup["county"].isin(standard.counties)):
            return standard
        if name:
            raise SpcError(f"{key} is a standard area. Choose another name.")
        key += "-custom"
    return _custom(key, lookup[inside])
