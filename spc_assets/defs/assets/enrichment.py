"""From people in households to the whole person."""

from spc_assets.analysis import checks
from spc_assets.defs.cached import cached_asset
from spc_assets.enrichment.assemble import assemble_households, assemble_people
from spc_assets.enrichment.diaries import match_diaries
from spc_assets.enrichment.lockdown import lockdown_series
from spc_assets.enrichment.prepared import prepared_households, prepared_people
from spc_assets.enrichment.work import assign_work
from spc_assets.schema import product_tables as tables
from spc_assets.schema.controls import Controls
from spc_assets.schema.geography import Geography
from spc_assets.schema.product import Product


@cached_asset(group="enrichment", schema=tables.WORK, only="census")
def work(controls: Controls, households: Product, geography: Geography, seed: int) -> Product:
    """One row per person, with economic status and industry."""
    return assign_work(controls, households, geography, seed=seed)


@cached_asset(group="enrichment", schema=tables.ENRICHED_HOUSEHOLDS)
def enriched_households(county_populations: Product, dwellings: Product, geography: Geography) -> Product:
    """One row per household or lived-in establishment, in SPC's codes, from either source."""
    if len(county_populations):
        return prepared_households(county_populations, geography)
    return assemble_households(dwellings, geography)


@cached_asset(group="enrichment", schema=tables.ENRICHED_PEOPLE, checks=[checks.members_match_households])
def enriched_people(
    county_populations: Product, households: Product, work: Product, enriched_households: Product, true_ages: bool
) -> Product:
    """One row per person with all their attributes, in SPC's codes, from either source."""
    if len(county_populations):
        return prepared_people(county_populations, enriched_households, true_ages=true_ages)
    return assemble_people(households, work, enriched_households)


@cached_asset(group="enrichment", schema=tables.LOCKDOWN)
def lockdown(mobility: Product) -> Product:
    """One row per day of the pandemic: the area's time at home, against the usual."""
    return lockdown_series(mobility)


@cached_asset(group="enrichment", schema=tables.DIARY_MATCHES)
def diary_matches(enriched_people: Product, time_use_diaries: Product) -> Product:
    """One row per diary that suits each profile of person."""
    return match_diaries(enriched_people, time_use_diaries)
