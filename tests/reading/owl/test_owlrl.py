"""On generated ontologies with data, no fact that owlrl finds is missing, and the two engines agree."""

import os
import tempfile
from pathlib import Path

import owlrl
import rdflib
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from tests.support.helpers import NAMESPACES, PREFIXES, reason, triples

BUILT_IN = "http://www.w3.org/"
EXAMPLES = int(os.environ.get("RDFREASON_EXAMPLES", 25))
generated = settings(
    max_examples=EXAMPLES,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


def words(text):
    return st.sampled_from(text.split())


def shaped(template, *parts):
    return st.builds(template.format, *parts)


CLASS, ROLE, DATA_ROLE = words(":A :B :C :D"), words(":p :q :r"), words(":u :v")
INDIVIDUAL, VALUE = words(":a :b :c :d"), words('1 2 "x"')
EITHER_WAY = st.one_of(ROLE, ROLE, shaped("[ owl:inverseOf {} ]", ROLE))
DECLARATIONS = "".join(f":{name} a owl:ObjectProperty . " for name in "pqr")
DECLARATIONS += "".join(f":{name} a owl:DatatypeProperty . " for name in "uv")


def restriction(role, keyword, filler):
    return shaped("[ a owl:Restriction ; owl:onProperty {} ; owl:" + keyword + " {} ]", role, filler)


def counted(bound, numbers, filler):
    return restriction(
        EITHER_WAY, bound + "QualifiedCardinality", shaped("{} ; owl:onClass {}", numbers, filler)
    )


def joined(keyword, operand):
    return shaped("[ owl:" + keyword + " ( {} {} ) ]", operand, operand)


def nested(leaves, *builders):
    return st.recursive(leaves, lambda inner: st.one_of(*(build(inner) for build in builders)), max_leaves=3)


HAS_VALUE = restriction(EITHER_WAY, "hasValue", INDIVIDUAL) | restriction(DATA_ROLE, "hasValue", VALUE)
SUB = nested(
    st.one_of(
        CLASS, HAS_VALUE, joined("oneOf", INDIVIDUAL), restriction(ROLE, "someValuesFrom", words("owl:Thing"))
    ),
    lambda inner: joined("intersectionOf", inner),
    lambda inner: joined("unionOf", inner),
    lambda inner: restriction(EITHER_WAY, "someValuesFrom", inner),
)
SUPER = nested(
    st.one_of(
        CLASS,
        HAS_VALUE,
        shaped("[ owl:complementOf {} ]", SUB),
        restriction(EITHER_WAY | DATA_ROLE, "maxCardinality", words("1 1 0")),
        counted("max", words("1 1 0"), CLASS),
    ),
    lambda inner: joined("intersectionOf", inner),
    lambda inner: restriction(EITHER_WAY, "allValuesFrom", inner),
)
SHIQ = nested(
    CLASS,
    lambda inner: joined("intersectionOf", inner) | joined("unionOf", inner),
    lambda inner: shaped("[ owl:complementOf {} ]", inner),
    lambda inner: restriction(EITHER_WAY, "someValuesFrom", inner),
    lambda inner: restriction(EITHER_WAY, "allValuesFrom", inner),
    lambda inner: counted("min", words("1 2"), inner) | counted("max", words("1 2"), inner),
)
ROLE_AXIOMS = [
    shaped("{} {} {}", ROLE, words("rdfs:subPropertyOf owl:equivalentProperty owl:inverseOf"), ROLE),
    shaped("{} a owl:{}Property", ROLE, words("Functional InverseFunctional Symmetric Transitive")),
    shaped("{} {} {}", ROLE, words("rdfs:domain rdfs:range"), CLASS),
]
RL_AXIOM = st.one_of(
    *ROLE_AXIOMS,
    shaped("{} rdfs:subClassOf {}", SUB, CLASS),
    shaped("{} rdfs:subClassOf {}", CLASS | SUB, SUPER),
    shaped("{} owl:equivalentClass {}", CLASS, HAS_VALUE | joined("intersectionOf", CLASS | HAS_VALUE)),
    shaped("{} a {}", INDIVIDUAL, SUPER),
    shaped("{} owl:propertyChainAxiom ( {} {} )", ROLE, EITHER_WAY, EITHER_WAY),
    # owlrl overlooks the last property of a key, so that one is a repeat.
    shaped("{0} owl:hasKey ( {1} {2} {1} )", CLASS, ROLE | DATA_ROLE, st.just("") | DATA_ROLE),
    shaped("{} {} {}", DATA_ROLE, words("rdfs:subPropertyOf owl:equivalentProperty"), DATA_ROLE),
    shaped("{} rdfs:domain {}", DATA_ROLE, SUPER),
    shaped("{} a owl:FunctionalProperty", DATA_ROLE),
    shaped("{} a owl:{}Property", ROLE, words("Asymmetric Irreflexive"))
    | shaped("{} owl:propertyDisjointWith {}", ROLE, ROLE),
)
SHIQ_AXIOM = st.one_of(
    *ROLE_AXIOMS,
    shaped("{} rdfs:subClassOf {}", SHIQ, SHIQ),
    shaped("{} owl:equivalentClass {}", CLASS, SHIQ),
    shaped("{} a {}", INDIVIDUAL, SHIQ),
)
FACT = st.one_of(
    shaped("{} a {}", INDIVIDUAL, CLASS),
    shaped("{} {} {}", INDIVIDUAL, ROLE, INDIVIDUAL),
    shaped("{} {} {}", INDIVIDUAL, ROLE | words("owl:sameAs owl:differentFrom :unknown"), INDIVIDUAL),
    shaped("{} {} {}", INDIVIDUAL, DATA_ROLE, VALUE),
)
WORD = words(
    "rdf:type rdf:type rdfs:subClassOf owl:sameAs owl:equivalentClass rdfs:subPropertyOf rdfs:domain"
)
LINK = words(":m :n")
"""These link classes and properties too."""
TRAIT = words("owl:SymmetricProperty owl:TransitiveProperty owl:FunctionalProperty")
FULL_AXIOM = st.one_of(
    shaped("{} {} {}", LINK, words("rdfs:subPropertyOf rdfs:subPropertyOf owl:inverseOf owl:sameAs"), WORD),
    shaped("{} {} {}", WORD, words("rdfs:subPropertyOf owl:equivalentProperty"), LINK),
    shaped("{} owl:propertyChainAxiom ( {} {} )", LINK | ROLE | WORD, WORD | ROLE, LINK | WORD),
    shaped("{} rdfs:subClassOf {}", restriction(WORD, "someValuesFrom", CLASS), CLASS),
    shaped("{} rdfs:subClassOf {}", restriction(WORD, "hasValue", CLASS), CLASS),
    shaped("{} rdfs:subClassOf {}", CLASS, restriction(WORD, "allValuesFrom", CLASS)),
    shaped("{} rdfs:subClassOf {}", CLASS, restriction(WORD, "hasValue", CLASS)),
    shaped("{} {} {}", WORD, words("rdfs:domain rdfs:range"), CLASS),
    shaped("{} rdfs:subClassOf {}", CLASS, TRAIT) | shaped("{} rdfs:subClassOf {}", TRAIT, CLASS),
    shaped("{} a {}", WORD, TRAIT),
    shaped("rdfs:member {}", shaped("rdfs:range {}", CLASS) | shaped("rdfs:subPropertyOf {}", ROLE)),
    shaped("{} rdfs:subPropertyOf rdfs:member", ROLE),
    shaped(":v owl:propertyChainAxiom ( {} :u )", ROLE | WORD),
    shaped("{} rdfs:subClassOf {}", CLASS | SUB, CLASS),
    *ROLE_AXIOMS,
)
FULL_FACT = st.one_of(
    shaped("{} {} {}", INDIVIDUAL | CLASS, LINK | words("a"), CLASS),
    shaped("{} {} {}", ROLE, LINK, ROLE | CLASS),
    shaped("{} a {}", ROLE, CLASS),
    shaped("{} owl:sameAs {}", CLASS, CLASS) | shaped("{} owl:sameAs {}", ROLE, ROLE),
    shaped("{} {} {}", CLASS, ROLE, INDIVIDUAL),
    shaped("{} rdfs:member {}", INDIVIDUAL, INDIVIDUAL),
)


def document(statement, fewest, most):
    return st.lists(statement, min_size=fewest, max_size=most).map(lambda lines: " .\n".join(lines) + " .\n")


class BoundedClosure(owlrl.OWLRL_Semantics):
    """Rejects an example in which owlrl would go on for minutes, as when it makes OWL's own words equal."""

    steps = 0

    def store_triple(self, triple):
        self.steps += 1
        assume(self.steps < 100_000)
        super().store_triple(triple)


def by_owlrl(turtle):
    """Gives the facts about individuals, or None for a contradiction."""
    graph, ours = rdflib.Graph().parse(data=PREFIXES + turtle), NAMESPACES[""]
    closure = BoundedClosure(graph, False, False)
    closure.closure()
    if closure.error_messages:
        return None
    lines = (
        f"{s.n3()} {p.n3()} {o.n3()} ."
        for s in (rdflib.URIRef(ours + name) for name in "abcd")
        for p, o in graph.predicate_objects(s)
        if (p.startswith(ours) and not isinstance(o, rdflib.BNode) and not str(o).startswith(BUILT_IN))
        or (o.startswith(ours) and (p == rdflib.RDF.type or (p == rdflib.OWL.sameAs and s != o)))
    )
    return triples("\n".join(lines))


def compare(tbox, data, is_full=False):
    with tempfile.TemporaryDirectory() as folder:
        report, facts = reason(Path(folder), tbox, data)
        plain, plain_facts = reason(Path(folder), tbox, data, engine="plain")
    assert (report.consistent, report.complete, facts) == (plain.consistent, plain.complete, plain_facts)
    if report.consistent:
        expected = by_owlrl(tbox + data)
        # In OWL Full, owlrl also finds contradictions in what it assumes of owl:Nothing and the like.
        assert expected is not None or is_full
        assert (expected or set()) - triples(data) <= facts


@generated
@given(st.sampled_from([DECLARATIONS, ""]), document(RL_AXIOM, 3, 7), document(FACT, 5, 10))
def test_owl_2_rl(declarations, tbox, data):
    compare(declarations + tbox, data)


@generated
@given(document(SHIQ_AXIOM, 2, 5), document(FACT, 4, 8))
def test_shiq(tbox, data):
    compare(tbox, data)


@generated
@given(document(FULL_AXIOM, 2, 4), document(FULL_FACT, 2, 4), document(FACT, 3, 6))
def test_owl_full(tbox, about_names, data):
    compare(tbox, about_names + data, is_full=True)
