"""The records that a conflict hides.

Once a good triple is set aside with one bad record, the others that clash with it seem harmless. So the
triples of the conflicts are put back, one of each at a time, to see what else they clash with.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rdfreason.columns.arrays import Column, Mask
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, Triples
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.shortcuts.premises import premises_of

_PLACES, _ROUNDS, _SEARCHES = 4, 4, 12
"""Limits by count and not by time, so that every run names the same triples."""

Search = Callable[[Iterator[Row], Triples, Column], Iterator[list[Row]]]
"""Finds a conflict among the first of some rows, and those like it in the triples, given the sites."""


def overlapping(
    conflicts: Sequence[list[Row]], rest: Triples, compiled: CompiledAxioms, terms: Terms, search: Search
) -> Iterator[tuple[int, list[Row]]]:
    """Gives further conflicts, each with the number of one that it shares a triple with.

    `conflicts` are the triples that are set aside for each. `rest` is the other data, and so is consistent.
    """
    for place in range(_PLACES):
        # A triple that is set aside alone is the bad record, and hides none.
        put_back = {rows[place]: n for n, rows in enumerate(conflicts) if len(rows) > max(place, 1)}
        if put_back:
            near = _vicinity(Triples.of_rows(put_back), rest, terms)
            yield from _clashing_with(put_back, near, compiled, terms, search)


def _clashing_with(
    put_back: dict[Row, int], triples: Triples, compiled: CompiledAxioms, terms: Terms, search: Search
) -> Iterator[tuple[int, list[Row]]]:
    searches = 0
    for _ in range(_ROUNDS):
        try:
            compiled.infer(premises_of(triples, compiled.usage, terms), NO_FACTS)
            return
        except InconsistentError as error:
            sites = error.sites
        neighbourhoods, gone, touched = Neighbourhoods(triples), set[Row](), set[int]()
        for site in sorted(sites.tolist()) or sorted(row[0] for row in put_back):
            if site in touched:
                continue
            if (searches := searches + 1) > _SEARCHES:
                return
            for rows in search(neighbourhoods.around([site], (), gone), triples, sites):
                touched.update(end for subject, _, target in rows for end in (subject, target))
                gone.update([row for row in rows if row not in put_back] or rows[:1])
                if shared := [row for row in rows if row in put_back]:
                    yield put_back[shared[0]], rows
        triples -= Triples.of_rows(gone)


def _vicinity(centre: Triples, others: Triples, terms: Terms) -> Triples:
    """Gives the centre, the links that touch it, and the classes and values of those that they lead to."""

    def individuals(triples: Triples) -> Mask:
        found = np.zeros(len(terms), bool)
        for name, subjects, objects in triples.by_predicate():
            found[subjects] = True
            found[objects[terms.are_individuals(objects) & (name != TYPE)]] = True
        return found

    inner = individuals(centre)
    links = centre | others.where(lambda _, subjects, objects: inner[subjects] | inner[objects])
    outer = individuals(links)
    return links | others.where(
        lambda name, subjects, objects: outer[subjects] & (~terms.are_individuals(objects) | (name == TYPE))
    )
