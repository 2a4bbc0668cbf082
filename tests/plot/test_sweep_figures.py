import numpy as np
import pytest
from sweeps import ricker_model

import broodline as bl


@pytest.fixture(scope="module")
def grid():
    vary = {"fishing.f": [0.4, 0.0, 5.0, 0.2], "life.survival": [0.6, 0.85, 2.0]}
    return bl.sweep("coho", vary=vary, observe=["spawners", "recruits"])


def test_a_line_runs_in_order_and_breaks_at_blanks(grid):
    row = grid.sel({"life.survival": 0.85})
    ax = bl.plot.sweep(row, observe="recruits")
    x, y = ax.lines[0].get_data()
    np.testing.assert_array_equal(y, row["cv"].sel({"observable": "recruits", "fishing.f": x}))
    assert x.tolist() == [0, 0.2, 0.4, 5] and np.isnan(y[-1]) and ax.get_xlim()[1] >= 5
    assert ax.get_ylabel() == "Linear CV of recruits"


def test_a_heat_map_has_the_first_key_across_and_leaves_blanks(grid):
    ax = bl.plot.sweep(grid, summary="lambda")
    drawn, wanted = ax.collections[0].get_array(), grid["lambda"].sortby("fishing.f").values.T
    np.testing.assert_array_equal(drawn.filled(np.nan), wanted)
    assert drawn.mask[-1].all() and ax.collections[0].norm(1.0) == pytest.approx(0.5)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("fishing.f", "life.survival")


def test_each_class_has_the_colour_of_its_legend():
    vary = {"r": [1.0, 2.2, 3.0], "state.x": [0.4, 0.5]}
    swept = bl.sweep(ricker_model(), vary=vary, summary="attractor")
    ax = bl.plot.sweep(swept)
    legend, mesh = ax.get_legend(), ax.collections[0]
    pairs = zip(legend.get_patches(), legend.get_texts(), strict=True)
    names = {tuple(patch.get_facecolor()): text.get_text() for patch, text in pairs}
    drawn = [names[tuple(colour)] for colour in mesh.to_rgba(mesh.get_array())[0]]
    assert drawn == ["fixed", "periodic", "chaotic"]


def test_stocks_are_ranked_with_blanks_last():
    stocks = {"lost": bl.InputError("no broods"), "hake": "hake", "$coho$": "coho"}
    ax = bl.plot.sweep(bl.sweep(stocks, summary="cv"))
    assert [label.get_text() for label in ax.get_yticklabels()] == [r"\$coho\$", "hake", "lost"]
    assert [text.get_text() for text in ax.texts] == ["no value"]


def test_a_chance_has_its_interval():
    vary = {"life.return_survival": [0.4, 0.3], "fishing.f": [0.0]}
    swept = bl.sweep("hill-salmon", vary=vary, summary="extinction_probability", replicates=50)
    band = bl.plot.sweep(swept).collections[0].get_paths()[0].vertices
    assert band[band[:, 0] == 0.3, 1].max() == swept["extinction_probability_high"][1].item()


@pytest.mark.parametrize("survivals", [[0.5], [0.5, 0.6]])
def test_nothing_but_blanks_is_said(survivals):
    swept = bl.sweep("coho", vary={"fishing.f": [5, 6], "life.survival": survivals}, summary="cv")
    ax = bl.plot.sweep(swept)
    ax.figure.canvas.draw()
    assert ax.texts[0].get_text() == "No cell has a finite cv"


def test_three_keys_are_refused():
    vary = dict.fromkeys(["fishing.f", "life.survival", "noise.recruitment.sd"], (0.5, 0.6))
    with pytest.raises(bl.InputError, match=r"result\.sel"):
        bl.plot.sweep(bl.sweep("coho", vary=vary, summary="lambda"))
