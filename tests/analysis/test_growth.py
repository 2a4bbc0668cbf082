import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from twin import any_keys, single_age

import broodline as bl


def hill(share, rate):
    """Hill's salmon, with the productivity that makes it grow at `rate` (equation 2)."""
    product = 2 * rate**4 / ((1 - share) * rate**2 + 2 * share * rate + 1 - share)
    changes = {"life.spawning.peak_share": share, "recruitment.beta": 1}
    return bl.load("hill-salmon").replace({**changes, "recruitment.alpha": product / 0.3})


@pytest.mark.parametrize("share", [1 / 3, 0.8, 0.95, 1])
@pytest.mark.parametrize("rate", [0.7, 1, 1.4])
def test_hills_equation_3_matches_numerical_elasticities(share, rate):
    stock, rest = hill(share, rate), 1 - share
    expected = (rest * rate**2 + 2 * share * rate + rest) / (
        2 * rest * rate**2 + 6 * share * rate + 4 * rest
    )
    found = bl.growth(stock)
    assert found["lambda"] == pytest.approx(rate)
    assert found["return_survival_elasticity"] == pytest.approx(expected)
    assert found["survival_elasticity"][0] == pytest.approx(expected)
    assert found["fecundity_elasticity"].sum() == pytest.approx(expected)
    nudged = bl.growth(stock.replace({"life.return_survival": 0.3 * (1 + 1e-6)}))
    assert (nudged["lambda"] / rate - 1) / 1e-6 == pytest.approx(expected, rel=1e-5)


def test_hills_eight_percent():
    found = bl.growth(hill(1 / 3, 1.4))["return_survival_elasticity"]
    assert found == pytest.approx(0.35974, abs=5e-6)


def test_one_spawning_age():
    found, rate = bl.growth(single_age(4)), 2**0.25
    assert found["lambda"] == pytest.approx(rate)
    assert_allclose(found["reproductive_value"], rate ** np.arange(4))
    stable = rate ** -np.arange(4)
    assert_allclose(found["stable_distribution"], stable / stable.sum())
    assert_allclose(found["survival_elasticity"], [0.25, 0.25, 0.25, 0])
    assert_allclose(found["fecundity_elasticity"], [0, 0, 0, 0.25])


@settings(max_examples=25)
@given(any_keys)
def test_growth_matches_the_eigenvectors_and_differences_of_the_matrix(keys):
    keys["recruitment"]["curve"] = "linear"
    stock = bl.Stock(**keys)
    found, matrix = bl.growth(stock), bl.modes(stock)["jacobian"].values
    rate, older = float(found["lambda"]), max(keys["life"]["ages"][0], 1)
    for side, name in ((matrix, "stable_distribution"), (matrix.T, "reproductive_value")):
        values, vectors = np.linalg.eig(side)
        assert values.real.max() == pytest.approx(rate)
        vector, ours = (
            vectors[older - 1 :, values.real.argmax()].real,
            found[name].sel(age=slice(older, None)),
        )
        assert_allclose(ours / ours[0], vector / vector[0], rtol=1e-5, atol=1e-10)
    for key in ("survival", "fecundity"):
        age, value = keys["life"]["ages"][0] + 2, keys["life"][key][2]
        up, down = (
            bl.growth(stock.replace({f"life.{key}[{age}]": value + step}))["lambda"]
            for step in (1e-5, -1e-5)
        )
        assert found[f"{key}_sensitivity"].sel(age=age) == pytest.approx(
            (up - down).item() / 2e-5, abs=1e-7
        )


def test_constant_recruitment_has_no_growth_rate():
    with pytest.raises(bl.NotApplicableError, match="recovers from any level"):
        bl.growth(single_age(3, **{"recruitment.steepness": 1}))
