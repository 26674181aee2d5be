"""The printed program, run by stock clingo."""

import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

from rdfreason.elimination.ahead import eliminate
from rdfreason.evaluation.plain import PlainEngine
from rdfreason.model.axioms import (
    BuiltinAtom,
    Characteristic,
    ClassAssertion,
    ConceptAtom,
    DifferentIndividuals,
    DisjointClasses,
    NegativeAssertion,
    RoleAtom,
    Rule,
    SubClassOf,
    Trait,
    Variable,
)
from rdfreason.model.concepts import (
    BOTTOM,
    TOP,
    AtLeast,
    AtMost,
    Class,
    Datatype,
    Literal,
    OneOf,
    Opaque,
    Or,
    Role,
    Some,
)
from rdfreason.showing.program_text import datalog_text, shortfalls, whole_text
from rdfreason.showing.program_text.syntax import string
from rdfreason.values.builtins import SWRLB
from rdfreason.values.spaces import XSD
from tests.support.knowledge_bases import Generator, compiled, entailed
from tests.support.stock_clingo import as_printed, cautious, facts_text, papers_example, program_of

A, B, R, AGE = Class("A"), Class("B"), Role("r"), Role("age", data=True)
X, Y = Variable("x"), Variable("y")
ODD_TEXTS = [
    "a\n:- .",
    "*% :- . %*",
    "%*",
    'a"). :- . b("',
    "a\\",
    "a\r:- .",
    "a\0b",
    "\u2028",
    "\ud800",
    "猫",
    "",
]


def eliminated_text(program):
    return datalog_text(eliminate(program))


both_forms = pytest.mark.parametrize("printed", [eliminated_text, whole_text])


def integer(number):
    return Literal(str(number), XSD + "integer")


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_the_plain_engine(seed):
    base = Generator(seed, beyond=seed % 2 == 1).small()
    program = compiled(base, math.inf)
    printed, expected = (
        cautious(datalog_text(program), facts_text(base)),
        as_printed(entailed(base, PlainEngine)),
    )
    if not shortfalls(program):
        assert printed == expected
    else:
        assert program.nominals
        assert expected is None or printed <= expected


def test_the_papers_example():
    text = eliminated_text(papers_example())
    assert "graduate(X) :- has_some_Diploma(X)." in text
    assert "incomplete" not in text
    assert cautious(text, "phDStudent(ann).") == {"phDStudent(ann)", "graduate(ann)"}
    assert "graduate(bob)" in cautious(text, "has(bob,d1). diploma(d1).")
    assert cautious(text, "phDStudent(ann). diploma(d1). sameAs(ann,d1).") is None


def test_an_open_witness_is_announced_and_the_program_stays_sound():
    program = eliminate(papers_example(), budget=0)
    text = datalog_text(program)
    (sentence,) = shortfalls(program)
    assert "incomplete alone: 1 witness is open" in sentence
    assert sentence in " ".join(line.removeprefix("% ") for line in text.splitlines())
    assert cautious(text, "phDStudent(ann).") == {"phDStudent(ann)"}


def test_a_rule_with_built_ins_is_a_comment():
    body = RoleAtom(AGE, X, Y), BuiltinAtom(SWRLB + "greaterThan", (Y, integer(17)))
    program = eliminate(program_of([Rule(body, (ConceptAtom(A, X),))], [], [AGE]))
    text = datalog_text(program)
    assert "built-ins" in shortfalls(program)[0]
    assert "% Left out for its built-ins: a(V0) :- age(V0,V1), greaterThan(V1,17)." in text
    assert cautious(text, "age(ann,30).") == {"age(ann,30)"}


@both_forms
def test_the_domain_is_not_empty(printed):
    assert cautious(printed(program_of([SubClassOf(TOP, Some(R, A)), SubClassOf(A, BOTTOM)]))) is None


@both_forms
def test_the_hidden_individual_meets_no_rule(printed):
    text = printed(program_of([SubClassOf(TOP, A), Rule((ConceptAtom(A, X),), ())]))
    assert cautious(text) == set()
    assert cautious(text, "thing(ann).") is None


