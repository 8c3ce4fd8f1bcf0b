"""A Numba type that holds one number, small vector or small matrix for each of eight samples.

Values combine with + - * / @ and [i] as NumPy's do, and a plain number counts the same in all lanes.
A comparison gives a mask. Each operation becomes LLVM instructions on <8 x double>, which LLVM maps to
whatever the processor has: one AVX-512 instruction, two of AVX2, or four of SSE2 or NEON.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from seisrel.engines.batch.layout import WIDTH

# Annotations for the kernel. Only Numba knows these values, so to a type checker they are anything.
Number = Any
Vector = Any
Matrix = Any
Mask = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_FUSE = ("contract",)  # a * b + c may round once. Nothing else is relaxed.

# The kernel allocates nothing, so it needs no reference counts, and a division by zero gives an infinity.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
inlined: Callable[[Callable[..., Any]], Any] = njit(forceinline=True, **_OPTIONS)
routine: Callable[[Callable[..., Any]], Any] = njit(**_OPTIONS)


class _Lanes(types.Type):
    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape
        super().__init__(f"Lanes{shape}")


class _Mask(types.Type):
    def __init__(self) -> None:
        super().__init__("LaneMask")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, ir.ArrayType(_DOUBLES, math.prod(kind.shape)))


@register_model(_Mask)
class _MaskModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Mask) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.IntType(1), WIDTH))


def _shape(kind: Any) -> tuple[int, ...]:
    return kind.shape if isinstance(kind, _Lanes) else ()


def _registers(context: Any, builder: Any, kind: Any, value: Any) -> list[Any]:
    """The SIMD registers of a value, row by row. A plain number fills all lanes of one."""
    if isinstance(kind, _Lanes):
        return [builder.extract_value(value, index) for index in range(math.prod(kind.shape))]
    if isinstance(kind, types.BaseTuple):
        parts = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
        return [register for part in parts for register in _registers(context, builder, *part)]
    if isinstance(kind, _Mask):
        return [value]
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_DOUBLES(ir.Undefined), number, ir.IntType(32)(0))
    return [builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))]


# A rule takes the types of an operation's arguments. It gives the type of the result, and a function that
# emits the result's registers from an LLVM builder and each argument's registers.
_Rule = Callable[..., tuple[Any, Callable[..., list[Any]]]]


def _lowering(rule: _Rule) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result, emit = rule(*signature.args)
        registers = emit(
            builder, *(_registers(context, builder, *pair) for pair in zip(signature.args, values, strict=True))
        )
        return cgutils.pack_array(builder, registers) if isinstance(result, _Lanes) else registers[0]

    return lower


def _define(function: Any, rule: _Rule, *forms: tuple[Any, ...]) -> Any:
    """Give `function` a meaning in compiled code, for arguments whose types have one of the `forms`."""

    class Typing(AbstractTemplate):
        key = function
        prefer_literal = True

        def generic(self, arguments: Any, _: Any) -> Any:
            fits = (len(form) == len(arguments) and all(map(isinstance, arguments, form)) for form in forms)
            return rule(*arguments)[0](*arguments) if any(fits) else None

    infer_global(function, types.Function(Typing))
    for form in forms:
        lower_builtin(function, *form)(_lowering(rule))
    return function


def _function(rule: _Rule, *forms: tuple[Any, ...]) -> Any:
    """A new function that exists only in compiled code."""
    return _define(lambda *_: NotImplemented, rule, *forms)


def _entrywise(emit: Callable[..., Any], result: Any = None) -> _Rule:
    """The rule of an operation on matching entries, where a number stands for every entry of a vector."""

    def rule(*kinds: Any) -> Any:
        [shape] = {_shape(kind) for kind in kinds} - {()} or {()}
        entries = range(math.prod(shape))
        return result or _Lanes(shape), lambda b, *given: [emit(b, *(r[i % len(r)] for r in given)) for i in entries]

    return rule


def _llvm(name: str) -> _Rule:
    kind, full_name = ir.FunctionType(_DOUBLES, [_DOUBLES]), f"llvm.{name}.v{WIDTH}f64"
    return _entrywise(lambda b, x: b.call(cgutils.get_or_insert_function(b.module, kind, full_name), [x]))


def _product(left: _Lanes, right: _Lanes) -> Any:
    inner, columns = right.shape[0], math.prod(right.shape[1:])
    assert left.shape[-1] == inner

    def entry(builder: Any, row: list[Any], column: list[Any]) -> Any:
        total = builder.fmul(row[0], column[0], flags=_FUSE)
        for a, b in zip(row[1:], column[1:], strict=True):
            total = builder.fadd(total, builder.fmul(a, b, flags=_FUSE), flags=_FUSE)
        return total

    return _Lanes(left.shape[:-1] + right.shape[1:]), lambda builder, a, b: [
        entry(builder, a[row : row + inner], b[column::columns])
        for row in range(0, len(a), inner)
        for column in range(columns)
    ]


def _item(whole: _Lanes, index: Any) -> Any:
    size = math.prod(whole.shape[1:])
    return _Lanes(whole.shape[1:]), lambda _, a, __: a[index.literal_value * size :][:size]


def _transposed(whole: _Lanes) -> Any:
    rows, columns = whole.shape
    return _Lanes((columns, rows)), lambda _, a: [entry for column in range(columns) for entry in a[column::columns]]


def _gathered(entries: Any) -> Any:
    shape = (len(entries), len(entries[0])) if isinstance(entries[0], types.BaseTuple) else (len(entries),)
    return _Lanes(shape), lambda _, registers: registers


def _is_any(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


_PAIRS = ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes))
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _rule = _entrywise(lambda b, x, y, instruction=_instruction: getattr(b, instruction)(x, y, flags=_FUSE))
    _define(getattr(operator, _name), _rule, *_PAIRS)
    _define(getattr(operator, f"i{_name}"), _rule, *_PAIRS)
# Every comparison with a NaN is false.
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ne": "!="}.items():
    _define(getattr(operator, _name), _entrywise(lambda b, x, y, s=_symbol: b.fcmp_ordered(s, x, y), _Mask()), *_PAIRS)
for _operator in (operator.and_, operator.iand):
    _define(_operator, _entrywise(lambda b, x, y: b.and_(x, y), _Mask()), (_Mask, _Mask))
for _operator in (operator.or_, operator.ior):
    _define(_operator, _entrywise(lambda b, x, y: b.or_(x, y), _Mask()), (_Mask, _Mask))
_define(operator.invert, _entrywise(lambda b, x: b.xor(x, x.type([1] * WIDTH)), _Mask()), (_Mask,))
_define(operator.neg, _entrywise(lambda b, x: b.fneg(x, flags=_FUSE)), (_Lanes,))
_define(operator.matmul, _product, (_Lanes, _Lanes))
_define(operator.getitem, _item, (_Lanes, types.IntegerLiteral))
_define(abs, _llvm("fabs"), (_Lanes,))

# A plain number in every lane.
lanes = _function(_entrywise(lambda _, x: x), (types.Number,))
# A vector from a tuple of numbers, or a matrix from a tuple of rows.
array = _function(_gathered, (types.BaseTuple,))
transpose = _function(_transposed, (_Lanes,))
sqrt = _function(_llvm("sqrt"), (_Lanes,))
maximum = _function(_entrywise(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y)), *_PAIRS)
minimum = _function(_entrywise(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y)), *_PAIRS)
where = _function(_entrywise(lambda b, mask, x, y: b.select(mask, x, y)), (_Mask, types.Type, types.Type))
any_lane = _function(_entrywise(_is_any, types.boolean), (_Mask,))


class _LaneRecord(types.Record):
    @property
    def dtype(self) -> Any:
        return np.dtype((np.void, self.size))  # NumPy has no name for its fields


register_model(_LaneRecord)(models.RecordModel)


@intrinsic
def in_lanes(_: Any, records: Any) -> Any:
    """An array of NumPy records, seen so that each field whose last axis is the lanes is a value of lanes."""
    fields = [
        (
            name,
            {
                "type": _Lanes(f.type.shape[:-1]) if isinstance(f.type, types.NestedArray) else f.type,
                "offset": f.offset,
            },
        )
        for name, f in records.dtype.fields.items()
    ]
    seen = records.copy(dtype=_LaneRecord(fields, records.dtype.size, aligned=False))
    return seen(records), lambda context, builder, _, values: impl_ret_borrowed(context, builder, seen, values[0])
