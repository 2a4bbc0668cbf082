import numpy as np
import pytest

import broodline as bl
from broodline.analysis.vary import check_vary, parse_vary


def test_ranges_and_lists():
    found = parse_vary(["a=0:1:3", "b = 2,1e-3", "c=-1:1", "d=4"], count=5)
    assert {key: values.tolist() for key, values in found.items()} == {
        "a": [0, 0.5, 1],
        "b": [2, 0.001],
        "c": [-1, -0.5, 0, 0.5, 1],
        "d": [4],
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k", "needs a key and its values"),
        ("k=0:1", "Write k=LO:HI:N"),
        ("k=2:1:5", "range of k, '2:1:5', is empty"),
        ("k=1:1:5", "is empty"),
        ("k=0:1:0", "asks for 0 values"),
        ("k=0:1:2.5", "asks for 2.5 values"),
        ("k=0:inf:3", "k include inf"),
        ("k=a,b", "not all numbers"),
    ],
)
def test_bad_texts_are_named(text, message):
    with pytest.raises(bl.InputError, match=message):
        parse_vary([text])


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"fishing.ff": [1]}, "Unknown key 'fishing.ff'. Did you mean 'fishing.f'"),
        ({"recruitment.curve": [1]}, "recruitment.curve does not hold a number"),
        ({"life.plus_group": [1]}, "does not hold a number"),
        ({"lake.k0": [1]}, "no key lake.k0"),
        ({"life.maturity[9]": [1]}, "ages are 1 to 3"),
        ({"fishing.f": []}, "range of fishing.f is empty"),
        ({"fishing.f": [0, np.nan]}, "include nan"),
        ({"fishing.f": ["low"]}, "not numbers"),
        ({}, "no key to vary"),
    ],
)
def test_bad_keys_and_values_are_named(vary, message):
    with pytest.raises(bl.InputError, match=message):
        check_vary(bl.load("coho"), vary)
