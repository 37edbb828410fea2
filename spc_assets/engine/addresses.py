"""Memory by its address, for kernels that take any number of columns. The caller keeps the arrays alive."""

from typing import Any

from spc_assets.engine.jit import intrinsic


@intrinsic
def item(typing: Any, address: Any, index: Any, kind: Any) -> Any:
    """`item(address, index, np.int32)` is that item of the array which starts there."""
    from numba import types

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = builder.inttoptr(args[0], context.get_value_type(signature.return_type).as_pointer())
        return builder.load(builder.gep(start, [args[1]]), align=1)

    return kind.instance_type(types.int64, types.int64, kind), code


@intrinsic
def copy_into(typing: Any, out: Any, position: Any, address: Any, size: Any) -> Any:
    """Copies so many bytes from the address to `out[position:]`."""
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    def code(context: Any, builder: Any, signature: Any, args: Any) -> None:
        target = builder.gep(context.make_array(signature.args[0])(context, builder, args[0]).data, [args[1]])
        cgutils.raw_memcpy(builder, target, builder.inttoptr(args[2], ir.IntType(8).as_pointer()), args[3], 1)

    return types.void(out, types.int64, types.int64, types.int64), code
