"""Derives all that needs no search, once for each distinct domino.

For a Horn program this is everything. A contradiction is recorded as the atom CLASH and propagation goes on,
so that one run shows all the places where the data is wrong.

The Horn edge clauses see only the two kinds and the label of an edge. So it is exact to apply them once to
each distinct triple of those, and to hand the result to all its edges.

    clause:  teaches(x,y) ∧ Course(y) → Teacher(x)
    data:    a million such edges, each from a Person to a Course
    work:    one step, which says that x gains Teacher
"""

import numpy as np

from rdfreason.clauses.program import CLASH, SAME, SafeRule, is_role
from rdfreason.columns.arrays import NO_NODES, Column, components, distinct, joined, pack, slices, unpack
from rdfreason.evaluation.facts import Facts, InconsistentError
from rdfreason.evaluation.scaled.propagation.by_single_facts import (
    NARROW,
    SingleFactPropagator,
    congruence_closure,
)
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY, per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.rule_joins import Bindings, Joiner
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.shared.transitive_closure import transitive_closure

PATIENCE = 12
"""Rounds after which a narrow delta is taken for a long chain."""

_NODES, _KEYS = 0, 1
"""The two sides of a delta: its nodes, and the keys of its edges."""


def propagated(theory: Theory, facts: Facts) -> Graph:
    """Gives the graph of the facts with all that follows without a search. Raises InconsistentError."""
    sets, values = theory.sets, facts.values
    graph = Graph(
        sets, values, lambda node: theory.settle(theory.extend(EMPTY, sets.number(values.atoms(node))))
    )
    graph.set_different(*facts.different)
    propagator = Propagator(theory, graph, from_scratch=True)
    for atoms, nodes in facts.types:
        propagator.add_atoms(nodes, sets.number(atoms))
    for role, sources, targets in [*facts.links, (SAME, *facts.same)]:
        propagator.add(role, sources, targets)
    propagator.run()
    return graph


def extended(theory: Theory, graph: Graph, facts: Facts, before: Facts) -> Graph:
    """Gives what `propagated` would, from a copy of the graph that it gave for the facts `before`."""
    graph.grow()
    propagator = Propagator(theory, graph := graph.copy())
    for atoms, nodes in facts.types[len(before.types) :]:
        propagator.add_atoms(nodes, theory.sets.number(atoms))
    for link in facts.links[len(before.links) :]:
        propagator.add(*link)
    propagator.run()
    return graph


