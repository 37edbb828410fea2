"""Takes a run's steps in a second process, while the first loads Dagster and keeps its records.

In a small build those take as long as the work. Each step of the run then just collects its result.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from spc_assets.defs.build import Build, Step
from spc_assets.defs.steps import take_steps
from spc_assets.schema.errors import SpcError
from spc_assets.sources.download.transfer import progress

_PROGRESS_SECONDS = 0.1
_TIDYING_SECONDS = 5


def _now_and_then(tell: Callable[[Any], Any]) -> Callable[[str, int, int | None], None]:
    told: dict[str, float] = {}

    def on_transfer(name: str, done: int, total: int | None) -> None:
        if done == total or time.monotonic() > told.get(name, 0) + _PROGRESS_SECONDS:
            told[name] = time.monotonic()
            tell((None, (name, done, total)))

    return on_transfer


def _work(names: Sequence[str], build: Build, run: Connection, far_end: Connection) -> None:
    """The last step publishes, so it waits until the run asks for it. A bug is left for the run to meet and report."""
    far_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    last_is_wanted = threading.Event()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while run.recv():
                last_is_wanted.set()
        os._exit(1)  # The run was killed.

    threading.Thread(target=listen, daemon=True).start()
    # Sent from a thread, since the run reads nothing for its first seconds.
    with suppress(Exception, KeyboardInterrupt), ThreadPoolExecutor(1) as post:
        progress.set(_now_and_then(lambda news: post.submit(run.send, news)))
        for result in take_steps(names[:-1], build):
            post.submit(run.send, result)
        last_is_wanted.wait()
        post.submit(run.send, next(take_steps(names[-1:], build)))


class _Worker:
    def __init__(self, names: Sequence[str], build: Build) -> None:
        self._names, self._build = names, build
        self._results: dict[str, Step | SpcError] = {}
        self._line, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("fork").Process(
            target=_work, args=(names, build, theirs, self._line)
        )
        self._process.start()
        theirs.close()

    def _wait_for(self, wanted: str) -> None:
        with suppress(OSError):
            if wanted == self._names[-1]:
                self._line.send(True)
        while wanted not in self._results:
            name, news = self._line.recv()
            if name:
                self._results[name] = news
            else:
                progress.get()(*news)

    def step(self, name: str) -> Step | None:
        if name not in self._names:
            return None
        try:
            self._wait_for(name)
        except (EOFError, OSError):
            self._process.join()
            if self._process.exitcode != -signal.SIGKILL:
                return None
            raise SpcError(
                "The build was killed, most likely for want of memory. Build a smaller area, or use a larger machine."
            ) from None
        if isinstance(result := self._results[name], SpcError):
            self._build.failures.append(str(result))
            raise result
        self._build.entries[name] = result[0]
        return result

    def stop(self) -> None:
        """It is given a moment to remove its drafts."""
        if self._names[-1] not in self._results:
            self._process.terminate()
            self._process.join(_TIDYING_SECONDS)
        self._process.kill()
        self._process.join()
        self._line.close()


def can_fork() -> bool:
    """Elsewhere, or beside other threads, a forked process may inherit a lock that nobody will release."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def working_ahead(names: Sequence[str], build: Build) -> Iterator[None]:
    """`names` are the assets that the run will ask for, with the job's last one last."""
    worker = None
    if len(names) > 1 and can_fork():
        with suppress(OSError):  # There is no room for another process, so the run does the work.
            worker = _Worker(names, build)
            build.ahead = worker.step
    try:
        yield
    finally:
        if worker:
            worker.stop()
