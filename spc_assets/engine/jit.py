"""How hot loops are compiled: once per installation, to run without the GIL.

numba renews a kernel when its own file changes, but not when one that it calls does: `make clean` after such edits.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


def _load_lightly(store: Any) -> None:
    """Before it loads a compiled kernel, numba imports all that compiling one could need, and scipy with it.

    Its runtime is enough. If a later version lacks these private names, it is merely slower.
    """

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with store._guard_against_spurious_io_errors():
            return store._load_overload(signature, context)

    if hasattr(store, "_load_overload") and hasattr(store, "_guard_against_spurious_io_errors"):
        store.load_overload = load_overload


@cache
def _empty_module() -> bytes:
    return bytes(llvm.parse_assembly("").as_bitcode())


def _link_lazily(format_: Any) -> None:
    """Beside its machine code, a saved kernel has LLVM's. That is slow to parse, and only a new caller needs it."""
    rebuild = format_.rebuild

    def lighter(context: Any, saved: Any) -> Any:
        with suppress(AttributeError, TypeError, ValueError):
            (name, kind, (code, bitcode)), function, *rest = saved
            if hasattr(context.codegen()._library_class, "_get_module_for_linking"):
                context.codegen()._engine._defined_symbols.add(function.llvm_cpython_wrapper_name)
                result = rebuild(context, ((name, kind, (code, _empty_module())), function, *rest))
                result.library._get_module_for_linking = cache(partial(llvm.parse_bitcode, bitcode))
                return result
        return rebuild(context, saved)

    format_.rebuild = lighter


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
    _load_lightly(store := getattr(dispatcher, "_cache", None))
    if hasattr(format_ := getattr(store, "_impl", None), "reduce") and hasattr(format_, "rebuild"):
        _save_lightly(format_)
        _link_lazily(format_)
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
