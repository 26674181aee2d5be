"""What follows, together with the data, for an element that is supposed to exist and has no name."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import replace

import numpy as np

from rdfreason.clauses.program import Atoms
from rdfreason.columns.arrays import NO_NODES, Column, joined, pack
from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import FailedCalls, InconsistentError
from rdfreason.model.concepts import Role
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.audit.gaps import gaps_of_values
from rdfreason.reasoner.classification.pigeonholes import overfull
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.report import Approximation

Above = dict[str, set[str] | None]
"""For each class or property, those above it, or None if it can have no instance."""


class Suppositions:
    """Supposes an instance of many classes or properties in one run.

    If they `may_meet` at a nominal, that run can show too much: `A ⊑ {o}` and `B ⊑ {o}` make the instance
    of A a B. So those that gain more than was known for sure are tried again, in ever smaller groups.
    """

    def __init__(self, compiled: CompiledAxioms, premises: Premises, may_meet: bool) -> None:
        self.compiled, self._premises, self._may_meet = compiled, premises, may_meet
        self._terms = premises.terms
        self.met: list[Column] = []
        """The individuals that a supposed element is equal to in some model."""
        self._failed: FailedCalls | None = None

    def gaps(self, base: KnowledgeBase) -> Iterable[Approximation]:
        """Gives those that the data's values have caused in the runs so far."""
        if self._failed is None or not self._may_meet:
            return ()
        return gaps_of_values(base, self.compiled, self._premises, self._failed)

    def known_of_nominals(self) -> Mapping[int, Atoms]:
        return self.compiled.infer(self._premises, NO_FACTS).known_of_nominals

    def superclasses(self, sure: Mapping[str, Set[str]], among: Set[str]) -> Above:
        def suppose(names: Sequence[str]) -> Above:
            instances, members = self._fresh(len(names)), dict(self._premises.members)
            for i, name in enumerate(names):
                members[name] = [*members.get(name, ()), instances[i : i + 1]]
            triples = self._infer(replace(self._premises, members=members), among, instances)
            subjects, classes = triples.pairs(TYPE)
            found: dict[int, set[str]] = {instance: set() for instance in instances.tolist()}
            rows = np.isin(subjects, instances)
            for subject, number in zip(subjects[rows].tolist(), classes[rows].tolist(), strict=True):
                found[subject].add(self._terms.name(number))
            return dict(zip(names, found.values(), strict=True))

        empty = overfull(sure, self.compiled) if sure else set()
        return dict.fromkeys(empty) | self._one_by_one([n for n in sure if n not in empty], sure, suppose)

    def superproperties(self, sure: Mapping[str, Set[str]]) -> Above:
        """Gives for each of these object properties those among them that are above it."""

        def suppose(names: Sequence[str]) -> Above:
            ends, links = self._fresh(2 * len(names)).reshape(2, -1), dict(self._premises.links)
            for i, role in enumerate(map(Role, names)):
                subjects, objects = links.get(role, (NO_NODES, NO_NODES))
                links[role] = joined([subjects, ends[0, i : i + 1]]), joined([objects, ends[1, i : i + 1]])
            triples = self._infer(replace(self._premises, links=links), sure.keys(), ends.ravel())
            found: list[set[str]] = [set() for _ in names]
            for above in sure.keys() & triples.predicates():
                for i in np.flatnonzero(np.isin(pack(*ends), pack(*triples.pairs(above)))).tolist():
                    found[i].add(above)
            return dict(zip(names, found, strict=True))

        return self._one_by_one(list(sure), sure, suppose)

    def _one_by_one(
        self, names: list[str], sure: Mapping[str, Set[str]], suppose: Callable[[Sequence[str]], Above]
    ) -> Above:
        """Gives what a run for each name alone would."""
        if not names:
            return {}
        try:
            found = suppose(names)
            doubtful = [name for name in names if self._may_meet and not sure[name] >= (found[name] or set())]
        except InconsistentError:
            found, doubtful = dict.fromkeys(names), names
        if len(names) > 1:
            for half in doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]:
                found |= self._one_by_one(half, sure, suppose)
        return found

    def _infer(self, premises: Premises, wanted: Set[str], supposed: Column) -> Triples:
        inference = self.compiled.infer(premises, wanted, supposed)
        for equalities in (inference.equalities, *inference.equalities_in_models):
            self.met.append(np.setdiff1d(equalities.equal_to(supposed), supposed))
        self._failed = FailedCalls() if self._failed is None else self._failed
        self._failed.update(inference.failed_calls)
        return inference.triples

    def _fresh(self, count: int) -> Column:
        return np.array([self._terms.of_name(f"_:supposed {i}") for i in range(count)], np.int32)
