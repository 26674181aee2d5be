"""Bad records come in kinds. Once one conflict is understood, a join finds all that have its shape."""

from collections.abc import Callable, Hashable, Iterator, Set
from itertools import combinations

import numpy as np

from rdfreason.columns.arrays import Column, Mask, lookup, pack, spans
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, Triples
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.values.spaces import Value, value_of

_MOST_ROWS = 10_000_000
_MOST_MATCHES = 500_000

Bindings = dict[int, Column]
"""For each term of the pattern that may vary, what it stands for in each match."""


def matches(
    pattern: list[Row],
    fixed: Set[int],
    triples: Triples,
    terms: Terms,
    likeness: Callable[[Value], Hashable],
    sites: Column | None = None,
) -> Iterator[list[Row]]:
    """Gives the images of the pattern under the one-to-one renamings that keep the `fixed` terms in place.

    A literal may give way to one of the same `likeness`. With `sites`, an image must touch one of them.
    """
    if not (bindings := _joined(pattern, fixed, triples, terms)):
        return
    if sites is not None:
        bindings = _where(bindings, np.any([np.isin(column, sites) for column in bindings.values()], axis=0))
    bindings = _with_like_literals(bindings, terms, likeness)
    order = np.lexsort(list(bindings.values()))[:_MOST_MATCHES]
    for values in zip(*(column[order].tolist() for column in bindings.values()), strict=True):
        image = dict(zip(bindings, values, strict=True))
        yield [(image.get(s, s), p, o if p == TYPE else image.get(o, o)) for s, p, o in pattern]


def _joined(pattern: list[Row], fixed: Set[int], triples: Triples, terms: Terms) -> Bindings | None:
    """Gives the bindings of all matches of the pattern, or None if the join grows too large."""
    relations = [_relation(row, fixed, triples, terms) for row in pattern]
    relations = sorted(filter(None, relations), key=_size)
    bindings = relations.pop(0) if relations else {}
    while relations:
        best = min(relations, key=lambda r: (r.keys().isdisjoint(bindings), not r.keys() <= bindings.keys()))
        relations = [relation for relation in relations if relation is not best]
        shared = [variable for variable in best if variable in bindings]
        theirs = _keys(best, shared)
        order = np.argsort(theirs, kind="stable")
        starts, lengths = lookup(theirs[order], _keys(bindings, shared))
        if lengths.sum() > _MOST_ROWS:
            return None
        rows, positions = spans(starts, lengths)
        bindings = _one_to_one(_where(best, order[positions]) | _where(bindings, rows))
    return bindings


def _relation(row: Row, fixed: Set[int], triples: Triples, terms: Terms) -> Bindings:
    subject, predicate, target = row
    subjects, objects = triples.pairs(predicate)
    if predicate == TYPE:
        kept, ends = objects == target, [(subject, subjects)]
    else:
        kept = subjects == objects if subject == target else subjects != objects
        ends = [(subject, subjects), (target, objects)]
    variables = {}
    for term, column in ends:
        if term in fixed:
            kept &= column == term
        else:
            kept &= ~np.isin(column, list(fixed))
            kept &= terms.are_individuals(column) == terms.are_individuals(np.array([term]))
            variables[term] = column
    return _where(variables, kept)


def _with_like_literals(bindings: Bindings, terms: Terms, likeness: Callable[[Value], Hashable]) -> Bindings:
    values: dict[Value | None, int] = {}
    numbers: dict[int, Column] = {}
    own = {term: value_of(literal) for term in bindings if (literal := terms.literal(term))}
    kept = np.ones(_size(bindings), bool)
    for term, value in own.items():
        distinct, rows = np.unique(bindings[term], return_inverse=True)
        found = [literal and value_of(literal) for literal in map(terms.literal, distinct.tolist())]
        wanted = likeness(value)
        kept &= np.array([other is not None and likeness(other) == wanted for other in found], bool)[rows]
        numbers[term] = np.array([values.setdefault(other, len(values)) for other in found], np.int32)[rows]
    for first, second in combinations(own, 2):
        kept &= (numbers[first] == numbers[second]) == (own[first] == own[second])
    return _where(bindings, kept)


def _one_to_one(bindings: Bindings) -> Bindings:
    kept = np.ones(_size(bindings), bool)
    for first, second in combinations(bindings.values(), 2):
        kept &= first != second
    return _where(bindings, kept)


def _keys(bindings: Bindings, variables: list[int]) -> Column:
    if not variables:
        return np.zeros(_size(bindings), np.int64)
    return pack(bindings[variables[0]], bindings[variables[-1]])


def _size(bindings: Bindings) -> int:
    return len(next(iter(bindings.values())))


def _where(bindings: Bindings, rows: Column | Mask) -> Bindings:
    return {variable: column[rows] for variable, column in bindings.items()}
