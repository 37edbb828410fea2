"""Python's garbage collector, tuned for our own processes."""

import atexit
import gc


def collect_seldom() -> None:
    """Little here makes cycles, and the collector would walk Dagster's and pandas' million objects again and again."""
    gc.set_threshold(1_000_000, 50, 100)
    atexit.register(gc.freeze)
