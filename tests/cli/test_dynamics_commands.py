import json

import pandas as pd
import pytest
import xarray as xr

import broodline as bl

SHORT = ("--burn-in", 600, "--years", 8)
RUNS = {
    "points": ("bifurcate", "sockeye-lake", "--vary", "lake.k0=6:8:21"),
    "no points": ("bifurcate", "coho", "--vary", "life.maturity[2]=0.1:0.2:21"),
    "orbits": ("orbits", "sockeye-lake", "--vary", "lake.k0=4:15:5", *SHORT),
    "both ways": ("orbits", "coho", "--vary", "fishing.f=0,3", "--up-and-down", *SHORT),
    "regimes": (
        "orbits",
        "sockeye-lake",
        "--vary=lake.k0=4,15",
        "--vary=lake.epsilon=.1,.2",
        *SHORT,
    ),
    "season": ("season", "sockeye-lake", "--years", 2),
}
ROWS = {"points": 2, "no points": 0, "orbits": 40, "both ways": 32, "regimes": 4, "season": 202}


@pytest.mark.parametrize("name", RUNS)
def test_every_kind_of_output(run, tmp_path, name):
    for suffix in ("csv", "nc", "png"):
        status, out, _ = run(*RUNS[name], "-o", tmp_path / f"out.{suffix}")
        assert status == 0 and out
    assert len(pd.read_csv(tmp_path / "out.csv")) == ROWS[name]
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    document = json.loads(run(*RUNS[name], "--json")[1])
    with xr.open_dataset(tmp_path / "out.nc") as stored:
        assert stored.attrs["analysis"] == document["analysis"] == RUNS[name][0]
        assert stored.sizes.get("point", 0) == len(document.get("points", []))


def test_the_points_as_json(run):
    first, second = json.loads(run(*RUNS["points"], "--json")[1])["points"]
    assert (first["kind"], first["criticality"]) == ("neimark-sacker", "supercritical")
    assert (first["value"], first["period"]) == pytest.approx((6.9535, 3.98584), abs=5e-6)
    assert (second["kind"], second["period"], second["criticality"]) == ("locking", 4, None)


@pytest.mark.parametrize("command", ["bifurcate", "orbits"])
@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("lake.kO=1:2:3", "Unknown key 'lake.kO'"),
        ("name=1:2:3", "name does not hold a number"),
        ("lake.k0=7:7:3", "range of lake.k0, '7:7:3', is empty"),
        ("lake.k0=-1:7:3", "cannot include lake.k0 = -1"),
    ],
)
def test_bad_input_is_named(run, command, vary, message):
    status, out, err = run(command, "sockeye-lake", "--vary", vary)
    assert (status, out) == (2, "") and message in err


def test_the_figures_show_what_was_found():
    found = bl.bifurcate("sockeye-lake", vary={"lake.k0": (6.4, 7.5)})
    assert "Neimark-Sacker, 6.953" in bl.plot.bifurcate(found).get_legend_handles_labels()[1]
    low, high = bl.plot.eigenvalue_paths(found, zoom=True).get_ylim()
    assert 0.95 < low < 1 < high < 1.05
    diagram = bl.orbits("sockeye-lake", vary={"lake.k0": [5, 15]})
    assert bl.plot.orbits(diagram).get_legend_handles_labels()[1] == ["fixed", "period 4"]
    with pytest.raises(bl.InputError, match=r"Use plot\.orbits"):
        bl.plot.regimes(diagram)
