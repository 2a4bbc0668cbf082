import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from twin import single_age

import broodline as bl


def level(stock, name):
    return float(bl.modes(stock)["equilibrium"].sel(observable=name))


def test_a_fishery_opens_and_closes_in_the_years_given():
    hake = bl.load("hake")
    shifts = {11: {"fishing.f": 0.2}, 400: {"fishing.f": 0}}
    run = bl.simulate(hake, forcing=[], years=800, replicates=1, shifts=shifts).squeeze()
    assert run["year"][run["catch"] > 0].values.tolist() == list(range(11, 400))
    assert run["eggs"].sel(year=399) == pytest.approx(level(hake.replace(shifts[11]), "eggs"))
    assert run["eggs"].sel(year=800) == pytest.approx(level(hake, "eggs"))


def test_a_shift_in_survival_holds_the_curve_and_the_effort():
    fished = bl.load("coho").replace({"fishing.flep": 0.5})
    after = fished.replace({"fishing.f": float(bl.modes(fished)["f"]), "life.survival": 0.6})
    run = bl.simulate(fished, forcing=[], years=400, shifts={5: {"life.survival": 0.6}})
    assert run["recruits"][0, -1] == pytest.approx(level(after, "recruits"))


def test_a_shift_leaves_the_years_before_it_and_can_bring_a_new_noise():
    plain = bl.simulate("coho")
    shifted = bl.simulate("coho", shifts={50: {"noise.survival.sd": 0.05}}, keep_noise=True)
    assert_allclose(shifted["abundance"][:, :50], plain["abundance"][:, :50])
    assert not shifted["survival_noise"][:, :49].any() and shifted["survival_noise"][:, 49:].all()


def test_the_callers_noise_reproduces_a_run_and_can_drive_two_forcings():
    drawn = bl.simulate("worden-coho", burn_in=0, years=300, keep_noise=True)
    given = bl.simulate("worden-coho", noise={"spawning_age": drawn["spawning_age_noise"]})
    assert_array_equal(given["recruits"], drawn["recruits"])
    series = np.full(30, 0.02)
    both = bl.simulate("worden-coho", noise={"survival": series, "entry_survival": series})
    same = bl.load("worden-coho").replace({"life.survival": [0.89, 0.87, 0.87, 0.87]})
    assert both["recruits"][0, -1] == pytest.approx(level(same, "recruits"))


def test_an_unstable_stock_leaves_its_equilibrium_without_noise():
    ricker = single_age(1, **{"recruitment.curve": "ricker", "recruitment.alpha": np.exp(2.3)})
    run = bl.simulate(ricker, forcing=[], years=4)["recruits"][0].values
    assert abs(run[1] - run[0]) > 500 and run[2] == pytest.approx(run[0])


def test_underflow_and_overflow_are_named_and_never_nan():
    dying = bl.load("hill-salmon").replace(
        {"life.return_survival": 0.113, "life.spawning.peak_share": 1}
    )
    runs = bl.simulate(dying)
    assert runs["spawners"].notnull().all() and "underflow" in runs.attrs["notes"]
    growing = bl.simulate(single_age(2, **{"recruitment.curve": "linear"}), years=3000)
    assert growing["eggs"].notnull().all() and "infinite" in growing.attrs["notes"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"years": 0}, "years is 0"),
        ({"replicates": 2.5}, "whole number"),
        ({"seed": -1}, "seed is -1"),
        ({"shifts": {0: {"fishing.f": 1}}}, "at least 1"),
        ({"shifts": {5: {"life.ages": [1, 30]}}}, "ages"),
        ({"shifts": {5: {"fishing.ff": 1}}}, "year 5: Unknown key"),
        ({"noise": {"recruitment": [0, np.nan]}}, "not a finite number"),
        ({"noise": {"recruitment": np.zeros((3, 9))}, "years": 10}, "3 series of 9 years"),
        ({"initial": [1, 2]}, "22 numbers"),
        ({"speedup": 2}, "climate"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(bl.InputError, match=words):
        bl.simulate("hake", **options)


@pytest.mark.parametrize("before", [{"spectral_exponent": 1}, {"band": [20, 40]}])
def test_a_shift_between_long_memories_keeps_the_size_of_the_noise(before):
    stock = bl.load("coho").replace({"noise.recruitment": {"sd": 0.5, **before}})
    shifts = {10: {"noise.recruitment.band": [3, 7]}}
    runs = bl.simulate(stock, shifts=shifts, years=30, replicates=2000, keep_noise=True)
    assert_allclose(runs["recruitment_noise"].std("replicate"), 0.5, rtol=0.07)


def test_a_shift_in_size_alone_continues_the_same_noise():
    stock = bl.load("coho").replace({"noise.recruitment": {"sd": 0.5, "band": [3, 7]}})
    steady, shifted = (
        bl.simulate(stock, shifts=shifts, keep_noise=True)["recruitment_noise"][:, 9:]
        for shifts in (None, {10: {"noise.recruitment.sd": 1.0}})
    )
    assert_allclose(shifted, 2 * steady, atol=1e-12)
