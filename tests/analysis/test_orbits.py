import math

import numpy as np
import pytest
import xarray as xr
from textbook_maps import DELAYED, GRAZED, LOGISTIC, RICKER, SPIRAL

import broodline as bl
from broodline.analysis.dynamics.attractors import attractor_class
from broodline.analysis.dynamics.families import family_of
from broodline.models.family import Family

LAKE = bl.load("sockeye-lake")


def classes(found):
    return found["attractor"].values.tolist()


def test_the_lake_is_fixed_then_quasiperiodic_then_locked():
    found = bl.orbits(LAKE, vary={"lake.k0": [6, 6.95, 7.3, 7.6, 15]})
    assert found["fry"].dims == ("lake.k0", "year")
    assert classes(found) == ["fixed", "not settled", "quasiperiodic", "periodic", "periodic"]
    np.testing.assert_array_equal(found["period"], [1, np.nan, np.nan, 4, 4])
    assert 0.25 < found["rotation_number"][2] < 1 / 3.98584
    cycle = found["fry"].values[-1, -4:]
    expected = [3.117865, 1.199014, 0.207347, 0.045504]
    np.testing.assert_allclose(np.roll(cycle, -cycle.argmax()), expected, atol=5e-7)
    modulus = bl.modes(LAKE.replace({"lake.k0": 6}))["modulus"][0].item()
    assert found["lyapunov_exponent"][0] == pytest.approx(math.log(modulus), rel=1e-3)


def test_long_runs_bracket_the_locking():
    found = bl.orbits(LAKE, vary={"lake.k0": [7.52, 7.53]}, burn_in=30_000)
    assert classes(found) == ["quasiperiodic", "periodic"]


def test_the_locked_cycle_and_the_closed_curve_coexist_for_a_while():
    vary = {"lake.k0": [7.52, 7.5295, 7.54]}
    found = bl.orbits(LAKE, vary=vary, burn_in=30_000, up_and_down=True)
    assert found["attractor"][:, 1].values.tolist() == ["quasiperiodic", "periodic"]
    assert found["coexisting"].values.tolist() == [False, True, False]


def test_an_orbit_does_not_depend_on_the_others_or_on_threads():
    values = np.linspace(5, 40, 53)
    together = bl.orbits(LAKE, vary={"lake.k0": values}, burn_in=600, threads=2)
    for index in (3, 4, 52):
        alone = bl.orbits(LAKE, vary={"lake.k0": values[[index]]}, burn_in=600, threads=1)
        xr.testing.assert_equal(alone, together.isel({"lake.k0": [index]}))


def test_lines_that_vanish_spoil_nothing():
    found = bl.orbits(LAKE.replace({"lake.k0": 30}), vary={"lake.epsilon": [0, 1e-200, 1e-3]})
    assert (found["fry"] >= 0).all() and found["fry"][0].min() < 1e-100
    assert classes(found)[0] == "periodic" and found["period"][0] == 4


def test_the_logistic_map():
    found = bl.orbits(LOGISTIC, vary={"r": [0.5, 2.5, 3, 3.2, 3.5, 3.835, 4, 4.2]})
    assert classes(found) == [
        *["extinct", "fixed", "not settled"],
        *["periodic"] * 3,
        *["chaotic", "diverged"],
    ]
    assert found["period"].values[3:6].tolist() == [2, 4, 3]
    exponent = found["lyapunov_exponent"]
    assert exponent.sel(r=4) == pytest.approx(math.log(2), abs=3e-3)
    assert exponent.sel(r=2.5) == pytest.approx(math.log(0.5), abs=1e-5)
    assert exponent.sel(r=3.2) == pytest.approx(math.log(4 + 6.4 - 3.2**2) / 2, abs=1e-5)
    assert found["x"].sel(r=4.2).isnull().all() and found["x"][:-1].notnull().all()
    assert "1 of 8 orbits diverged" in found.attrs["notes"]


def test_strong_chaos_has_the_mean_log_slope_as_its_exponent():
    found = bl.orbits(RICKER, vary={"r": [3, 3.9]}, burn_in=0, years=8000)
    x, r = found["x"][:, 4000:], found["r"]
    slopes = np.log(np.abs(1 - r * x)) + r * (1 - x)
    np.testing.assert_allclose(found["lyapunov_exponent"], slopes.mean("year"), atol=0.02)
    assert classes(found) == ["chaotic"] * 2


