"""Compiled steps from white normal scores to levels, in place on arrays (years, lanes)."""

import numpy as np

from broodline.engine.marginals import REACH
from broodline.models.kernels.compiler import fma, lean_kernel
from broodline.models.kernels.elementary import clip, exp, normal_cdf
from broodline.models.kernels.sums import weighted_sum


@lean_kernel
def autoregress(
    scores: np.ndarray, past: np.ndarray, elapsed: int, weights: np.ndarray, innovation: np.ndarray
) -> None:
    """Colour the scores. `past` is a ring of the last order + 1 years."""
    rows = past.shape[0]
    for year in range(scores.shape[0]):
        order, slot = min(elapsed + year, rows - 1), (elapsed + year) % rows
        now, fresh, size = past[slot], scores[year], innovation[order]
        weighted_sum(now, past, slot, weights[order], 1, order)
        for lane in range(now.size):
            now[lane] = fresh[lane] = fma(size, fresh[lane], now[lane])


@lean_kernel
def oscillate(scores: np.ndarray, waves: np.ndarray) -> None:
    """Sum sinusoids. `waves` (4, lines, lanes) has each one's position and its yearly turn."""
    for year in range(scores.shape[0]):
        for lane in range(scores.shape[1]):
            scores[year, lane] = 0.0
    for line in range(waves.shape[1]):
        x, y, cosine, sine = waves[0, line], waves[1, line], waves[2, line], waves[3, line]
        for year in range(scores.shape[0]):
            total = scores[year]
            for lane in range(total.size):
                across, up = x[lane], y[lane]
                total[lane] += across
                x[lane] = fma(across, cosine[lane], -up * sine[lane])
                y[lane] = fma(across, sine[lane], up * cosine[lane])


@lean_kernel
def exponentiate(values: np.ndarray, scale: float, shift: float, high: float) -> None:
    """min(exp(scale x + shift), high), on a flat array."""
    for index in range(values.size):
        values[index] = clip(exp(fma(scale, values[index], shift)), 0.0, high)


@lean_kernel
def flatten(values: np.ndarray) -> None:
    """Normal scores to uniform ones of the same variance, on a flat array."""
    for index in range(values.size):
        values[index] = (normal_cdf(values[index]) - 0.5) * 12**0.5


@lean_kernel
def look_up_logits(values: np.ndarray, table: np.ndarray) -> None:
    """Normal scores to logits, by the cubics of `logit_table`, on a flat array."""
    intervals = table.shape[0]
    for index in range(values.size):
        position = clip((values[index] + REACH) * (intervals / (2 * REACH)), 0.0, intervals - 1e-9)
        row = np.uint64(position)
        rest = position - row
        curve = fma(fma(table[row, 3], rest, table[row, 2]), rest, table[row, 1])
        values[index] = fma(curve, rest, table[row, 0])


@lean_kernel
def logistic(values: np.ndarray) -> None:
    """1 / (1 + exp(-x)), on a flat array."""
    for index in range(values.size):
        values[index] = 1 / (1 + exp(-values[index]))
