import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm
from twin import single_age

import broodline as bl

# Computed from the equations of Worden et al. (2010) by a separate implementation.
WORDEN = [
    ("coho", 0.85, 344_948.43, [0.27433, -0.13713 + 0.23166j, -0.00008]),
    ("coho", 0.28, 293_937.41, [0.52360, -0.26179 + 0.39497j, -0.00002]),
    ("coho", 0.20, 249_563.24, [0.63241, -0.31619 + 0.43724j, -0.00002]),
    ("chinook", 0.85, 343_405.38, [0.40964, 0.01874 + 0.38584j, -0.34455, -0.10257]),
    ("chinook", 0.28, 130_312.79, [0.88361, -0.06841 + 0.80619j, -0.71319, -0.03361]),
]


def eigenvalues(found):
    return found["real"].values + 1j * found["imag"].values


@pytest.mark.parametrize(("species", "survival", "recruits", "expected"), WORDEN)
def test_wordens_equilibria_and_eigenvalues(species, survival, recruits, expected):
    found = bl.modes(bl.load(f"worden-{species}").replace({"life.survival": survival}))
    assert found["equilibrium"].sel(observable="recruits") == pytest.approx(recruits, abs=0.005)
    values = eigenvalues(found)
    assert len(values) == len(expected) + 1
    assert_allclose(values[values.imag >= 0], expected, atol=8e-6)
    assert found["stable"]


def test_a_collapsed_stock_has_the_modes_of_zero_abundance():
    stock = bl.load("worden-chinook").replace({"life.survival": 0.2})
    found = bl.modes(stock)
    assert found["collapsed"]
    assert not found["equilibrium"].any()
    assert found["modulus"][0] == pytest.approx(float(bl.growth(stock)["lambda"]))
    assert "collapsed" in found.attrs["notes"]


def test_the_forcing_vectors_are_wordens_equations_9_17_and_18():
    found = bl.modes("worden-chinook")
    s, early, density = 0.85, norm.cdf(-1.25), norm.pdf(0.5, scale=0.4)
    lep = early * s**2 + (1 - early) ** 2 * s**3 + (1 - early) * early * s**4
    recruits, slope = (60 - 1 / lep) / 1.7e-4, 1 / (60 * lep**2)
    vectors = found["forcing_vectors"] / recruits
    survival = [0, 1, s, (1 - early) * s**2, (1 - early) * early * s**3]
    assert_allclose(vectors.sel(forcing="survival", lag=0), survival)
    now, later = vectors.sel(forcing="spawning_age") / density
    assert_allclose(now, [-(s**2) * slope, 0, 0, s**3, 0])
    assert_allclose(later / (1 - early), [-(s**3) * slope, 0, 0, 0, s**4])


def test_one_spawning_age_gives_tied_moduli_in_a_fixed_order():
    found = bl.modes(single_age(4))
    assert_allclose(eigenvalues(found), 0.5**0.25 * np.array([1, 1j, -1j, -1]), atol=1e-12)
    assert_allclose(found["period"], [np.nan, 4, 4, 2])
    assert_allclose(found["return_time"], 4 / np.log(2))
    assert found["feedback"] == pytest.approx(0.5)


def test_forced_times_observed_is_the_residue_of_the_response():
    """Recruits respond as z^4 / (z^4 - E), whose residue at each root is that root over 4."""
    found = bl.modes(single_age(4)).sel(forcing="recruitment", observable="recruits")
    assert_allclose(found["forced"] * found["observed"], 1000 * 0.5**0.25 / 4)


def test_the_modes_of_ninety_ages_solve_the_characteristic_equation():
    stock = bl.load("ocean-perch").replace({"fishing.ei": 0.8})
    found, levels = bl.modes(stock), bl.fishing(stock, ei=0.8, simulate=False)
    shares = levels["spawning_distribution"].values[0] / 0.28
    roots = eigenvalues(found)[:, None]
    assert_allclose(0.1 / 0.28 * (shares * roots ** -np.arange(1, 91)).sum(axis=1), 1, atol=1e-7)


def test_a_steep_ricker_curve_is_unstable_and_a_linear_one_unbounded():
    ricker = single_age(3, **{"recruitment.curve": "ricker", "recruitment.alpha": np.exp(2.5)})
    found = bl.modes(ricker)
    assert not found["stable"]
    assert_allclose(found["modulus"], 1.5 ** (1 / 3))
    assert_allclose(found["period"], [6, 6, 2])
    growing = bl.modes(single_age(3, **{"recruitment.curve": "linear"}))
    assert not growing["stable"] and not growing["collapsed"]


def flat_adults(last, **life):
    maturity = [0] * 4 + [1] * (last - 4)
    return bl.Stock(
        life={"ages": [1, last], "plus_group": True, "mortality": 0.1, "maturity": maturity} | life,
        recruitment={"steepness": 0.8, "unfished_recruits": 1},
    )


@pytest.mark.parametrize("last", [5, 6, 40, 200])
def test_ages_that_match_the_plus_group_add_only_zeros(last):
    survival, feedback = np.exp(-0.1), 0.2 / 3.2
    roots = np.roots([1, -survival, 0, 0, 0, -feedback * (1 - survival)])
    found = eigenvalues(bl.modes(flat_adults(last)))
    assert_allclose(np.sort_complex(found[:5]), np.sort_complex(roots), atol=1e-12)
    assert not found[5:].any()


def test_merged_ages_keep_their_own_weights_in_a_mode():
    found = bl.modes(flat_adults(9, weight=list(range(1, 10)), fecundity=1))
    values, vectors = np.linalg.eig(found["jacobian"].values)
    seen = np.abs(found["observation_vectors"].sel(observable="biomass").values @ vectors)
    nearest = np.abs(values - eigenvalues(found)[:5, None]).argmin(axis=1)
    assert_allclose(found["observed"].sel(observable="biomass")[:5], seen[nearest], rtol=1e-6)


def test_the_modes_of_a_very_long_life_solve_the_characteristic_equation():
    ages = np.arange(1, 151)
    life = {"ages": [1, 150], "mortality": 0.25, "maturity": 1 * (ages > 3)}
    found = bl.modes(bl.Stock(life=life, recruitment={"steepness": 0.8, "unfished_recruits": 1}))
    eggs = np.exp(-0.25 * ages) * (ages > 3)
    echo = eigenvalues(found)[:9, None] ** -ages @ eggs / eggs.sum()
    assert_allclose(0.2 / 3.2 * echo, 1, atol=1e-9)
