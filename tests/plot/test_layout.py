import numpy as np
import pytest
from layout import faults
from twin import single_age

import broodline as bl

UNITS = "=$a_$<b>" + "W" * 190
GRID = {"fishing.f": [0, 0.1, 0.2]}
RESULTS = {
    "life_history recruitment": lambda stock: stock,
    "modes": bl.modes,
    "simulate": bl.simulate,
    "growth": bl.growth,
    "elasticity": bl.elasticity,
    "risk": lambda stock: bl.risk(stock, replicates=20, growth_years=100),
    "response spectrum autocorrelation": bl.response,
    "fishing variability peaks spawning_distribution": lambda s: bl.fishing(s, simulate=False),
    "sweep": lambda stock: bl.sweep(stock, vary=GRID, summary="equilibrium"),
    "bifurcate eigenvalue_paths": lambda stock: bl.bifurcate(stock, vary=GRID),
    "orbits": lambda stock: bl.orbits(stock, vary=GRID),
}


@pytest.mark.parametrize("names", RESULTS)
def test_no_label_is_clipped_or_covered_even_with_long_units(names):
    result = RESULTS[names](bl.load("coho").replace({"units.numbers": UNITS}))
    for name in names.split():
        assert faults(getattr(bl.plot, name)(result).figure) == [], name


def test_one_age_has_one_whole_tick():
    ax = bl.plot.life_history(single_age(1))
    low, high = ax.get_xlim()
    assert [tick for tick in ax.get_xticks() if low <= tick <= high] == [1]


def test_a_figure_with_nothing_to_draw_says_why():
    levels = bl.fishing(single_age(**{"recruitment.curve": "linear"}), simulate=False)
    for draw in (bl.plot.variability, bl.plot.peaks):
        assert "No fishing level" in draw(levels).texts[0].get_text()


@pytest.mark.parametrize(("spaced", "scale"), [(np.geomspace, "log"), (np.linspace, "linear")])
def test_a_bifurcation_axis_follows_the_spacing_of_its_values(spaced, scale):
    stock = single_age(**{"recruitment.curve": "ricker"})
    found = bl.bifurcate(stock, vary={"recruitment.alpha": spaced(1.1, 12, 41)})
    assert bl.plot.bifurcate(found).get_xscale() == scale
