"""Unsatisfiable classes under their roots, after Kalyanpur, Parsia, Sirin and Hendler.

A class is a *root* if it has an explanation of which no proper part makes another class unsatisfiable.

    Whale SubClassOf Fish,  Whale SubClassOf not Fish     a root
    Orca SubClassOf Whale                                 derived, as that axiom shows without a search
    Harpoon SubClassOf hits some Thing,  hits Range Whale derived, as its explanation shows

Once the roots of a round are known, their own axioms are taken out. What is still unsatisfiable then has a
further reason, which the next round finds.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress

from rdfreason.columns.triples import Triples
from rdfreason.diagnosis.excerpt import Excerpt
from rdfreason.diagnosis.justify import Case, Justification, Justifier, OutOfTimeError
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.model.axioms import EquivalentClasses, SubClassOf, signature
from rdfreason.model.concepts import And, AtLeast, Class, Concept, Exactly, Some
from rdfreason.model.hierarchy import reachable
from rdfreason.progress import begin
from rdfreason.reading.owl.ontology import Statement, reachable_statements
from rdfreason.reading.owl.vocabulary import NOTHING, TYPE
from rdfreason.reasoner.citing import cited_axioms
from rdfreason.reasoner.classification.taxonomy import Taxonomy, classified, depends_on_data
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import premises_of
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.report import Report, Root

PATIENCE_SECONDS: float = 15


def roots_of(unsatisfiable: Sequence[str], base: KnowledgeBase, thorough: bool) -> Qualified[list[Root]]:
    """Gives the roots, those with the most derived classes first. Unless `thorough`, it may give up."""
    if not unsatisfiable:
        return Qualified([], Findings())
    search = _Search(set(unsatisfiable), base, math.inf if thorough else time.monotonic() + PATIENCE_SECONDS)
    warning = (
        f"the search for the roots of the unsatisfiable classes gave up after {PATIENCE_SECONDS:g} s; "
        "with `--fail-on unsatisfiable` it goes on"
    )
    with suppress(OutOfTimeError):
        search.run()
        warning = ""
    return Qualified(search.roots(), Findings(warnings=(warning,) if warning else ()))


class _Search:
    def __init__(self, unsatisfiable: Set[str], base: KnowledgeBase, deadline: float) -> None:
        self._unsatisfiable, self._base, self._deadline = unsatisfiable, base, deadline
        self._is_tied = depends_on_data(base.statements)
        self._vocabulary = base.vocabulary if self._is_tied else frozenset()
        self._excerpt = Excerpt(base, base.triples(base.needs.subjects_of) if self._is_tied else Triples())
        self._reasons: dict[str, Justification] = {}
        self._derived: dict[str, set[str]] = defaultdict(set)
        """The classes that are unsatisfiable as soon as each class is."""

    def run(self) -> None:
        left, statements = self._unsatisfiable, self._base.statements
        while left:
            begin("explain")
            statements = reachable_statements(statements, {*left, *self._vocabulary})
            needed, faulty = _needed(statements, left), set[Statement]()
            for name, others in needed.items():
                for other in others:
                    self._derived[other].add(name)
            for name in _innermost(needed):
                if reason := self._reason(name, statements):
                    root, reason = self._root_within(name, reason)
                    faulty.update(s for s in reason.statements if root in _names([s]))
                else:  # A class that cannot be explained must not keep the rounds going.
                    self._reasons.setdefault(name, Justification([], []))
                    left = left - set(reachable([name], self._derived.__getitem__))
            statements = [statement for statement in statements if statement not in faulty]
            if not faulty or left <= self._reasons.keys():
                return
            found = classified(self._base, Triples(), left, frozenset(), Taxonomy.unsatisfiable, statements)
            left = set(found.into(Report()))  # The gaps of fewer axioms are known already.

    def roots(self) -> list[Root]:
        def derived(root: str) -> tuple[str, ...]:
            below = reachable([root], lambda name: self._derived[name] - self._reasons.keys())
            return tuple(sorted(below[1:]))

        found = (
            Root(name, cited_axioms(statements), tuple(map(self._excerpt.cite, rows)), derived(name))
            for name, (statements, rows) in self._reasons.items()
        )
        return sorted(found, key=lambda root: (-len(root.derived), root.name))

    def _root_within(self, name: str, reason: Justification) -> tuple[str, Justification]:
        """Gives the root that a class owes this explanation to, with its part of the explanation."""
        for other in sorted(_names(reason.statements) & self._unsatisfiable - {name}):
            if inner := self._reason(other, reason.statements, reason):
                is_smaller = len(inner.statements) + len(inner.rows) < len(reason.statements) + len(
                    reason.rows
                )
                if is_smaller or other in self._reasons:
                    self._derived[other].add(name)
                    return self._root_within(other, inner) if is_smaller else (other, inner)
        self._reasons.setdefault(name, reason)
        return name, reason

    def _reason(
        self, name: str, statements: Sequence[Statement], within: Justification | None = None
    ) -> Justification | None:
        """Gives an explanation of why the class is unsatisfiable, if it is by these statements."""
        rows = within.rows if within else []
        found = self._reason_beside(Triples.of_rows(rows), name, statements)
        if found is None and within is None and self._is_tied:
            return self._reason_beside(self._excerpt.triples, name, statements)
        return found

    def _reason_beside(
        self, triples: Triples, name: str, statements: Sequence[Statement]
    ) -> Justification | None:
        terms = self._excerpt.terms
        usage = Usage(reachable_statements(statements, {name, *triples.vocabulary(terms)}), {name})
        premises = premises_of(triples, usage, terms)
        method = self._base.workshop.method.for_one_run()
        compiled = CompiledAxioms(usage, {name, *premises.members}, premises.links, method, supposing=True)
        one, own, nothing = map(terms.of_name, ("_:supposed 1", name, NOTHING))
        case = Case(((one, TYPE, own),), (one, TYPE, nothing), (one,))
        justifier = Justifier(compiled, terms, [case], self._deadline)
        named = sorted(map(terms.of_name, sorted(usage.individuals)))
        return justifier.search(Neighbourhoods(triples).around([], named), lambda _: True)


def _names(statements: Sequence[Statement]) -> set[str]:
    return {name for statement in statements for axiom in statement.axioms for name in signature(axiom)}


def _needed(statements: Sequence[Statement], classes: Set[str]) -> dict[str, set[str]]:
    """Gives for each of the classes those among them that one axiom says it cannot do without."""
    needed: dict[str, set[str]] = {name: set() for name in sorted(classes)}
    for axiom in (axiom for statement in statements for axiom in statement.axioms):
        match axiom:
            case SubClassOf(Class(name), concept) if name in needed:
                needed[name].update(_inhabited_with(concept))
            case EquivalentClasses(left, right):
                for one, other in (left, right), (right, left):
                    if isinstance(one, Class) and one.name in needed:
                        needed[one.name].update(_inhabited_with(other))
    return {name: others & classes for name, others in needed.items()}


def _inhabited_with(concept: Concept) -> Iterator[str]:
    match concept:
        case Class(name):
            yield name
        case And(operands):
            yield from (name for operand in operands for name in _inhabited_with(operand))
        case Some(_, filler):
            yield from _inhabited_with(filler)
        case AtLeast(number, _, filler) | Exactly(number, _, filler) if number:
            yield from _inhabited_with(filler)


def _innermost(needed: dict[str, set[str]]) -> list[str]:
    """Gives one class of each cycle that needs no class outside of it. Every class leads to one of those."""
    users = defaultdict[str, list[str]](list)
    for name, others in needed.items():
        for other in others:
            users[other].append(name)
    found, covered = [], set[str]()
    for name in needed:
        while name not in covered:
            above = set(reachable([name], users.__getitem__))
            if further := set(reachable([name], needed.__getitem__)) - above:
                name = min(further)
            else:
                found.append(name)
                covered |= above
    return found
