"""On a server, a run with `--from` fetches only those graphs."""

import pytest

from rdfreason import ask, load, materialize
from tests.support.helpers import triples, write
from tests.support.nights import patch_file, quick_first
from tests.support.servers import proxied
from tests.support.stores import AWKWARD, animals, cats

SMALL = "http://example.com/small"
OTHERS = ":large { :secret a :Cat }"


@pytest.fixture(params=quick_first(1, ["union", "plain"]))
def either(request):
    server = request.getfixturevalue("running" if request.param == "plain" else "union_server")
    server.update("DROP ALL")
    return server


@pytest.mark.parametrize("source", [SMALL, "default"])
def test_nothing_of_another_graph_is_fetched(either, tbox, tmp_path, source):
    def within(turtle):
        return turtle if source == "default" else f":small {{ {turtle} }}"

    def watching(_, forward):
        fetched.append((answer := forward())[1])
        return answer

    either.put(OTHERS + (":unseen a :Cat ." if source == SMALL else ""))
    fetched, export = [], tmp_path / "export.trig"
    names = triples(AWKWARD.replace(":nickname", ":name"))
    with proxied(either, watching) as url:
        materialize(url, tbox, sources=source, data=write(export, within(cats([1]) + AWKWARD)))
        assert either.published() == animals([1]) | names
        materialize(url, tbox, sources=source, data=write(export, within("[] a :Cat .")), replace=True)
        materialize(url, tbox, sources=source, patch=patch_file(tmp_path / "night.rdfp", within(cats([2]))))
        assert len(either.published()) == len(ask(url, "Animal", tbox, sources=source).results) == 2
        assert materialize(url, tbox, sources=source).added == 0
    assert not any(b"secret" in body or b"unseen" in body for body in fetched)


def test_a_load_counts_once_what_the_default_graph_and_another_both_have(either, tmp_path):
    load(either.url, write(tmp_path / "data.trig", cats([1, 2]) + f":g {{ {cats([1])} }}"))
    assert load(either.url, write(tmp_path / "data.trig", cats([1, 3]))).added == 1
    assert load(either.url, write(tmp_path / "data.trig", cats([4])), replace=True).removed == 3
