import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import broodline as bl

VALUES = np.resize([900.0, 310, 120, 45], 40) + np.arange(40)


@pytest.fixture
def record(tmp_path):
    path = tmp_path / "counts.csv"
    table = pd.DataFrame({"year": np.arange(1980, 2020), "spawners": VALUES})
    table.drop(index=10).to_csv(path, index=False)
    return path


def test_json_has_the_values_as_read_and_null_in_a_gap(run, record):
    status, out, err = run("series", record, "--json", "--log")
    found = json.loads(out)
    assert status == 0
    assert found["years"] == list(range(1980, 2020))
    assert found["values"] == [*VALUES[:10], None, *VALUES[11:]]
    assert found["peak_period"] == pytest.approx(4, abs=0.05)
    assert found["filled_years"] == [1990]
    assert "Filled 1990" in err


def test_every_kind_of_file_is_written(run, record, tmp_path):
    for kind in ("csv", "nc", "png"):
        status, out, _ = run("series", record, "-o", tmp_path / f"out.{kind}")
        assert status == 0
        assert "period of 4 years" in out
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table["year"][table["filled"]]) == [1990]
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "out.nc"), bl.series(record))
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_a_short_record_has_no_peak(run, record):
    status, out, _ = run("series", record, "--span", "1980:1984", "--json")
    assert (status, json.loads(out)["peak_period"]) == (0, None)


def test_a_long_gap_names_the_file_and_a_span_that_works(run, record):
    pd.read_csv(record).drop(index=range(3, 8)).to_csv(record, index=False)
    status, _, err = run("series", record)
    assert status == 2
    assert all(words in err for words in ("counts.csv", "1983-1987", "--span 1988:2019"))
    assert run("series", record, "--span", "1988:2019")[0] == 0


@pytest.mark.parametrize(
    "source",
    [
        VALUES,
        list(VALUES),
        pd.Series(VALUES, index=range(1980, 2020)),
        xr.DataArray(VALUES, coords={"year": np.arange(40)}, name="fry"),
        xr.DataArray([VALUES], dims=("replicate", "year")),
    ],
)
def test_arrays_serve_as_records(source):
    result = bl.series(source)
    assert list(result["value"]) == list(VALUES)
    assert result["peak_period"] == pytest.approx(4, abs=0.05)


def test_a_simulated_series_may_run_past_any_calendar_and_be_cut():
    fry = xr.DataArray(np.resize(VALUES, 4000), coords={"year": np.arange(4000)})
    assert list(bl.series(fry, span=(3000, None))["year"][[0, -1]]) == [3000, 3999]
    xr.testing.assert_equal(bl.series(fry), bl.series(fry, span=(0, None)))


def test_several_series_and_unknown_options_are_refused():
    with pytest.raises(bl.InputError, match="Pick one series"):
        bl.series(np.ones((3, 40)))
    with pytest.raises(bl.InputError, match="Did you mean 'column'"):
        bl.series(VALUES, colum="spawners")


@pytest.mark.parametrize("log", [False, True])
def test_late_shuswap_peaks_at_four_years(data, log):
    result = bl.series(data / "broods/fraser_sockeye.csv", stock="Late Shuswap", log=log)
    assert result["peak_period"] == pytest.approx(4, abs=0.05)
    assert list(result["year"][result["filled"]]) == [2004]
    assert result["strongest_line"] == 2010 % 4


def test_the_fraser_run_to_1913_peaks_at_four_years(data):
    result = bl.series(data / "series/fraser_total_run.csv", column="Run Size", span="1893:1913")
    assert result["peak_period"] == pytest.approx(4, abs=0.1)
    assert result["strongest_line"] == 1901 % 4


def test_the_noisy_lake_slips_about_once_in_260_years():
    runs = bl.simulate(bl.load("sockeye-lake"), years=200_000, replicates=1, seed=1)
    result = bl.series(runs["fry"][0])
    assert result["peak_period"] == pytest.approx(4, abs=0.05)
    # About 770 slips are counted, so three standard errors come to 11%.
    assert result["years_per_slip"] == pytest.approx(260, rel=0.11)
    assert 200_000 / result["lead_changes"] == pytest.approx(35, rel=0.11)
