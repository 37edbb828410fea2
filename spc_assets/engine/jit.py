"""How hot loops are compiled: once per installation, to run without the GIL.

numba renews a kernel when its own file changes, but not when one that it calls does: `make clean` after such edits.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))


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
