"""Early-warning indicators: variance and autocorrelation in a rolling window, and their trend."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from broodline.timeseries.backgrounds import autocorrelation
from broodline.timeseries.transforms import anomalies, ratio

SHORTEST_WINDOW = 5
FEWEST_WINDOWS = 3  # for a trend
_BLOCK_CELLS = 2**18
_PAIRWISE_YEARS = 2000  # past this, comparing every pair is slower than importing SciPy's sort


def default_window(years: int) -> int:
    """Half the record, from 5 to 100 years."""
    return min(max(years // 2, SHORTEST_WINDOW), 100)


def rolling_indicators(
    values: NDArray, window: int, detrend: str = "linear"
) -> tuple[NDArray, NDArray]:
    """Variance and lag-1 autocorrelation (..., years - window + 1) of `values` (..., years).

    Each window is detrended on its own. A line fitted to the whole record would turn a constant
    stretch into a ramp, with an autocorrelation near 1; here both indicators are 0 on it.
    """
    windows = sliding_window_view(values, window, axis=-1)
    variance, correlation = np.empty((2, *windows.shape[:-1]))
    step = max(_BLOCK_CELLS // windows[..., 0, :].size, 1)
    for start in range(0, windows.shape[-2], step):
        block = slice(start, start + step)
        rest = anomalies(windows[..., block, :], detrend)
        variance[..., block] = np.vecdot(rest, rest) / (window - 1 - (detrend == "linear"))
        correlation[..., block] = autocorrelation(rest)
    return variance, correlation


def kendall_trend(values: NDArray) -> NDArray:
    """Kendall's tau-b (...) of `values` (..., years) against time: from -1 to 1, 0 if constant.

    Overlapping windows are far from independent, so tau's usual p-value does not apply.
    """
    years = values.shape[-1]
    # Values that differ only by rounding error are ties.
    values = np.round(ratio(values, np.abs(values).max(axis=-1, keepdims=True)), 12)
    if years > _PAIRWISE_YEARS:
        from scipy.stats import kendalltau

        taus = [kendalltau(np.arange(years), row).statistic for row in values.reshape(-1, years)]
        return np.nan_to_num(taus).reshape(values.shape[:-1])
    balance, untied = np.zeros((2, *values.shape[:-1]))
    for lag in range(1, years):
        signs = np.sign(values[..., lag:] - values[..., :-lag])
        balance = balance + signs.sum(axis=-1)
        untied = untied + np.vecdot(signs, signs)
    return ratio(balance, np.sqrt(untied * years * (years - 1) / 2))
