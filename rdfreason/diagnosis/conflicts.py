"""Separate minimal conflicts, set aside one after another until the rest is consistent."""

import math
import time
from collections import defaultdict
from collections.abc import Hashable, Iterator

from rdfreason.columns.arrays import Column
from rdfreason.columns.triples import Row, Triples
from rdfreason.diagnosis.excerpt import Excerpt
from rdfreason.diagnosis.justify import CONTRADICTION, Justification, Justifier, OutOfTimeError
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.diagnosis.overlaps import overlapping
from rdfreason.diagnosis.patterns import matches
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import ClassAssertion, DifferentIndividuals, NegativeAssertion, UniqueNames
from rdfreason.progress import begin, report_so_far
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
from rdfreason.values.spaces import UNKNOWN, Value, value_of

_NEARBY = 200
"""How many triples around a site to try, since a conflict already found may be what caused it."""

_MOST_MISSES = 10

_SECONDS = 15
"""A run that is going to fail spends this long on saying why, and ten times what it has taken so far."""


def diagnosed(base: KnowledgeBase, to_the_end: bool) -> Diagnosis:
    """Finds the conflicts of a knowledge base that has no model."""
    report = report_so_far()
    report.consistent = False  # A run that is stopped from here on can say that much.
    triples = base.posed(with_objects=True)[1].triples
    begin("find conflicts")
    allowed = math.inf if to_the_end else _SECONDS + 10 * sum(report.seconds.values())
    excerpt, warnings = Excerpt(base, triples), []
    finder = _ConflictFinder(
        excerpt, base.usage, base.workshop.method.for_one_run(), time.monotonic() + allowed
    )
    try:
        if suffices := finder.run():
            finder.name_overlaps()
    except OutOfTimeError:
        suffices, warnings = False, ["the search for conflicts was cut short; `rdfreason check` finishes it"]
    findings = Findings(warnings=tuple(warnings), consistent=False, conflicts=tuple(finder.conflicts()))
    set_aside = Triples.of_rows(map(excerpt.original, finder.set_aside().rows()))
    return Diagnosis(findings, SetAside(set_aside, tuple(finder.dropped)), suffices)


class _ConflictFinder:
    """Finds conflicts until the rest is consistent. They share no triple, and are the same on every run."""

    def __init__(self, excerpt: Excerpt, usage: Usage, method: Method, deadline: float) -> None:
        self._method, self._deadline = method, deadline
        self._excerpt, self._terms, self._triples = excerpt, excerpt.terms, excerpt.triples
        self._neighbourhoods = Neighbourhoods(self._triples)
        self._found: list[Justification] = []
        self._owner: dict[Row, int] = {}
        self._also: dict[int, set[Row]] = defaultdict(set)
        self.dropped: list[Statement] = []
        """The assertions in the form of axioms that are set aside."""
        self._use(usage)

    def run(self) -> bool:
        """Says whether the rest has a model, which it lacks if the axioms are to blame."""
        while True:
            premises = premises_of(self._triples - self.set_aside(), self._compiled.usage, self._terms)
            try:
                self._compiled.infer(premises, NO_FACTS)
                return True
            except InconsistentError as error:
                sites = error.sites
            if not self._round(sites):
                return False

    def name_overlaps(self) -> None:
        """Adds to the conflicts of a finished run what else clashes with their triples."""

        def search(rows: Iterator[Row], triples: Triples, sites: Column) -> Iterator[list[Row]]:
            if (first := self._justifier.search(rows, lambda size: size <= _NEARBY)) is not None:
                yield first.rows
                yield from (conflict.rows for conflict in self._like(first, triples, sites))

        found, rest = [conflict.rows for conflict in self._found], self._triples - self.set_aside()
        for number, rows in overlapping(found, rest, self._compiled, self._terms, search):
            self._also[number].update(rows)

    def set_aside(self) -> Triples:
        return Triples.of_rows(self._owner)

    def conflicts(self) -> list[Conflict]:
        cite = self._excerpt.cite
        return sorted(
            Conflict(
                cited_axioms(statements),
                tuple(sorted(map(cite, rows))),
                tuple(sorted(map(cite, self._also[number] - self._owner.keys()))),
            )
            for number, (statements, rows) in enumerate(self._found)
        )

    def _use(self, usage: Usage) -> None:
        premises = premises_of(self._triples, usage, self._terms)
        self._compiled = CompiledAxioms.for_premises(usage, premises, self._method)
        self._justifier = Justifier(self._compiled, self._terms, CONTRADICTION, self._deadline)
        self._constants = sorted(map(self._terms.of_name, sorted(usage.individuals)))

    def _round(self, sites: Column) -> bool:
        """Finds one conflict at least, and says whether setting it aside can help."""
        before, misses = len(self._found), 0
        touched: set[int] = set()
        for site in sorted(sites.tolist()):
            if site not in touched and misses < _MOST_MISSES:
                if (conflict := self._search([site], is_near=True)) is None:
                    misses += 1
                elif not conflict.rows:
                    return self._drop_assertions(conflict)
                else:
                    touched.update(end for s, _, o in self._add_all_like(conflict, sites) for end in (s, o))
        if len(self._found) == before:
            conflict = self._search(sorted(sites.tolist())[:_NEARBY], is_near=False)
            assert conflict is not None
            if not conflict.rows:
                return self._drop_assertions(conflict)
            self._add_all_like(conflict, sites)
        return True

    def _search(self, sites: list[int], is_near: bool) -> Justification | None:
        rows = self._neighbourhoods.around(sites, self._constants, self._owner)
        return self._justifier.search(rows, lambda size: size <= _NEARBY or not is_near)

    def _drop_assertions(self, conflict: Justification) -> bool:
        """Sets aside the assertions of a conflict that has no triple, and says whether it had any.

        They are records in the form of axioms, such as `:x a [ owl:complementOf owl:Thing ]`.
        """
        self._found.append(conflict)
        records = ClassAssertion, DifferentIndividuals, NegativeAssertion
        dropped = [statement for statement in conflict.statements if type(statement.axioms[0]) in records]
        if dropped:
            self.dropped += dropped
            self._use(Usage([s for s in self._compiled.usage.statements if s not in dropped]))
        return bool(dropped)

    def _add_all_like(self, first: Justification, sites: Column) -> list[Row]:
        added = []
        for conflict in (first, *self._like(first, self._triples, sites)):
            if owners := [self._owner[row] for row in conflict.rows if row in self._owner]:
                self._also[owners[0]].update(conflict.rows)
            else:
                self._owner |= dict.fromkeys(conflict.rows, len(self._found))
                self._found.append(conflict)
                added += conflict.rows
        return added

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
