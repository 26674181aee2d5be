"""Separate minimal conflicts, set aside one after another until the rest is consistent."""

import math
import time
from collections.abc import Callable, Container, Hashable, Iterator, Sequence

from rdfreason.columns.arrays import Column
from rdfreason.columns.triples import Row, Triples
from rdfreason.diagnosis.blame import Blame, Blamed
from rdfreason.diagnosis.excerpt import Excerpt
from rdfreason.diagnosis.justify import CONTRADICTION, Justification, Justifier, OutOfTimeError
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.diagnosis.overlaps import overlapping
from rdfreason.diagnosis.patterns import matches
from rdfreason.diagnosis.trust import Record, Trust, is_truism
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import UniqueNames
from rdfreason.progress import begin, foretell, report_so_far
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reading.owl.vocabulary import is_blank
from rdfreason.reasoner.citing import cited_axioms
from rdfreason.reasoner.findings import Findings
from rdfreason.reasoner.inference.compilation import Method
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase, SetAside
from rdfreason.reasoner.reasoner import Diagnosis
from rdfreason.reasoner.shortcuts.premises import premises_of
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.report import Conflict
from rdfreason.sources.store.graphs import GraphName
from rdfreason.values.spaces import UNKNOWN, Value, value_of

_NEARBY = 200
"""How many triples around a site to try, since a conflict already found may be what caused it."""

_MOST_MISSES = 10

_SECONDS = 15
"""A run that is going to fail spends this long on saying why, and ten times what it has taken so far."""


def diagnosed(base: KnowledgeBase, to_the_end: bool, trusted: Sequence[GraphName] = ()) -> Diagnosis:
    """Finds the conflicts of a knowledge base that has no model. `trusted` are graphs in falling order."""
    report = report_so_far()
    report.consistent = False  # A run that is stopped from here on can say that much.
    foretell(None)
    triples = base.posed(with_objects=True)[1].triples
    begin("find conflicts")
    allowed = math.inf if to_the_end else _SECONDS + 10 * sum(report.seconds.values())
    excerpt, warnings = Excerpt(base, triples), []
    rank = Trust(trusted, base, excerpt).rank if trusted else None
    finder = _ConflictFinder(
        excerpt, base.usage, base.workshop.method.for_one_run(), time.monotonic() + allowed, rank
    )
    try:
        if suffices := finder.run():
            finder.name_overlaps()
    except OutOfTimeError:
        suffices, warnings = False, ["the search for conflicts was cut short; `rdfreason check` finishes it"]
    blame = finder.blame
    conflicts = sorted(_cited(blamed, blame.set_aside, excerpt) for blamed in blame)
    rows = [row for blamed in blame for row in blamed.rows]
    return Diagnosis(
        Findings(warnings=tuple(warnings), consistent=False, conflicts=tuple(conflicts)),
        SetAside(Triples.of_rows(map(excerpt.original, rows)), tuple(blame.assertions())),
        tuple(map(excerpt.cite, rows)),
        suffices,
    )


def _cited(blamed: Blamed, set_aside: Container[Record], excerpt: Excerpt) -> Conflict:
    statements, rows = blamed.conflict
    also = (row for row in blamed.also.difference(rows) if row not in set_aside)
    return Conflict(cited_axioms(statements), *(tuple(sorted(map(excerpt.cite, r))) for r in (rows, also)))


