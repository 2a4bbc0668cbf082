"""The life cycle as a renewal equation: the fast kernel.

Each cohort is kept as the recruits that it stands for, so every observable is a fixed weighted
sum over the ring. That holds while noise changes no fate but survival after spawning.
"""

import numpy as np

from broodline.models.kernels.compiler import fma, kernel
from broodline.models.kernels.elementary import clip
from broodline.models.kernels.ring import (
    breed,
    copy,
    exchange,
    multiply,
    row_of,
    this_year,
    weighted_sum,
)

EXPECTED, EGGS, SUM, RETURNING_SUM = range(4)


@kernel
def advance_renewal(
    state: np.ndarray,  # (ages 1 and up, lanes)
    out: np.ndarray,  # (observables, years, lanes)
    scratch: np.ndarray,  # (ages 0 and up, and 2 more; lanes)
    plan: np.ndarray,  # for eggs and then each observable: its kind, first age and last age
    weights: np.ndarray,  # the same rows, by age
    survivorship: np.ndarray,
    survival: np.ndarray,
    first: int,
    varied: int,  # the last age whose survival is noisy; below `first` if none
    staying: float,  # survivors of the plus group; 0 without one
    curve: tuple[int, float, float, float],
    recruitment: np.ndarray,  # levels: (years or 1, lanes)
    added_survival: np.ndarray,
    entry_survival: np.ndarray,
    return_survival: np.ndarray,
) -> None:
    rows = state.shape[0] + 1
    ring, eggs, expected = scratch[:rows], scratch[rows], scratch[rows + 1]
    newborn = 0
    exchange(state, ring, newborn, survivorship, True)
    for year in range(out.shape[1]):
        recruits = ring[row_of(first, newborn, rows)]
        returning = this_year(return_survival, year)
        for stage in range(2):
            # Fish that recruit at age 0 come from this year's eggs, so they recruit second.
            if (stage == 0) == (first > 0):
                copy(expected, recruits)
                multiply(recruits, this_year(recruitment, year))
            else:
                weighted_sum(eggs, ring, newborn, weights[0], plan[0, 1], plan[0, 2])
                multiply(eggs, returning)
                breed(ring[newborn], eggs, curve[0], curve[1], curve[2], curve[3])
        for index in range(1, plan.shape[0]):
            seen, kind = out[index - 1, year], plan[index, 0]
            if kind < SUM:
                copy(seen, eggs if kind == EGGS else expected)
            else:
                weighted_sum(seen, ring, newborn, weights[index], plan[index, 1], plan[index, 2])
                if kind == RETURNING_SUM:
                    multiply(seen, returning)
        added, entry = this_year(added_survival, year), this_year(entry_survival, year)
        for age in range(first, varied + 1):
            cohort, usual = ring[row_of(age, newborn, rows)], survival[age]
            at_entry, inverse = 1.0 * (age == first), 1 / usual
            for lane in range(cohort.size):
                noisy = fma(at_entry, entry[lane], usual + added[lane])
                cohort[lane] *= clip(noisy, 0.0, 1.0) * inverse
        if staying > 0:
            joining = ring[row_of(rows - 2, newborn, rows)]
            oldest = ring[row_of(rows - 1, newborn, rows)]
            for lane in range(oldest.size):
                joining[lane] = fma(staying, oldest[lane], joining[lane])
        newborn = row_of(rows - 1, newborn, rows)
    exchange(state, ring, newborn, survivorship, False)
