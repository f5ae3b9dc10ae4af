"""Arithmetic on 32 floats at once, held in the processor's vector registers.

A plain loop over the axes would store and reload each running distance, and numba has no way to
turn comparisons into a bit mask. Each function's body says in NumPy what it does; inside a kernel
the LLVM instructions above it stand in. Lanes also take +, - and *, with each other or a float.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from minsum.arrays import Floats
from minsum.jit import Function

WIDTH = 32
ALL = 2**WIDTH - 1  # the mask of every lane
Lanes = Floats  # to a type checker

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX, _MASK = ir.IntType(32), ir.IntType(64)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_LANES = _LanesType("Lanes")
_ON_LANES = [(_LanesType, _LanesType), (_LanesType, types.Float), (types.Float, _LanesType)]


def _compiled(
    emit: Callable[..., Any], result: Any, *signatures: tuple[type, ...]
) -> Callable[[Function], Function]:
    """In kernels, `emit(builder, *operands)` replaces the function. Arrays come as addresses."""

    def infer(first: Any, second: Any = None, third: Any = None) -> Any:
        given = [each for each in (first, second, third) if each is not None]
        fits = (len(given) == len(s) and all(map(isinstance, given, s)) for s in signatures)
        return result if any(fits) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(signature.args, values, strict=True)
        ]
        emitted = emit(builder, *operands)
        return context.get_dummy_value() if result is types.none else emitted

    def register(function: Function) -> Function:
        type_callable(function)(lambda context: infer)
        for signature in signatures:
            lower_builtin(function, *signature)(lower)
        return function

    return register


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _address(builder: Any, data: Any, start: Any) -> Any:
    vector = ir.VectorType(data.type.pointee, WIDTH)
    return builder.bitcast(builder.gep(data, [start]), vector.as_pointer())


def _load(builder: Any, data: Any, start: Any) -> Any:
    lanes = builder.load(_address(builder, data, start), align=4)
    return lanes if lanes.type == _VECTOR else builder.fpext(lanes, _VECTOR)


def _store(builder: Any, data: Any, start: Any, lanes: Any) -> None:
    builder.store(lanes, _address(builder, data, start), align=8)


def _pick(comparison: str) -> Callable[..., Any]:
    def emit(builder: Any, first: Any, second: Any) -> Any:
        first, second = _spread(builder, first), _spread(builder, second)
        return builder.select(builder.fcmp_ordered(comparison, first, second), first, second)

    return emit


def _each(name: str) -> Callable[..., Any]:
    def emit(builder: Any, lanes: Any) -> Any:
        signature, full_name = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.{name}.v{WIDTH}f64"
        function = cgutils.get_or_insert_function(builder.module, signature, full_name)
        return builder.call(function, [lanes])

    return emit


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, first, second: getattr(builder, name)(
        _spread(builder, first), _spread(builder, second), flags=("contract",)
    )


def _above(builder: Any, first: Any, second: Any) -> Any:
    bits = builder.fcmp_ordered(">", _spread(builder, first), _spread(builder, second))
    return builder.zext(builder.bitcast(bits, ir.IntType(WIDTH)), _MASK)


def _first_lane(builder: Any, mask: Any) -> Any:
    return builder.cttz(mask, cgutils.true_bit)


def _prefetch(builder: Any, data: Any, start: Any) -> None:
    address = builder.bitcast(builder.gep(data, [start]), cgutils.voidptr_t)
    signature = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INDEX, _INDEX, _INDEX])
    function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
    for_reading, into_all_caches, as_data = _INDEX(0), _INDEX(3), _INDEX(1)
    builder.call(function, [address, for_reading, into_all_caches, as_data])


for _operator, _name in (operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul"):
    _compiled(_arithmetic(_name), _LANES, *_ON_LANES)(_operator)


@_compiled(_spread, _LANES, (types.Float,))
def filled(value: float) -> Lanes:
    return np.full(WIDTH, value)


@_compiled(_load, _LANES, (types.Array, types.Integer))
def load(values: NDArray[np.floating[Any]], start: int) -> Lanes:
    """From a contiguous array of any shape, which must reach that far."""
    return values.ravel()[start : start + WIDTH].astype(np.float64)


@_compiled(_store, types.none, (types.Array, types.Integer, _LanesType))
def store(values: Floats, start: int | np.uint64, lanes: Lanes) -> None:
    values.ravel()[start : start + WIDTH] = lanes


@_compiled(_prefetch, types.none, (types.Array, types.Integer))
def prefetch(values: NDArray[np.floating[Any]], position: int) -> None:
    """Ask for that place in memory, without waiting for it."""


@_compiled(_pick(">"), _LANES, *_ON_LANES)
def larger(first: Lanes, second: Lanes | float) -> Lanes:
    return np.maximum(first, second)


@_compiled(_pick("<"), _LANES, *_ON_LANES)
def smaller(first: Lanes, second: Lanes | float) -> Lanes:
    return np.minimum(first, second)


@_compiled(_each("fabs"), _LANES, (_LanesType,))
def magnitude(lanes: Lanes) -> Lanes:
    return np.abs(lanes)


@_compiled(_each("sqrt"), _LANES, (_LanesType,))
def root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


@_compiled(_above, types.int64, *_ON_LANES)
def above(first: Lanes, second: Lanes | float) -> int:
    """A mask whose bit i says whether lane i of `first` is the greater."""
    return sum(1 << int(lane) for lane in np.flatnonzero(first > second))


@_compiled(_first_lane, types.int64, (types.Integer,))
def first_lane(mask: int) -> int:
    """The lowest bit that is set. ``mask &= mask - 1`` clears it."""
    return (mask & -mask).bit_length() - 1
