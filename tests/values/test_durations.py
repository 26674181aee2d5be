"""A computed duration has the datatype that its built-in gives (SWRL, section 8.5; XPath F&O 3.1, 8.4)."""

import pytest

from tests.support.helpers import triples
from tests.values.test_in_runs import with_rules

TBOX = "".join(f":{name} a owl:DatatypeProperty . " for name in ("m", "s", "t", "u", "v", "w"))
DATA = """:a :m "P2Y"^^xsd:yearMonthDuration ; :s "PT2H"^^xsd:dayTimeDuration ;
    :t "2031-05-06T07:00:00"^^xsd:dateTime . """
NO_MONTHS, NO_SECONDS = '"P0M"^^xsd:yearMonthDuration', '"PT0S"^^xsd:dayTimeDuration'
MONTHS_TO_U = "m(?x, ?m) ^ swrlb:subtractYearMonthDurations(?r, ?m, ?m) -> u(?x, ?r)\n"


@pytest.mark.parametrize("engine", ["scaled", "plain"])
@pytest.mark.parametrize(
    ("months", "seconds"),
    [
        ("subtractYearMonthDurations(?r, ?m, ?m)", "subtractDayTimeDurations(?r, ?s, ?s)"),
        ("yearMonthDuration(?r, 0, 0)", "dayTimeDuration(?r, 0, 0, 0, 0)"),
        ("multiplyYearMonthDuration(?r, ?m, 0.01)", "multiplyDayTimeDuration(?r, ?s, 0)"),
        ("divideYearMonthDuration(?r, ?m, 100)", 'divideDayTimeDuration(?r, ?s, "-INF"^^xsd:double)'),
        (
            'addYearMonthDurations(?r, ?m, "-P24M"^^xsd:duration)',
            'addDayTimeDurations(?r, ?s, "-PT2H"^^xsd:duration)',
        ),
        (
            "subtractDateTimesYieldingYearMonthDuration(?r, ?t, ?t)",
            "subtractDateTimesYieldingDayTimeDuration(?r, ?t, ?t)",
        ),
    ],
)
def test_both_kinds_of_zero_in_one_run(tmp_path, engine, months, seconds):
    body = "m(?x, ?m) ^ s(?x, ?s) ^ t(?x, ?t) ^ swrlb:"
    rules = f"{body}{months} -> u(?x, ?r)\n{body}{seconds} -> v(?x, ?r)"
    _, facts = with_rules(tmp_path, rules, TBOX, DATA, engine=engine)
    assert facts == triples(f":a :u {NO_MONTHS} ; :v {NO_SECONDS} .")


@pytest.mark.parametrize(
    ("call", "elsewhere", "expected"),
    [
        ("subtractYearMonthDurations(?r, ?m, ?m)", NO_SECONDS, NO_MONTHS),
        ("subtractDayTimeDurations(?r, ?s, ?s)", NO_MONTHS, NO_SECONDS),
        ("addYearMonthDurations(?r, ?m, ?m)", '"P4Y"^^xsd:duration', '"P4Y"^^xsd:yearMonthDuration'),
        ("addDayTimeDurations(?r, ?s, ?s)", '"PT4H"^^xsd:duration', '"PT4H"^^xsd:dayTimeDuration'),
    ],
)
def test_the_spelling_of_an_unrelated_triple_is_not_taken(tmp_path, call, elsewhere, expected):
    rule = f"m(?x, ?m) ^ s(?x, ?s) ^ swrlb:{call} -> u(?x, ?r)"
    _, facts = with_rules(tmp_path, rule, TBOX, DATA + f":b :m {elsewhere} .")
    assert facts == triples(f":a :u {expected} .")


def test_each_subject_keeps_its_type_on_a_shared_superproperty(tmp_path):
    rules = MONTHS_TO_U + "s(?x, ?s) ^ swrlb:subtractDayTimeDurations(?r, ?s, ?s) -> v(?x, ?r)"
    tbox = TBOX + ":u rdfs:subPropertyOf :w . :v rdfs:subPropertyOf :w . :t rdfs:subPropertyOf :w ."
    data = ':a :m "P1M"^^xsd:duration . :b :s "P1D"^^xsd:duration . :c :t "PT0S"^^xsd:duration .'
    assert with_rules(tmp_path, rules, tbox, data)[1] == triples(
        f""":a :u {NO_MONTHS} ; :w {NO_MONTHS} . :b :v {NO_SECONDS} ; :w {NO_SECONDS} .
        :c :w "PT0S"^^xsd:duration ."""
    )


def test_the_type_survives_a_rule_that_copies_it_and_an_equality(tmp_path):
    rules = MONTHS_TO_U + "u(?x, ?r) ^ swrlb:equal(?q, ?r) -> v(?x, ?q)"
    _, facts = with_rules(tmp_path, rules, TBOX, DATA + ":a owl:sameAs :b .")
    assert triples(f":a :v {NO_MONTHS} . :b :v {NO_MONTHS} .") <= facts
    assert not any("PT0S" in fact for fact in facts)


def test_the_two_zeros_are_still_one_value(tmp_path):
    tbox = TBOX + ":u a owl:FunctionalProperty ."
    report, facts = with_rules(tmp_path, MONTHS_TO_U, tbox, DATA + f":a :u {NO_SECONDS} .")
    assert (report.consistent, facts) == (True, set())


def test_no_months_as_text(tmp_path):
    rule = """m(?x, ?m) ^ s(?x, ?s) ^ swrlb:stringConcat(?text, ?r, " ", ?q, " ", ?d) ^
        swrlb:subtractYearMonthDurations(?r, ?m, ?m) ^ swrlb:subtractDayTimeDurations(?q, ?s, ?s) ^
        swrlb:addYearMonthDurations(?d, ?m, ?m) -> u(?x, ?text)"""
    assert with_rules(tmp_path, rule.replace("\n", ""), TBOX, DATA)[1] == triples(':a :u "P0M PT0S P4Y" .')
