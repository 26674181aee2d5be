"""Propagation one fact at a time, to its fixpoint: with equalities, settled kinds and disjunctive heads."""

from collections.abc import Callable, Iterable

from rdfreason.clauses.program import CLASH, SAME, Atoms, mirrored
from rdfreason.evaluation.facts import NotLocalError
from rdfreason.evaluation.scaled.maintenance.known_graph import KnownGraph
from rdfreason.evaluation.scaled.maintenance.stated_graph import EQUALITY
from rdfreason.evaluation.scaled.propagation.by_single_facts import Propagation
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Matcher
from rdfreason.evaluation.scaled.shared.theory import Theory

Head = tuple[Fact, ...]


class Derivation(Propagation):
    """A contradiction ends it with `NotLocalError`, since only a whole run says where all of them are."""

    def __init__(
        self, theory: Theory, known: KnownGraph, matcher: Matcher, are_different: Callable[[int, int], bool]
    ) -> None:
        super().__init__(theory, known, matcher)
        self._known, self._are_different = known, are_different
        self._equal: list[tuple[int, int]] = []
        self._unsettled: set[int] = set()
        self._choices: list[Head] = []

    def state_atoms(self, node: int, atoms: int) -> None:
        self._add_atoms(self._known.find(node), atoms)

    def state_roles(self, source: int, target: int, label: int) -> None:
        known = self._known
        if not EQUALITY.isdisjoint(known.sets[label]):
            self._equal.append((source, target))
            label = known.sets.number(known.sets[label] - EQUALITY)
        self._add_roles(known.find(source), known.find(target), label)

    def finish(self, lost: Iterable[Fact]) -> None:
        """Reaches the fixpoint, at which rules with unchanged bodies have given the `lost` facts again."""
        self._to_fixpoint()
        for fact in map(self._of_representatives, lost):
            if not self._matcher.holds(fact):
                self._conclude([head for _, head in self._matcher.unmet(fact, is_true=False)])
        self._to_fixpoint()
        while choices := self._choices:
            self._choices = []
            self._conclude([tuple(map(self._of_representatives, head)) for head in choices])
            if len(self._choices) == len(choices):
                raise NotLocalError("a rule leaves a choice")
            self._to_fixpoint()

    def _to_fixpoint(self) -> None:
        known = self._known
        while self._equal or self._pairs or self._facts or self._unsettled:
            known.spend(1)
            if self._equal:
                self._merge(*map(known.find, self._equal.pop()))
            elif self._pairs:
                self._step(*self._pairs.popleft())
            elif self._facts:
                self._conclude([head for _, head in self._matcher.unmet(self._facts.popleft())])
            elif (kind := known.kind(node := self._unsettled.pop())) != EMPTY:
                self._add_atoms(node, self._theory.settle(kind))

    def _conclude(self, heads: list[Head]) -> None:
        self._known.spend(2 * len(heads))
        for head in (head for head in heads if not any(map(self._matcher.holds, head))):
            possible = [
                f for f in head if f.predicate != SAME or not self._are_different(f.subject, f.target)
            ]
            if not possible:
                raise NotLocalError("a rule is broken")
            if len(possible) > 1:
                self._choices.append(head)
            elif possible[0].predicate == SAME:
                self._equal.append((possible[0].subject, possible[0].target))
            else:
                self._derive(*possible[0])

    def _merge(self, one: int, other: int) -> None:
        known = self._known
        if one == other:
            return
        if not known.graph.values.values.keys().isdisjoint((one, other)) or self._are_different(one, other):
            raise NotLocalError("two values, or two individuals that differ, would be equal")
        gone, kept = sorted((one, other), key=lambda node: known.degree(node) + len(known.members(node)))
        row, kind = known.row(gone), known.kind(gone)
        for neighbour in row:
            known.set_label(gone, neighbour, EMPTY)
        known.set_atoms(gone, EMPTY)
        known.unite(kept, gone)
        self._add_atoms(kept, kind)
        for neighbour, label in row.items():
            self._add_roles(kept, known.find(neighbour), label)

    def _node_changed(self, node: int, news: Atoms) -> None:
        if CLASH in news:
            raise NotLocalError("the facts have no model")
        self._unsettled.add(node)
        self._pairs += ((node, neighbour) for neighbour in self._known.row(node))
        self._facts += (Fact(atom, node, node) for atom in news & self._theory.premises)

    def _pair_changed(self, source: int, target: int, news: Atoms) -> None:
        super()._pair_changed(source, target, news)
        for x, y, roles in ((source, target, news), (target, source, mirrored(news))):
            for role in roles & self._theory.functional:
                self._equal += ((y, other) for other in self._known.successors(x, role) if other != y)

    def _of_representatives(self, fact: Fact) -> Fact:
        return Fact(fact.predicate, self._known.find(fact.subject), self._known.find(fact.target))
