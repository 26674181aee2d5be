"""The generated input is what the tests that use it take it for."""

import pyoxigraph as ox

from tests.support.generated_turtle import generated
from tests.support.helpers import PREFIXES


def test_each_line_is_one_triple_and_the_ontologies_use_each_construct():
    words = set()
    for ontology, lines in map(generated, range(72)):
        words |= {quad.predicate.value.rpartition("#")[2] for quad in ox.parse(ontology, ox.RdfFormat.TURTLE)}
        assert len(list(ox.parse(PREFIXES + "\n".join(lines), ox.RdfFormat.TURTLE))) == len(lines)
    assert words >= {"oneOf", "propertyChainAxiom", "hasSelf", "hasKey", "hasValue", "onClass", "onDataRange"}
    assert words >= {"withRestrictions", "datatypeComplementOf", "body", "builtin"}
