"""How hot loops are compiled: once per installation, to run without the GIL.

numba renews a kernel when its own file changes, but not when one that it calls does: `make clean` after such edits.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


def _load_lightly(cache: Any) -> None:
    """Before it loads a compiled kernel, numba imports all that compiling one could need, and scipy with it.

    Its runtime is enough. If a later version lacks these private names, it is merely slower.
    """

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    if hasattr(cache, "_load_overload") and hasattr(cache, "_guard_against_spurious_io_errors"):
        cache.load_overload = load_overload


def _save_lightly(format_: Any) -> None:
    """A saved kernel names each of numba's modules that it drew on. Loading it would import them for nothing."""
    reduce = format_.reduce

    def is_needed(environment: Any) -> bool:
        return bool(environment.consts) or not environment.globals["__name__"].startswith("numba.")

    def lighter(result: Any) -> Any:
        *parts, last = reduce(result)
        is_as_known = isinstance(last, tuple) and all(hasattr(part, "env_name") for part in last)
        return (*parts, tuple(filter(is_needed, last)) if is_as_known else last)

    format_.reduce = lighter


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    _load_lightly(cache := getattr(dispatcher, "_cache", None))
    if hasattr(format_ := getattr(cache, "_impl", None), "reduce"):
        _save_lightly(format_)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    return _compiled(function, _nrt=True, fastmath=False)


def tight_kernel(function: Function) -> Function:
    """For a kernel that makes no array. It counts no references, which in a small function cost more than the work."""
    return _compiled(function, _nrt=False, fastmath=False)


def inline_kernel(function: Function) -> Function:
    """As `tight_kernel`, and written out in its callers. For one whose arguments cost more to pass than to use."""
    return _compiled(function, _nrt=False, fastmath=False, forceinline=True)


def simd_kernel(function: Function) -> Function:
    """As `tight_kernel`, but free to reorder sums, so that they vectorise."""
    return _compiled(function, _nrt=False, fastmath={"reassoc", "nsz", "arcp", "nnan", "ninf"})
