"""Writes a computed duration in the datatype that its built-in gives.

"P0M" and "PT0S" are one value, as are "P1Y"^^xsd:duration and "P1Y"^^xsd:yearMonthDuration. An engine has
one node for each, and so one spelling, which may be that of some unrelated triple.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from rdfreason.columns.arrays import NO_NODES, Column, Pairs, distinct
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.concepts import Role
from rdfreason.values.origins import Origin
from rdfreason.values.spaces import XSD, ZERO_DURATION, Value, duration_literal, value_of


def with_duration_types(
    inferred: Triples, stated: Mapping[Role, Pairs], origins: Mapping[str, Origin], terms: Terms
) -> Triples:
    """Where a subject has the same value on a property that feeds this one, that spelling is kept."""
    respelt: dict[str, Pairs] = {}
    timed = [name for name in origins if origins[name].duration_types]
    # A property has more origins than one that feeds it, and so comes later.
    for name in sorted(timed, key=lambda name: (len(origins[name].properties), name)):
        feeding = sorted(origins[name].properties)
        known = [respelt[other] for other in feeding if other in respelt]
        known += (stated.get(Role(other, data=True), (NO_NODES, NO_NODES)) for other in feeding)
        respelt[name] = _respelt(inferred.pairs(name), known, origins[name], terms)
    if not respelt:
        return inferred
    result = Triples()
    for name, subjects, objects in inferred.by_predicate():
        result.add(name, *respelt.get(name, (subjects, objects)))
    return result


def _respelt(pairs: Pairs, known: list[Pairs], origin: Origin, terms: Terms) -> Pairs:
    subjects, objects = pairs
    if not (doubtful := dict(_of_doubtful_type(objects, terms))):
        return pairs
    typed = {
        number: literal
        for number, value in doubtful.items()
        for datatype in sorted(origin.duration_types, reverse=True)
        if (literal := duration_literal(value, datatype))
    }
    usual = dict(zip(typed, terms.of_literals(list(typed.values())).tolist(), strict=True))
    own: dict[tuple[int, Value], int] = {}
    for owners, numbers in known:
        values = dict(_of_doubtful_type(numbers, terms))
        rows = np.isin(numbers, list(values))
        own |= {(s, values[o]): o for s, o in zip(owners[rows].tolist(), numbers[rows].tolist(), strict=True)}
    objects = objects.copy()
    for row in np.flatnonzero(np.isin(objects, list(doubtful))).tolist():
        subject, number = int(subjects[row]), int(objects[row])
        objects[row] = own.get((subject, doubtful[number]), usual.get(number, number))
    return subjects, objects


def _of_doubtful_type(numbers: Column, terms: Terms) -> Iterator[tuple[int, Value]]:
    for number in distinct(numbers).tolist():
        if not (literal := terms.literal(number)) or (value := value_of(literal)).space != "duration":
            continue
        if value == ZERO_DURATION or literal.datatype == XSD + "duration":
            yield number, value
