"""An incomplete run says which kinds of fact may be missing."""

import pytest

from rdfreason.showing.summary import completeness
from tests.support.helpers import reason

DATA = ":a a :A ; :p :b ; :age 3 ."
ALL = ["types", "links", "values", "same-as"]


def run(folder, tbox, head):
    rules = folder / "rules.txt"
    rules.write_text(f"A(?x) ^ p(?x, ?y) ^ age(?x, ?n) ^ <urn:custom>(?n, ?n, ?n) -> {head}")
    return reason(folder, f":p a owl:ObjectProperty . :q a owl:ObjectProperty . {tbox}", DATA, rules=rules)[0]


@pytest.mark.parametrize(
    ("tbox", "head", "expected"),
    [
        ("", "B(?x)", ["types", "values"]),
        ("", "q(?x, ?y)", ["types", "links", "values"]),
        (":B rdfs:subClassOf [ owl:onProperty :q ; owl:hasSelf true ] .", "B(?x)", ALL[:3]),
        (":B rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ] .", "B(?x)", ALL),
        ("", "sameAs(?x, ?y)", ALL),
        ("<urn:o> owl:imports <urn:lost> .", "B(?x)", ALL),
    ],
)
def test_a_missed_conclusion_can_lead_on_through_other_axioms(tmp_path, tbox, head, expected):
    report = run(tmp_path, tbox, head)
    assert (report.complete, report.may_be_missing) == (False, expected)


def test_the_summary_names_both_sides(tmp_path):
    last = list(completeness(run(tmp_path, "", "B(?x)")))[-1]
    assert last.endswith("may be missing: types, values. These are all there: links, same-as.")


def test_a_complete_run_lacks_nothing(tmp_path):
    assert reason(tmp_path, ":A rdfs:subClassOf :B .", DATA)[0].may_be_missing == []
