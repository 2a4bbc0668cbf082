import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr

from broodline.models.kernels import elementary


@pytest.mark.parametrize(
    ("name", "reference", "points", "tolerance"),
    [
        ("exp", np.exp, np.linspace(-700, 700, 20001), 5e-16),
        (
            "log",
            np.log,
            np.append(np.geomspace(1e-300, 1e300, 9999), np.linspace(0.5, 2, 999)),
            1e-15,
        ),
        ("mean_decay", lambda x: -np.expm1(-x) / x, np.geomspace(1e-12, 600, 2001), 2e-15),
        ("normal_cdf", ndtr, np.linspace(-9, 9, 20001), 1e-13),
    ],
)
def test_each_function_has_double_precision(name, reference, points, tolerance):
    function = getattr(elementary, name)
    compiled = numba.njit(lambda x: function(x))
    assert_allclose([compiled(x) for x in points], reference(points), rtol=tolerance)
