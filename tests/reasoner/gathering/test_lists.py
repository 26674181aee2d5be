"""The lists of stored axioms are scanned where they are few, and looked up where the data has many."""

import pytest

from tests.support.helpers import reason, triples


@pytest.mark.parametrize("steps", [0, 20, 300])
def test_the_lists_of_the_data_make_no_difference(tmp_path, steps):
    route = " ".join(f":stop{i}" for i in range(steps))
    data = f":Craft owl:unionOf (:Barge :Ferry :Tug) . :ada a :Tug ; :route ({route}) ."
    assert reason(tmp_path, ":Tug a owl:Class .", data)[1] == triples(":ada a :Craft .")
