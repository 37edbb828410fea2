"""Fetches CT1088 and CT1089 from the ONS. CT1088 has a page for each region, which links to one zip."""

import html
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from spc_assets.schema.bundled import config
from spc_assets.schema.errors import SpcError
from spc_assets.schema.settings import DownloadSettings
from spc_assets.sources.download.transfer import TransferError, cannot_get, download, get_reply

FOLDER = "household_tables"


def addresses(name: str, settings: DownloadSettings) -> Iterator[tuple[str, str]]:
    """Each of the table's pages, and the name that its file is kept under."""
    listed = config("sources")["household_tables"][name]
    for number, region in listed["pages"].items():
        page = f"{settings.ons_url.rstrip('/')}/{listed['folder']}/{number}{name.lower()}2011census{region}"
        yield page, f"{name}{'_' if region else ''}{region}.{listed['suffix']}"


def _linked(page: str, suffix: str, settings: DownloadSettings) -> str:
    def find(body: bytes) -> str:
        links = re.findall(rf"""href=["']([^"']+\{suffix})["']""", body.decode(errors="replace"), re.IGNORECASE)
        for link in (urljoin(page, html.unescape(link)) for link in links):
            if urlsplit(link)[:2] == urlsplit(page)[:2]:
                return link
        raise TransferError(f"the page links to no {suffix} file on its own site", status=404)

    return get_reply(page, settings, find, is_page=True)


def fetch_household_table(name: str, raw: Path, settings: DownloadSettings) -> list[Path]:
    """Every file of the table, or an error that lists all that cannot be had."""
    targets, problems = [], []
    for page, file in addresses(name, settings):
        targets.append(target := raw / FOLDER / file)
        try:
            if not target.exists():
                download(_linked(page, target.suffix, settings), target, settings)
        except TransferError as error:
            problems.append(str(cannot_get(page, target, error)))
    if problems:
        raise SpcError("\n".join(problems))
    return targets
