"""Runs one of the graph's jobs in this process, and tells what happens in plain terms."""

import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import dagster as dg
from filelock import FileLock, Timeout

from spc_assets.defs.build import build_for
from spc_assets.defs.cluster import check_cluster, is_clustered
from spc_assets.defs.graph import ASSETS, JOBS, make_definitions, up_to_date
from spc_assets.defs.instance import LAUNCHED, end_abandoned_runs, history_error, open_instance
from spc_assets.defs.partitions import partition_key, split_key
from spc_assets.defs.resources import Folders
from spc_assets.schema.settings import Settings, make_settings
from spc_assets.storage.cache import Cache


@dataclass
class Outcome:
    """A run, so far."""

    steps: int
    running: str = ""
    metadata: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Of each asset that is done."""
    errors: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(w for found in self.metadata.values() for w in found.get("warnings", [])))


def _explain(step: str | None, error: Any) -> str:
    """Our own errors are shown as they are. Anything else is a bug, and keeps its traceback."""
    cause = error
    while cause.cls_name not in ("Failure", "SpcError") and cause.cause:
        cause = cause.cause
    if cause.cls_name in ("Failure", "SpcError"):
        return str(cause.message).partition(": ")[2].strip()
    if cause.cls_name in ("OperationalError", "DatabaseError"):
        return history_error(str(cause.message).partition(": ")[2].strip())
    if cause.cls_name in ("MemoryError", "_ArrayMemoryError", "ArrowMemoryError"):
        return f"{step} ran out of memory. Build a smaller area, or use a larger machine."
    if cause.cls_name == "DagsterExecutionInterruptedError":
        return "Interrupted. What was finished is cached, so the next run goes on from there."
    return f"{step} failed unexpectedly. Please report this:\n{cause.to_string()}"


def _lines(message: str) -> list[str]:
    """Several steps may report the same missing input. A traceback stays in one piece."""
    return [message] if "Stack Trace:" in message else message.splitlines()


def _record(outcome: Outcome, event: dg.DagsterEvent) -> None:
    data: Any = event.event_specific_data
    if event.is_step_start:
        outcome.running = event.step_key or ""
    elif event.is_step_materialization:
        name = data.materialization.asset_key.path[-1]
        outcome.metadata[name] = {key: value.value for key, value in data.materialization.metadata.items()}
    elif event.event_type_value == "ASSET_CHECK_EVALUATION" and not data.passed:
        outcome.errors.append(
            f"{data.asset_key.path[-1]} failed its check {data.check_name}: {data.metadata['problems'].value}."
        )
    elif event.is_step_failure and data.error.cls_name != "DagsterAssetCheckFailedError":
        message = data.user_failure_data.description if data.user_failure_data else _explain(event.step_key, data.error)
        outcome.errors += [line for line in _lines(message) if line not in outcome.errors]


@contextmanager
def taking_turns(cache: Cache, area: str, year: int, on_wait: Callable[[], None]) -> Iterator[None]:
    """Two builds of one partition take turns, and the second finds the work cached."""
    path = cache.pointer(area, year, ".lock")
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        on_wait()
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def is_building(cache: Cache, key: str) -> bool:
    """Whether any process, this one included, has the partition's turn."""
    with suppress(Timeout), FileLock(cache.pointer(*split_key(key), ".lock"), timeout=0):
        return False
    return True


def job_for_workers(job_name: str, data_dir: str, year: int, only: list[str]) -> dg.JobDefinition:
    """The rest of the folders, and the settings, come with the run's configuration."""
    definitions = make_definitions(Folders(data_dir=data_dir), make_settings(), more_years=[year], only=only)
    return definitions.resolve_job_def(job_name)


def _is_known(instance: dg.DagsterInstance, name: str, key: str) -> bool:
    return bool(
        instance.fetch_materializations(dg.AssetRecordsFilter(dg.AssetKey(name), asset_partitions=[key]), 1).records
    )


def launch(
    job_name: str, area: str, year: int, folders: Folders, settings: Settings, watch: Callable[[Outcome], None]
) -> Outcome:
    """Assets that are up to date, and that the instance has seen, are left out of the run. The last never is.

    The caller holds the partition's turn.
    """
    names, run_id = JOBS[job_name][0], str(uuid.uuid4())
    outcome = Outcome(len(names))

    def listen(entry: dg.EventLogEntry) -> None:
        if entry.dagster_event:
            _record(outcome, entry.dagster_event)
            watch(outcome)

    # The whole configuration is stored with the run, so that re-running it in the UI does the same.
    config = {
        "resources": {"folders": {"config": folders.model_dump()}, "settings": {"config": settings.model_dump()}},
        "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
    }
    build = build_for(run_id, area, year, folders, settings)
    with open_instance(build.data_dir) as instance:
        key = partition_key(area, year)
        end_abandoned_runs(instance, partial(is_building, build.cache), key)
        if not folders.force and _is_known(instance, names[-1], key):
            for name, entry in up_to_date(names[:-1], build).items():
                metadata = ASSETS[name].metadata(entry, True, 0)
                outcome.metadata[name] = {label: getattr(value, "value", value) for label, value in metadata.items()}
        stale = [name for name in names if name not in outcome.metadata]
        job = make_definitions(folders, settings, more_years=[year], only=stale).resolve_job_def(job_name)
        if is_clustered():
            check_cluster(instance)
            wanted = {"job_name": job_name, "data_dir": folders.data_dir, "year": year, "only": stale}
            remote = dg.build_reconstructable_job(__name__, "job_for_workers", reconstructable_kwargs=wanted)
            assert job.partitions_def
            tags = {**job.partitions_def.get_tags_for_partition_key(key), **LAUNCHED}
            result: Any = dg.execute_job(remote, instance, run_config=config, tags=tags)
            for event in result.all_events:
                _record(outcome, event)
            watch(outcome)
        else:
            instance.add_event_listener(run_id, listen)
            result = job.execute_in_process(
                config, instance=instance, partition_key=key, raise_on_error=False, run_id=run_id, tags=LAUNCHED
            )
    if not result.success and not outcome.errors:
        outcome.errors.append(
            "The run was interrupted. What was finished is cached, so the next run goes on from there."
        )
    return outcome
