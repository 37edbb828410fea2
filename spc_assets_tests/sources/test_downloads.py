"""Downloads, against loopback servers that misbehave."""

import base64
import gzip
import hashlib
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from spc_assets.demo import census, open_data
from spc_assets.demo.county import County
from spc_assets.schema.geography import MSOA, OA
from spc_assets.schema.settings import make_settings
from spc_assets.sources.download.transfer import TransferError, download
from spc_assets_tests.direct import Direct
from spc_assets_tests.servers import FakeNomis, files_in, point_at, serving

BODY = gzip.compress(random.Random(0).randbytes(300_000))
SETTINGS = make_settings({"downloads": {"backoff_seconds": 0.001, "retries": 2, "timeout_seconds": 0.3}}).downloads
KEY = "0xsecretkey"


@pytest.mark.parametrize("fault", ["drop", "truncate", "corrupt", "html", "silent", 429, 500])
def test_a_passing_fault_is_retried(tmp_path, fault):
    with serving(lambda _: BODY, file=[fault, fault]) as server:
        download(f"{server.url}/file.gz", tmp_path / "file.gz", SETTINGS)
    assert (tmp_path / "file.gz").read_bytes() == BODY and len(server.requests) == 3


@pytest.mark.parametrize(
    ("fault", "message", "tries"),
    [("truncate", "cut short", 3), ("html", "web page", 3), (500, "answered 500", 3), (404, "answered 404", 1)],
)
def test_a_lasting_fault_leaves_no_file(tmp_path, fault, message, tries):
    with serving(lambda _: BODY, file=[fault] * 9) as server, pytest.raises(TransferError, match=message):
        download(f"{server.url}/file.gz", tmp_path / "file.gz", SETTINGS)
    assert not (tmp_path / "file.gz").exists() and len(server.requests) == tries


def test_dropped_transfers_resume_and_progress_earns_more_tries(tmp_path):
    with serving(lambda _: BODY, file=["drop"] * 3) as server:
        download(f"{server.url}/file.gz", tmp_path / "file.gz", SETTINGS.model_copy(update={"retries": 0}))
    starts = [int(header[6:-1]) for _, header in server.requests[1:]]
    assert (tmp_path / "file.gz").read_bytes() == BODY and 0 < starts[0] < starts[1] < starts[2]


def test_a_file_that_changes_midway_is_fetched_afresh(tmp_path):
    versions = [BODY, gzip.compress(random.Random(1).randbytes(300_000))]
    with serving(lambda _: versions[len(server.requests) > 1], file=["drop"]) as server:
        download(f"{server.url}/file.gz", tmp_path / "file.gz", SETTINGS)
    assert (tmp_path / "file.gz").read_bytes() == versions[1]


def test_a_known_checksum_is_enforced(tmp_path):
    with serving(lambda _: BODY) as server:
        with pytest.raises(TransferError, match="checksum"):
            download(f"{server.url}/a.gz", tmp_path / "a.gz", SETTINGS, md5="0" * 32)
        download(f"{server.url}/a.gz", tmp_path / "a.gz", SETTINGS, md5=hashlib.md5(BODY).hexdigest())
    assert (tmp_path / "a.gz").read_bytes() == BODY


@pytest.mark.parametrize("spelt", [bytes.hex, lambda digest: base64.b64encode(digest).decode()])
def test_a_servers_own_checksum_is_enforced_if_it_can_be_read(tmp_path, spelt):
    with serving(lambda _: BODY) as server:
        for name, header in (("a.gz", spelt(hashlib.md5(BODY).digest())), ("b.gz", "n/a")):
            server.more_headers = {"Content-MD5": header}
            download(f"{server.url}/{name}", tmp_path / name, SETTINGS)
        server.more_headers = {"Content-MD5": spelt(bytes(16))}
        with pytest.raises(TransferError, match="checksum"):
            download(f"{server.url}/c.gz", tmp_path / "c.gz", SETTINGS)
    assert [path.read_bytes() for path in tmp_path.glob("?.gz")] == [BODY, BODY]


