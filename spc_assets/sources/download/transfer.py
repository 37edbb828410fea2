"""HTTP transfers that survive dropped connections, busy servers and killed runs."""

import base64
import gzip
import hashlib
import re
import time
import zipfile
import zlib
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from filelock import FileLock

from spc_assets.schema.errors import SpcError
from spc_assets.schema.settings import DownloadSettings
from spc_assets.schema.version import VERSION
from spc_assets.sources.limits import MAX_EXPANDED_BYTES
from spc_assets.storage.atomic import cannot_write
from spc_assets.storage.cache import checksum

if TYPE_CHECKING:
    import requests

Result = TypeVar("Result")
progress: ContextVar[Callable[[str, int, int | None], None]] = ContextVar("progress", default=lambda *_: None)
"""Told a transfer's name, what it has done and its total, if known."""
_LONGEST_WAIT_SECONDS = 120
_MAX_ATTEMPTS = 1000


class TransferError(Exception):
    """Why a transfer failed, in words that never include its address, which may hold a key."""

    def __init__(self, reason: str, *, status: int = 0, wait: float = 0, progressed: bool = False) -> None:
        super().__init__(reason)
        self.status, self.wait, self.progressed = status, wait, progressed

    @property
    def may_pass(self) -> bool:
        return self.status in (0, 408, 425, 429) or self.status >= 500


def _reason(error: OSError) -> str:
    import requests

    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return "the server did not answer in time"
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's certificate could not be verified"
    return "the connection failed or was dropped"


def _open(url: str, settings: DownloadSettings, headers: dict[str, str]) -> "requests.Response":
    import requests  # Slow to load, and most builds download nothing.

    try:
        headers = {"User-Agent": f"spc-assets/{VERSION}", **headers}
        response = requests.get(url, headers=headers, timeout=settings.timeout_seconds, stream=True)
    except requests.RequestException as error:
        raise TransferError(_reason(error)) from None
    if response.status_code >= 400:
        response.close()
        asked = response.headers.get("Retry-After", "")
        wait = float(asked) if asked.isdigit() else 0
        raise TransferError(f"the server answered {response.status_code}", status=response.status_code, wait=wait)
    return response


def _refuse_web_page(start: bytes) -> None:
    if re.match(rb"\W*<(!doctype|html|head|body|\?xml)", start[:200], re.IGNORECASE):
        raise TransferError("the server sent a web page, not the file; a proxy or a sign-in page may be in the way")


def with_retries(attempt: Callable[[], Result], settings: DownloadSettings) -> Result:
    """A failure that still moved the transfer on does not count against the retries."""
    failures = 0
    for _ in range(_MAX_ATTEMPTS):
        try:
            return attempt()
        except TransferError as error:
            failures = 0 if error.progressed else failures + 1
            if not error.may_pass or failures > settings.retries:
                raise
            time.sleep(min(_LONGEST_WAIT_SECONDS, max(error.wait, settings.backoff_seconds * 2 ** (failures - 1))))
    raise TransferError("the connection keeps dropping")


def get_reply(
    url: str, settings: DownloadSettings, parse: Callable[[bytes], Result], *, is_page: bool = False
) -> Result:
    """A small reply, through `parse`, which raises TransferError to have it fetched again."""

    import requests

    def attempt() -> Result:
        with _open(url, settings, {}) as response:
            try:
                body = response.content
            except requests.RequestException as error:
                raise TransferError(_reason(error)) from None
        if not is_page:
            _refuse_web_page(body)
        return parse(body)

    return with_retries(attempt, settings)


def _is_whole(path: Path, name: str, *, thorough: bool) -> bool:
    """By the file's own format. A full test of a gzip is needed only if no checksum is known."""
    if name.endswith((".zip", ".xlsx")):
        return zipfile.is_zipfile(path)
    with path.open("rb") as file:
        if name.endswith("json"):
            file.seek(max(0, path.stat().st_size - 64))
            return file.read().rstrip().endswith(b"}")
    if not name.endswith(".gz"):
        return path.stat().st_size > 0
    try:
        with gzip.open(path) as stream:
            found = bool(stream.read(1))
            while thorough and stream.read(1 << 22) and stream.tell() < MAX_EXPANDED_BYTES:
                pass
    except (OSError, EOFError, zlib.error):
        return False
    return found