class _ConflictFinder:
    """Finds conflicts until the rest is consistent. They are the same on every run."""

    def __init__(
        self,
        excerpt: Excerpt,
        usage: Usage,
        method: Method,
        deadline: float,
        rank: Callable[[Record], int] | None,
    ) -> None:
        self._method, self._deadline, self._rank = method, deadline, rank
        self._cite, self._has_found_one = excerpt.cite, False
        self._terms, self._triples, self._statements = excerpt.terms, excerpt.triples, usage.statements
        self._neighbourhoods = Neighbourhoods(self._triples)
        self.blame, self._dropped = Blame(rank), set[Statement]()
        self._use(usage)

    def run(self) -> bool:
        """Says whether the rest has a model, which it lacks if the axioms are to blame."""
        while True:
            if (dropped := set(self.blame.assertions())) != self._dropped:
                self._dropped = dropped
                self._use(Usage([statement for statement in self._statements if statement not in dropped]))
            premises = premises_of(self._triples - self.blame.triples(), self._compiled.usage, self._terms)
            try:
                self._compiled.infer(premises, NO_FACTS)
                return True
            except InconsistentError as error:
                sites = error.sites
            if not all(map(self._is_mended, self._round(sites))):
                return False

    def name_overlaps(self) -> None:
        """Adds to the conflicts of a finished run what else clashes with the triples that are set aside."""

        def search(rows: Iterator[Row], triples: Triples, sites: Column) -> Iterator[list[Row]]:
            if (first := self._justifier.search(rows, lambda size: size <= _NEARBY)) is not None:
                yield first.rows
                yield from (conflict.rows for conflict in self._like(first, triples, sites))

        found, rest = list(self.blame), self._triples - self.blame.triples()
        for number, rows in overlapping([b.rows for b in found], rest, self._compiled, self._terms, search):
            found[number].also.update(rows)

    def _use(self, usage: Usage) -> None:
        premises = premises_of(self._triples, usage, self._terms)
        self._compiled = CompiledAxioms.for_premises(usage, premises, self._method)
        self._justifier = Justifier(self._compiled, self._terms, CONTRADICTION, self._deadline)
        self._constants = sorted(map(self._terms.of_name, sorted(usage.individuals)))

    def _round(self, sites: Column) -> list[Blamed]:
        """Finds one conflict at least."""
        found, touched, misses = list[Blamed](), set[int](), 0
        for site in sorted(sites.tolist()):
            if site not in touched and misses < _MOST_MISSES:
                conflict = self._search([site], is_near=True)
                found += (added := self._add_all_like(conflict, sites) if conflict else [])
                if conflict and not conflict.rows:
                    break  # It would be found at every other site too.
                misses += not added
                touched.update(end for blamed in added for s, _, o in blamed.conflict.rows for end in (s, o))
        if not found:
            conflict = self._search(sorted(sites.tolist())[:_NEARBY], is_near=False)
            assert conflict is not None
            found = self._add_all_like(conflict, sites)
        return found

    def _is_mended(self, blamed: Blamed) -> bool:
        """An individual is a thing whatever is set aside, so to set just that aside cannot help."""
        return bool(blamed.assertions) or not all(is_truism(row, self._terms) for row in blamed.rows)

    def _search(self, sites: list[int], is_near: bool) -> Justification | None:
        rows = self._neighbourhoods.around(sites, self._constants, self.blame.set_aside)
        return self._justifier.search(rows, lambda size: size <= _NEARBY or not is_near, self._rank)

    def _add_all_like(self, first: Justification, sites: Column) -> list[Blamed]:
        if not self._has_found_one:
            self._has_found_one = True
            foretell(Conflict(cited_axioms(first.statements), tuple(sorted(map(self._cite, first.rows)))))
        return self.blame.add([first, *(self._like(first, self._triples, sites) if first.rows else ())])

    def _like(self, conflict: Justification, triples: Triples, sites: Column) -> Iterator[Justification]:
        own = self._justifier.compiled_for(conflict)
        shape = conflict.rows, set(map(self._terms.of_name, own.usage.individuals)), triples, self._terms
        constants = set(map(value_of, own.usage.literals))

        def likeness(value: Value) -> Hashable:
            is_singular = value in constants or value.space == UNKNOWN
            return value if is_singular else own.program.atoms_of_value(value)

        if any(rule.calls for rule in own.program.rules):
            # A built-in can tell any two values apart, so each match must be tried.
            tried = self._justifier.among(conflict.statements, matches(*shape, lambda _: None, sites))
            yield from (found for found in tried if found.rows)
        else:
            # Under unique names, a blank node cannot stand in for an IRI.
            is_by_name, blanks = UniqueNames() in own.usage.axioms, self._blank_places(conflict.rows)
            for rows in matches(*shape, likeness):
                if not is_by_name or self._blank_places(rows) == blanks:
                    yield Justification(conflict.statements, rows)

    def _blank_places(self, rows: list[Row]) -> list[bool]:
        return [is_blank(self._terms.text(end)) for subject, _, target in rows for end in (subject, target)]
