"""The process that works ahead of a command's run."""

import os
import signal
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from spc_assets.defs import ahead
from spc_assets.defs.assets import synthesis
from spc_assets.defs.build import Build
from spc_assets.defs.folders import Folders
from spc_assets.defs.graph import with_upstream
from spc_assets.schema.errors import SpcError
from spc_assets.schema.settings import make_settings

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a build is one process")
NAMES = with_upstream(["household_csv"])


@pytest.fixture
def build(tmp_path, monkeypatch):
    monkeypatch.setattr(ahead, "can_fork", lambda: True)
    return Build("demo", 2011, Folders(data_dir=str(tmp_path)), make_settings({"household_csv": {"resolution": "OA"}}))


def test_the_last_step_waits_until_it_is_asked_for(build):
    with ahead.working_ahead(NAMES, build):
        entry, metadata = build.ahead("census_dwellings")
        assert metadata["dagster/row_count"] == len(entry.load()) > 0 and not metadata["cached"]
        time.sleep(1)
        assert not list(build.data_dir.root.glob("hh_*"))
        assert all(Path(path).is_file() for path in build.ahead("household_csv")[1]["paths"])
        assert build.ahead("manifest") is None


def refuse():
    raise SpcError("Mend the table.")


@pytest.mark.parametrize(
    ("fault", "message"), [(refuse, "Mend the table"), (lambda: os.kill(os.getpid(), signal.SIGKILL), "was killed")]
)
def test_its_failure_becomes_the_steps(build, monkeypatch, fault, message):
    monkeypatch.setattr(synthesis, "synthesise_dwellings", lambda *_, **__: fault())
    with ahead.working_ahead(NAMES, build), pytest.raises(SpcError, match=message):
        build.ahead("census_dwellings")


def test_a_bug_is_left_for_the_run_to_meet(build, monkeypatch):
    monkeypatch.setattr(synthesis, "synthesise_dwellings", lambda *_, **__: 1 / 0)
    with ahead.working_ahead(NAMES, build):
        assert build.ahead("lookup") and build.ahead("census_dwellings") is None


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_it_ends_with_the_command(spc, ending):
    # A shell's background job ignores Ctrl-C, and would hand that on.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with spc.start("build", "demo", "--threads", 2, start_new_session=True, preexec_fn=heed) as command:
        listing = Path(f"/proc/{command.pid}/task/{command.pid}/children")
        while not (workers := listing.read_text().split()):
            assert command.poll() is None, command.stdout.read()
            time.sleep(0.05)
        time.sleep(0.5)
        (os.killpg if ending == signal.SIGINT else os.kill)(command.pid, ending)
        output, _ = command.communicate(timeout=60)
    time.sleep(0.2)
    assert "Traceback" not in output and not is_running(workers[0]), output
    assert not list(spc.data_dir.glob("output/*/*/demo*"))
