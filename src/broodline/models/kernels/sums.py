"""Weighted sums over the rows of a ring, where most of a long-lived stock's time goes.

The compiler will not keep a row of totals in registers across a loop over rows, so these are
written with explicit vectors, which it splits to fit any processor.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from broodline.models.kernels.compiler import inline

AHEAD = 4  # years that `sums_ahead` covers


def _summer(width: int, years: int) -> Any:
    """Code that sums `width` lanes, for `years` years at once, into rows of `totals`."""
    vector, index = ir.VectorType(ir.DoubleType(), width), ir.IntType(64)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        arrays = zip(signature.args[:3], arguments[:3], strict=True)
        totals, ring, weights = (
            context.make_array(kind)(context, builder, a) for kind, a in arrays
        )
        newest, first, last, lane = arguments[3:]
        rows, lanes = cgutils.unpack_tuple(builder, ring.shape)
        kind = ir.FunctionType(vector, [vector] * 3)
        fma = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{width}f64")

        def address(array: Any, row: Any) -> Any:
            offset = builder.add(builder.mul(row, lanes), lane)
            return builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer())

        def spread(value: Any) -> Any:
            single = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
            return builder.shuffle_vector(
                single, single, ir.VectorType(ir.IntType(32), width)(None)
            )

        sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in range(years)]
        with cgutils.for_range(builder, builder.add(last, index(1)), start=first) as loop:
            row = builder.sub(newest, loop.index)
            row = builder.select(
                builder.icmp_signed("<", row, index(0)), builder.add(row, rows), row
            )
            values = builder.load(address(ring, row), align=8)
            for year, total in enumerate(sums):
                weight = builder.load(
                    builder.gep(weights.data, [builder.add(loop.index, index(year))])
                )
                builder.store(
                    builder.call(fma, [spread(weight), values, builder.load(total)]), total
                )
        for year, total in enumerate(sums):
            builder.store(builder.load(total), address(totals, index(year)), align=8)

    @intrinsic
    def summer(
        _: Any, totals: Any, ring: Any, weights: Any, newest: Any, first: Any, last: Any, lane: Any
    ) -> Any:
        return types.none(totals, ring, weights, *[types.int64] * 4), generate

    return summer


def _across_lanes(width: int, years: int) -> Any:
    wide, single = _summer(width, years), _summer(1, years)

    @inline
    def across(
        totals: np.ndarray,
        ring: np.ndarray,
        newest: int,
        weights: np.ndarray,
        first: int,
        last: int,
    ) -> None:
        whole = ring.shape[1] - ring.shape[1] % width
        for lane in range(0, whole, width):
            wide(totals, ring, weights, newest, first, last, lane)
        for lane in range(whole, ring.shape[1]):
            single(totals, ring, weights, newest, first, last, lane)

    return across


# Both take (totals, ring, newest, weights, first, last), all arrays contiguous.
# totals (lanes,) = the sum over lags from first to last of weights[lag] ring[newest - lag].
weighted_sum = _across_lanes(32, 1)
# totals (AHEAD, lanes) = the same with weights[lag + year]: what these rows will give in each
# coming year. Reading each row once for all those years is what makes it faster.
sums_ahead = _across_lanes(16, AHEAD)
