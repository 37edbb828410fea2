"""`spc areas`: lists, searches and adds areas."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from spc_assets.cli import options

if TYPE_CHECKING:
    from spc_assets.schema.areas import Area


class _Areas(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """With no subcommand, a word is a search and nothing is the list."""
        if not args or args[0] not in (*self.commands, "-h", "--help"):
            args = ["search" if args and not args[0].startswith("-") else "list", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_Areas)
def areas() -> None:
    """List, search and add areas."""


def _line(area: "Area") -> str:
    kind = "invented" if area.key == "demo" else f"yours, {len(area.msoas):,} MSOAs" if area.msoas else "study area"
    return f"{area.key:<40}{area.country:<17}{' + '.join(area.counties) if 1 < len(area.counties) < 9 else kind}"


@areas.command("list")
@options.places
def list_areas(data_dir: Path | None, **_: Any) -> None:
    """List the areas that are partitions."""
    from spc_assets.storage.data_dir import DataDir

    for area in sorted(DataDir.of(data_dir).areas().values(), key=lambda area: (area.country, area.key)):
        click.echo(_line(area))


@areas.command()
@click.argument("word")
@options.places
def search(word: str, **given: Any) -> None:
    """Find areas and districts by part of a name or code. Districts need the lookup, which this never downloads."""
    from spc_assets.cli.session import Session
    from spc_assets.schema.areas import slug
    from spc_assets.schema.errors import SpcError, suggest
    from spc_assets.sources.areas import districts

    session = Session(**given | {"offline": True})
    lines = {key: _line(area) for key, area in session.data_dir.areas().items()}
    try:
        table = districts(session.lookup)
        for name, country, code, msoas in table[["slug", "country", "lad_code", "msoas"]].to_numpy():
            lines[f"{name} {code.lower()}"] = f"{name:<40}{country:<17}district {code}, {msoas:,} MSOAs"
    except SpcError as error:
        click.echo(f"Districts were not searched. {error}", err=True)
    found = sorted(line for key, line in lines.items() if slug(word) in key)
    if not found:
        raise SpcError(f"Nothing matches {word!r}.{suggest(slug(word), (key.split()[0] for key in lines))}")
    click.echo("\n".join(found))


@areas.command()
@click.argument("name")
@click.argument("area", required=False)
@options.places
def add(name: str, area: str | None, **given: Any) -> None:
    """Make AREA a partition called NAME. With one argument, the area keeps its own name.

    AREA is a district's name or code, several joined by commas, or a file of MSOA codes.
    """
    from spc_assets.cli.session import Session

    session = Session(**given)
    click.echo(_line(session.area(area or name, name=name if area else "")))
    click.echo("It is now a partition. If the web UI is open, reload its definitions.")
