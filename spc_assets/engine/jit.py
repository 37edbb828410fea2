"""How hot loops are compiled: once per installation, to run without the GIL.

numba renews a kernel when its own file changes, but not when one that it calls does: `make clean` after such edits.
"""

import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_making = threading.Lock()


class _OnFirstUse:
    """Stands for what numba makes of a function, so that a process which runs no kernel never loads numba."""

    def __init__(self, function: Callable[..., Any], make: Callable[[], Any]) -> None:
        update_wrapper(self, function)
        self._make, self._made = make, None

    def _get(self) -> Any:
        if self._made is None:
            with _making:
                self._made = self._make() if self._made is None else self._made
        return self._made

    def __call__(self, *args: Any) -> Any:
        return self._get()(*args)

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of an object that a kernel names."""
        from numba.core.registry import cpu_target

        made = self._get()
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(made)


def _compiled(function: Function, **options: Any) -> Function:
    def make() -> Any:
        import numba

        from spc_assets.engine.kernel_cache import lighten

        lighten(dispatcher := numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
        return dispatcher

    return cast(Function, _OnFirstUse(function, make))


def intrinsic(function: Callable[..., Any]) -> Any:
    """numba's decorator of that name, for a function that writes LLVM code."""

    def make() -> Any:
        import numba.extending

        return numba.extending.intrinsic(function)

    return _OnFirstUse(function, make)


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
