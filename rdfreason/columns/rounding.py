"""Rounds computed decimals to the places that Oxigraph's SPARQL can compute with."""

import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from rdfreason.columns.arrays import Column, Pairs, distinct
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.concepts import Literal
from rdfreason.values.origins import Origin
from rdfreason.values.spaces import Value, value_of
from rdfreason.values.storable import is_too_long, shortened

_MANY_DIGITS = re.compile(rb"[0-9]{19}")
"""A quick first test: a number with too many places, or of too great a size, has so many in a row."""


class Rounded(NamedTuple):
    facts: Triples
    whole: Triples
    """Those of the facts whose computed value is too long for Oxigraph, and cannot be rounded."""


def rounded(
    facts: Triples, origins: Mapping[str, Origin], stated: Callable[[], Triples], terms: Terms
) -> Rounded:
    """Gives the facts as a store is to hold them. `stated` is called only if some value is too long.

    A value counts as copied, and is left alone, if it is stated in an origin of its property. A rounded fact
    is dropped if it equals a stated triple or another fact.
    """
    exact, short, whole, stated = Triples(), Triples(), Triples(), cache(stated)
    for name, origin in origins.items():
        subjects, objects = facts.pairs(name)
        if not (long := too_long(objects, terms)):
            continue
        given = (too_long(stated().pairs(other)[1], terms).values() for other in origin.properties)
        copied = origin.constants.union(*(map(value_of, literals) for literals in given))
        computed = {
            n: shortened(literal)
            for n, literal in long.items()
            if not copied or value_of(literal) not in copied
        }
        cut = {number: literal for number, literal in computed.items() if literal}
        numbers = dict(zip(cut, terms.of_literals(list(cut.values())).tolist(), strict=True))
        is_cut, is_whole = np.isin(objects, list(cut)), np.isin(objects, list(computed.keys() - cut))
        exact.add(name, subjects[is_cut], objects[is_cut])
        whole.add(name, subjects[is_whole], objects[is_whole])
        held = _values(stated().pairs(name), subjects[is_cut], terms)
        held |= _values((subjects[~is_cut], objects[~is_cut]), subjects[is_cut], terms)
        rows = zip(subjects[is_cut].tolist(), objects[is_cut].tolist(), strict=True)
        new = ((s, name, numbers[o]) for s, o in rows if not held or (s, value_of(cut[o])) not in held)
        short.update(Triples.of_rows(new))
    return Rounded((facts - exact) | short if len(exact) else facts, whole)


def too_long(numbers: Column, terms: Terms) -> dict[int, Literal]:
    tokens = terms.tokens
    literals = ((n, terms.literal(n)) for n in distinct(numbers).tolist() if _MANY_DIGITS.search(tokens[n]))
    return {number: literal for number, literal in literals if literal and is_too_long(literal)}


def _values(pairs: Pairs, subjects: Column, terms: Terms) -> set[tuple[int, Value]]:
    """Gives the pairs of these subjects by value, since `1` and `1.0` are two terms."""
    rows = np.isin(pairs[0], subjects)
    literals = zip(pairs[0][rows].tolist(), map(terms.literal, pairs[1][rows].tolist()), strict=True)
    return {(subject, value_of(literal)) for subject, literal in literals if literal}
