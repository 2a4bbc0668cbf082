import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats
from twin import single_age

import broodline as bl

MEAN, VARIANCE, SHARE = (
    "life.return_survival",
    "noise.return_survival.variance",
    "life.spawning.peak_share",
)
# Mean survival at zero growth (within 0.002) for variances 0.02, 0.05 and 0.1, computed from the
# model of Hill et al. (2003) by a separate implementation.
THRESHOLDS = {
    1: [0.1030, 0.1644, 0.2534],
    0.99: [0.084, 0.131, 0.198],
    0.95: [0.078, 0.123, 0.187],
    0.8: [0.072, 0.114, 0.177],
    0.4: [0.069, 0.109, 0.171],
}


def salmon(changes):
    return bl.load("hill-salmon").replace(changes)


@pytest.mark.parametrize(
    ("mean", "variance"), [(0.3, 0.1), (0.1, 0.05), (0.1, 0.0895), (0.5, 0.01)]
)
def test_one_spawning_age_has_an_exact_growth_rate_even_when_draws_underflow(mean, variance):
    total = mean * (1 - mean) / variance - 1
    exact = (np.log(50) + special.digamma(mean * total) - special.digamma(total)) / 3
    spread = np.sqrt(special.polygamma(1, mean * total) - special.polygamma(1, total)) / 3
    found = bl.risk(salmon({SHARE: 1, MEAN: mean, VARIANCE: variance}), replicates=50)
    assert found["log_growth_rate_se"] == pytest.approx(spread / np.sqrt(256 * 2000), rel=0.15)
    assert abs(found["log_growth_rate"] - exact) < 3 * found["log_growth_rate_se"]


def test_the_growth_rate_of_a_long_life_matches_a_plain_matrix_product():
    stock = bl.load("hake").replace({"fishing.ei": 0.9, "recruitment.curve": "linear"})
    matrix, random = bl.modes(stock)["jacobian"].values, np.random.default_rng(3)
    fish, logs = np.ones((22, 300)), []
    for _ in range(1200):
        fish[0] *= np.exp(0.7 * random.normal(size=300))
        fish = matrix @ fish
        logs.append(np.log(fish.sum(axis=0)))
        fish /= fish.sum(axis=0)
    found = bl.risk(stock, replicates=10)["log_growth_rate"]
    assert found == pytest.approx(np.mean(logs[200:]), abs=7e-4)  # 3 standard errors


def test_without_noise_the_growth_rate_is_log_lambda():
    found = bl.risk("worden-chinook", forcing=[], replicates=2)
    assert found["log_growth_rate"] == pytest.approx(np.log(float(found["lambda"])))
    assert found["log_growth_rate_se"] == 0


@pytest.fixture(scope="module")
def thresholds():
    ranges = {"vary": {VARIANCE: [0.02, 0.05, 0.1]}, "solve": {MEAN: (0.03, 0.5)}}
    return {h: bl.boundary(salmon({SHARE: h}), **ranges)["boundary"].values for h in THRESHOLDS}


def test_hills_thresholds(thresholds):
    for share, expected in THRESHOLDS.items():
        assert_allclose(thresholds[share], expected, atol=0.002)


def test_most_of_the_benefit_of_spreading_comes_in_the_first_five_percent(thresholds):
    assert ((thresholds[1] - thresholds[0.95]) / (thresholds[1] - thresholds[0.4]) > 0.7).all()


def test_the_abundance_boundary_is_where_the_median_run_keeps_five_percent():
    ranges = {"vary": {VARIANCE: [0.05, 0.24]}, "solve": {MEAN: (0.03, 0.35)}}
    found = bl.boundary("hill-salmon", **ranges, rule="abundance")
    assert found["persists"].values.tolist() == ["above", "no valid stock"]
    stock = salmon(
        {VARIANCE: 0.05, MEAN: found["boundary"].values[0], "recruitment.equilibrium_spawners": 500}
    )
    runs = bl.simulate(stock, years=1000, replicates=128, burn_in=0)["spawners"]
    assert runs.mean("year").median() == pytest.approx(25, rel=0.02)


def test_a_range_without_a_boundary_says_which_way_it_falls():
    found = bl.boundary(
        "coho", vary={"life.survival": [0.05, 0.85]}, solve={"fishing.f": (0, 0.1)}, years=50
    )
    assert found["persists"].values.tolist() == ["nowhere", "throughout"]
    assert found["boundary"].isnull().all()


def test_independent_years_give_a_geometric_time_to_extinction():
    stock = single_age(2, **{"recruitment.curve": "constant", "noise.recruitment.sd": 1})
    options = {"quantity": "recruits", "threshold": "10%", "window": 1, "replicates": 40_000}
    found, yearly = bl.risk(stock, **options), stats.norm.cdf(np.log(0.1))
    assert found["threshold"] == pytest.approx(100)
    assert_allclose(found["extinction_by_year"], 1 - (1 - yearly) ** found["year"], atol=0.007)
    assert found["median_time"] == pytest.approx(np.log(0.5) / np.log(1 - yearly), abs=2)
    assert found["restricted_mean_time"] == pytest.approx(
        (1 - (1 - yearly) ** 100) / yearly, rel=0.01
    )
    lost = 40_000 - int(found["censored"])
    interval = stats.binomtest(lost, 40_000).proportion_ci(method="wilson")
    assert_allclose(
        [found["extinction_probability_low"], found["extinction_probability_high"]], interval
    )
    assert found["log_growth_rate"].isnull() and "no growth rate" in found.attrs["notes"]


def test_extinction_times_are_those_of_the_trajectories():
    options = {"replicates": 300, "burn_in": 30, "shifts": {20: {MEAN: 0.25}}, "seed": 9}
    found = bl.risk("hill-salmon", threshold=0.3, horizon=600, growth_years=30, **options)
    runs = bl.simulate("hill-salmon", years=600, **options)["spawners"].to_pandas().T
    below = runs.rolling(3).mean() < 0.3
    assert 0 < found["censored"] < 300
    assert_array_equal(found["extinction_time"], below.idxmax().where(below.any()))
    assert "3-year mean of spawners below 0.3 fish within 600 years" in found.attrs["criterion"]


def test_a_collapsed_stock_declines_from_its_unfished_state():
    found = bl.risk(bl.load("coho").replace({"fishing.ei": 1.05}), replicates=200)
    assert found["log_growth_rate"] < 0 and found["extinction_probability"] > 0.99
    assert "unfished equilibrium" in found.attrs["notes"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"threshold": -1}, "above zero"),
        ({"threshold": "few"}, "above zero"),
        ({"horizon": 0}, "horizon is 0"),
        ({"quantity": "egs"}, "Did you mean 'eggs'"),
        ({"quantity": "catch"}, "zero from the start"),
        ({"shifts": {101: {MEAN: 0.2}}}, "outside the run"),
        ({"forcing": "survival"}, "noise.survival.sd"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(bl.InputError, match=words):
        bl.risk("hill-salmon", **options)


def test_a_boundary_may_run_up_to_steepness_one():
    vary, solve = {"recruitment.steepness": [0.5, 1]}, {"fishing.f": (0, 2)}
    found = bl.boundary("hake", vary=vary, solve=solve, forcing=[], years=50)
    own = bl.load("hake").replace({"recruitment.steepness": 0.5, "fishing.ei": 1})
    assert found["boundary"][0] == pytest.approx(bl.modes(own)["f"].item(), abs=1e-3)
    assert found["persists"].values.tolist() == ["below", "throughout"]
