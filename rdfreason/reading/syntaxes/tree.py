"""OWL 2 structural syntax as a tree, shaped like the functional syntax."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pyoxigraph import Literal, NamedNode

from rdfreason import limits
from rdfreason.reading.syntaxes.grammar import SORTS, MismatchError, match_arguments

DEEPEST = limits.NESTING + 10
"""Leaves room for the ontology, axiom and atom around an expression that is within the limit."""


@dataclass(frozen=True, slots=True)
class Anonymous:
    label: str


@dataclass(frozen=True, slots=True)
class Node:
    """Made by `build`, so its arguments are right and each property is wrapped in a node of its sort."""

    kind: str
    arguments: tuple["Tree", ...]
    line: int
    annotations: tuple["Tree", ...] = ()
    depth: int = 1


Tree: TypeAlias = Node | NamedNode | Literal | Anonymous | int

_LEAF_SORTS: dict[type, str] = {NamedNode: "iri", Literal: "literal", Anonymous: "anonymous", int: "number"}


def build(kind: str, arguments: Sequence[Tree], line: int) -> Node:
    """Gives the node of a construct, or raises `SyntaxError` if its arguments do not fit.

    >>> build("SubClassOf", [NamedNode("a:Cat")], 7)
    Traceback (most recent call last):
    SyntaxError: SubClassOf has too few arguments
    """
    check_kind(kind, line)
    sorts, first = tuple(map(sort_of, arguments)), 0
    if SORTS[kind] in ("axiom", "Annotation"):
        while first < len(sorts) and sorts[first] == "Annotation":
            first += 1
    proper = list(arguments[first:])
    try:
        for position, entity in match_arguments(kind, sorts[first:]):
            proper[position] = Node(entity, (proper[position],), line)
    except MismatchError as error:
        culprit = proper[error.position] if error.position < len(proper) else None
        raise syntax_error(str(error), culprit.line if isinstance(culprit, Node) else line) from None
    depth = 1 + max([part.depth for part in arguments if isinstance(part, Node)], default=0)
    check_depth(depth, line)
    return Node(kind, tuple(proper), line, tuple(arguments[:first]), depth)


def sort_of(tree: Tree) -> str:
    return SORTS.get(tree.kind, "") if isinstance(tree, Node) else _LEAF_SORTS[type(tree)]


def check_kind(kind: str, line: int) -> None:
    if kind not in SORTS:
        raise syntax_error(f"{shown(kind)} is not a construct of OWL 2", line)


def check_depth(depth: int, line: int) -> None:
    if depth > DEEPEST:
        raise syntax_error(f"an expression is nested deeper than the limit of {limits.NESTING}", line)


def syntax_error(message: str, line: int) -> SyntaxError:
    return SyntaxError(message, (None, line, None, None))


def shown(text: str) -> str:
    """Gives a piece of the input, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
