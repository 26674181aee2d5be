"""With a lower limit, each public function gives the same answer, or says that it may lack something."""

import sys

import pytest

import rdfreason
from tests.support.answers import Input
from tests.support.knowledge_bases import of_any_kind


def restriction(name, words):
    return f"[ owl:onProperty {name} ; {words} ]"


def values(datatype, facets):
    return f"[ a rdfs:Datatype ; owl:onDatatype xsd:{datatype} ; owl:withRestrictions ( {facets} ) ]"


def some(datatype, facets):
    return restriction(":d", f"owl:someValuesFrom {values(datatype, facets)}")


DECLARED = """:A a owl:Class . :B a owl:Class . :C a owl:Class . :r a owl:ObjectProperty .
    :s a owl:ObjectProperty . :d a owl:DatatypeProperty . :e a owl:DatatypeProperty .
    :U rdfs:subClassOf :A, [ owl:complementOf :B ] ."""
ONLY_O = ":A rdfs:subClassOf [ owl:oneOf ( :o ) ] ."
STEPS = "A(?x) ^ d(?x, ?n) ^ swrlb:lessThan(?n, 6) ^ swrlb:add(?m, ?n, 1) -> d(?x, ?m)\nd(?x, 6) -> B(?x)"
TO_O = restriction(":s", "owl:hasValue :o")
UP_TO_THREE = some("integer", "[ xsd:minInclusive 1 ] [ xsd:maxInclusive 3 ]")
CASES = {
    "CARDINALITY": (
        2,
        f""":A rdfs:subClassOf {restriction(":r", "owl:minCardinality 4")} .
        :r rdfs:range [ owl:unionOf ( :Left :Right ) ] .
        {restriction(":r", "owl:minQualifiedCardinality 3 ; owl:onClass :Left")} rdfs:subClassOf :B .
        {restriction(":r", "owl:minQualifiedCardinality 2 ; owl:onClass :Right")} rdfs:subClassOf :B .""",
    ),
    "HIDDEN_NOMINALS": (
        0,
        f""":s a owl:InverseFunctionalProperty .
        :A rdfs:subClassOf {restriction(":r", f"owl:someValuesFrom {TO_O}")} .
        :p a {restriction(":r", f"owl:someValuesFrom [ owl:intersectionOf ( :C {TO_O} ) ]")} .
        {restriction(":r", "owl:someValuesFrom :C")} rdfs:subClassOf :B .""",
    ),
    "MOST_LISTED": (
        2,
        f"""{ONLY_O} :d owl:propertyDisjointWith :e .
        :A rdfs:subClassOf [ owl:unionOf ( :B {UP_TO_THREE} ) ] .""",
        ":o :e 1, 2.0, 3 .",
    ),
    "PATTERN_STATES": (
        2,
        f""":A rdfs:subClassOf {some("string", '[ xsd:pattern "[ab]{3}" ]')} .
        {some("string", '[ xsd:pattern "[a-c]+" ]')} rdfs:subClassOf :B .""",
    ),
    "COMPUTED_DEPTH": (2, ONLY_O, ":o :d 0 .", STEPS),
    "COMPUTED_VALUES": (2, ONLY_O, ":o :d 0 .", STEPS),
    "COMPUTED_LENGTH": (
        3,
        ONLY_O,
        ':o :d "ab" .',
        'A(?x) ^ d(?x, ?t) ^ swrlb:stringConcat(?u, ?t, ?t) ^ swrlb:endsWith(?u, "bab") -> B(?x)',
    ),
    "NESTING": (
        1,
        ":A rdfs:subClassOf [ owl:complementOf [ owl:complementOf :B ] ] .",
    ),
    "EXPRESSION_SIZE": (
        2,
        ":A rdfs:subClassOf [ owl:intersectionOf ( :B [ owl:complementOf :C ] [ owl:complementOf :U ] ) ] .",
    ),
    "ROLE_CLAUSES": (
        1,
        f""":A rdfs:subClassOf {restriction(":t", "owl:someValuesFrom :C")} . :r rdfs:domain :B .
        :t rdfs:subPropertyOf
            [ rr:unionOf ( [ rr:intersectionOf ( :r :s ) ] [ rr:intersectionOf ( :r :u ) ] ) ] .""",
    ),
    "ROUNDS": (1, ":below rdfs:subPropertyOf rdfs:subClassOf .", ":A :below :B ."),
}
"""A value for each limit, and an input that needs more to put A below B: its ontology, data and rules."""

