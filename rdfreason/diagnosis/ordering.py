"""The lines of an explanation in the order of an argument, from its subject to its conclusion.

Each line goes on from the latest name that it can, and those that reach the conclusion wait for the others.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from typing import TypeVar

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row
from rdfreason.diagnosis.justify import Justification
from rdfreason.model.axioms import Axiom, ClassAssertion, expressions
from rdfreason.model.concepts import Class, OneOf, Role, parts
from rdfreason.model.locality import is_local
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.shortcuts.usage import constants_of, names_of

T = TypeVar("T")


def ordered(found: Justification, asked: Sequence[Axiom], terms: Terms) -> Justification:
    """The triples come first, so the axioms go on from their classes and properties too."""
    start, end = _ends(asked)

    def names(row: Row) -> list[str]:
        subject, predicate, target = row
        ends = [terms.text(end) if terms.literal(end) else terms.name(end) for end in (subject, target)]
        return ends if predicate == TYPE else [predicate, *ends]

    def touches(row: Row, known: Set[str]) -> bool:
        return not known.isdisjoint(names(row)[:1] if row[1] == TYPE else names(row)[1:])

    def applies(statement: Statement, known: Set[str]) -> bool:
        return not all(is_local(axiom, known) for axiom in statement.axioms)

    by_text = sorted(found.rows, key=lambda row: (row[1] != TYPE, names(row)))
    rows = list(_walk(by_text, names, touches, start, end))
    start += (name for row in rows for name in names(row))
    statements = sorted(found.statements, key=Statement.text)
    return Justification(
        list(_walk(statements, lambda s: sorted(names_of(s.axioms)), applies, start, end)), rows
    )


def _ends(asked: Sequence[Axiom]) -> tuple[list[str], list[str]]:
    """Gives the names of the subject, and those that only the conclusion has."""
    if not asked:
        return [], []
    axiom, sides = asked[0], expressions(asked[0])
    start = [axiom.individual] if isinstance(axiom, ClassAssertion) else []
    for part in (part for side in (() if start else sides[:-1] or sides) for part in parts(side)):
        start += [part.name] if isinstance(part, Class | Role) else []
        start += (m for m in part.members if isinstance(m, str)) if isinstance(part, OneOf) else ()
    start += [] if sides else [name for name in constants_of(axiom) if isinstance(name, str)][:1]
    return start[::-1], sorted(names_of(asked).difference(start))


def _walk(
    lines: list[T],
    names: Callable[[T], list[str]],
    is_ready: Callable[[T, Set[str]], bool],
    start: Iterable[str],
    end: Sequence[str],
) -> Iterator[T]:
    reached = {name: place for place, name in enumerate(dict.fromkeys(start))}
    left = {line: names(line) for line in lines}

    def rank(line: T) -> tuple[bool, bool, int]:
        latest = max((reached.get(name, -1) for name in left[line]), default=-1)
        return latest < 0, any(name in end and name not in reached for name in left[line]), -latest

    while left:
        ready = [line for line in left if is_ready(line, reached.keys())]
        # Where the subject leads no further, the argument goes on from the other side.
        ready = ready or [line for line in left if is_ready(line, reached.keys() | end)]
        yield (line := min(ready or left, key=rank))
        for name in left.pop(line):
            reached.setdefault(name, len(reached))
