"""Computed decimals in a store: rounded so that SPARQL can use them, and nowhere else."""

from fractions import Fraction

import pytest

import rdfreason
from rdfreason.model.concepts import Literal
from rdfreason.values.builtins.numbers import as_decimal
from rdfreason.values.storable import is_too_long, shortened
from tests.support.helpers import PREFIXES, command, inferred, store_with, triples, write
from tests.values.samples import literal
from tests.values.test_in_runs import with_rules

TBOX = "".join(f":{name} a owl:DatatypeProperty . " for name in "uvwz")
HALVE = "u(?x, ?n) ^ swrlb:divide(?r, ?n, 2) -> v(?x, ?r)\n"
ODD, HALF, ROUNDED = "0.200000000000000007", "0.1000000000000000035", "0.100000000000000004"


def files(folder, rules, tbox=TBOX):
    (folder / "rules.txt").write_text(rules, encoding="utf-8")
    return {"tbox": write(folder / "tbox.ttl", tbox), "rules": folder / "rules.txt"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("decimal 2.0000000000000000015", "2.000000000000000002"),
        ("decimal -2.0000000000000000025", "-2.000000000000000002"),
        ("decimal 2.00000000000000000251", "2.000000000000000003"),
        ("decimal 0.9999999999999999999", "1"),
        ("decimal 0.0000001234567890126", "0.000000123456789013"),
        ("decimal 0.0000000123456789016", None),
        ("decimal 170141183460469231731.0000000000000000001", "170141183460469231731"),
        ("decimal 170141183460469231732.5", None),
        ("integer 9223372036854775808", None),
        ("dayTimeDuration -PT59.9999999999999999999S", "-PT1M"),
        ("dayTimeDuration PT0.0000000000000000001S", None),
        ("dateTime 2031-12-31T23:59:59.9999999999999999999+02:00", "2032-01-01T00:00:00+02:00"),
        ("time 00:00:00.0000000000000000001", "00:00:00"),
    ],
)
def test_one_literal_against_oxigraph(text, expected):
    def computes(each):
        store = store_with(f':a :u "{each.lexical}"^^<{each.datatype}> .')
        return bool(store.query("ASK { ?s ?p ?o BIND(?o - ?o AS ?zero) FILTER(BOUND(?zero)) }"))

    long = literal(text)
    assert is_too_long(long) and not computes(long)
    assert shortened(long) == (expected and Literal(expected, long.datatype))
    assert expected is None or computes(shortened(long))


def test_a_quotient_is_not_rounded_twice():
    quotients = [Fraction(1, divisor) for divisor in range(11, 400)]
    assert [round(as_decimal(each), 18) for each in quotients] == [round(each, 18) for each in quotients]


def test_reasoning_uses_the_exact_value(tmp_path):
    rules = HALVE + "v(?x, ?r) ^ swrlb:multiply(?n, ?r, 2) -> w(?x, ?n)"
    report, facts = with_rules(tmp_path, rules, TBOX + ":v rdfs:subPropertyOf :z .", f":a :u {ODD} .")
    assert facts == triples(f":a :v {ROUNDED} ; :z {ROUNDED} ; :w {ODD} .")
    assert (report.complete, report.warnings) == (True, [])


@pytest.mark.parametrize(
    ("tbox", "rule", "data"),
    [
        (":w rdfs:subPropertyOf :v .", "", f":b :w {HALF} ."),
        (f":w rdfs:subPropertyOf :v . :b :w {HALF} .", "", ""),
        ("", "", f":c :v {HALF} ; owl:sameAs :b ."),
        ("", "w(?x, ?n) -> v(?x, ?n)", f":b :w {HALF} ."),
        ("", f"w(?x, 1) -> v(?x, {HALF})", ":b :w 1 ."),
        ("", f"w(?x, 1) ^ swrlb:member(?n, ({HALF})) -> v(?x, ?n)", ":b :w 1 ."),
        (f":B rdfs:subClassOf [ owl:onProperty :v ; owl:hasValue {HALF} ] .", "", ":b a :B ."),
    ],
)
def test_a_stated_literal_is_copied_whole(tmp_path, tbox, rule, data):
    report, facts = with_rules(tmp_path, HALVE + rule, TBOX + tbox, data + ":a :u 0.600000000000000001 .")
    assert triples(f":b :v {HALF} . :a :v 0.3 .") <= facts
    assert report.warnings == []


