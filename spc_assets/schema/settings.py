"""The settings, with their types and limits. The defaults are in `config/settings.yaml`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from spc_assets.schema.bundled import config
from spc_assets.schema.errors import SpcError, suggest

OutputFormat = Literal["protobuf", "parquet"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class CensusSettings(Section):
    leave_out: list[str] = Field(description="Census tables not to use, such as KS105EW.")
    borrow_priors: bool = Field(description="Take associations from other areas' cross-tabulations in the inputs.")


class DwellingSettings(Section):
    engine: Literal["numba", "humanleague"] = Field(description="humanleague is the slow reference.")


class HouseholdSettings(Section):
    same_sex_share: float = Field(ge=0, le=1, description="The share of couples who are of one sex.")
    sweeps: int = Field(ge=0, le=1000, description="Rounds of swaps between homes. More give closer ties, slowly.")


class CommutingSettings(Section):
    min_distance_km: float = Field(gt=0, description="A shorter trip counts as this long.")


class VenueFlowSettings(Section):
    decay_per_minute: float = Field(gt=0, le=5, description="How fast a venue's pull falls with travel time.")
    speed_km_per_hour: float = Field(gt=0, description="Turns straight-line distance into travel time.")


class Settings(Section):
    years: list[Annotated[int, Field(ge=1900, le=2200)]] = Field(
        min_length=1, description="The years that are partitions. Read when the definitions load."
    )
    source: Literal["auto", "census", "prepared"] = Field(
        description="auto is census if the inputs hold census tables for the area, else prepared."
    )
    output_formats: list[OutputFormat] = Field(description="The files to write.")
    rng_seed: int = Field(ge=0, lt=2**64, description="The same seed and inputs give the same bytes.")
    threads: int = Field(ge=0, le=1024, description="0 uses every core. It never changes a result.")
    census: CensusSettings
    dwellings: DwellingSettings
    households: HouseholdSettings
    commuting: CommutingSettings
    venue_flows: VenueFlowSettings


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        if isinstance(result.get(key), Mapping) and (value is None or isinstance(value, Mapping)):
            value = merged(result[key], value or {})
        result[key] = value
    return result


def _explain(problem: Any) -> str:
    path = ".".join(map(str, problem["loc"]))
    if problem["type"] not in ("extra_forbidden", "invalid_key"):
        return f"{path} is {problem['input']!r}. {problem['msg']}."
    known: Any = config("settings")
    for key in problem["loc"][:-1]:
        known = known[key]
    return f"{path} is not a setting.{suggest(str(problem['loc'][-1]), known) or ' Remove it.'}"


def make_settings(changes: Mapping[str, Any] | None = None, *, place: str = "The settings") -> Settings:
    """The defaults, with changes.

    >>> make_settings({"households": {"sweeps": 9}}).households.sweeps
    9
    """
    values = merged(config("settings"), changes or {})
    try:
        return Settings(**{str(key): value for key, value in values.items()})
    except ValidationError as error:
        raise SpcError(f"{place}: " + " ".join(map(_explain, error.errors()))) from None
