"""Separate minimal conflicts, set aside one after another until the rest is consistent."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from rdfreason.columns.arrays import Column
from rdfreason.columns.triples import Row, Triples
from rdfreason.diagnosis.justify import CONTRADICTION, Justification, Justifier
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.diagnosis.overlaps import overlapping
from rdfreason.diagnosis.patterns import matches
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import ClassAssertion, DifferentIndividuals, NegativeAssertion, UniqueNames
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reading.owl.vocabulary import is_blank
from rdfreason.reasoner.inference import Inference, Reasoner
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import premises_of
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.report import CitedAxiom, Conflict
from rdfreason.values.spaces import UNKNOWN, Value, value_of

_NEARBY = 200
"""How many triples around a site to try, since a conflict already found may be what caused it."""

_MOST_MISSES = 10


def cited_axioms(statements: list[Statement]) -> tuple[CitedAxiom, ...]:
    return tuple(sorted(CitedAxiom(statement.text(), statement.source) for statement in statements))


class ConflictFinder:
    """Finds conflicts until the rest is consistent. They share no triple, and are the same on every run."""

    def __init__(self, base: KnowledgeBase, reasoner: Reasoner, deadline: float) -> None:
        base.read_objects()
        self._deadline = deadline
        self._base, self._terms, self._triples = base, base.terms, base.triples()
        self._neighbourhoods = Neighbourhoods(self._triples)
        self._found: list[Justification] = []
        self._owner: dict[Row, int] = {}
        self._also: dict[int, set[Row]] = defaultdict(set)
        self.dropped: list[Statement] = []
        """The assertions in the form of axioms that are set aside."""
        self._use(reasoner.usage, reasoner)

    def run(self) -> Inference | None:
        """Gives what follows from the data without its conflicts, or None if the axioms are to blame."""
        while True:
            self.premises = premises_of(self._triples - self.set_aside(), self.reasoner.usage, self._terms)
            try:
                return self.reasoner.infer(self.premises)
            except InconsistentError as error:
                sites = error.sites
            if not self._round(sites):
                return None

    def name_overlaps(self) -> None:
        """Adds to the conflicts of a finished run what else clashes with their triples."""

        def search(rows: Iterator[Row], triples: Triples, sites: Column) -> Iterator[list[Row]]:
            if (first := self._justifier.search(rows, lambda size: size <= _NEARBY)) is not None:
                yield first.rows
                yield from (conflict.rows for conflict in self._like(first, triples, sites))

        found, rest = [conflict.rows for conflict in self._found], self._triples - self.set_aside()
        for number, rows in overlapping(found, rest, self.reasoner.asking_for(set()), search):
            self._also[number].update(rows)

    def set_aside(self) -> Triples:
        return Triples.of_rows(self._owner)

    def conflicts(self) -> list[Conflict]:
        cite = self._base.cite
        return sorted(
            Conflict(
                cited_axioms(statements),
                tuple(sorted(map(cite, rows))),
                tuple(sorted(map(cite, self._also[number] - self._owner.keys()))),
            )
            for number, (statements, rows) in enumerate(self._found)
        )

    def _use(self, usage: Usage, earlier: Reasoner) -> None:
        premises = premises_of(self._triples, usage, self._terms)
        self.reasoner = Reasoner(usage, self._terms, premises.members, premises.links, earlier.method)
        self._justifier = Justifier(self.reasoner, CONTRADICTION, self._deadline)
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
            self._use(Usage([s for s in self.reasoner.usage.statements if s not in dropped]), self.reasoner)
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
        own = self._justifier.reasoner_for(conflict)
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
