"""Finds all that may have rested on a lost fact. It reads the graph as it was, and changes nothing.

A fact is doubted if any step that gives it has read a lost fact, unless it is a node's or a pair's own.

    clauses:  A(x) ∧ r(x,y) → B(y),  B(y) ∧ r(x,y) → A(x)
    stated:   r(a,b), and no longer A(a)
    lost:     A(a), and so B(b), though each would give the other
"""

from collections import deque
from collections.abc import Iterable

from rdfreason.clauses.program import SAME, Atoms, is_role, mirrored
from rdfreason.evaluation.scaled.maintenance.known_graph import KnownGraph
from rdfreason.evaluation.scaled.maintenance.stated_graph import StatedGraph
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Matcher, role_facts
from rdfreason.evaluation.scaled.shared.theory import Theory


class Deletion:
    """Takes and gives nodes as their representatives. `stated` is as the update leaves it."""

    def __init__(self, theory: Theory, stated: StatedGraph, known: KnownGraph, matcher: Matcher) -> None:
        self._theory, self._stated, self._known, self._matcher = theory, stated, known, matcher
        self._sets = theory.sets
        self._own_kinds: dict[int, Atoms] = {}
        self._agenda: deque[tuple[int, int | None]] = deque()
        self.atoms: dict[int, Atoms] = {}
        """What each suspect node loses."""
        self.roles: dict[tuple[int, int], Atoms] = {}
        """What each suspect pair loses, by its nodes in ascending order."""
        self.split: set[int] = set()
        """The sets of equal nodes that may come apart."""

    def suspect_node(self, node: int) -> None:
        if node not in self.atoms and (lost := self._known.atoms(node) - self._own_kind(node)):
            self.atoms[node] = lost
            self._agenda.append((node, None))

    def suspect_pair(self, one: int, other: int) -> None:
        x, y = pair = min(one, other), max(one, other)
        if pair not in self.roles and (lost := self._known.roles(x, y) - self._sets[self._own_label(x, y)]):
            self.roles[pair] = lost
            self._agenda.append(pair)

    def suspect_equality(self, node: int) -> None:
        if node not in self.split and len(self._known.members(node)) > 1:
            self.split.add(node)
            self.suspect_node(node)
            for neighbour in self._known.row(node):
                self.suspect_pair(node, neighbour)

    def run(self) -> None:
        while self._agenda:
            x, y = self._agenda.popleft()
            if y is None:
                self._lose_atoms(x, self.atoms[x])
            else:
                self._lose_roles(x, y, self.roles[x, y])

    def conclusions_lost(self) -> Iterable[Fact]:
        """Gives the lost facts that some rule concludes, and so may give again."""
        concluded = self._theory.conclusions
        for node, atoms in self.atoms.items():
            yield from (Fact(atom, node, node) for atom in atoms & concluded)
        for pair, roles in self.roles.items():
            yield from role_facts(*pair, roles & concluded)

    def _lose_atoms(self, x: int, lost: Atoms) -> None:
        shapes = {label: self._theory.steps.shape(label) for label in self._known.labels_at(x)}
        reading = {label: shape for label, shape in shapes.items() if not lost.isdisjoint(shape.reads_at_x)}
        for y, label in self._known.row(x).items() if reading else ():
            if label in reading:
                self._test_end(x, y)
                if not lost.isdisjoint(reading[label].intricate_at_x):  # Only those clauses give roles.
                    self.suspect_pair(x, y)
        self._doubt_heads(Fact(atom, x, x) for atom in lost & self._theory.premises)

    def _lose_roles(self, x: int, y: int, lost: Atoms) -> None:
        for source, target, roles in ((x, y, lost), (y, x, mirrored(lost))):
            self._test_end(source, target)
            if not roles.isdisjoint(self._theory.functional):
                self.suspect_equality(target)
        self._doubt_heads(role_facts(x, y, lost & self._theory.premises))

    def _test_end(self, x: int, y: int) -> None:
        """Suspects y if the edge gave it more than the own kinds at both ends and the own label do."""
        known, steps = self._known, self._theory.steps
        known.spend(1)
        if y in self.atoms or not (
            given := steps.given_to_y(known.kind(x), known.label(x, y), known.kind(y))
        ):
            return
        if (given := given - self._own_kind(y)) and (label := self._own_label(x, y)) != EMPTY:
            own_x, own_y = (self._sets.number(self._own_kind(end)) for end in (x, y))
            given -= self._sets[self._theory.step(own_x, label, own_y)[2]]
        if given:
            self.suspect_node(y)

    def _doubt_heads(self, lost: Iterable[Fact]) -> None:
        for instance in (instance for fact in lost for instance in self._matcher.reading(fact)):
            self._known.spend(2)
            for predicate, x, y in filter(self._matcher.holds, instance.head):
                if predicate == SAME:
                    self.suspect_equality(x)
                elif not is_role(predicate):
                    if predicate not in self._own_kind(x):
                        self.suspect_node(x)
                elif predicate not in self._sets[self._own_label(x, y)]:
                    self.suspect_pair(x, y)

    def _own_kind(self, node: int) -> Atoms:
        if node not in self._own_kinds:
            self._known.spend(len(members := self._known.members(node)))
            self._own_kinds[node] = self._stated.own_kind(members)
        return self._own_kinds[node]

    def _own_label(self, x: int, y: int) -> int:
        return self._stated.own_label(self._known.members(x), self._known.members(y))
