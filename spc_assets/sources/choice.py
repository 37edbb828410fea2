"""Which source a build uses, and whether all that it needs is there, before any long work starts."""

import pandas as pd

from spc_assets.schema.areas import Area
from spc_assets.schema.bundled import config
from spc_assets.schema.errors import SpcError
from spc_assets.schema.product import Notes, Product
from spc_assets.sources.download.hosted import Fetcher
from spc_assets.sources.inputs import InputFile
from spc_assets.sources.prepared import find_population

_NO_CENSUS = "The inputs hold no census table that counts the households of this area, such as QS116EW or KS401EW."


def county_files(fetcher: Fetcher, lookup: pd.DataFrame, area: Area, year: int) -> list[InputFile]:
    """A file that is named after the area, as ours are, stands for those of its counties."""
    if area.name not in set(lookup["county"]) and (own := find_population(fetcher.inputs, area.name, year)):
        return own
    hosted = fetcher.populations(lookup, year)
    years = config("sources")["population_years"]
    if year not in years and not all(file.find(fetcher.inputs) for file in hosted):
        raise SpcError(
            f"There is no {hosted[0].path.rpartition('/')[2]} in {fetcher.inputs}, and SPC has prepared files only for "
            f"{', '.join(map(str, years))}. Choose one of those years, or use --source census."
        )
    return fetcher.get(*hosted, required=True)


def files_for_choice(
    fetcher: Fetcher, tables: Notes, lookup: pd.DataFrame, area: Area, year: int, asked: str
) -> list[InputFile]:
    """The county files, if the source is to be prepared; none for the census."""
    cover = tables.details.get("household_cover", 0)
    if asked == "spenser":
        return []
    if asked == "census" and not cover:
        raise SpcError(f"{_NO_CENSUS} Put the tables in {fetcher.inputs}, or use --source prepared.")
    if asked == "census" or cover == 1:
        return []
    try:
        return county_files(fetcher, lookup, area, year)
    except SpcError as error:
        # With some census tables, the user most likely meant them, and the next step says what they lack.
        if cover:
            return []
        raise SpcError(
            str(error) if asked == "prepared" else f"{_NO_CENSUS} Nor can SPC's prepared files be used:\n{error}"
        ) from None


def choose_source(files: list[InputFile], asked: str) -> Product:
    source = asked if asked != "auto" else "prepared" if files else "census"
    held = "no census tables for all of" if files else "census tables for"
    reason = "as asked" if asked != "auto" else f"the inputs hold {held} the area"
    return Product(
        pd.DataFrame([{"source": source, "reason": reason}]), Notes(details={"value": source, "reason": reason})
    )
