"""`spc validate`: scores a population against data that it was not built from."""

from pathlib import Path
from typing import Any

import click

from spc_assets.cli import options


@click.command()
@click.argument("area")
@click.option(
    "--flows",
    "observed",
    required=True,
    type=click.Path(path_type=Path),
    help="Observed commuters between MSOAs, in the layout of WU03EW.",
)
@click.option(
    "--year",
    type=click.IntRange(1900, 2200),
    help="[default: 2011, the year of the census's flows; 2012 for the prepared source]",
)
@options.source
@options.places
@options.commuting(flows_flag="--commuting-flows")
@options.running
def validate(area: str, observed: Path, year: int | None, **given: Any) -> None:
    """Compare AREA's commuting with an observed table. What is not cached yet is built first."""
    from spc_assets.analysis.flows import score_flows
    from spc_assets.cli.session import Session
    from spc_assets.schema.geography import Geography
    from spc_assets.sources.commuting import named_file, read_flows

    session = Session(**given)
    files, chosen = named_file(str(observed), "--flows"), session.area(area)
    year = year or (2012 if session.settings.source == "prepared" else 2011)
    session.run("build_commuting", chosen, year)
    geography = Geography(session.latest("geography", chosen, year).table)
    theirs = read_flows(files, geography.table["msoa_code"].unique()).table
    found = score_flows(session.latest("commuting_flows", chosen, year).table, theirs, geography)
    click.echo(f"\nCommuting within {chosen.name} in {year}, against {observed.name}")
    click.echo(f"  Pearson r        {found['pearson_r']:.3f}\n  CPC              {found['cpc']:.3f}")
    off = found["mean_km"] / found["observed_mean_km"] - 1 if found["observed_mean_km"] else 0
    click.echo(
        f"  Mean distance    {found['mean_km']:.2f} km; observed {found['observed_mean_km']:.2f} km ({off:+.1%})"
    )
    click.echo(f"  Commuters        {found['commuters']:,.0f}; observed {found['observed_commuters']:,.0f}")
    click.echo(f"  Leaving the area {found['share_leaving']:.1%} of all its commuters")
