"""Elementary functions without branches or library calls, to double precision.

A call to the C library's exp or log stops the compiler from vectorising the loop around it.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from broodline.models.kernels.compiler import fma, from_bits, inline, to_bits

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the lowest bits
_FRACTION, _SHIFT = np.uint64(2**52 - 1), np.uint64(52)
_ONE = np.float64(1).view(np.uint64)
_ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.uint64)
_TWO_52 = np.float64(2.0**52).view(np.uint64)

# Taylor coefficients, highest power first.
_EXPM1 = np.array([1 / math.factorial(n) for n in range(13, 0, -1)])
_ATANH = np.array([2 / n for n in range(21, 0, -2)])
_SINE = np.array([(-1) ** (n // 2) / math.factorial(n) for n in range(15, 0, -2)])
_COSINE = np.array([(-1) ** (n // 2) / math.factorial(n) for n in range(16, -1, -2)])


def _fit_tail() -> np.ndarray:
    """erfc(x) exp(x^2) / t as a polynomial in (t - 0.54) / 0.46, where t = 2 / (2 + x)."""

    def scaled(position: float) -> float:
        t = 0.54 + 0.46 * position
        x = 2 / t - 2
        return math.erfc(x) * math.exp(x * x) / t

    return chebyshev.cheb2poly(chebyshev.chebinterpolate(np.vectorize(scaled), 22))[::-1].copy()


_TAIL = _fit_tail()


@inline
def _polynomial(coefficients: np.ndarray, count: int, x: float) -> float:
    total = coefficients[0]
    for index in range(1, count):
        total = fma(total, x, coefficients[index])
    return total


@inline
def clip(x: float, low: float, high: float) -> float:
    x = low if x < low else x
    return high if x > high else x


@inline
def exp(x: float) -> float:
    """e^x, with x kept within [-708, 709]: never zero, never infinite."""
    x = clip(x, -708.0, 709.0)
    rounded = fma(x, 1 / math.log(2), _ROUNDER)
    power = rounded - _ROUNDER
    rest = fma(power, -_LN2_LOW, fma(power, -_LN2_HIGH, x))
    scale = from_bits((to_bits(rounded) << _SHIFT) + _ONE)
    return fma(_polynomial(_EXPM1, 13, rest), rest, 1.0) * scale


@inline
def mean_decay(x: float) -> float:
    """(1 - e^-x) / x for x >= 0, which is 1 at 0."""
    series = _polynomial(_EXPM1, 13, -x)
    direct = (1 - exp(-x)) / x
    return series if x < 0.3 else direct


@inline
def log(x: float) -> float:
    """ln x for finite x > 0. Zero gives about -709."""
    shifted = to_bits(x) + (_ONE - _ROOT_HALF)
    power = from_bits((shifted >> _SHIFT) | _TWO_52) - (2.0**52 + 1023)
    mantissa = from_bits((shifted & _FRACTION) + _ROOT_HALF)  # between sqrt(1/2) and sqrt(2)
    ratio = (mantissa - 1) / (mantissa + 1)
    return fma(power, math.log(2), ratio * _polynomial(_ATANH, 11, ratio * ratio))


@inline
def sine_cosine(angle: float) -> tuple[float, float]:
    """For an angle within pi / 4 of zero."""
    square = angle * angle
    return angle * _polynomial(_SINE, 8, square), _polynomial(_COSINE, 9, square)


@inline
def normal_cdf(score: float) -> float:
    """The standard normal distribution function."""
    x = abs(score) * math.sqrt(0.5)
    t = 2 / (2 + x)
    tail = 0.5 * t * _polynomial(_TAIL, 23, (t - 0.54) * (1 / 0.46)) * exp(-x * x)
    tail = 0.0 if x > 23 else tail
    return tail if score < 0 else 1 - tail
