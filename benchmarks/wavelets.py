"""Wavelet power of 2,000 series of 70 years, against pycwt in a loop."""

import numpy as np
import pycwt

from broodline.timeseries.wavelets import PERIOD_PER_SCALE, wavelet_periods, wavelet_power

RECORDS = np.random.default_rng(1).normal(size=(2000, 70))
# The two libraries differ by convention at exactly 0 and 1/2 cycles a year. With no power
# there, they give the same numbers.
RECORDS[:, ::2] -= RECORDS[:, ::2].mean(axis=1, keepdims=True)
RECORDS[:, 1::2] -= RECORDS[:, 1::2].mean(axis=1, keepdims=True)
PERIODS = wavelet_periods(70)


def ours():
    return wavelet_power(RECORDS, PERIODS)


def baseline():
    mother = pycwt.Morlet(6)
    power = np.empty((len(RECORDS), len(PERIODS), RECORDS.shape[1]))
    for record, out in zip(RECORDS, power, strict=True):
        wave = pycwt.cwt(record, 1, 1 / 8, 2 / PERIOD_PER_SCALE, len(PERIODS) - 1, mother)[0]
        out[:] = wave.real**2 + wave.imag**2
    return power
