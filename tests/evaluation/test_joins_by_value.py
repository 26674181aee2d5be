"""A rule that joins by a test of equality gives what it does when every pair is tested."""

import math
import random
from itertools import product

import pytest

from rdfreason.evaluation.facts import ValueNodes
from rdfreason.evaluation.scaled.propagation import by_columns
from rdfreason.evaluation.scaled.shared import rule_joins
from rdfreason.evaluation.value_index import ValueIndex
from rdfreason.values.builtins import SWRLB, NoAnswerError, holds
from tests.support.helpers import reason, triples
from tests.values.samples import SAMPLES, value

LOOKALIKES = [
    *("integer 16777217", "float 16777216", "double 16777216", "decimal 0.1", "double 0.1", "double NaN"),
    *(
        f"integer {10**400}",
        "float INF",
        "string chat",
        "string CHAT",
        "anyURI chat",
        "string ß",
        "string SS",
    ),
    *("dateTime 2020-03-01T02:00:00+02:00", "duration P400Y", "duration P146097D", "duration P1DT12H"),
]
LITERALS = ["1", "1.0", "1e0", "2", "3", '"a"', '"A"', '"a"@en', '"a"^^xsd:anyURI', '"b"']
TBOX = ":a a owl:DatatypeProperty . :b a owl:DatatypeProperty . :m a owl:ObjectProperty . :A a owl:Class . "
TBOX += ":r a owl:ObjectProperty . :C rdfs:subClassOf [ owl:unionOf ( :A :B ) ] . :B rdfs:subClassOf :D . "
RULES = [
    "a(?x, ?u) ^ b(?y, ?v) ^ swrlb:equal(?u, ?v) -> m(?x, ?y)",
    "a(?x, ?u) ^ a(?y, ?v) ^ swrlb:stringEqualIgnoreCase(?v, ?u) -> m(?x, ?y)",
    "A(?x) ^ a(?x, ?u) ^ b(?y, ?v) ^ swrlb:equal(?u, ?v) -> A(?y)",
    "A(?x) ^ b(?x, ?u) ^ b(?y, ?v) ^ swrlb:equal(?v, ?u) -> D(?y)",
    "r(?x, ?z) ^ r(?y, ?z) ^ a(?x, ?u) ^ b(?y, ?v) ^ swrlb:equal(?u, ?v) -> m(?x, ?y)",
    "a(?x, ?u) ^ b(?y, ?v) ^ swrlb:upperCase(?k, ?v) ^ swrlb:upperCase(?l, ?u) ^ swrlb:equal(?k, ?l)"
    " -> m(?x, ?y)",
    "a(?x, ?u) ^ b(?y, ?v) ^ swrlb:add(?w, ?v, 1) ^ swrlb:equal(?u, ?w) -> a(?y, ?w)",
    "a(?x, ?u) ^ b(?y, ?v) ^ b(?z, ?w) ^ swrlb:equal(?u, ?v) ^ swrlb:equal(?u, ?w) -> m(?y, ?z)",
]


@pytest.mark.parametrize("name", ["equal", "stringEqualIgnoreCase"])
def test_the_index_misses_no_partner(name):
    values = dict(enumerate(map(value, SAMPLES + LOOKALIKES)))
    index = ValueIndex(SWRLB + name, values)
    for one, other in product(values, repeat=2):
        try:
            is_equal = holds(SWRLB + name, [values[one], values[other]])
        except NoAnswerError:
            is_equal = False
        assert not is_equal or other in index.partners(one), (values[one], values[other])


@pytest.mark.parametrize("seed", range(24))
def test_joins_give_the_facts_and_gaps_of_products(seed, tmp_path, monkeypatch):
    choice, names = random.Random(seed).choice, [f":i{i}" for i in range(6)]
    literals = LITERALS + ['"a"^^:code'] * (seed % 5 == 0)
    data = "".join(f"{choice(names)} :{p} {choice(literals)} . " for p in "ab" * 6)
    data += "".join(f"{choice(names)} a :{c} ; :r {choice(names[:2])} . " for c in "ACCC")
    (rules := tmp_path / "rules.txt").write_text(f"{RULES[seed % len(RULES)]}\n{choice(RULES)}")
    monkeypatch.setattr(rule_joins, "FAN_OUT", math.inf)
    plain, expected = reason(tmp_path, TBOX, data, rules=rules, engine="plain")
    monkeypatch.setattr(rule_joins, "FAN_OUT", 0)
    monkeypatch.setattr(by_columns, "PATIENCE", seed % 2)
    report, found = reason(tmp_path, TBOX, data, rules=rules)
    assert (found, report.complete) == (expected, plain.complete)


@pytest.mark.parametrize("rule", [RULES[0], RULES[2], RULES[4], RULES[5]])
def test_the_calls_are_in_proportion_to_the_data(rule, tmp_path, monkeypatch):
    size, calls, call = 300, [], ValueNodes.call
    monkeypatch.setattr(ValueNodes, "call", lambda *arguments: calls.append(1) or call(*arguments))
    data = "".join(f':n{i} :a "k{i + 1}" ; :b "k{i}" ; :r :hub . ' for i in range(size))
    (rules := tmp_path / "rules.txt").write_text(rule)
    _, found = reason(tmp_path, TBOX, data + ":n0 a :A .", rules=rules)
    fact = ":n{1} a :A ." if "A(" in rule else ":n{0} :m :n{1} ."
    assert found == triples("".join(fact.format(i, i + 1) for i in range(size - 1)))
    assert len(calls) < 20 * size


def test_a_join_of_unlike_values_is_warned_of(tmp_path):
    data = "".join(f':n{i} :a "{i}" ; :b {i} . ' for i in range(20))
    (rules := tmp_path / "rules.txt").write_text(RULES[0])
    report, found = reason(tmp_path, TBOX, data, rules=rules)
    assert not found and any(
        "does not take arguments of these types" in warning for warning in report.warnings
    )
