"""White, AR(1) and AR(2) noise fitted to a series: the nulls that a spectrum is held against."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from broodline.errors import one_of
from broodline.timeseries.transforms import ratio

NULLS = {"white": "white noise", "ar1": "AR(1) noise", "ar2": "AR(2) noise"}
LEVEL = 0.95


def autocorrelation(centred: NDArray, lag: int = 1) -> NDArray:
    """`sum x(t) x(t + lag) / sum x(t)^2` of `centred` (..., years); 0 where all are 0."""
    return ratio(np.vecdot(centred[..., :-lag], centred[..., lag:]), np.vecdot(centred, centred))


def fit_null(values: NDArray, null: str) -> NDArray:
    """Coefficients (..., 2) of `x(t) = a1 x(t-1) + a2 x(t-2) + e(t)` for `values` (..., years).

    Those that `null` lacks are 0. The Yule-Walker equations always give a stationary process,
    even for a short series with a trend, where least squares can give an explosive one.
    """
    order = list(NULLS).index(one_of("null", null, NULLS))
    centred = values - values.mean(axis=-1, keepdims=True)
    first = autocorrelation(centred, 1) * (order > 0)
    second = (autocorrelation(centred, 2) - first**2) / (1 - first**2) * (order > 1)
    return np.stack([first * (1 - second), second], axis=-1)


def null_spectrum(coefficients: NDArray, frequencies: NDArray) -> NDArray:
    """Expected power (..., frequencies) of the process at variance 1; white noise has 1.

    It is `var(e) / |1 - a1 z - a2 z^2|^2` at `z = exp(-2 pi i f)`, for f in cycles a step.
    """
    first, second = coefficients[..., :1], coefficients[..., 1:]
    innovation = (1 + second) * ((1 - second) ** 2 - first**2) / (1 - second)
    z = np.exp(-2j * np.pi * frequencies)
    return innovation / np.abs(1 - first * z - second * z**2) ** 2


def chance_factor(freedom: ArrayLike, level: float = LEVEL) -> NDArray:
    """The multiple of its expected value that chi-squared power stays under with chance `level`."""
    from scipy.special import chdtri

    return chdtri(freedom, 1 - level) / freedom
