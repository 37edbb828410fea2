"""Loopback stand-ins for SPC's file host and for Nomis, which misbehave on request."""

import json
import threading
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import yaml

from spc_assets.demo.census import long_table, tabulate
from spc_assets.demo.county import County
from spc_assets.schema.geography import MSOA, OA
from spc_assets.sources.census.catalogue import catalogue


class Handler(BaseHTTPRequestHandler):
    """`server.faults` maps a part of a path to the faults that its next requests meet, one each."""

    def log_message(self, *_):
        pass

    def do_GET(self):
        server = self.server
        server.requests.append((self.path, self.headers.get("Range")))
        fault = next((faults.pop(0) for part, faults in server.faults.items() if part in self.path and faults), None)
        body = b"<!DOCTYPE html><html>Please sign in</html>" if fault == "html" else server.content(self.path)
        if isinstance(fault, int) or body is None:
            return self.reply(fault or 404, b"", {"Retry-After": "0"})
        if fault == "silent":
            return server.release.wait(2)
        body = {"truncate": body[: len(body) // 2], "corrupt": body[:-1] + b"?"}.get(fault, body)
        headers, status = {"ETag": f'"{hash(body)}"', **server.more_headers}, 200
        if self.headers.get("Range") and self.headers.get("If-Range", headers["ETag"]) == headers["ETag"]:
            first = int(self.headers["Range"][6:-1])
            headers["Content-Range"], status, body = f"bytes {first}-{len(body) - 1}/{len(body)}", 206, body[first:]
        self.reply(status, body, headers, len(body) // 2 if fault in ("drop", "stall") else None)
        if fault == "stall":
            server.stalled.set()
            server.release.wait(60)

    def reply(self, status, body, headers, sent=None):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[:sent])
        self.wfile.flush()


@contextmanager
def serving(content, **faults):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.content, server.faults, server.requests, server.more_headers = content, faults, [], {}
    server.stalled, server.release = threading.Event(), threading.Event()
    server.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    try:
        yield server
    finally:
        server.release.set()
        server.shutdown()
        server.server_close()


def files_in(folder):
    def content(path):
        file = folder / path.lstrip("/")
        return file.read_bytes() if file.is_file() else None

    return content


def point_at(spc, server, **downloads):
    """Every address of the data folder's builds becomes the server's."""
    addresses = {"spc_url": server.url, "osm_url": f"{server.url}/countydata-v2-1/OSM", "nomis_url": server.url}
    addresses["ons_url"] = server.url
    spc.data_dir.mkdir(parents=True, exist_ok=True)
    (spc.data_dir / "settings.yaml").write_text(
        yaml.safe_dump({"downloads": addresses | {"backoff_seconds": 0.01} | downloads})
    )


class FakeNomis:
    """Serves the demo county's census. Like Nomis, it cuts a reply at `limit` rows and says nothing."""

    def __init__(self, otherwise, limit=25_000, county=None, series=None):
        self.otherwise, self.limit, self.series = otherwise, limit, series or {}
        self.table = cache(lambda name, level: long_table(tabulate(county or County(), name, level, in_full=True)))

    def dimensions(self, name):
        if name in self.series:
            table = self.series[name]
            return {
                c.removesuffix("_NAME"): {int(v): str(v) for v in table[c].unique()}
                for c in table
                if c not in ("GEOGRAPHY_CODE", "OBS_VALUE", "DATE")
            }
        found = {"RURAL_URBAN": {0: "Total", 101: "Rural"}}
        for axis in (axis for part in catalogue()[name].parts for axis in part.axes):
            found.setdefault(axis.column, {}).update({cell.code: cell.label.split("|")[0] for cell in axis.cells})
        return found

    def rows(self, name, query):
        zones = query["GEOGRAPHY"].split(",")
        table = self.series[name] if name in self.series else self.table(name, OA if zones[0][1:3] == "00" else MSOA)
        table = table[table["GEOGRAPHY_CODE"].isin(zones)]
        for column in table.columns.difference(["GEOGRAPHY_CODE", "OBS_VALUE"]):
            table = table[table[column].astype(str).isin(query[column.removesuffix("_NAME")].split(","))]
        return table[query["SELECT"].split(",")].head(self.limit).to_csv(sep="\t", index=False).encode()

    def __call__(self, address):
        url = urlsplit(address)
        query = {name.upper(): value for name, value in parse_qsl(url.query)}
        if not url.path.startswith("/api/v01/"):
            return self.otherwise(address)
        first, *rest = url.path.removeprefix("/api/v01/").removeprefix("dataset/").split("/")
        name = query.get("SEARCH", first).strip("*").partition(".")[0].removeprefix("ID_")
        if first.endswith(".data.tsv"):
            return self.rows(name, query)
        if rest:
            codes = self.dimensions(name).get(rest[0].partition(".")[0], {})
            structure = {
                "codelists": {
                    "codelist": [{"code": [{"value": c, "description": {"value": v}} for c, v in codes.items()]}]
                }
            }
        elif name in self.series or name in catalogue():
            dimensions = [{"conceptref": dim} for dim in ("GEOGRAPHY", *self.dimensions(name), "MEASURES")]
            family = {"id": f"ID_{name}", "name": {"value": name}, "components": {"dimension": dimensions}}
            structure = {"keyfamilies": {"keyfamily": [family]}}
        else:
            structure = {"keyfamilies": None}
        return json.dumps({"structure": structure}).encode()
