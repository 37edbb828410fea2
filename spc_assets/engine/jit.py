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
    """Stands for what numba makes of a function, so that a process which runs no kernel never loads numba.

    `make` is told whether Python is the caller.
    """

    def __init__(self, function: Callable[..., Any], make: Callable[[bool], Any]) -> None:
        update_wrapper(self, function)
        self._make, self._made = make, dict[bool, Any]()

    def _get(self, for_python: bool) -> Any:
        with _making:
            if for_python not in self._made:
                self._made[for_python] = self._make(for_python)
        return self._made[for_python]

    def __call__(self, *args: Any) -> Any:
        return self._get(True)(*args)

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of an object that a kernel names."""
        from numba.core.registry import cpu_target

        made = self._get(False)
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(made)


def _compiled(function: Function, **options: Any) -> Function:
    def make(for_python: bool) -> Any:
        """For another kernel, it becomes part of that one, and needs no saving and no way in from Python."""
        import numba

        from spc_assets.engine.kernel_cache import lighten

        ways_in = {"no_cpython_wrapper": not for_python, "no_cfunc_wrapper": True}
        dispatcher = numba.njit(cache=for_python, nogil=True, error_model="numpy", **ways_in, **options)(function)
        lighten(dispatcher)
        return dispatcher

    return cast(Function, _OnFirstUse(function, make))


def intrinsic(function: Callable[..., Any]) -> Any:
    """numba's decorator of that name, for a function that writes LLVM code."""

    def make(_: bool) -> Any:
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
