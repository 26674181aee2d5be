"""The order in which statements are offered for a justification, which favours the earlier ones.

Simple statements come first, and among them the near ones. That gives explanations that are easy to read,
and most tests of the search then need no reasoning by cases.
"""

from collections.abc import Iterable, Sequence

from rdfreason.model.axioms import parts_of, signature
from rdfreason.model.concepts import And, Class, Not, Role, Some
from rdfreason.model.locality import is_local
from rdfreason.reading.owl.ontology import Statement

_SIMPLE = frozenset([Class, And, Not, Some, Role])
_FURTHEST = 16
"""Each round reads all the statements, so a long chain of them is not followed to its end."""


def by_relevance(statements: Sequence[Statement], vocabulary: Iterable[str]) -> list[Statement]:
    """Statements that are equally relevant keep their order."""
    distance = _distances(statements, set(vocabulary))
    return sorted(statements, key=lambda each: (not _is_simple(each), distance.get(each, _FURTHEST)))


def _is_simple(statement: Statement) -> bool:
    parts = (part for axiom in statement.axioms for part in parts_of(axiom))
    return all(type(part) in _SIMPLE and not (isinstance(part, Role) and part.data) for part in parts)


def _distances(statements: Sequence[Statement], known: set[str]) -> dict[Statement, int]:
    """Gives the round in which each statement joins the locality module of the `known` names."""
    distance: dict[Statement, int] = {}
    for round_ in range(_FURTHEST):
        left = (statement for statement in statements if statement not in distance)
        reached = [each for each in left if not all(is_local(axiom, known) for axiom in each.axioms)]
        if not reached:
            break
        distance |= dict.fromkeys(reached, round_)
        known.update(name for each in reached for axiom in each.axioms for name in signature(axiom))
    return distance
