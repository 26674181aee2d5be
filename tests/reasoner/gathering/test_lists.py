"""The lists of stored axioms are scanned where they are few, and looked up where the data has many."""

import pytest

import rdfreason
from tests.support.helpers import reason, triples, write


@pytest.mark.parametrize("steps", [0, 20, 300])
def test_the_lists_of_the_data_make_no_difference(tmp_path, steps):
    route = " ".join(f":stop{i}" for i in range(steps))
    data = f":Craft owl:unionOf (:Barge :Ferry :Tug) . :ada a :Tug ; :route ({route}) ."
    assert reason(tmp_path, ":Tug a owl:Class .", data)[1] == triples(":ada a :Craft .")


def test_a_list_that_is_cut_short_in_the_data_names_its_file(tmp_path):
    cut = write(tmp_path / "fleet.ttl", ":Craft owl:unionOf _:a . _:a rdf:first :Tug ; rdf:rest _:b .")
    with pytest.raises(rdfreason.InputError, match=r"fleet\.ttl: an rdf:List is broken.*cut short"):
        rdfreason.infer(cut, output=tmp_path / "out.nt")