def test_a_result_that_equals_its_stated_input_is_rounded(tmp_path):
    rule = "u(?x, ?n) ^ swrlb:multiply(?r, ?n, 1) -> v(?x, ?r)"
    _, facts = with_rules(tmp_path, rule, TBOX + ":u rdfs:subPropertyOf :w .", f":a :u {HALF} .")
    assert facts == triples(f":a :v {ROUNDED} ; :w {HALF} .")


def test_a_result_that_reaches_a_property_through_a_functional_one_is_rounded(tmp_path):
    tbox = """:z a owl:FunctionalProperty . :v rdfs:subPropertyOf :z . :w rdfs:subPropertyOf :z .
        :A rdfs:subClassOf [ owl:onProperty :w ; owl:someValuesFrom xsd:decimal ] ."""
    _, facts = with_rules(tmp_path, HALVE, TBOX + tbox, f":a a :A ; :u {ODD} .")
    assert facts == triples(f":a :v {ROUNDED} ; :w {ROUNDED} ; :z {ROUNDED} .")


def test_rounded_values_merge_and_a_second_run_changes_nothing(tmp_path):
    store = store_with(
        f""":a :u {ODD}, 0.200000000000000009 . :b :u 1.999999999999999999 ; :v 1 .
        :c :u 1.999999999999999999, 2 ."""
    )
    given = files(tmp_path, HALVE)
    planned = rdfreason.materialize(store, **given, dry_run=True)
    assert [ROUNDED in line for line in planned.would_add] == [True, False]
    first, second = (rdfreason.materialize(store, **given) for _ in range(2))
    assert inferred(store) == triples(f":a :v {ROUNDED} . :c :v 1 .")
    assert (first.inferred, first.added, second.added, second.removed) == (2, 2, 0, 0)


@pytest.mark.parametrize(
    ("call", "written"),
    [
        ("divide(?r, ?n, 80000000000000000000)", "0.0000000000000000000125"),
        ("pow(?r, 10, 25)", "1" + "0" * 25),
    ],
)
def test_what_cannot_be_rounded_is_written_whole_with_a_warning(tmp_path, call, written):
    rule = f"u(?x, ?n) ^ swrlb:{call} -> v(?x, ?r)"
    report, facts = with_rules(tmp_path, rule, TBOX, ":a :u 1 .")
    assert (report.complete, facts) == (True, triples(f":a :v {written} ."))
    assert [written in warning and "written whole" in warning for warning in report.warnings] == [True]
    assert with_rules(tmp_path, rule, TBOX, ":a :u 1 .", only=["types"])[0].warnings == []


def test_only_what_goes_to_a_store_is_rounded(tmp_path):
    files(tmp_path, HALVE)
    (tmp_path / "data.ttl").write_text(PREFIXES + f":a :u {ODD} .")
    options = "--tbox", "tbox.ttl", "--rules", "rules.txt"
    assert HALF in command("infer", "data.ttl", *options, cwd=tmp_path).stdout
    command("materialize", "store", "--data", "data.ttl", *options, "--changes", "patch", cwd=tmp_path)
    patch = (tmp_path / "patch").read_text()
    assert ROUNDED in patch and HALF not in patch


@pytest.mark.parametrize(
    ("value", "follows", "warnings"),
    [(HALF, True, 0), (ROUNDED, True, 1), ("0.100000000000000003", False, 0)],
)
def test_a_triple_is_explained_as_it_stands_in_the_graph(tmp_path, value, follows, warnings):
    answer = rdfreason.explain(store_with(f":a :u {ODD}, 5 ."), ":a", ":v", value, **files(tmp_path, HALVE))
    assert (answer.follows, len(answer.triples)) == (follows, int(follows))
    assert [HALF in warning for warning in answer.report.warnings] == [True] * warnings
