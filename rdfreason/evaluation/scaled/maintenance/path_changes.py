"""The links that only a path gives, found around a change and not in the whole graph."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from rdfreason.clauses.program import Atoms, Step, is_role, swapped
from rdfreason.evaluation.scaled.maintenance.known_graph import KnownGraph
from rdfreason.evaluation.scaled.shared.rule_matches import Fact
from rdfreason.evaluation.scaled.shared.theory import Theory

_Position = tuple[int, int]  # a node and a state
_Moves = Callable[[int, int], Iterable[int]]
"""Gives the nodes that a role leads to from a node, or for an atom the node itself if it has it."""
_Steps = Mapping[
    int, list[tuple[int, int]]
]  # for each state, the predicates and the states that they lead to


class PathSearch:
    """Walks the automaton of the path roles over the graph, forwards or backwards."""

    def __init__(self, theory: Theory, known: KnownGraph) -> None:
        paths, self._known = theory.paths, known
        self._starts = {role: state for role, state in paths.starts.items() if role in theory.answers}
        self._accepting = paths.accepting
        self._forward: _Steps = defaultdict(list)
        self._backward: _Steps = defaultdict(list)
        self._reading: dict[int, list[Step]] = defaultdict(list)
        for source, predicate, target in paths.steps_of(*self._starts):
            self._forward[source].append((predicate, target))
            self._backward[target].append((swapped(predicate) if is_role(predicate) else predicate, source))
            self._reading[predicate].append(Step(source, predicate, target))
        self.predicates = frozenset(self._reading)
        self._ends_of = {
            role: self._accepting.intersection(step.target for step in paths.steps_of(role))
            for role in self._starts
        }
        self._reached: dict[tuple[int, int, bool], set[int]] = {}

    def doubtful_pairs(
        self,
        changed: Iterable[Fact],
        old_kinds: Mapping[int, Atoms],
        old_rows: Mapping[int, dict[int, Atoms]],
    ) -> set[tuple[int, int]]:
        """Gives the ends of each path through a changed fact, in the graph together with what it has lost."""

        def moves(node: int, predicate: int) -> Iterator[int]:
            yield from self._moves(node, predicate)
            if is_role(predicate):
                yield from (y for y, roles in old_rows.get(node, {}).items() if predicate in roles)
            elif predicate in old_kinds.get(node, ()):
                yield node

        self._reached.clear()
        pairs: set[tuple[int, int]] = set()
        starts = set(self._starts.values())
        for predicate, x, y in changed:
            for source, _, target in self._reading[predicate]:
                ends = {n for n, s in self._walk([(y, target)], self._forward, moves) if s in self._accepting}
                before = self._walk([(x, source)] if ends else [], self._backward, moves)
                for start in {node for node, state in before if state in starts}:
                    self._known.spend(len(ends))
                    pairs.update((start, end) for end in ends)
        return pairs

    def roles_between(self, x: int, y: int) -> list[int]:
        return [role for role in self._starts if self._links(role, x, y)]

    def _links(self, role: int, x: int, y: int) -> bool:
        """Searches from both ends in turn, since a leaf has few ancestors and a root many descendants."""
        sides = ((role, x, True), y), ((role, y, False), x)
        for side, other in sides:
            if side in self._reached:
                return other in self._reached[side]
        walk, start, ends = partial(self._walk, moves=self._moves), self._starts[role], self._ends_of[role]
        walks = walk([(x, start)], self._forward), walk([(y, end) for end in ends], self._backward)
        found: tuple[set[int], set[int]] = set(), set()
        while True:
            for positions, nodes, goals, (side, other) in zip(
                walks, found, (ends, {start}), sides, strict=True
            ):
                if (position := next(positions, None)) is None:
                    self._reached[side] = nodes
                    return other in nodes
                if position[1] in goals:
                    nodes.add(position[0])

    def _walk(self, starts: list[_Position], steps: _Steps, moves: _Moves) -> Iterator[_Position]:
        queue, seen = list(starts), set(starts)
        yield from starts
        for node, state in queue:
            for predicate, following in steps.get(state, ()):
                for position in ((other, following) for other in moves(node, predicate)):
                    if position not in seen:
                        self._known.spend(1)
                        seen.add(position)
                        queue.append(position)
                        yield position

    def _moves(self, node: int, predicate: int) -> Iterable[int]:
        if is_role(predicate):
            return self._known.successors(node, predicate)
        return [node] if predicate in self._known.atoms(node) else []
