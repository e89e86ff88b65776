"""The machine code between the C loop and a function that numba compiles. This imports numba.

The arguments reach it through a table of addresses, shapes and strides, so that new data of the
same types needs no new code. Their arrays have no reference counts for threads to contend for.
"""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from fastpso._inputs import checks

types: Any = numba.types  # whose stubs lack most of its names

POINT = object()  # stands for x among the arguments
_POINT_TYPE = types.float64[::1]
_SIZE, _DOUBLES, _SIZES = types.intp, types.CPointer(types.float64), types.CPointer(types.intp)
_REAL = (types.Integer, types.Float, types.Boolean)
# As `compiled_loop` in objectives.pyx.
_SIGNATURE = types.void(
    _DOUBLES, _SIZE, _SIZE, _SIZE, _DOUBLES, _SIZES, types.voidptr, types.voidptr, _SIZES
)


class Unfit(TypeError):
    """Says why a function cannot be compiled."""


def is_constant(value: object) -> bool:
    """Return whether an argument is compiled into the code, instead of passed to it."""
    return value is None or isinstance(value, str) or callable(value)


def leaves(value: object) -> Iterator[Any]:
    if isinstance(value, tuple):
        yield from itertools.chain.from_iterable(map(leaves, value))
    elif value is not POINT:
        yield value


def type_of(value: Any, writable: bool) -> Any:
    if value is POINT:
        return _POINT_TYPE
    if isinstance(value, tuple):
        items = [type_of(item, writable) for item in value]
        return types.BaseTuple.from_types(items, type(value))
    try:
        kind = numba.typeof(value)
    except Exception:
        kind = None
    if isinstance(kind, types.Array):
        return kind if writable else kind.copy(readonly=True)
    if isinstance(kind, types.Number | types.Boolean) or (kind is not None and is_constant(value)):
        return kind
    raise Unfit(f"args may hold numbers, NumPy arrays and tuples, but has {checks.show(value)}")


def table_of(arguments: tuple[Any, ...]) -> tuple[Any, list[Any]]:
    """Return the table, and the arrays that it points into."""
    arrays = [np.asarray(leaf).view() for leaf in leaves(arguments) if not is_constant(leaf)]
    rows = [(array.ctypes.data, *array.shape, *array.strides) for array in arrays]
    return np.array([*itertools.chain(*rows), 0], np.intp), arrays


def _reader(arguments: tuple[Any, ...], kinds: Any) -> Any:
    """Return a compiled function that makes the arguments for one point."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        points, offset, dim, x, table = values
        cells = (builder.load(cgutils.gep(builder, table, k)) for k in itertools.count())

        def read(value: Any, kind: Any) -> Any:
            if isinstance(value, tuple):
                return context.make_tuple(builder, kind, list(map(read, value, kind)))
            if is_constant(value):
                return context.get_constant_generic(builder, kind, value)
            item = context.get_data_type(getattr(kind, "dtype", kind))
            size = context.get_constant(_SIZE, context.get_abi_sizeof(item))
            data = x if value is POINT else builder.inttoptr(next(cells), item.as_pointer())
            if not isinstance(kind, types.Array):
                return context.unpack_value(builder, kind, data)
            layout = [dim, size] if value is POINT else [*itertools.islice(cells, 2 * kind.ndim)]
            array = context.make_array(kind)(context, builder)
            shape, strides = layout[: kind.ndim], layout[kind.ndim :]
            context.populate_array(
                array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
            )
            return array._getvalue()

        cgutils.memcpy(builder, x, builder.gep(points, [offset]), dim)  # fun may overwrite it
        return read(arguments, kinds)

    signature = kinds(_DOUBLES, _SIZE, _SIZE, _DOUBLES, _SIZES)
    return intrinsic(lambda typing, points, offset, dim, x, table: (signature, generate))


def _deliver(typing: Any, deliver: Any, batch: Any, row: Any, returned: Any) -> Any:
    """Call the batch's `deliver` on a number, a tuple of them, or a vector of floats."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if isinstance(returned, types.Array):
            array = context.make_array(returned)(context, builder, values[3])
            numbers, count = array.data, array.nitems
        else:
            items = [(values[3], returned)]
            if isinstance(returned, types.BaseTuple):
                items = list(zip(cgutils.unpack_tuple(builder, values[3]), returned, strict=True))
            numbers = cgutils.alloca_once(builder, ir.DoubleType(), size=len(items) + 1)
            count = context.get_constant(_SIZE, len(items))
            for k, (item, kind) in enumerate(items):
                maybe = types.Optional(types.float64)  # None raises a TypeError
                number = context.cast(
                    builder, context.cast(builder, item, kind, maybe), maybe, maybe.type
                )
                builder.store(number, cgutils.gep(builder, numbers, k))
        passed = [values[1], values[2], numbers, count]
        prototype = ir.FunctionType(ir.IntType(8), [value.type for value in passed])
        return builder.call(builder.bitcast(values[0], prototype.as_pointer()), passed)

    return types.uint8(deliver, batch, row, returned), generate


def _converter(returned: Any, truth_values: bool) -> Callable[[Any], Any] | None:
    """Return what turns the returned value into one that `_deliver` takes, if it is not."""
    if returned == types.none:  # as for a function that always raises; `_deliver` refuses it
        return None
    is_sequence = isinstance(returned, types.Array | types.List)
    items = [returned.dtype if is_sequence else returned]
    for item in returned if isinstance(returned, types.BaseTuple) else items:
        item = item.type if isinstance(item, types.Optional) else item
        if not isinstance(item, _REAL):
            raise Unfit(f"it must return real numbers, but returns {returned}")
        if isinstance(item, types.Boolean) and not truth_values:
            raise Unfit("it must return numbers that say how far it is from being met, not bool")
    if not is_sequence or returned in (_POINT_TYPE, _POINT_TYPE.copy(readonly=True)):
        return None
    return lambda value: np.asarray(value).astype(np.float64).ravel()


def compile_loop(
    function: Any, arguments: tuple[Any, ...], writable: bool, truth_values: bool
) -> Any:
    """Return a cfunc that evaluates rows, and counts those that it has done."""
    kinds, typing = type_of(arguments, writable), function.typingctx
    typing.refresh()
    signature = typing.resolve_function_type(numba.typeof(function), tuple(kinds), {})
    if signature is None:
        raise Unfit(f"it has no signature for {kinds}")
    converter = _converter(signature.return_type, truth_values)
    convert = numba.njit(converter) if converter else numba.njit(inline="always")(lambda v: v)
    read, deliver = _reader(arguments, kinds), intrinsic(_deliver)

    def loop(points, count, dim, stride, x, table, receiver, batch, done):  # type: ignore[no-untyped-def]
        for row in range(count):
            value = function(*read(points, row * stride, dim, x, table))
            if not deliver(receiver, batch, row, convert(value)):
                return
            done[0] = row + 1

    return numba.cfunc(_SIGNATURE)(loop)
