import numpy as np
import pycwt
import pytest
from scipy.signal import freqz, lfilter

from broodline.timeseries import backgrounds, wavelets
from broodline.timeseries.transforms import standardised


def autoregressive(coefficients, shape, seed=1):
    noise = np.random.default_rng(seed).normal(size=(shape[0], shape[1] + 200))
    return lfilter([1], [1, *(-np.array(coefficients))], noise)[:, 200:]


def test_published_table_of_torrence_and_compo(data):
    sst = np.loadtxt(data / "wavelet/sst_nino3.dat")
    rows = map(str.split, (data / "wavelet/wavetest_output.txt").read_text().splitlines())
    table = np.array([row for row in rows if len(row) == 8 and row[0].isdigit()], dtype=float)
    assert len(table) == 44
    periods = wavelets.PERIOD_PER_SCALE * 2 ** (np.arange(44) / 4)  # in quarters
    power = wavelets.wavelet_power(sst, periods)
    null = np.array([0.72, 0])
    ours = {
        2: periods / 4,
        3: power[:, 251],
        5: sst.var() * wavelets.local_threshold(null, periods),
        6: power.mean(axis=1),
        7: sst.var() * wavelets.global_threshold(null, periods, 504, step=0.25),
    }
    for column, values in ours.items():
        # The table has three decimals.
        assert values == pytest.approx(table[:, column], rel=0.01, abs=0.0005)


@pytest.mark.parametrize("years", [40, 70, 300])
def test_power_and_significance_agree_with_pycwt(years):
    values = autoregressive([0.5], (1, years))[0]
    for start in (0, 1):  # pycwt drops the frequency 1/2, which Torrence and Compo keep
        values[start::2] -= values[start::2].mean()
    periods = wavelets.wavelet_periods(years)
    wave, scales, _, cone, *_ = pycwt.cwt(values, 1, freqs=1 / periods)
    # pycwt also keeps the wavelet's tail at negative frequencies, of height exp(-18).
    amplitude = np.sqrt(wavelets.wavelet_power(values, periods))
    assert amplitude == pytest.approx(abs(wave), abs=1e-7)
    null = np.array([0.5, 0])
    local = pycwt.significance(1.0, 1, scales, 0, 0.5)[0]
    averaged = pycwt.significance(1.0, 1, scales, 1, 0.5, dof=years - scales)[0]
    assert wavelets.local_threshold(null, periods) == pytest.approx(local)
    assert wavelets.global_threshold(null, periods, years) == pytest.approx(averaged)
    # pycwt puts the record's ends half a year further out.
    half_year = 0.5 * wavelets.PERIOD_PER_SCALE / np.sqrt(2)
    assert wavelets.cone_of_influence(years) + half_year == pytest.approx(cone)


def test_a_batch_gives_what_each_series_gives_alone():
    values = 50 + autoregressive([0.3], (600, 70)).reshape(2, 300, 70)
    periods = wavelets.wavelet_periods(70)
    together = wavelets.wavelet_power(values, periods)
    for index in [(0, 0), (0, 299), (1, 299)]:
        assert together[index] == pytest.approx(wavelets.wavelet_power(values[index], periods))


@pytest.mark.parametrize(
    ("null", "coefficients"), [("white", [0]), ("ar1", [0.6]), ("ar2", [0.5, -0.3])]
)
def test_false_alarms_are_near_five_percent(null, coefficients):
    years = 100
    values = standardised(autoregressive(coefficients, (1000, years)))
    periods = wavelets.wavelet_periods(years)
    power = wavelets.wavelet_power(values, periods)
    fitted = backgrounds.fit_null(values, null)
    inside = periods[:, None] <= wavelets.cone_of_influence(years)
    local = (power > wavelets.local_threshold(fitted, periods)[..., None])[:, inside]
    assert 0.03 < local.mean() < 0.07
    # The global test is conservative when its null is fitted to the same record.
    averaged = power.mean(axis=-1) > wavelets.global_threshold(fitted, periods, years)
    assert 0.005 < averaged.mean() < 0.05


def test_rectified_power_gives_equal_sinusoids_equal_peaks():
    time = np.arange(1024)
    values = np.sin(2 * np.pi * time / 4) + np.sin(2 * np.pi * time / 32)
    periods = np.array([4.0, 32.0])
    raw = wavelets.wavelet_power(values, periods)
    even = wavelets.rectified(raw, periods)
    assert raw[1, 512] / raw[0, 512] == pytest.approx(8, rel=1e-3)
    assert even[1, 512] / even[0, 512] == pytest.approx(1, rel=1e-3)


def test_fits_recover_their_process():
    values = autoregressive([0.5, -0.3], (1, 100_000))[0]
    assert backgrounds.fit_null(values, "ar2") == pytest.approx([0.5, -0.3], abs=0.01)
    assert backgrounds.fit_null(values, "ar1") == pytest.approx([0.5 / 1.3, 0], abs=0.01)
    assert not backgrounds.fit_null(values, "white").any()


def test_null_spectrum_is_the_filters_gain_at_variance_one():
    frequencies = (np.arange(2000) + 0.5) / 4000
    gain = abs(freqz([1], [1, -0.5, 0.3], 2 * np.pi * frequencies)[1]) ** 2
    spectrum = backgrounds.null_spectrum(np.array([0.5, -0.3]), frequencies)
    assert spectrum == pytest.approx(gain / gain.mean())


@pytest.mark.parametrize("null", ["ar1", "ar2"])
@pytest.mark.parametrize("values", [np.arange(40.0), 1.2 ** np.arange(40), np.ones(40)])
def test_fits_to_forty_trending_points_are_stationary(null, values):
    fitted = backgrounds.fit_null(values, null)
    assert (abs(np.roots([1, *-fitted])) < 1).all()
    assert (wavelets.local_threshold(fitted, wavelets.wavelet_periods(40)) > 0).all()