REFUSING = "NESTING", "EXPRESSION_SIZE", "ROLE_CLAUSES", "ROUNDS"
TYPE, BELOW = ("o", "type", "B"), ("A", "subClassOf", "B")
OF_FACTS = {
    "materialize": lambda given: given.materialize(),
    "infer": lambda given: given.infer(),
    "ask": lambda given: given.ask("B"),
    "query": lambda given: given.query("?s a :B"),
    "explain": lambda given: given.explain(TYPE),
}
OF_HIERARCHY = {
    "schema": lambda given: given.materialize(schema=True),
    "ask subclasses": lambda given: given.ask("B", find="subclasses"),
    "query subclasses": lambda given: given.query("?s rdfs:subClassOf :B"),
    "explain subclass": lambda given: given.explain(BELOW),
    "check": lambda given: given.check(),
}


def modules():
    return [module for name, module in list(sys.modules.items()) if name.startswith("rdfreason.")]


def forget_results():
    """Empties the caches of the data ranges, which hold results that depend on the limits."""
    for module in (module for module in modules() if module.__name__.startswith("rdfreason.values")):
        for function in vars(module).values():
            getattr(function, "cache_clear", lambda: None)()


@pytest.fixture
def lower(monkeypatch):
    def lower(name, value):
        holders = [module for module in modules() if name in vars(module)]
        assert holders
        for module in holders:
            monkeypatch.setattr(module, name, value)
        forget_results()

    yield lower
    forget_results()


def assert_kept_or_reported(lowered, usual):
    if lowered.complete:
        assert lowered.facts == usual.facts
    elif usual.facts is not None:
        assert lowered.facts is not None and lowered.facts <= usual.facts


def given_for(limit, folder, data):
    _, ontology, more, rules = (*CASES[limit], "", "")[:4]
    return Input(folder, DECLARED + ontology, data + more, rules)


def is_reported(limit, question, given, lower):
    lower(limit, CASES[limit][0])
    if limit not in REFUSING:
        return not question(given).complete
    with pytest.raises(rdfreason.Error, match="limit of|rounds"):
        question(given)
    return True


@pytest.mark.parametrize("limit", CASES)
def test_each_input_is_within_the_usual_limits(limit, tmp_path):
    facts, complete = given_for(limit, tmp_path, ":o a :A .").materialize(schema=True)
    assert complete and {TYPE, BELOW} <= facts


@pytest.mark.parametrize("function", OF_FACTS)
@pytest.mark.parametrize("limit", CASES)
def test_a_fact_past_a_limit_is_reported(limit, function, tmp_path, lower):
    assert is_reported(limit, OF_FACTS[function], given_for(limit, tmp_path, ":o a :A ."), lower)


@pytest.mark.parametrize("function", OF_HIERARCHY)
@pytest.mark.parametrize("limit", CASES)
def test_a_subclass_past_a_limit_is_reported(limit, function, tmp_path, lower):
    """No individual is an A, so the data alone does not reach the limit."""
    assert is_reported(limit, OF_HIERARCHY[function], given_for(limit, tmp_path, ":o a owl:Thing ."), lower)


@pytest.mark.parametrize("seed", range(6, 18))
def test_generated_input_keeps_its_answers_or_has_a_gap(seed, tmp_path, lower):
    given = Input.of(of_any_kind(seed), tmp_path)
    questions = [
        lambda: given.materialize(),
        lambda: given.materialize(schema=True),
        lambda: given.ask("D"),
        lambda: given.query("?s ?p ?o"),
        lambda: given.check(),
    ]
    usual = [question() for question in questions]
    if new := sorted((usual[0].facts or set()) - given.stated, key=str):
        questions.append(lambda: given.explain(new[seed % len(new)]))
        usual.append(questions[-1]())
    for limit, value in {
        "CARDINALITY": 1,
        "HIDDEN_NOMINALS": 0,
        "MOST_LISTED": 1,
        "PATTERN_STATES": 1,
    }.items():
        lower(limit, value)
    for question, answer in zip(questions, usual, strict=True):
        if answer.complete:
            assert_kept_or_reported(question(), answer)
