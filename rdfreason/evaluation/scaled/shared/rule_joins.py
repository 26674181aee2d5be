"""The bodies of rules, matched against a whole graph by joins.

A join passes over whole columns, which does not pay for a single new fact, so `rule_matches` serves those.
"""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from rdfreason.clauses.program import SAME, Atom, Call, SafeRule, is_role
from rdfreason.columns.arrays import (
    Column,
    Mask,
    distinct,
    distinct_rows,
    factorize,
    lookup,
    pack,
    spans,
    unpack,
)
from rdfreason.evaluation.facts import inputs_of
from rdfreason.evaluation.scaled.shared.graph import Graph

Bindings = dict[int, Column]
"""A column of nodes for each variable of a rule."""


def take(bindings: Bindings, rows: Column | Mask) -> Bindings:
    return {variable: column[rows] for variable, column in bindings.items()}


def _count(bindings: Bindings) -> int:
    return len(next(iter(bindings.values())))


class Joiner:
    """Matches rules against a graph, whose edges must stay as they are while this is in use."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._pairs = cache(graph.pairs_with)
        self._present = graph.sets.atoms_in(graph.atoms) | graph.sets.atoms_in(graph.labels)
        self._shared = graph.sets.repeated_atoms(graph.atoms)

    def unmet(self, rule: SafeRule, news: tuple[Column, Column] | None = None) -> Iterator[Bindings]:
        """Gives matches of the body for which no atom of the head holds, one at least for each such head.

        Given `news`, which are nodes and keys of edges, only matches that use one of them are sure to be
        found.
        """
        computed = rule.computed()
        stored = [atom for atom in rule.body if computed.isdisjoint(atom.arguments)]
        if not all(atom.predicate in self._present for atom in stored):
            return
        if rule.key == () and rule.body[0].predicate not in self._shared:
            return  # a nominal with its one member, of which there may be thousands
        found: Iterable[Bindings]
        if rule.key is not None:
            found = [self._sharing_a_key(rule, rule.key)]
        else:
            seeds = [self._relation(atom, news) for atom in stored]
            found = (self._match(rule, seed) for seed in (seeds if news else [min(seeds, key=_count)]))
        for bindings in found:
            for atom in rule.head if _count(bindings) else ():
                bindings = take(bindings, ~self._holds(atom, bindings))
            if _count(bindings):
                yield bindings

    def _sharing_a_key(self, rule: SafeRule, key: tuple[int, ...]) -> Bindings:
        """Gives each node that has a key, paired with one fixed node of those that share its values.

        That is exact without the other pairs, since the head is an equality, which is transitive.

            rule:   ssn(x,v) ∧ ssn(y,v) → x ≈ y
            data:   a, b and c have one ssn
            pairs:  each of them with a, and not all nine
        """
        half = SafeRule(rule.body[: len(rule.body) // 2], (Atom(SAME, (0, *key)),))
        bindings = self._match(half, self._relation(half.body[0]))
        if _count(bindings):
            groups, examples = factorize(
                np.zeros_like(bindings[0]), *(bindings[variable] for variable in key)
            )
            bindings[1] = bindings[0][examples[groups]]
        return bindings

    def _match(self, rule: SafeRule, bindings: Bindings) -> Bindings:
        atoms, calls, computed = list(rule.body), list(rule.calls), rule.computed()
        live = set(bindings)
        while _count(bindings):
            if checked := next((atom for atom in atoms if bindings.keys() >= set(atom.arguments)), None):
                atoms.remove(checked)
                bindings = take(bindings, self._holds(checked, bindings))
            elif calls and bindings.keys() >= set(inputs_of(calls[0])):
                bindings = self._called(calls.pop(0), bindings)
            elif atoms:
                needed = {v for atom in (*atoms, *rule.head) for v in atom.arguments}
                needed.update(v for call in calls for v in call.arguments if isinstance(v, int))
                if live - needed:
                    kept = (bindings[variable] for variable in bindings.keys() & needed)
                    bindings = take(bindings, factorize(np.zeros(_count(bindings), bool), *kept)[1])
                bindings = self._extended([a for a in atoms if computed.isdisjoint(a.arguments)], bindings)
                live = bindings.keys() & needed
            else:
                break
        return bindings

    def _extended(self, atoms: list[Atom], bindings: Bindings) -> Bindings:
        """Gives the bindings with one more atom joined to them, the one that makes the fewest rows."""
        options = []
        for role, (old, new) in (way for atom in atoms for way in atom.directions()):
            if old in bindings and new not in bindings:
                sources, targets = self._pairs(role)
                options.append((lookup(sources, bindings[old]), {new: targets}))
        if not options:
            starts = np.zeros(_count(bindings), np.int64)
            options = [((starts, starts + _count(whole)), whole) for whole in map(self._relation, atoms)]
        ranges, relation = min(options, key=lambda option: int(option[0][1].sum()))
        rows, positions = spans(*ranges)
        return take(bindings, rows) | take(relation, positions)

    def _relation(self, atom: Atom, news: tuple[Column, Column] | None = None) -> Bindings:
        graph, (predicate, arguments) = self._graph, atom
        if not is_role(predicate):
            nodes = (
                news[0][graph.sets.has(predicate, graph.atoms[news[0]])]
                if news
                else graph.nodes_with(predicate)
            )
            return {arguments[0]: nodes}
        if news:
            sources, targets = unpack(news[1][graph.sets.has(predicate, graph.labels_at(news[1]))])
        else:
            sources, targets = self._pairs(predicate)
        if arguments[0] == arguments[1]:
            return {arguments[0]: distinct(sources[sources == targets])}
        return {arguments[0]: sources, arguments[1]: targets}

    def _holds(self, atom: Atom, bindings: Bindings) -> Mask:
        return holds(self._graph, atom.predicate, *(bindings[variable] for variable in atom.arguments))

    def _called(self, call: Call, bindings: Bindings) -> Bindings:
        """Gives each row once for each result that the call has on it."""
        inputs = (bindings[variable] for variable in inputs_of(call))
        numbers, distinct_inputs = distinct_rows(np.zeros(_count(bindings), bool), *inputs)
        results = [self._graph.values.call(call, nodes) for _, *nodes in distinct_inputs]
        self._graph.grow()
        counts = np.array([len(found) for found in results], np.int64)
        rows, places = spans((np.cumsum(counts) - counts)[numbers], counts[numbers])
        bindings = take(bindings, rows)
        if isinstance(variable := call.arguments[0], int) and call.binds:
            nodes = np.array([node for found in results for node in found], np.int32)
            bindings[variable] = self._graph.representative[nodes[places]]
        return bindings


def holds(graph: Graph, predicate: int, *nodes: Column) -> Mask:
    """Marks the rows at which the predicate holds of these columns of representatives."""
    if predicate == SAME:
        return nodes[0] == nodes[1]
    return graph.sets.has(
        predicate, graph.labels_at(pack(*nodes)) if is_role(predicate) else graph.atoms[nodes[0]]
    )
