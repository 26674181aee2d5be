"""Group-bys on integer columns."""

import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph

from rdfreason.columns.arrays import components


@pytest.mark.parametrize("pairs", [0, 1, 150, 300, 3000])
def test_components_are_those_of_scipy(pairs):
    first, second = np.random.default_rng(pairs).integers(0, 400, (2, pairs))
    _, numbers = csgraph.connected_components(coo_array((np.ones(pairs), (first, second)), shape=(400, 400)))
    assert components(400, first, second).tolist() == [*map(numbers.tolist().index, numbers)]


def test_a_long_path_in_any_order_is_one_component():
    path = np.random.default_rng(0).permutation(5000)
    assert not components(5000, path[:-1], path[1:]).any()
