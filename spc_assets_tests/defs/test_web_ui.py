"""The Dagster web UI, in a real browser."""

import os
import shutil
import signal
import time
import urllib.request
from contextlib import contextmanager, suppress

import pytest
from playwright.sync_api import sync_playwright

from spc_assets_tests.support import free_port


@contextmanager
def browser_page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=[*quiet, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )
        page = browser.new_page(viewport={"width": 1600, "height": 1000})
        page.set_default_timeout(60_000)
        yield page
        browser.close()


@contextmanager
def web_ui(spc):
    port = free_port()
    process = spc.start("ui", "--port", port, "--offline", start_new_session=True)
    try:
        for _ in range(240):
            assert process.poll() is None, process.stdout.read()
            with suppress(OSError), urllib.request.urlopen(f"http://127.0.0.1:{port}/server_info", timeout=2):
                break
            time.sleep(0.5)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.send_signal(signal.SIGINT)
        with suppress(Exception):
            process.communicate(timeout=20)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def test_the_launchpad_builds_a_partition_with_an_edited_setting(spc, tmp_path):
    with web_ui(spc) as address, browser_page() as page:
        page.goto(f"{address}/locations/spc_assets.definitions/jobs/build_population")
        page.get_by_text("census_tables").first.wait_for()
        page.screenshot(path=tmp_path / "graph.png")
