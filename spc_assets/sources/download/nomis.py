"""Tables from Nomis, through ukcensusapi, with guards against what that library and that service do not check.

Nomis cuts a long reply short and still answers 200. So each query is kept under the limit for guests, key or no key,
and a reply counts only if it has exactly one row for each zone and cell asked for.
"""

import io
import json
import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from filelock import FileLock

from spc_assets.schema.errors import SpcError
from spc_assets.schema.settings import DownloadSettings
from spc_assets.sources.download.transfer import TransferError, get_reply, progress
from spc_assets.storage.atomic import write_text

ROWS_PER_QUERY = 24_000
_ZONES_PER_QUERY = 300
"""Keeps an address under 4,000 characters."""
Plan = tuple[dict[str, list[int]], dict[str, object], Callable[[pd.DataFrame], pd.DataFrame]]
"""The codes to ask for by dimension, the fixed parameters, and a function that tidies the rows."""
_NOT_DIMENSIONS = ("GEOGRAPHY", "MEASURES", "FREQ", "TIME")


class Nomis:
    """Nothing is contacted until a table is missing. The key goes into requests and nowhere else."""

    def __init__(self, folder: Path, settings: DownloadSettings) -> None:
        self.folder, self.settings = folder, settings
        self._base = settings.nomis_url.rstrip("/") + "/"

    def _keyed(self, query: Mapping[str, Any]) -> dict[str, Any]:
        key = os.environ.get("NOMIS_API_KEY", "").strip()
        return {**query, "uid": key} if key else dict(query)

    def _json(self, path: str, query: Mapping[str, Any]) -> Any:
        def parse(body: bytes) -> Any:
            try:
                return {"structure": json.loads(body)["structure"]}
            except (ValueError, KeyError, TypeError):
                raise TransferError("the reply is not Nomis metadata") from None

        return get_reply(self._base + path + urlencode(self._keyed(query)), self.settings, parse)

    @cached_property
    def _client(self) -> Any:
        from ukcensusapi.Nomisweb import Nomisweb

        # Its constructor goes online and demands a key, and its transport prints the key and never retries.
        client = Nomisweb.__new__(Nomisweb)
        client._Nomisweb__fetch_json = self._json
        client.write_metadata = lambda name, found: write_text(
            self.folder / f"{name}_metadata.json", json.dumps(found, indent=1)
        )
        return client

    def metadata(self, table: str) -> tuple[str, dict[str, dict[int, str]]]:
        """The table's Nomis id, and the labels of each dimension's codes."""
        path = self.folder / f"{table}_metadata.json"
        try:
            found = json.loads(path.read_text(encoding="utf-8")) if path.exists() else self._client.get_metadata(table)
            fields = {
                name.upper(): codes for name, codes in found["fields"].items() if name.upper() not in _NOT_DIMENSIONS
            }
            return found["nomis_table"], {
                name: {int(c): str(label) for c, label in codes.items()} for name, codes in fields.items()
            }
        except TransferError as error:
            raise self._failure(f"{self._base}api/v01/dataset/def.sdmx.json?search=*{table}*", table, error) from None
        except (ValueError, KeyError, TypeError, IndexError):
            path.unlink(missing_ok=True)
            raise SpcError(
                f"Nomis at {self._base} does not describe a table {table}. Check its name in the settings."
            ) from None

    def _url(self, dataset: str, query: Mapping[str, Any]) -> str:
        return self._base + self._client.get_url(dataset, query).removeprefix(self._client.URL)

    def _failure(self, url: str, name: str, error: TransferError) -> SpcError:
        return SpcError(
            f"Cannot download {url}: {error}. "
            f"Try again later, or get {name} from Nomis yourself and put it in {self.folder}."
        )

    def _rows(
        self, dataset: str, zones: Sequence[str], dims: Mapping[str, Sequence[Any]], fixed: Mapping[str, Any], name: str
    ) -> pd.DataFrame:
        columns = ["GEOGRAPHY_CODE", *(f"{dim}_NAME" if dim == "PROJECTED_YEAR" else dim for dim in dims), "OBS_VALUE"]
        query = {**fixed, "MEASURES": 20100, "geography": ",".join(zones), "select": ",".join(columns)}
        query |= {dim: ",".join(map(str, codes)) for dim, codes in dims.items()}
        wanted = len(zones) * math.prod(map(len, dims.values()))

        def parse(body: bytes) -> pd.DataFrame:
            try:
                table = pd.read_csv(io.BytesIO(body), sep="\t", dtype=str, keep_default_na=False)[columns]
            except (ValueError, KeyError):
                raise TransferError("the reply is not the table asked for") from None
            distinct = len(table[table["GEOGRAPHY_CODE"].isin(zones)].drop_duplicates(columns[:-1]))
            if distinct != wanted or len(table) != wanted or not body.endswith(b"\n"):
                raise TransferError(f"the reply was cut short: it has {distinct:,} of {wanted:,} rows")
            return table

        try:
            return get_reply(self._url(dataset, self._keyed(query)), self.settings, parse)
        except TransferError as error:
            raise self._failure(self._url(dataset, query), name, error) from None

    def save(
        self, name: str, table: str, zones: Sequence[str], plan: Callable[[dict[str, dict[int, str]]], Plan]
    ) -> None:
        """Writes `<name>.tsv`, whole or not at all, unless it is there. `plan` takes the table's dimensions."""
        target = self.folder / f"{name}.tsv"
        if target.exists():
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / f".{name}.lock"):
            if target.exists():
                return
            dataset, dimensions = self.metadata(table)
            if not re.fullmatch(r"\w+", dataset):
                raise SpcError(f"{self.folder / table}_metadata.json is damaged. Delete it.")
            dims, fixed, tidy = plan(dimensions)
            step = max(1, min(_ZONES_PER_QUERY, ROWS_PER_QUERY // max(1, math.prod(map(len, dims.values())))))
            parts = []
            for first in range(0, len(zones), step):
                parts.append(self._rows(dataset, zones[first : first + step], dims, fixed, table))
                progress.get()(target.name, min(first + step, len(zones)), len(zones))
            write_text(target, tidy(pd.concat(parts)).to_csv(sep="\t", index=False, lineterminator="\n"))
