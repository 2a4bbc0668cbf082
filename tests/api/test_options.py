import pytest

import broodline as bl


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        ("simulate", {"replicate": 3}, "no option 'replicate'. Did you mean 'replicates'"),
        ("risk", {"climat": "pdo.data"}, "Did you mean 'climate'"),
        ("modes", {"seed": 1}, "takes only the stock"),
        ("modes", {"set": {"fishing.f": 1}}, "Stock.replace"),
        ("orbits", {}, "orbits needs vary"),
        ("response", {"forcing": 1}, "Unknown forcing '1'"),
        ("response", {"observe": True}, "Unknown observable 'True'"),
        ("response", {"frequencies": [0.1, "a"]}, "frequencies must be"),
        ("simulate", {"shifts": [30]}, "shifts must be a dictionary"),
        ("simulate", {"shifts": {30: "fishing.f=1"}}, "year 30: The changes must be a dictionary"),
        ("simulate", {"noise": 0.5}, "noise must be a dictionary"),
        ("simulate", {"first_replicate": 2**70}, "numbered up to"),
        ("risk", {"quantity": ["eggs", "run"]}, "several observables"),
        ("fishing", {"f": [[1], [2, 3]]}, "fishing.f is"),
        ("boundary", {"vary": None, "solve": None}, "vary must be a dictionary"),
        ("sweep", {"vary": {"fishing.f": [0]}, "summary": 1}, "Unknown summary '1'"),
    ],
)
def test_a_mistyped_option_is_named(function, options, message):
    with pytest.raises(bl.InputError, match=message):
        getattr(bl, function)("coho", **options)


def test_a_result_s_own_labels_serve_as_names():
    labels = bl.modes("coho")["observable"]
    assert bl.response("coho", observe=labels[:2])["observable"].equals(labels[:2])
    assert bl.response("coho", observe=labels[6])["observable"].item() == "eggs"