def _stated_md5(header: str) -> str:
    """The standard asks for base64, but some servers give hexadecimal. Anything else is ignored."""
    if re.fullmatch(r"[A-Za-z0-9+/]{22}==", header):
        return base64.b64decode(header).hex()
    return header.lower() if re.fullmatch(r"[0-9A-Fa-f]{32}", header) else ""


class _Download:
    """One file. What has arrived stays in a hidden `.part` file, beside a tag that says which version it is of."""

    def __init__(self, url: str, target: Path, md5: str, settings: DownloadSettings) -> None:
        self.url, self.target, self.md5, self.settings = url, target, md5, settings
        self.part, self.tag = (target.with_name(f".{target.name}.{suffix}") for suffix in ("part", "tag"))
        self.furthest = 0

    def _discard(self, reason: str) -> TransferError:
        self.part.unlink(missing_ok=True)
        return TransferError(reason)

    def _request(self) -> tuple["requests.Response", int]:
        tag = self.tag.read_text(errors="replace") if self.tag.exists() else ""
        # Without a tag or a checksum, nothing would show that the file had changed between the two halves.
        have = self.part.stat().st_size if self.part.exists() and (tag or self.md5) else 0
        headers = {"Accept-Encoding": "identity"}
        if have:
            headers |= {"Range": f"bytes={have}-"} | ({"If-Range": tag} if tag else {})
        try:
            response = _open(self.url, self.settings, headers)
        except TransferError as error:
            raise (self._discard("the server refused to resume") if error.status == 416 else error) from None
        if response.status_code != 206:
            return response, 0
        if not response.headers.get("Content-Range", "").startswith(f"bytes {have}-"):
            raise self._discard("the server resumed at the wrong place")
        return response, have

    def attempt(self) -> None:
        import requests

        response, done = self._request()
        headers, resumed = response.headers, done > 0
        length = headers.get("Content-Length", "")
        total = done + int(length) if length.isdigit() and "Content-Encoding" not in headers else None
        with response, self.part.open("ab" if resumed else "wb") as file:
            tag = headers.get("ETag", "")
            self.tag.write_text(tag if tag and not tag.startswith("W/") else headers.get("Last-Modified", ""))
            try:
                for block in response.iter_content(1 << 14):
                    if not done:
                        _refuse_web_page(block)
                    done += file.write(block)
                    progress.get()(self.target.name, done, total)
                    if done > MAX_EXPANDED_BYTES:
                        raise TransferError("the file is far larger than any real input", status=413)
            except requests.RequestException as error:
                progressed, self.furthest = done > self.furthest, max(done, self.furthest)
                raise TransferError(_reason(error), progressed=progressed) from None
        if done != (total or done) or not _is_whole(self.part, self.target.name, thorough=not self.md5):
            raise self._discard("what arrived is cut short or damaged")
        md5 = self.md5 or ("" if resumed or not total else _stated_md5(headers.get("Content-MD5", "")))
        if md5 and checksum(self.part, hashlib.md5) != md5:
            raise self._discard("its checksum is wrong")
        self.part.replace(self.target)
        self.tag.unlink()


def download(url: str, target: Path, settings: DownloadSettings, *, md5: str = "") -> None:
    """The target appears only once it is whole. Of two runs that want it, one fetches and the other waits."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(target.with_name(f".{target.name}.lock")):
            if not target.exists():
                with_retries(_Download(url, target, md5, settings).attempt, settings)
    except OSError as error:
        raise cannot_write(target, error) from None


def cannot_get(url: str, target: Path, error: Exception) -> SpcError:
    return SpcError(f"Cannot download {url}: {error}. Try again later, or get it yourself and put it at {target}.")
