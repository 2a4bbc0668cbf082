import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from broodline.errors import InputError
from broodline.timeseries.gaps import check_gaps, fill_gaps, longest_usable_span


def usable(missing):
    text = "".join("x" if gap else "." for gap in missing)
    ends = not (missing[0] or missing[-1])
    return ends and "xxxx" not in text and sum(missing) <= math.ceil(len(missing) / 10)


@given(st.lists(st.sampled_from([[0], [0] * 7, [1], [1, 1, 1]]), max_size=14))
def test_the_longest_usable_span_is_that_of_a_full_search(pieces):
    missing = [0, *(gap for piece in pieces for gap in piece), 0]
    first, last = longest_usable_span(np.array(missing, dtype=bool))
    spans = [missing[i:j] for j in range(len(missing) + 1) for i in range(j)]
    assert usable(missing[first : last + 1])
    assert last - first + 1 == max(len(span) for span in spans if usable(span))


def test_a_batch_is_filled_as_numpy_would_interpolate():
    values = np.random.default_rng(1).normal(size=(2, 3, 30))
    missing = np.isin(np.arange(30), [1, 7, 8, 9, 28])
    filled = fill_gaps(values, missing)
    known = np.flatnonzero(~missing)
    assert filled[1, 2] == pytest.approx(np.interp(np.arange(30), known, values[1, 2, known]))


def test_a_long_gap_is_refused_by_year_with_a_span_that_works():
    years = np.arange(1950, 2020)
    missing = np.isin(years, [1960, 1961, 1962, 1963, 1990])
    with pytest.raises(InputError, match=re.escape("1960-1963 and 1990") + ".*--span 1964:2019"):
        check_gaps(years, missing)
    check_gaps(years[14:], missing[14:])