class Propagator:
    """Takes new facts about the representatives of a graph, and `run` brings it to the next fixpoint."""

    def __init__(self, theory: Theory, graph: Graph, from_scratch: bool = False) -> None:
        self._theory, self._graph, self._sets = theory, graph, theory.sets
        self._atoms: list[tuple[Column, Column]] = []
        self._roles: list[tuple[Column, Column, Column]] = []
        self._equal: list[tuple[Column, Column, Column]] = []
        self._delta: tuple[list[Column], list[Column]] = [], []
        """The nodes and the keys of edges whose dominoes are to be looked at again."""
        self._unread: tuple[list[Column], list[Column]] = [], []
        """The nodes and the keys of edges that the rules have not been matched against yet."""
        self._rules_have_run = not from_scratch
        self._closed_at: dict[int, int] = {}
        self._causes: list[tuple[Column, Column]] = []
        self._rounds = 0

    def add(self, predicate: int, subjects: Column, targets: Column) -> None:
        number = self._sets.number(frozenset([predicate]))
        if predicate == SAME:
            self._equal.append((subjects, subjects, targets))
        elif is_role(predicate):
            self._roles.append((subjects, targets, np.full(len(subjects), number, np.int32)))
        else:
            self.add_atoms(subjects, number)

    def add_atoms(self, nodes: Column, number: int) -> None:
        self._atoms.append((nodes, np.full(len(nodes), number, np.int32)))

    def run(self) -> None:
        """Brings the graph to its fixpoint, and raises InconsistentError if there is a clash in it."""
        self._apply()
        passes = self._spread, self._unite_successors, self._close_roles, self._fire_rules, self._settle
        while any(one_pass() for one_pass in passes):
            self._rounds += 1
        clashed = self._sets.has(CLASH, self._graph.atoms)[self._graph.representative]
        if clashed.any():
            causes = (sources[clashed[merged]] for sources, merged in self._causes)
            raise InconsistentError(distinct(joined([np.flatnonzero(clashed), *causes])))

    def _spread(self) -> bool:
        graph = self._graph
        nodes, keys = (distinct(joined(columns)) for columns in self._delta)
        if not len(nodes) and not len(keys):
            return False
        self._delta = [], []
        if self._rounds >= PATIENCE and graph.degrees(nodes).sum() + len(keys) <= NARROW:
            nodes, keys = self._by_single_facts(nodes, keys)
        chosen = np.zeros(len(graph.atoms), bool)
        chosen[nodes] = True
        # A pair is stored from both ends, and is stepped from just one of them.
        for rows in slices(len(nodes)):
            edges = graph.edges_of(nodes[rows])
            self._step_all(
                edges[(graph.sources[edges] <= graph.targets[edges]) | ~chosen[graph.targets[edges]]]
            )
        for rows in slices(len(keys)):
            sources, targets = unpack(keys[rows])
            self._step_all(np.searchsorted(graph.keys, keys[rows][(sources <= targets) & ~chosen[sources]]))
        del nodes, keys
        self._apply()
        return True

    def _step_all(self, edges: Column) -> None:
        for rows in slices(len(edges)):
            self._step(edges[rows])

    def _step(self, edges: Column) -> None:
        graph = self._graph
        sources, labels, targets = graph.sources[edges], graph.labels[edges], graph.targets[edges]
        to_x, closed, to_y, _ = self._theory.steps.of_columns(
            graph.atoms[sources], labels, graph.atoms[targets]
        )
        for nodes, news in ((sources, to_x), (targets, to_y)):
            self._atoms.append((nodes[news != EMPTY], news[news != EMPTY]))
        if (grown := closed != labels).any():
            graph.relabel(edges[grown], closed[grown])
            self._unread[_KEYS].extend((graph.keys[edges[grown]], pack(targets[grown], sources[grown])))

    def _by_single_facts(self, nodes: Column, keys: Column) -> tuple[Column, Column]:
        propagator = SingleFactPropagator(self._theory, self._graph)
        propagator.run(nodes.tolist(), zip(*(column.tolist() for column in unpack(keys)), strict=True))
        sources, targets = np.array([*propagator.pairs], np.int32).reshape(-1, 2).T
        nodes = np.array(sorted(propagator.nodes), np.int32)
        keys = distinct(joined([pack(sources, targets), pack(targets, sources)]))
        self._unread[_NODES].append(nodes)
        self._unread[_KEYS].append(keys)
        return nodes, keys

    def _unite_successors(self) -> bool:
        self._equal += self._graph.shared_targets(self._theory.functional)
        return self._apply()

    def _close_roles(self) -> bool:
        for role in self._theory.closed_roles:
            pairs = self._graph.pairs_with(role)
            if len(pairs[0]) != self._closed_at.get(role, 0):
                closure = transitive_closure(*pairs)
                self._closed_at[role] = len(closure[0])
                self.add(role, *closure)
        return self._apply()

    def _fire_rules(self) -> bool:
        nodes, keys = self._unread
        self._unread = [], []
        if not self._theory.rules or not (nodes or keys):
            return False
        news = (distinct(joined(nodes)), distinct(joined(keys))) if self._rules_have_run else None
        self._rules_have_run = True
        for rule, bindings in Joiner(self._graph, self._theory.rules, news).unmet():
            self._conclude(rule, bindings)
        return self._apply()

    def _conclude(self, rule: SafeRule, bindings: Bindings) -> None:
        """Derives the head where just one of its atoms is still possible, and a clash where none is."""
        anchor = bindings[rule.body[0].arguments[0]]
        ends = [(bindings[arguments[0]], bindings[arguments[-1]]) for _, arguments in rule.head]
        possible = [
            ~self._graph.are_different(*pair) if atom.predicate == SAME else np.ones(len(anchor), bool)
            for atom, pair in zip(rule.head, ends, strict=True)
        ]
        count = sum(possible, np.zeros(len(anchor), np.int32))
        self.add(CLASH, anchor[count == 0], NO_NODES)
        for atom, (subjects, targets), rows in zip(rule.head, ends, possible, strict=True):
            self.add(atom.predicate, subjects[rows & (count == 1)], targets[rows & (count == 1)])

    def _settle(self) -> bool:
        """Adds to each kind what follows by cases or through open witnesses, and says whether any changed."""
        graph = self._graph
        nodes = graph.nodes()
        settled = per_distinct(self._theory.settle, graph.atoms[nodes])
        return self._set_kinds(nodes, settled)

    def _apply(self) -> bool:
        """Puts the facts collected so far into the graph, and says whether it changed."""
        graph, changed = self._graph, False
        roles, self._roles = self._roles, []
        if any(len(sources) for sources, _, _ in roles):
            columns = [joined(column) for column in zip(*roles, strict=True)]
            del roles
            keys = graph.add_pairs(columns[0], columns[1], columns[2], self._theory.close_label)
            changed = self._note(_KEYS, keys)
        changed |= self._apply_atoms()
        equal, self._equal = self._equal, []
        if any(len(causes) for causes, _, _ in equal):
            changed |= self._merge(*(joined(column) for column in zip(*equal, strict=True)))
        return changed

    def _apply_atoms(self) -> bool:
        atoms, self._atoms = self._atoms, []
        if not any(len(nodes) for nodes, _ in atoms):
            return False
        nodes, news = self._sets.union_by_key(*unpack(distinct(joined(pack(*rows) for rows in atoms))))
        return self._set_kinds(nodes, per_distinct(self._theory.extend, self._graph.atoms[nodes], news))

    def _set_kinds(self, nodes: Column, kinds: Column) -> bool:
        changed = nodes[kinds != self._graph.atoms[nodes]]
        self._graph.atoms[nodes] = kinds
        return self._note(_NODES, changed)

    def _merge(self, causes: Column, first: Column, second: Column) -> bool:
        """Merges these pairs of nodes, and says whether the graph changed.

        Two nodes known to differ stay apart and the clash goes to the cause, so that it stays local.
        """
        graph = self._graph
        different = graph.are_different(first, second)
        self.add(CLASH, causes[different], NO_NODES)
        changed = self._apply_atoms()
        new = ~different & (first != second)
        if not new.any():
            return changed
        first, second = first[new], second[new]
        self._causes.append((causes[new], first))
        if self._rounds >= PATIENCE and len(first) <= NARROW:
            first, second = np.array(
                congruence_closure(self._theory, graph, [*zip(first.tolist(), second.tolist(), strict=True)])
            ).T
        into = components(len(graph.atoms), first, second)
        self.add(CLASH, graph.overfull(into), NO_NODES)
        kept = graph.merge(into, self._theory.close_label)
        graph.atoms[kept] = per_distinct(lambda kind: self._theory.extend(EMPTY, kind), graph.atoms[kept])
        self._apply_atoms()
        self._closed_at.clear()
        for nodes, keys in (self._delta, self._unread):
            nodes[:] = [into[joined(nodes)]]
            keys[:] = [pack(*(into[end] for end in unpack(joined(keys))))]
        edges = graph.edges_of(kept)
        self._unread[_KEYS].extend((graph.keys[edges], pack(graph.targets[edges], graph.sources[edges])))
        return self._note(_NODES, kept)

    def _note(self, side: int, changed: Column) -> bool:
        if len(changed):
            self._delta[side].append(changed)
            self._unread[side].append(changed)
        return len(changed) > 0
