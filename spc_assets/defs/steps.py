"""Takes a job's steps with no Dagster run."""

from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from spc_assets.defs.build import Build, Step
from spc_assets.defs.graph import ASSETS
from spc_assets.schema.errors import SpcError

_AT_ONCE = 2
"""Kernels use every core, but the rest of a step uses one. A second step fills those gaps."""
_FEWEST_OUTPUT_AREAS = 500
"""In a smaller area the steps are mostly Python, and would only wait for each other."""
_AT_THE_START = 9
"""The priority of unneeded assets, which the run asks for before it starts."""


def _take(name: str, build: Build) -> Step | SpcError:
    try:
        return ASSETS[name].step(build)
    except SpcError as error:
        return error


def _may_share(name: str, build: Build) -> bool:
    """Steps that may download go one by one, so that their progress comes in order."""
    is_worthwhile = build.output_areas >= _FEWEST_OUTPUT_AREAS and build.has_threads
    return is_worthwhile and not (ASSETS[name].find and build.may_download)


def take_steps(names: Iterable[str], build: Build) -> Iterator[tuple[str, Step | SpcError]]:
    """Much as a run orders them. What needs an asset that failed, or failed a check, is left."""
    waiting = {name: set(ASSETS[name].needs(build)) for name in sorted(names)}
    rank = {name: _AT_THE_START if ASSETS[name].why_unneeded(build) else ASSETS[name].priority for name in waiting}
    unfinished, ready = set(waiting), list[str]()
    running: dict[Future[Step | SpcError], str] = {}
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        while True:
            ready += [name for name, parents in waiting.items() if name not in ready and unfinished.isdisjoint(parents)]
            name = max(ready, key=rank.__getitem__, default="")
            # No long work starts while an input may yet be found wanting.
            is_held = name and rank[name] <= 0 and any(rank[other] > 0 for other in running.values())
            if name and not is_held and len(running) < _AT_ONCE:
                ready.remove(name)
                del waiting[name]
                if _may_share(name, build):
                    running[pool.submit(_take, name, build)] = name
                    continue
                step = _take(name, build)
            elif running:
                done = wait(running, return_when=FIRST_COMPLETED).done.pop()
                name, step = running.pop(done), done.result()
            else:
                return
            if not isinstance(step, SpcError) and not any(step[0].facts["checks"].values()):
                unfinished.remove(name)
            yield name, step