@both_forms
def test_assertions_of_the_ontology(printed):
    axioms = [
        ClassAssertion("ex:Ann", Or((A, B))),
        SubClassOf(B, A),
        NegativeAssertion("ex:Ann", R, "ex:Bob"),
        DifferentIndividuals(("ex:Ann", "ex:Bob", "other:Bob")),
    ]
    text = printed(program_of(axioms, "AB", [R]))
    assert cautious(text) == {"a(ann)"}
    assert cautious(text, "r(ann,bob).") is None
    assert cautious(text, "sameAs(bob,bob_2).") is None


@both_forms
def test_data_values(printed):
    adult = Datatype(XSD + "integer", ((XSD + "minInclusive", integer(18)),))
    axioms = [
        SubClassOf(A, Some(AGE, OneOf((integer(30),)))),
        SubClassOf(Some(AGE, adult), B),
        Characteristic(AGE, Trait.FUNCTIONAL),
    ]
    program = program_of(axioms, "AB", [AGE])
    text = printed(program)
    assert "datatypes" in shortfalls(eliminate(program))[0]
    assert cautious(text, "a(ann).") == {"a(ann)", "b(ann)", "age(ann,30)"}
    assert cautious(text, "age(bob,30).") == {"b(bob)", "age(bob,30)"}
    assert cautious(text, "age(bob,1). age(bob,2).") is None


def test_names_do_not_clash():
    names = ["a:Not", "a:Person", "a:Thing", "a:node1", "a:person_2", "a:sameAs", "b:Person", "b:_", "b:9"]
    text = eliminated_text(program_of([], names, [Role("a:person")]))
    declared = [line.split()[1].split("/")[0] for line in text.splitlines() if line.startswith("#defined")]
    assert len(declared) == len(set(declared))
    facts = {"not_2(a)", "person(b)", "thing_2(c)", "node1_2(d)", "person_2(e)", "person_3(f)", "p9(g)"}
    assert cautious(text, "".join(f"{fact}." for fact in facts)) == facts


@both_forms
@pytest.mark.parametrize("odd", ODD_TEXTS, ids=ascii)
def test_odd_text_stays_in_its_place(printed, odd):
    role, data = Role("r" + odd), Role("d" + odd, data=True)
    axioms = [
        SubClassOf(Class(odd), Some(role, Opaque(odd, "unreadable"))),
        SubClassOf(Some(role, TOP), Class("Z")),
        ClassAssertion(odd, Class(odd)),
        NegativeAssertion(odd, data, Literal(odd, XSD + "string")),
        NegativeAssertion(odd, data, Literal(odd, odd)),
    ]
    text = printed(program_of(axioms, [odd], [role, data]))
    assert all(line.isprintable() for line in text.split("\n"))
    answer = cautious(text)
    assert len(answer) == 2
    assert any(fact.startswith("z(") for fact in answer)


def test_different_strings_stay_different():
    texts = [*ODD_TEXTS, "\r", "\\u{d}", "\\u{5c}u{d}", "\n", "\\n"]
    assert len(cautious("".join(f"p({string(text)})." for text in texts))) == len(texts)


def test_the_legend_is_in_manchester_syntax():
    many = [Class(f"C{n}") for n in range(20)]
    axioms = [SubClassOf(A, AtMost(2, R, B)), SubClassOf(A, AtLeast(2, R, B)), DisjointClasses(tuple(many))]
    text = eliminated_text(program_of(axioms, ["A", "B", *(each.name for each in many)], [R]))
    assert "% r max 2 B\n" in text
    assert "% r min 2 B\n" in text
    assert cautious(text, "c1(ann). c2(ann).") is None


def test_the_text_is_the_same_in_every_process():
    script = (
        "from rdfreason.showing.program_text import datalog_text\n"
        "from tests.support.knowledge_bases import Generator, compiled\n"
        "for seed in range(30): print(datalog_text(compiled(Generator(seed, beyond=True).small())))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script],
            cwd=Path(__file__).parents[3],
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        for seed in "12"
    )
    assert first == second
