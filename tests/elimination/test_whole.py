"""The paper's literal form: one OBDD by Algorithm 2, and the rules of Definition 5.1."""

import random
import shutil
import subprocess

import pytest

from rdfreason import limits
from rdfreason.clauses.program import THING, mirrored
from rdfreason.elimination.whole import FALSE_NODE, TRUE_NODE, whole_diagram
from rdfreason.errors import LimitError
from rdfreason.evaluation.plain import PlainEngine
from rdfreason.model.axioms import Characteristic, DisjointClasses, SubClassOf, Trait
from rdfreason.model.concepts import BOTTOM, TOP, Class, Not, Only, Or, Role, Some
from rdfreason.showing.program_text import whole_dot, whole_text
from tests.support.explicit_dominoes import canonical_dominoes, flat_terminology, subsets
from tests.support.knowledge_bases import CLASSES, NON_SIMPLE, SIMPLE, Generator, KnowledgeBase, entailed
from tests.support.stock_clingo import as_printed, cautious, facts_text, papers_example, program_of

A, B, R = Class("A"), Class("B"), Role("r")


@pytest.fixture(params=["cudd", "autoref"])
def each_library(request, monkeypatch):
    monkeypatch.setenv("RDFREASON_BDD", request.param)


def accepts(diagram, domino):
    number = diagram.root
    while number in diagram.nodes:
        variable, low, high = diagram.nodes[number]
        number = high if variable in domino else low
    return number == TRUE_NODE


def assert_equals_algorithm_1(program):
    """Equal once the restrictions and the idle witness roles, which have no variable, are left out."""
    axioms, parts, roles = flat_terminology(program)
    atoms = {part for part in parts if isinstance(part, int)}
    top, visible = atoms & {THING}, roles - program.idle_witness_roles()
    expected = {
        a & atoms | r & visible | mirrored(b & atoms)
        for a, r, b in canonical_dominoes(axioms, parts, roles)
        if top <= a and top <= b
    }
    diagram = whole_diagram(program)
    types = [top | chosen for chosen in subsets(atoms - top)]
    everything = (a | r | mirrored(b) for a in types for r in subsets(visible) for b in types)
    assert {frozenset(domino) for domino in everything if accepts(diagram, domino)} == expected


def tiny_terminology(seed):
    pick = random.Random(seed).choice

    def literal():
        return pick([A, B, Not(A), Not(B)])

    def role():
        return pick([R, R.inverted()])

    axioms = [
        SubClassOf(pick([A, A, TOP]), Some(role(), literal())),
        SubClassOf(pick([A, B]), Only(role(), literal())),
        pick([DisjointClasses((A, B)), SubClassOf(B, A), SubClassOf(TOP, Or((A, B))), SubClassOf(A, B)]),
    ]
    return program_of(axioms, "AB", [R])


@pytest.mark.parametrize("seed", range(25))
def test_equals_algorithm_1(seed):
    assert_equals_algorithm_1(tiny_terminology(seed))


def test_equals_algorithm_1_on_the_papers_example(each_library):
    assert_equals_algorithm_1(papers_example())


def test_equals_algorithm_1_with_a_functional_role():
    axioms = [SubClassOf(A, Some(R, Not(A))), Characteristic(R, Trait.FUNCTIONAL)]
    assert_equals_algorithm_1(program_of(axioms, "A", [R]))


def generated(seed):
    generator = Generator(seed, beyond=seed % 3 == 0)
    pick = generator.random.choice
    base = KnowledgeBase(generator.axioms(2), 3)
    base.types = [(pick(CLASSES), pick(range(3))) for _ in range(4)]
    base.links = [(pick(SIMPLE + NON_SIMPLE), pick(range(3)), pick(range(3))) for _ in range(4)]
    return base, program_of(base.axioms, CLASSES, map(Role, SIMPLE + NON_SIMPLE))


TINY = [seed for seed in range(60) if seed not in (6, 29, 30, 43, 46)]
"""The others take thousands of nodes, and clingo seconds."""


@pytest.mark.parametrize("seed", TINY)
def test_definition_5_1_agrees_with_the_plain_engine(seed):
    base, program = generated(seed)
    assert cautious(whole_text(program), facts_text(base)) == as_printed(entailed(base, PlainEngine))


@pytest.mark.parametrize("seed", TINY[:10])
def test_both_libraries_give_the_same_diagram(seed, monkeypatch):
    _, program = generated(seed)
    expected = whole_diagram(program)
    monkeypatch.setenv("RDFREASON_BDD", "autoref")
    assert whole_diagram(program) == expected


def test_the_papers_example(each_library):
    text = whole_text(papers_example())
    assert "incomplete" not in text
    assert cautious(text, "phDStudent(laureus).") == {"phDStudent(laureus)", "graduate(laureus)"}
    assert cautious(text, "phDStudent(laureus). diploma(laureus).") is None
    assert len(whole_diagram(papers_example()).nodes) <= 40


def test_constant_diagrams():
    empty, absurd = program_of([]), program_of([SubClassOf(TOP, Some(R, A)), SubClassOf(A, BOTTOM)])
    assert (whole_diagram(empty).root, cautious(whole_text(empty))) == (TRUE_NODE, set())
    assert (whole_diagram(absurd).root, cautious(whole_text(absurd))) == (FALSE_NODE, None)
    assert 'label="0"' in whole_dot(absurd)


def test_too_many_parts_are_refused():
    axioms = [SubClassOf(Class(f"C{n}"), Class(f"C{n + 1}")) for n in range(limits.WHOLE_PARTS)]
    with pytest.raises(LimitError, match="concept expressions.*without `--whole`"):
        whole_text(program_of(axioms, ["C0"]))


def test_too_many_nodes_are_refused(each_library, monkeypatch):
    monkeypatch.setattr(limits, "WHOLE_NODES", 10)
    with pytest.raises(LimitError, match="10 nodes.*without `--whole`"):
        whole_dot(papers_example())


def test_the_picture_has_the_papers_labels():
    picture = whole_dot(papers_example())
    for label in ("⟨PhDStudent, 1⟩", "⟨has some Diploma, 2⟩", "has", "has⁻"):
        assert f'[label="{label}"]' in picture
    assert "style=dashed" in picture


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_odd_names():
    odd = Class('a"]; extra [label="\\N\n&lt;\\')
    program = program_of([SubClassOf(odd, A)], [odd.name])
    drawn = subprocess.run(
        ["dot", "-Tplain"], input=whole_dot(program).encode(), capture_output=True, check=True
    )
    nodes = [line for line in drawn.stdout.splitlines() if line.startswith(b"node ")]
    assert len(nodes) == len(whole_diagram(program).nodes) + 1
