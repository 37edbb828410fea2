"""Where people work, shop and go to school."""

import numpy as np

from spc_assets.analysis import charts, checks
from spc_assets.defs.cached import cached_asset
from spc_assets.mobility import commuting, job_market
from spc_assets.mobility.schools import assign_schools
from spc_assets.mobility.venue_flows import Travel, build_venue_flows, list_venues
from spc_assets.mobility.workplaces import build_employers, keep_in_output, spc_employers
from spc_assets.outputs.thumbnail import plots
from spc_assets.schema import product_tables as tables
from spc_assets.schema.controls import Controls
from spc_assets.schema.errors import SpcError
from spc_assets.schema.geography import Geography
from spc_assets.schema.product import Notes, Product, absent
from spc_assets.schema.settings import CommutingSettings, VenueFlowSettings

_BY_FLOWS = ("calibrated", "observed")


def method(settings: CommutingSettings, population_source: str, enriched_households: Product) -> str:
    """With no positions there can be no distances, so there is no commuting."""
    chosen = commuting.choose_method(settings, population_source)
    if chosen == "observed" and not settings.flows:
        raise SpcError(
            "The observed method needs an origin-destination table. Give one with --flows, or set commuting.flows."
        )
    return "unplaced" if chosen != "none" and np.isnan(enriched_households["longitude"]).any() else chosen


@cached_asset(group="mobility", schema=tables.WORK_PLACES, uses=[method])
def work_places(
    method: str,
    controls: Controls,
    enriched_people: Product,
    enriched_households: Product,
    work: Product,
    geography: Geography,
    seed: int,
) -> Product:
    """One row per person: whether they work at a fixed workplace, at home, or at no fixed place."""
    if method not in _BY_FLOWS:
        return absent(f"Not needed: the commuting method is {method}.")
    return commuting.choose_work_places(controls, enriched_people, enriched_households, work, geography, seed=seed)


@cached_asset(group="mobility", schema=tables.COMMUTING_ZONES, uses=[method])
def commuting_zones(
    method: str,
    national_zones: Product,
    job_counts: Product,
    retail_points: Product,
    observed_flows: Product,
    business_registry: Notes,
    work_places: Product,
    enriched_people: Product,
    enriched_households: Product,
    geography: Geography,
    settings: CommutingSettings,
) -> Product:
    """One row per MSOA within commuting reach, with its workers and its jobs."""
    if method in _BY_FLOWS:
        commuters, radius = (
            commuting.commuters_by_msoa(work_places, enriched_people, enriched_households, geography),
            settings.radius_km,
        )
    elif method == "spc" and not business_registry.files:
        commuters, radius = commuting.employees_by_msoa(enriched_people, enriched_households, geography), 0.0
    else:
        return absent(f"Not needed: the commuting method is {method}.")
    return job_market.find_zones(
        national_zones, job_counts, retail_points, observed_flows, commuters, geography, radius
    )


@cached_asset(group="mobility", schema=tables.PLANNED_FLOWS, uses=[method])
def planned_flows(
    method: str, commuting_zones: Product, observed_flows: Product, settings: CommutingSettings, seed: int
) -> Product:
    """One row per pair of MSOAs that someone is to commute between."""
    if method not in _BY_FLOWS:
        return absent(f"Not needed: the commuting method is {method}.")
    return job_market.plan_flows(commuting_zones, observed_flows, settings=settings, seed=seed)


@cached_asset(group="mobility", schema=tables.EMPLOYERS, uses=[method])
def employers(
    method: str,
    commuting_zones: Product,
    planned_flows: Product,
    business_registry: Product,
    job_counts: Product,
    business_counts: Product,
    enriched_people: Product,
    enriched_households: Product,
    geography: Geography,
    seed: int,
) -> Product:
    """One row per workplace that the area's people might work at."""
    if len(commuting_zones):
        return build_employers(
            commuting_zones, planned_flows, business_registry, job_counts, business_counts, geography, seed=seed
        )
    if method == "spc":
        return spc_employers(
            business_registry, commuting.employees_by_msoa(enriched_people, enriched_households, geography), geography
        )
    return absent(f"Not needed: the commuting method is {method}.")


