"""One update: restate some facts, delete what is in doubt, derive again, and say where answers may differ."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import permutations, product
from typing import NamedTuple

from rdfreason.clauses.program import LITERAL, NOTHING, Atoms, mirrored
from rdfreason.evaluation.facts import Facts, NotLocalError
from rdfreason.evaluation.scaled.maintenance.deletion import Deletion
from rdfreason.evaluation.scaled.maintenance.derivation import Derivation
from rdfreason.evaluation.scaled.maintenance.free_choices import FreeChoices
from rdfreason.evaluation.scaled.maintenance.known_graph import KnownGraph
from rdfreason.evaluation.scaled.maintenance.path_changes import PathSearch
from rdfreason.evaluation.scaled.maintenance.stated_graph import EQUALITY, StatedGraph
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Matcher
from rdfreason.evaluation.scaled.shared.theory import Theory

Pair = tuple[int, int]

LEAST_BUDGET: float = 20_000
_EDGES_PER_STEP = 10
"""A whole run spends on about so many edges what one step here costs."""


class Changes(NamedTuple):
    """Where answers may differ, by representatives. A pair comes in each direction in which it may."""

    nodes: set[int]
    pairs: set[Pair]
    regrouped: set[int]
    """Those whose members are other than they were."""


class Maintainer:
    """Owns the graph of a run. After an error or an interruption it is of no further use."""

    def __init__(
        self, theory: Theory, facts: Facts, graph: Graph, has_unique_name: Callable[[int], bool]
    ) -> None:
        self._theory, self._choices, self._has_unique_name = theory, FreeChoices(theory), has_unique_name
        if not self._choices.hold_in(graph):
            raise NotLocalError("the facts leave choices that depend on each other")
        graph.grow()
        self._budget = LEAST_BUDGET + len(graph.keys) / _EDGES_PER_STEP
        self._stated, self.known = StatedGraph(theory, facts), KnownGraph(graph)
        self._matcher, self._paths = Matcher(theory.model_rules, self.known), PathSearch(theory, self.known)

    def restate(self, types: Mapping[int, Atoms], links: Mapping[Pair, Atoms]) -> Changes:
        """Makes these all the stated atoms of the nodes, and all the stated roles of the pairs.

        A pair comes once, with its roles in both directions. Raises `NotLocalError`.
        """
        stated, known, sets = self._stated, self.known, self._theory.sets
        known.begin(self._budget)
        stated.grow()
        known.grow()
        lost_atoms = [node for node, atoms in types.items() if not stated.atoms(node) <= atoms]
        lost_roles = {pair: stated.roles(*pair) - roles for pair, roles in links.items()}
        for node, atoms in types.items():
            stated.set_atoms(node, sets.number(atoms))
        for pair, roles in links.items():
            stated.set_label(*pair, sets.number(roles))

        deletion = Deletion(self._theory, stated, known, self._matcher)
        for node in lost_atoms:
            deletion.suspect_node(known.find(node))
        for (x, y), lost in lost_roles.items():
            if not lost.isdisjoint(EQUALITY):
                deletion.suspect_equality(known.find(x))
            if lost - EQUALITY:
                deletion.suspect_pair(known.find(x), known.find(y))
        deletion.run()

        nodes, pairs = self._forget(deletion)
        derivation = Derivation(self._theory, known, self._matcher, self._are_different)
        for node in (*nodes, *types):
            derivation.state_atoms(node, stated.kind(node))
        for pair in (*pairs, *links):
            derivation.state_roles(*pair, stated.label(*pair))
        derivation.finish(deletion.conclusions_lost())
        stated.grow()
        changes = self._changes()
        known.begin(self._budget)
        return changes

    def roles_between(self, x: int, y: int) -> Atoms:
        """Gives the roles from one representative to another, with those that only a path gives."""
        return self.known.roles(x, y).union(self._paths.roles_between(x, y))

    def _forget(self, deletion: Deletion) -> tuple[list[int], list[Pair]]:
        """Takes all facts from the suspects, and gives the nodes and pairs whose stated facts they had."""
        known = self.known
        nodes = [member for node in {*deletion.atoms, *deletion.split} for member in known.members(node)]
        pairs: list[Pair] = []
        for x, y in deletion.roles:
            known.spend(len(known.members(x)) * len(known.members(y)))
            pairs += product(known.members(x), known.members(y))
            known.set_label(x, y, EMPTY)
        for node in {*deletion.atoms, *deletion.split}:
            known.set_atoms(node, EMPTY)
        for node in deletion.split:
            pairs += (
                (m, n) for m in known.members(node) for n in self._stated.row(m) if known.find(n) == node
            )
        for node in deletion.split:
            known.split(node)
        return nodes, pairs

    def _are_different(self, one: int, other: int) -> bool:
        known, stated = self.known, self._stated
        if LITERAL in known.atoms(one) and LITERAL in known.atoms(other):
            return one != other
        sides = known.members(one), known.members(other)
        known.spend(sum(map(len, sides)) // 4)
        if all(any(map(self._has_unique_name, members)) for members in sides):
            return one != other
        first, second = (NOTHING.union(*map(stated.graph.groups_at, members)) for members in sides)
        return one != other and not first.isdisjoint(second)

    def _changes(self) -> Changes:
        """Compares the graph with its journal, and makes sure that the change leaves only free choices."""
        known, sets = self.known, self._theory.sets
        old_kinds: dict[int, Atoms] = {}
        for old, kind in known.old_kinds.items():
            old_kinds |= {new: old_kinds.get(new, NOTHING) | sets[kind] for new in self._now(old)}
        old_rows: dict[int, dict[int, Atoms]] = defaultdict(dict)
        for (x, y), label in known.old_labels.items():
            for source, target in product(self._now(x), self._now(y)):
                old_rows[source][target] = old_rows[source].get(target, NOTHING) | sets[label]
        regrouped = {
            new
            for old, members in known.old_members.items()
            for new in self._now(old)
            if members and set(members) != set(known.members(new))
        }

        atoms = {node: old ^ known.atoms(node) for node, old in old_kinds.items() if old != known.atoms(node)}
        roles = {(x, y): old ^ known.roles(x, y) for x, row in old_rows.items() for y, old in row.items()}
        for node in regrouped:
            atoms[node] = old_kinds.get(node, NOTHING) | known.atoms(node)
            for y in {*old_rows.get(node, ()), *known.row(node)}:
                roles[node, y] = old_rows.get(node, {}).get(y, NOTHING) | known.roles(node, y)
                roles[y, node] = mirrored(roles[node, y])
        pairs = {pair for pair, changed in roles.items() if changed}
        self._require_free_choices(atoms, pairs)
        moves = [Fact(p, x, x) for x, changed in atoms.items() for p in changed & self._paths.predicates]
        moves += (Fact(p, *pair) for pair in pairs for p in roles[pair] & self._paths.predicates)
        # A path that stayed at one node has linked all the members that it had.
        pairs.update(
            pair for old in known.old_members for pair in permutations(self._now(old) & regrouped, 2)
        )
        return Changes(set(atoms), pairs | self._paths.doubtful_pairs(moves, old_kinds, old_rows), regrouped)

    def _now(self, old: int) -> set[int]:
        """Gives the representatives of today for the members that a node had before the update."""
        return set(map(self.known.find, self.known.old_members.get(old) or [old]))

    def _require_free_choices(self, nodes: Mapping[int, Atoms], pairs: set[Pair]) -> None:
        known, choices = self.known, self._choices

        def dominoes() -> Iterator[tuple[int, int, int]]:
            for x in nodes:
                yield from ((known.kind(x), label, known.kind(y)) for y, label in known.row(x).items())
            yield from ((known.kind(x), known.label(x, y), known.kind(y)) for x, y in pairs)

        kinds = set(map(known.kind, nodes)) - {EMPTY}
        if not all(map(choices.types_of, kinds)) or not all(choices.allows(*d) for d in dominoes() if d[1]):
            raise NotLocalError("the facts leave choices that depend on each other")
