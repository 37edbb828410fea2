"""Where people work, shop and go to school."""

from spc_assets.analysis import checks
from spc_assets.defs.cached import cached_asset
from spc_assets.mobility.commuting import commute_by_inverse_square
from spc_assets.mobility.venue_flows import build_venue_flows, list_venues
from spc_assets.mobility.workplaces import workplaces_from_jobs, workplaces_from_registry
from spc_assets.schema import product_tables as tables
from spc_assets.schema.geography import Geography
from spc_assets.schema.product import Product, absent
from spc_assets.schema.settings import CommutingSettings, VenueFlowSettings


@cached_asset(group="mobility", schema=tables.WORKPLACES)
def workplaces(
    business_registry: Product,
    job_counts: Product,
    enriched_people: Product,
    enriched_households: Product,
    geography: Geography,
    settings: CommutingSettings,
    seed: int,
) -> Product:
    """One row per workplace."""
    if settings.method == "none":
        return absent("Commuting is off.")
    if business_registry.notes.files:
        return workplaces_from_registry(business_registry, enriched_people, enriched_households, geography)
    return workplaces_from_jobs(job_counts, enriched_people, enriched_households, geography, seed=seed)


@cached_asset(group="mobility", schema=tables.COMMUTES, checks=[checks.workplaces_hold_their_workers])
def commutes(
    enriched_people: Product, enriched_households: Product, workplaces: Product, settings: CommutingSettings, seed: int
) -> Product:
    """One row per person, with their workplace if they have one."""
    return commute_by_inverse_square(enriched_people, enriched_households, workplaces, settings=settings, seed=seed)


@cached_asset(group="mobility", schema=tables.VENUE_FLOWS, checks=[checks.flows_sum_to_one])
def venue_flows(
    retail_points: Product,
    primary_schools: Product,
    secondary_schools: Product,
    quant_venues: Product,
    quant_flows: Product,
    geography: Geography,
    settings: VenueFlowSettings,
) -> Product:
    """One row per MSOA and each of its ten shops, five primary schools and five secondary schools."""
    lists = {"retail": retail_points, "primary_school": primary_schools, "secondary_school": secondary_schools}
    return build_venue_flows(lists, quant_venues, quant_flows, geography, settings=settings)


@cached_asset(group="mobility", schema=tables.VENUES)
def venues(venue_flows: Product, workplaces: Product) -> Product:
    """One row per shop, school and workplace of the output."""
    return list_venues(venue_flows, workplaces)
