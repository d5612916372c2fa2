"""Eight floats that compiled code keeps in registers. LLVM fits them to any processor.

Numba vectorises only along a loop, which leaves no way to hold a tile of a matrix product.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from strebel.support.compiling import instruction

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _Lanes(types.Type):
    pass


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _Lanes("lanes")


@instruction
def zeros(_: Any) -> Any:
    return _LANES(), lambda *_: _VECTOR([0.0] * WIDTH)


@instruction
def load(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """Return matrix[row, column : column + WIDTH], which must be contiguous and in bounds."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _LANES(matrix, types.intp, types.intp), generate


@instruction
def store(_: Any, matrix: Any, row: Any, column: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _address(context, builder, signature, values), align=8)

    return types.void(matrix, types.intp, types.intp, _LANES), generate


@instruction
def plus_multiple(_: Any, total: Any, factor: Any, lanes: Any) -> Any:
    """Return total + factor × lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        factors = _VECTOR(ir.Undefined)
        for lane in range(WIDTH):
            factors = builder.insert_element(factors, values[1], ir.IntType(32)(lane))
        product = builder.fmul(factors, values[2], flags=["contract"])
        return builder.fadd(values[0], product, flags=["contract"])

    return _LANES(_LANES, types.float64, _LANES), generate


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    matrix = context.make_array(kind)(context, builder, values[0])
    first = cgutils.get_item_pointer(context, builder, kind, matrix, values[1:3])
    return builder.bitcast(first, _VECTOR.as_pointer())
