import numpy as np
import pandas as pd
import pytest
from scipy.signal import detrend
from scipy.stats import kendalltau

from broodline.timeseries.indicators import kendall_trend, rolling_indicators


def test_rolling_statistics_match_a_plain_loop():
    values = np.random.default_rng(1).normal(size=(400, 70)).cumsum(axis=1)
    variance, correlation = rolling_indicators(values, 20)
    for start in range(51):
        rest = detrend(values[7, start : start + 20])
        assert variance[7, start] == pytest.approx(rest.var(ddof=2))
        assert correlation[7, start] == pytest.approx(rest[1:] @ rest[:-1] / (rest @ rest))
    expected = pd.Series(values[7]).rolling(20).var().to_numpy()[19:]
    assert rolling_indicators(values[7], 20, "none")[0] == pytest.approx(expected)


@pytest.mark.parametrize("how", ["linear", "none"])
def test_a_constant_stretch_has_zero_variance_and_autocorrelation(how):
    values = np.r_[np.random.default_rng(1).normal(1e9, 1e8, 20), np.full(20, 0.1)]
    variance, correlation = rolling_indicators(values, 10, how)
    assert (variance[:20] > 0).all()
    assert not variance[20:].any()
    assert not correlation[20:].any()


@pytest.mark.parametrize("years", [36, 2500])
def test_kendall_trend_is_scipys_with_ties_and_zero_for_a_constant(years):
    values = np.random.default_rng(1).integers(0, 9, years) + np.arange(years) // (years // 4)
    expected = kendalltau(np.arange(years), values).statistic
    assert kendall_trend(np.array([values, np.ones(years)])) == pytest.approx([expected, 0])
