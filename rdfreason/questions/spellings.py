"""One spelling for each value, so that Oxigraph, which joins terms, joins values."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import pyoxigraph as ox

from rdfreason.columns.arrays import Column
from rdfreason.columns.terms import Terms
from rdfreason.model.concepts import Literal
from rdfreason.reading.owl.graph import node_of
from rdfreason.values.spaces import OWL, RDF, XSD, Value, literal_of, value_of

_TEXTS = XSD + "string", RDF + "langString"
_COMPARED_AS_TERMS = "string", "hexBinary", "base64Binary", "XMLLiteral"


class Spellings:
    """Spells a value as the matches do if they agree, and otherwise in the canonical way.

    >>> five, decimal = Literal("5", XSD + "integer"), Literal("5.0", XSD + "decimal")
    >>> Spellings([decimal]).of_literal(five) == decimal
    True
    >>> Spellings([five, decimal]).of_literal(decimal) == five
    True
    """

    def __init__(self, matched: Iterable[Literal]) -> None:
        groups: dict[Value, set[Literal]] = defaultdict(set)
        for literal in matched:
            groups[value_of(literal)].add(literal)
        self._agreed: dict[Value, Literal] = {}
        self.changes: dict[Literal, Literal] = {}
        """The new spelling of each matched literal that gets one."""
        for value, (first, *others) in groups.items():
            if not others and _is_operand(first, value):
                self._agreed[value] = first
            else:
                chosen = _canonical(value, first)
                self.changes.update((literal, chosen) for literal in (first, *others) if literal != chosen)

    def of_literal(self, literal: Literal) -> Literal:
        value = value_of(literal)
        return self._agreed.get(value) or _canonical(value, literal)

    def of_term(self, term: Any) -> Any:
        if not isinstance(term, ox.Literal) or term.language or term.datatype.value in _TEXTS:
            return term
        return _term(self.of_literal(_literal(term)))

    def are_same(self, one: Any, other: Any) -> ox.Literal:
        return ox.Literal(self.of_term(one) == self.of_term(other))


def respelt(numbers: Column, terms: Terms, into: Terms) -> tuple[Column, Spellings]:
    """Gives the numbers that the terms have in `into`, where literals of one value have one."""
    tokens = list(map(terms.tokens.__getitem__, numbers.tolist()))
    literals = {
        row: literal
        for row, number in enumerate(numbers.tolist())
        if (literal := terms.literal(number)) and literal.datatype not in _TEXTS
    }
    spellings = Spellings(literals.values())
    changed = {row: spellings.changes[old] for row, old in literals.items() if old in spellings.changes}
    renumbered = into.numbers(tokens)
    renumbered[list(changed)] = into.of_literals(list(changed.values()))
    return renumbered, spellings


def as_operand(term: ox.Literal) -> ox.Literal:
    """Gives the literal in a spelling that the operators of SPARQL compare with the matches by value."""
    value = value_of(literal := _literal(term))
    return term if _is_operand(literal, value) else _term(_canonical(value, literal))


def _is_operand(literal: Literal, value: Value) -> bool:
    return value.space not in _COMPARED_AS_TERMS and literal.datatype != OWL + "rational"


def _canonical(value: Value, otherwise: Literal) -> Literal:
    with suppress(ValueError):  # An rdf:PlainLiteral can end in what is no language tag.
        _term(canonical := literal_of(value))
        return canonical
    return otherwise


def _literal(term: ox.Literal) -> Literal:
    literal = node_of(term)
    assert isinstance(literal, Literal)
    return literal


def _term(literal: Literal) -> ox.Literal:
    if literal.language:
        return ox.Literal(literal.lexical, language=literal.language)
    return ox.Literal(literal.lexical, datatype=ox.NamedNode(literal.datatype))
