"""Makes numba's saved kernels quicker to load. If a later version lacks these private names, it is merely slower."""

from contextlib import suppress
from functools import cache
from typing import Any

from llvmlite import binding as llvm
from numba.core.runtime import rtsys


def _load_lightly(store: Any) -> None:
    """Before it loads a compiled kernel, numba imports all that compiling one could need, and scipy with it.

    Its runtime is enough.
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


def _skip_bitcode(format_: Any) -> None:
    """A saved kernel also holds LLVM's code, to link into others. That is slow to parse, and ours are never linked."""
    rebuild = format_.rebuild

    def lighter(context: Any, saved: Any) -> Any:
        with suppress(AttributeError, TypeError, ValueError):
            (name, kind, (code, _)), function, *rest = saved
            context.codegen()._engine._defined_symbols.add(function.llvm_cpython_wrapper_name)
            saved = ((name, kind, (code, _empty_module())), function, *rest)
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


def lighten(dispatcher: Any) -> None:
    _load_lightly(store := getattr(dispatcher, "_cache", None))
    if hasattr(format_ := getattr(store, "_impl", None), "reduce") and hasattr(format_, "rebuild"):
        _save_lightly(format_)
        _skip_bitcode(format_)