@cached_asset(
    group="mobility",
    schema=tables.COMMUTES,
    uses=[method],
    checks=[checks.workplaces_hold_their_workers],
    measures=lambda product: plots(charts.commuting_distances(product["distance_km"])),
)
def commutes(
    method: str,
    work_places: Product,
    commuting_zones: Product,
    planned_flows: Product,
    employers: Product,
    controls: Controls,
    enriched_people: Product,
    enriched_households: Product,
    work: Product,
    geography: Geography,
    settings: CommutingSettings,
    seed: int,
) -> Product:
    """One row per person, with their workplace and their way of getting there, if they have them."""
    people = (enriched_people, enriched_households)
    if method == "spc":
        employer = commuting.employ_by_inverse_square(*people, employers, settings=settings, seed=seed)
    elif method in _BY_FLOWS:
        employer = commuting.employ_by_flows(
            work_places, *people, commuting_zones, planned_flows, employers, geography, seed=seed
        )
    else:
        return commuting.no_commutes(len(enriched_people), warn=method == "unplaced")
    return commuting.describe_commutes(
        employer, work_places, employers, controls, *people, work, geography, method=method, seed=seed
    )


@cached_asset(group="mobility", schema=tables.WORKPLACES)
def workplaces(employers: Product, commutes: Product) -> Product:
    """One row per workplace of the output: the area's own, then those outside it that its people work at."""
    return Product(employers.table[keep_in_output(employers, commutes["employer"])], employers.notes)


@cached_asset(group="mobility", schema=tables.COMMUTING_FLOWS)
def commuting_flows(
    commutes: Product, workplaces: Product, enriched_people: Product, enriched_households: Product, geography: Geography
) -> Product:
    """One row per home MSOA, workplace MSOA and mode."""
    if not len(workplaces):
        return absent("Nobody commutes.")
    return commuting.count_flows(commutes, workplaces, enriched_people, enriched_households, geography)


def venue_lists(retail_points: Product, primary_schools: Product, secondary_schools: Product) -> dict[str, Product]:
    return {"retail": retail_points, "primary_school": primary_schools, "secondary_school": secondary_schools}


@cached_asset(group="mobility", schema=tables.VENUE_FLOWS, uses=[venue_lists], checks=[checks.flows_sum_to_one])
def venue_flows(
    venue_lists: dict[str, Product],
    quant_venues: Product,
    quant_flows: Product,
    travel_times: Product,
    national_zones: Product,
    geography: Geography,
    settings: VenueFlowSettings,
) -> Product:
    """One row per MSOA and each of its ten shops, five primary schools and five secondary schools."""
    return build_venue_flows(
        venue_lists, quant_venues, quant_flows, Travel(geography, travel_times, national_zones, settings)
    )


@cached_asset(group="mobility", schema=tables.PUPILS, uses=[venue_lists])
def pupils(
    venue_lists: dict[str, Product],
    venue_flows: Product,
    enriched_people: Product,
    enriched_households: Product,
    geography: Geography,
    settings: VenueFlowSettings,
    seed: int,
) -> Product:
    """One row per person, with their school if they are aged 5 to 16."""
    return assign_schools(
        venue_lists, venue_flows, enriched_people, enriched_households, geography, settings=settings, seed=seed
    )


@cached_asset(group="mobility", schema=tables.VENUES, uses=[venue_lists])
def venues(venue_lists: dict[str, Product], venue_flows: Product, pupils: Product, workplaces: Product) -> Product:
    """One row per shop, school and workplace of the output."""
    return list_venues(venue_lists, venue_flows, pupils, workplaces)
