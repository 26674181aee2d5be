"""Links that no edge carries, because nothing reads them: those of transitive roles and of chains.

They are found by a search of the graph when an answer needs them. This is exact since every restriction on
such a role passes along the single steps of a path. With `partOf` transitive, `a partOf b` and `b partOf c`,
the graph keeps two edges and the search gives three links.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from rdfreason.clauses.program import SAME, Program, Step, is_role, predicate_of, swapped
from rdfreason.columns.arrays import NO_NODES, Column, Pairs, distinct, joined, pack, unpack
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.node_graph import Overlay
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, role_facts
from rdfreason.evaluation.scaled.shared.transitive_closure import reached_ends, transitive_closure
from rdfreason.model.hierarchy import reachable

_Position = tuple[int, int]  # a node and a state


class PathRoles:
    """The roles that paths imply, all of them as one automaton."""

    def __init__(self, program: Program) -> None:
        self.chained = program.paths.starts
        self.transitive: dict[int, list[int]] = defaultdict(list)
        """For each other role, the transitive ones below it."""
        for role, super_roles, is_read in program.transitive:
            for above in () if is_read else sorted(super_roles):
                if (name := predicate_of(above)) not in self.chained:
                    self.transitive[name].append(role if above == name else swapped(role))
        self.accepting = set(program.paths.accepting)
        self.leaving: dict[int, list[Step]] = defaultdict(list)
        for step in program.paths.steps:
            self.leaving[step.source].append(step)
        # These states are negative, which keeps them apart from those of the chains.
        self.starts = {**self.chained, **{role: -2 * role for role in self.transitive}}
        for role, below in self.transitive.items():
            for transitive in below:
                again = -2 * transitive - 1
                self.leaving[-2 * role].append(Step(-2 * role, transitive, again))
                self.leaving[again] = [Step(again, transitive, again)]
                self.accepting.add(again)

    def __contains__(self, role: int) -> bool:
        return role in self.starts

    def steps_of(self, *roles: int) -> list[Step]:
        """Gives the steps that a path for one of these roles may take."""
        starts = (self.starts[role] for role in roles if role in self.starts)
        states = reachable(starts, lambda state: (step.target for step in self.leaving[state]))
        return [step for state in states for step in self.leaving[state]]

    def path(self, view: Overlay, fact: Fact, start: int, end: int) -> list[Fact]:
        """Gives facts that imply this one, if there are any. `start` and `end` represent its two nodes."""
        queue = [(start, self.starts[fact.predicate])] if fact.predicate in self.starts else []
        previous: dict[_Position, tuple[_Position, int] | None] = dict.fromkeys(queue)
        for position in queue:
            if position[0] == end and position[1] in self.accepting:
                return _facts_along(previous, position, fact)
            for predicate, following in self._moves(view, *position):
                if following not in previous:
                    previous[following] = position, predicate
                    queue.append(following)
        return []

    def _moves(self, view: Overlay, node: int, state: int) -> Iterator[tuple[int, _Position]]:
        for _, predicate, target in self.leaving[state]:
            if is_role(predicate):
                yield from ((predicate, (y, target)) for y in view.successors(node, predicate))
            elif predicate in view.atoms(node):
                yield predicate, (node, target)


def _facts_along(
    previous: dict[_Position, tuple[_Position, int] | None], last: _Position, fact: Fact
) -> list[Fact]:
    """Gives the steps of a path as facts. The path runs through representatives, but begins and ends at the
    fact's own nodes."""
    moves = []
    while move := previous[last]:
        moves.append((move[1], last[0]))
        last = move[0]
    moves.reverse()
    final_edge = max((i for i, (predicate, _) in enumerate(moves) if is_role(predicate)), default=-1)
    facts, here = [], fact.subject
    for i, (predicate, node) in enumerate(moves):
        if is_role(predicate):
            there = fact.target if i == final_edge else node
            facts += role_facts(here, there, [predicate])
            here = there
        else:
            facts.append(Fact(predicate, here, here))
    return facts if here == fact.target else [*facts, Fact(SAME, here, fact.target)]


def _moves_along(graph: Graph, predicate: int) -> Pairs:
    """Gives the pairs of a role, or for a concept each of its members paired with itself."""
    if is_role(predicate):
        return graph.pairs_with(predicate)
    members = graph.nodes_with(predicate)
    return members, members


class RolePairs:
    """All pairs of each role in a graph that stays as it is, with those that only a path gives."""

    def __init__(self, roles: PathRoles, graph: Graph, wanted: list[int]) -> None:
        self._roles, self._graph = roles, graph
        self._edges = graph.sets.rows_by_atom(graph.labels, frozenset(filter(is_role, wanted)))
        self._wanted = [role for role in wanted if role in roles.chained]

    def of(self, role: int) -> Pairs:
        """Gives the pairs in order. The role is one of those `wanted`."""
        graph, edges = self._graph, self._edges.get(role, NO_NODES)
        found = [(graph.sources[edges], graph.targets[edges])]
        found += (transitive_closure(*graph.pairs_with(r)) for r in self._roles.transitive.get(role, ()))
        if role in self._roles.chained:
            positions, ends = self._accepted
            first = self._roles.chained[role] * len(graph.atoms)
            rows = slice(*np.searchsorted(positions, [first, first + len(graph.atoms)]))
            found.append((positions[rows] - first, ends[rows]))
        return found[0] if len(found) == 1 else unpack(distinct(joined(pack(*pairs) for pairs in found)))

    @cached_property
    def _accepted(self) -> Pairs:
        """Gives pairs of a position, which is a state at a node, and the end of a path that is accepted from
        it."""
        graph, size = self._graph, np.int64(len(self._graph.atoms))
        present = graph.sets.atoms_in(graph.labels) | graph.sets.atoms_in(graph.atoms)
        moves: dict[int, Pairs] = {}
        sources: list[Column] = []
        targets: list[Column] = []
        for source, predicate, target in self._roles.steps_of(*self._wanted):
            if predicate in present:
                if predicate not in moves:
                    moves[predicate] = _moves_along(graph, predicate)
                sources.append(source * size + moves[predicate][0])
                targets.append(target * size + moves[predicate][1])
        positions = distinct(joined(targets))
        final = positions[np.isin(positions // size, list(self._roles.accepting))]
        return reached_ends(joined(sources), joined(targets), final, final % size)
