"""The two printed programs: the clauses that type elimination leaves, and the paper's Definition 5.1."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rdfreason.clauses.program import Program
from rdfreason.elimination.whole import FALSE_NODE, Obdd, whole_diagram
from rdfreason.showing.program_text.header import header
from rdfreason.showing.program_text.sections import Sections, section
from rdfreason.showing.program_text.syntax import comment


def datalog_text(program: Program) -> str:
    """Gives the text, for stock clingo, of a program whose types are eliminated."""
    program = _without_idle_clauses(program)
    sections = Sections(program)
    clause, names = sections.writer.clause, sections.names
    open_witnesses = {
        comment(f"{names.predicate(trigger)}(X) needs an edge that {names.legend.entry(role).text}")
        for trigger, role in program.witnesses
    }
    terminology = [
        *section("Type clauses, which hold of each element", sorted({*map(clause, program.type_clauses)})),
        *section("Edge clauses, which hold of each pair", sorted({*map(clause, program.edge_clauses)})),
        *section("Open witnesses, which clingo does not check", sorted(open_witnesses)),
    ]
    title = "An ontology as disjunctive Datalog, compiled by rdfreason through type elimination."
    return _text(title, program, sections, terminology)


def whole_text(program: Program) -> str:
    """Gives the text of P(KB) of Definition 5.1, for a program whose types are not eliminated yet.

    Raises LimitError if the OBDD is too large.
    """
    diagram = whole_diagram(program)
    sections = Sections(_without_idle_clauses(program))
    terminology = section("The OBDD, run on each pair (Definition 5.1)", _node_rules(diagram, sections))
    title = (
        "An ontology as disjunctive Datalog, compiled by rdfreason in the literal form of Rudolph, "
        f"Kroetzsch and Hitzler (2012): one OBDD with {len(diagram.nodes):,} inner nodes. Each node is "
        "grounded for every pair of individuals, so it suits small data only."
    )
    return _text(title, replace(program, witnesses=[]), sections, terminology)


def _text(title: str, program: Program, sections: Sections, terminology: Iterable[str]) -> str:
    lines = [
        *header(title, program, sections.names),
        *sections.before_terminology(),
        *terminology,
        *sections.after_terminology(),
    ]
    return "\n".join(lines) + "\n"


def _without_idle_clauses(program: Program) -> Program:
    idle = program.idle_witness_roles()
    return replace(program, edge_clauses=[c for c in program.edge_clauses if idle.isdisjoint(c.body)])


def _node_rules(diagram: Obdd, sections: Sections) -> Iterator[str]:
    """Gives the rules of items 2 to 6 of Definition 5.1, with `node7` for the paper's A_7."""
    yield comment("nodeN(X,Y): the domino of X and Y reaches node N. Node 0 is false and node 1 is true.")
    element = "element" if sections.has_values else "thing"
    if sections.has_values:
        yield from ("element(X) :- thing(X).", "element(X) :- dataValue(X).")
    yield f"node{diagram.root}(X,Y) :- {element}(X), {element}(Y)."
    if diagram.nodes or diagram.root == FALSE_NODE:
        yield f":- node{FALSE_NODE}(X,Y)."
    for number, (variable, low, high) in diagram.nodes.items():
        tested = sections.writer.variable(variable)
        yield f"node{high}(X,Y) :- {tested}, node{number}(X,Y)."
        yield f"node{low}(X,Y) ; {tested} :- node{number}(X,Y)."
