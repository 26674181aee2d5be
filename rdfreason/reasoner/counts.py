"""How many triples a result and its change have, for each class and each other property."""

from collections.abc import Mapping

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.report import Count, Report

Sizes = tuple[Mapping[str, int], Mapping[str, int]]
"""By class, and by property."""


def sizes_of(triples: Triples, terms: Terms) -> Sizes:
    of_classes = {terms.name(number): len(members) for number, members in triples.by_object(TYPE)}
    return of_classes, {name: len(triples.keys(name)) for name in triples.predicates() if name != TYPE}


def count(report: Report, result: Sizes, added: Sizes, removed: Sizes) -> None:
    sides = result, added, removed
    report.inferred, report.added, report.removed = (sum(sum(c.values()) for c in side) for side in sides)
    report.by_class, report.by_property = (_largest_first(*kind) for kind in zip(*sides, strict=True))


def _largest_first(
    result: Mapping[str, int], added: Mapping[str, int], removed: Mapping[str, int]
) -> dict[str, Count]:
    order = sorted([(-size, name) for name, size in ({**dict.fromkeys(removed, 0), **result}).items()])
    return {name: Count(-size, added.get(name, 0), removed.get(name, 0)) for size, name in order}