def test_a_slow_spiral_is_not_taken_for_a_cycle():
    found = bl.orbits(SPIRAL, vary={"r": [0.9, 0.9999, 1.00005, 1.1]})
    assert classes(found) == ["fixed", "not settled", "not settled", "quasiperiodic"]
    assert found["rotation_number"][3] == pytest.approx(1 / (2 * math.pi), abs=1e-5)
    assert found["lyapunov_exponent"][3] == pytest.approx(0, abs=1 / 2600)  # years judged
    resonant = SPIRAL.replace({"angle": math.pi / 2, "cubic": 0})
    assert set(classes(bl.orbits(resonant, vary={"r": [0.999, 0.9999]}))) == {"not settled"}


@pytest.mark.parametrize("years", [1, 2, 3, 40])
def test_a_short_run_claims_nothing(years):
    found = bl.orbits(LAKE, vary={"lake.k0": [6, 15]}, burn_in=0, years=years)
    assert classes(found) == ["not settled"] * 2 and found.sizes["year"] == years


def test_sweeping_up_and_down_finds_the_bistable_range():
    values = np.linspace(0.55, 1.65, 12)
    found = bl.orbits(GRAZED, vary={"c": values}, burn_in=500, up_and_down=True)
    # Equilibria solve c = (1 - x / 10) (1 + x^2) / 2x, whose turning points are at these c.
    bistable = (values > 0.8936) & (values < 1.3022)
    np.testing.assert_array_equal(found["coexisting"], bistable)
    up, down = found["x"][:, bistable, -1]
    assert (up > 4.78).all() and (down < 1.14).all()


def test_a_stock_comes_back_after_a_sweep_through_collapse():
    found = bl.orbits(LOGISTIC, vary={"r": [0.5, 2.5]}, up_and_down=True)
    assert classes(found) == [["extinct", "fixed"]] * 2


def test_the_regime_map_has_the_curve_and_the_tongue():
    vary = {"lake.k0": [5.6, 5.7, 9.8, 9.85, 28, 35], "lake.epsilon": [0.05, 0.2, 0.3]}
    found = bl.orbits(LAKE, vary=vary)
    np.testing.assert_array_equal(
        found["modulus"] > 1, found["lake.k0"].values[:, None] > [5.6507, 9.8174, 12.5922]
    )
    assert (found["period"][-2:] == 4).values.tolist() == [[1, 0, 0], [1, 1, 0]]


def test_a_regime_map_of_a_life_cycle_has_its_moduli():
    vary = {"fishing.f": [0, 2], "life.survival": [0.8, 0.9]}
    found = bl.orbits("coho", vary=vary)
    assert classes(found) == [["fixed"] * 2, ["extinct"] * 2]
    corner = bl.modes(bl.load("coho").replace({"fishing.f": 2, "life.survival": 0.8}))
    assert found["modulus"][1, 0] == pytest.approx(corner["modulus"][0].item(), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("hake", {"life.plus_group": True, "recruitment.curve": "ricker"}),
        ("hake", {"life.ages": [0, 9]}),
        ("hake", {"life.ages": [3, 9], "recruitment.curve": "hockey-stick"}),
        ("worden-chinook", {"fishing.method": "terminal"}),
    ],
)
def test_life_cycles_as_lanes_agree_with_their_own_simulator(name, keys):
    family = family_of(bl.load(name).replace(keys), {"fishing.f": np.array([0, 0.2, 0.5])})
    which, observe, runs = np.array([2, 0, 0, 1]), tuple(family.model.observables), []
    for each in (family, Family(family.members)):
        state, out = np.array(0.3 * family.starts[:, which], order="C"), np.empty((8, 30, 4))
        each.advance(which, state, observe, out)
        runs.append(np.concatenate([state.ravel(), out.ravel()]))
    np.testing.assert_allclose(*runs, rtol=1e-11)


def test_the_class_of_one_stock():
    subjects = (LAKE, bl.load("coho"), DELAYED.replace({"r": 2.1}))
    assert [attractor_class(each) for each in subjects] == ["periodic", "fixed", "quasiperiodic"]


def test_a_value_outside_its_key_s_range_is_named():
    with pytest.raises(bl.InputError, match=r"cannot include lake\.epsilon = 1\.5"):
        bl.orbits(LAKE, vary={"lake.epsilon": [0.5, 1.5]})
