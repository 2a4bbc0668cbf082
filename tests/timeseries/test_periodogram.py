import numpy as np
import pytest
from scipy import signal

from broodline.timeseries.periodogram import peak_period, periodogram


@pytest.mark.parametrize("years", [8, 41, 70])
def test_at_fourier_frequencies_it_is_scipys(years):
    values = np.random.default_rng(1).normal(5, 2, size=(3, years))
    frequencies, power = periodogram(values)
    expected_frequencies, density = signal.periodogram(values)
    assert frequencies == pytest.approx(expected_frequencies[1:])
    assert 2 * power == pytest.approx(density[:, 1:])


@pytest.mark.parametrize("years", [20, 21])
def test_between_them_it_is_a_least_squares_fit(years):
    values = np.random.default_rng(2).normal(size=years)
    for frequency, power in zip(*periodogram(values, 12), strict=True):
        angle = 2 * np.pi * frequency * np.arange(years)
        design = np.column_stack([np.ones(years), np.cos(angle), np.sin(angle)])
        fitted = design @ np.linalg.lstsq(design, values, rcond=1e-9)[0]
        assert power == pytest.approx(fitted.var() * years / 2)


@pytest.mark.parametrize("years", [21, 40, 69, 70, 74, 5001])
@pytest.mark.parametrize("period", [2, 3, 4, 5])
def test_a_spike_every_few_years_peaks_at_its_period_and_not_a_harmonic(years, period):
    values = (np.arange(years) % period == 0) + 0.3 * (np.arange(years) % period == 1)
    assert peak_period(values) == pytest.approx(period, rel=0.02)


def test_peaks_of_a_batch_with_a_constant_series():
    time = np.arange(70)
    values = np.array([np.sin(2 * np.pi * time / 11.3), time % 4 == 0, np.ones(70)])
    assert peak_period(values) == pytest.approx([11.3, 4, np.nan], rel=0.01, nan_ok=True)