def test_two_runs_fetch_a_file_once(tmp_path):
    with serving(lambda _: BODY) as server, ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: download(f"{server.url}/a.gz", tmp_path / "a.gz", SETTINGS), range(4)))
    assert len(server.requests) == 1


def test_the_sample_from_loopback_gives_the_same_bytes_after_a_kill(spc, shared, tmp_path):
    folder = shared / "spc-sample"
    command = (folder / "config/England/test_region.txt", "--output-formats", "protobuf,parquet")
    from_disk = Direct(tmp_path / "disk").built(*command, "--inputs", folder / "raw_data")
    with serving(files_in(folder / "raw_data"), pop_lancashire=["stall"], QUANT=[500, "html"]) as server:
        point_at(spc, server)
        process = spc.start(*command)
        assert server.stalled.wait(120)
        while not any(part.stat().st_size > 50_000 for part in spc.data_dir.rglob(".pop_*.part")):
            assert process.poll() is None
        process.kill()
        process.communicate()
        assert not [path for path in spc.data_dir.rglob("pop_*") if path.name != "pop_files"]  # An asset's name.
        fetched = spc.built(*command)
        assert any("pop_lancashire" in path and resumed for path, resumed in server.requests)
    assert fetched.contents() == from_disk.contents()
    assert fetched.manifest == from_disk.manifest
    assert spc.built(*command, "--rng-seed", 1).manifest["totals"] == from_disk.manifest["totals"]


def test_a_missing_file_is_reported_with_its_address_and_place(spc):
    with serving(lambda _: None) as server:
        point_at(spc, server)
        messages = [spc.fails("fetch", "rutland"), spc.fails("build", "rutland", "--offline")]
        assert len(server.requests) == 1
    for message in messages:
        assert f"{server.url}/referencedata/lookUp-GB.csv.gz" in message
        assert str(spc.data_dir / "raw_data/referencedata/lookUp-GB.csv.gz") in message


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """A county whose district has too many rows of LC4404EW for one reply, with what SPC would host for it."""
    county, folder = County(msoas=22, households_per_oa=12), tmp_path_factory.mktemp("host")
    open_data.write_geography(county, folder)
    for path in folder.glob("*.csv"):
        path.unlink()
    return county, folder


def test_a_build_from_nomis_equals_one_from_disk(spc, large, tmp_path, monkeypatch):
    county, hosted = large
    monkeypatch.setenv("NOMIS_API_KEY", KEY)
    shutil.copytree(hosted, tmp_path / "inputs")
    wanted = make_settings().downloads
    for level, names in ((OA, wanted.census_by_oa), (MSOA, wanted.census_by_msoa)):
        for name in names:
            census.write_api(
                census.tabulate(county, name, level, totals=False, in_full=True), name, tmp_path / "inputs"
            )
    from_disk = Direct(tmp_path / "disk").build("Inventon", 2011, "--inputs", tmp_path / "inputs")
    faults = {"LC4402EW.data": ["truncate", 429, "html"], "QS406EW.data": ["drop", 500]}
    with serving(FakeNomis(files_in(hosted), county=county), **faults) as server:
        point_at(spc, server)
        output = spc("fetch", "Inventon", "--source", "census", "--year", 2011)
        assert sum("LC4404EW.data" in path for path, _ in server.requests) == 2
        assert all(f"uid={KEY}" in path for path, _ in server.requests if "/api/" in path)
    fetched = spc.build("Inventon", 2011, "--source", "census")
    assert fetched.population() == from_disk.population()
    assert KEY not in output + fetched.output
    assert not any(
        KEY in path.name or (path.is_file() and KEY.encode() in path.read_bytes()) for path in spc.data_dir.rglob("*")
    )


def test_a_cut_reply_is_never_kept(spc, large, monkeypatch):
    county, hosted = large
    monkeypatch.setenv("NOMIS_API_KEY", KEY)
    with serving(FakeNomis(files_in(hosted), limit=1000, county=county)) as server:
        point_at(spc, server, retries=1)
        message = spc.fails("build", "Inventon", "--source", "census", "--year", 2011)
    assert "cut short: it has 1,000 of 8,448 rows" in message and server.url in message and KEY not in message
    assert not list(spc.data_dir.rglob("*.tsv"))
