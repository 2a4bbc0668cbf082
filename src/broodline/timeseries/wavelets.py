"""The Morlet wavelet spectrum, after Torrence and Compo (1998), whose equations are cited.

Periods are Fourier periods, counted in steps of the series: years, for a yearly record.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from broodline.timeseries.backgrounds import LEVEL, chance_factor, null_spectrum

WAVENUMBER = 6.0
PERIOD_PER_SCALE = 4 * np.pi / (WAVENUMBER + np.sqrt(2 + WAVENUMBER**2))
DECORRELATION = 2.32  # scales; their Table 2
LONGEST_PERIOD = 256
_MATRIX_YEARS = 256  # past this the n^2 of a matrix product loses to the FFT
_BLOCK_CELLS = 2**19  # of one block's product, so that it is squared while still in the cache


def wavelet_periods(years: int, per_octave: int = 8) -> NDArray:
    """Periods from 2 years to half the record (at most 256), evenly spaced in their logs."""
    octaves = np.log2(np.clip(years / 2, 4, LONGEST_PERIOD) / 2)
    return 2 * 2 ** (np.arange(int(octaves * per_octave + 1e-9) + 1) / per_octave)


def _transforms(values: NDArray, periods: NDArray) -> Iterator[NDArray]:
    """The complex transform (..., years) at each period in turn (equations 4 and 6)."""
    years = values.shape[-1]
    size = 2 ** (round(np.log2(years)) + 1)  # padded with zeros, as in their program
    spectrum = np.fft.rfft(values - values.mean(axis=-1, keepdims=True), size)
    spectrum[..., 0] = 0
    angle = 2 * np.pi * np.fft.rfftfreq(size)
    for scale in periods / PERIOD_PER_SCALE:
        height = np.sqrt(2 * np.pi * scale) * np.pi**-0.25
        daughter = height * np.exp(-((scale * angle - WAVENUMBER) ** 2) / 2)
        yield np.fft.ifft(spectrum * daughter, size)[..., :years]


def _power_by_matrix(rows: NDArray, periods: NDArray) -> NDArray:
    """The transform is linear, so that of the identity matrix serves every series at once."""
    count, years = rows.shape
    kernel = np.concatenate(list(_transforms(np.eye(years), periods)), axis=-1)
    real, imaginary = kernel.real.copy(), kernel.imag.copy()
    power = np.empty((count, kernel.shape[1]))
    step = max(_BLOCK_CELLS // kernel.shape[1], 1)
    spare = np.empty((step, kernel.shape[1]))
    for start in range(0, count, step):
        block, out = rows[start : start + step], power[start : start + step]
        other = spare[: len(block)]
        np.square(np.matmul(block, real, out=out), out=out)
        out += np.square(np.matmul(block, imaginary, out=other), out=other)
    return power


def wavelet_power(values: NDArray, periods: NDArray) -> NDArray:
    """Raw power `|W|^2` (..., periods, years) of `values` (..., years), in their units squared.

    White noise has its variance as expected power. The mean is removed; gaps must be filled
    first. Beyond the result, a long series needs memory for one period at a time.
    """
    years = values.shape[-1]
    shape = (*values.shape[:-1], len(periods), years)
    rows = (values - values.mean(axis=-1, keepdims=True)).reshape(-1, years)
    if years <= _MATRIX_YEARS and len(rows) > 2 * years:
        return _power_by_matrix(rows, periods).reshape(shape)
    power = np.empty(shape)
    for index, transform in enumerate(_transforms(values, periods)):
        power[..., index, :] = transform.real**2 + transform.imag**2
    return power


def rectified(power: NDArray, periods: NDArray) -> NDArray:
    """`power` (..., periods, years) over the scale: sinusoids of one amplitude then peak alike."""
    return power * (PERIOD_PER_SCALE / periods)[:, None]


def cone_of_influence(years: int) -> NDArray:
    """For each year, the longest period that the record's ends leave untouched.

    An end's effect on power falls by `e^-2` within `sqrt(2)` scales.
    """
    position = np.arange(years)
    return PERIOD_PER_SCALE / np.sqrt(2) * np.minimum(position, position[::-1])


def local_threshold(coefficients: NDArray, periods: NDArray, level: float = LEVEL) -> NDArray:
    """Raw power (..., periods) that one year of a null of variance 1 stays under (equation 18).

    `coefficients` (..., 2) are those of `backgrounds.fit_null`.
    """
    return null_spectrum(coefficients, 1 / periods) * chance_factor(2, level)


def global_threshold(
    coefficients: NDArray, periods: NDArray, years: int, level: float = LEVEL, step: float = 1.0
) -> NDArray:
    """The same for raw power averaged over all `years` steps (equation 23).

    To allow for the padding, their program takes the scale from the number of points averaged.
    It counts that scale in units of time, so a series that is not yearly needs its `step`.
    """
    scales = periods / PERIOD_PER_SCALE
    averaged = np.maximum(years - scales * step, 1)
    freedom = 2 * np.sqrt(1 + (averaged / (DECORRELATION * scales)) ** 2)
    return null_spectrum(coefficients, 1 / periods) * chance_factor(freedom, level)
