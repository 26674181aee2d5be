"""The bodies of rules, matched against a whole graph by joins.

A join passes over whole columns, which does not pay for a single new fact, so `rule_matches` serves those.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cache
from itertools import filterfalse, product
from typing import NamedTuple

import numpy as np

from rdfreason.clauses.program import SAME, Atom, Call, SafeRule, is_role, swapped
from rdfreason.columns.arrays import (
    NO_NODES,
    Column,
    Mask,
    Pairs,
    distinct,
    distinct_rows,
    factorize,
    joined,
    lookup,
    pack,
    run_starts,
    spans,
    unpack,
)
from rdfreason.evaluation.facts import equated_by, inputs_of
from rdfreason.evaluation.scaled.shared.atom_sets import per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.model.hierarchy import reachable

Bindings = dict[int, Column]
"""A column of nodes for each variable of a rule."""

FAN_OUT = 4
"""Where a join would make so many times the rows of its two sides, a join by value is tried in its place."""


def take(bindings: Bindings, rows: Column | Mask) -> Bindings:
    return {variable: column[rows] for variable, column in bindings.items()}


def _count(bindings: Bindings) -> int:
    return len(next(iter(bindings.values())))


class _Join(NamedTuple):
    """Each row on the left with a range of rows on the right. These have met the `atoms` and `calls`."""

    left: Bindings
    ranges: Pairs
    right: Bindings
    atoms: Sequence[Atom] = ()
    calls: Sequence[Call] = ()

    def size(self) -> int:
        return int(self.ranges[1].sum())

    def fans_out(self) -> bool:
        return self.size() > FAN_OUT * (_count(self.left) + _count(self.right))

    def rows(self) -> Bindings:
        rows, positions = spans(*self.ranges)
        return take(self.left, rows) | take(self.right, positions)


class _ByValue(NamedTuple):
    """A test of equality between the variable `near`, which the bound ones give by `near_calls`, and the
    variable `far` of a `part` of the rule that has no bound one."""

    test: Call
    near: int
    far: int
    near_calls: list[Call]
    part: SafeRule


def _plan_by_value(atoms: list[Atom], calls: list[Call], bound: Set[int]) -> _ByValue | None:
    if not (tests := [(call, *ends) for call in calls for ends in equated_by(call)]):
        return None
    near_calls, near_variables = _ready(calls, bound)
    others = [call for call in calls if call not in near_calls]
    free = [atom for atom in atoms if bound.isdisjoint(atom.arguments)]
    for first in free:
        part = reachable([first], lambda atom: (a for a in free if {*a.arguments} & {*atom.arguments}))
        far_calls, variables = _ready(others, {variable for atom in part for variable in atom.arguments})
        for test, near, far in tests:
            if near in near_variables and far in variables:
                head = Atom(SAME, tuple(variables))
                return _ByValue(test, near, far, near_calls, SafeRule(tuple(part), (head,), tuple(far_calls)))
    return None


def _ready(calls: list[Call], bound: Set[int]) -> tuple[list[Call], set[int]]:
    """Gives the calls that these variables are enough for, and the variables that are bound after them."""
    ready, variables = [], set(bound)
    for call in calls:
        if variables.issuperset(inputs_of(call)):
            ready.append(call)
            variables.update(v for v in call.arguments[:1] if isinstance(v, int))
    return ready, variables


class Joiner:
    """Matches rules against a graph, whose edges and kinds must stay as they are while this is in use.

    Given `news`, which are nodes and keys of edges, only matches that use one of them are sure to be found.
    """

    def __init__(self, graph: Graph, rules: Sequence[SafeRule], news: Pairs | None = None) -> None:
        self._graph, self._news, sets = graph, news, graph.sets
        self._pairs = cache(graph.pairs_with)
        present = sets.atoms_in(graph.atoms) | sets.atoms_in(graph.labels)
        shared = sets.repeated_atoms(graph.atoms)
        self._rules = [
            rule
            for rule in rules
            # A nominal with its one member gives nothing, and there may be thousands.
            if (rule.key != () or rule.body[0].predicate in shared)
            and all(atom.predicate in present for atom in _stored(rule))
        ]
        read = frozenset(atom.predicate for rule in self._rules for atom in rule.body)
        self._members = self._new_members = sets.rows_by_atom(graph.atoms, read)
        if news:
            found = sets.rows_by_atom(graph.atoms[news[0]], read)
            self._new_members = {atom: news[0][rows] for atom, rows in found.items()}
            self._new_labels = graph.labels_at(news[1])
            self._fresh = sets.atoms_in(self._new_labels).union(found)

    def unmet(self) -> Iterator[tuple[SafeRule, Bindings]]:
        """Gives matches for which no atom of the head holds, one at least for each such head."""
        yield from self._unmet_products([rule for rule in self._rules if is_product(rule)])
        for rule in filterfalse(is_product, self._rules):
            for bindings in self._matches(rule):
                for atom in rule.head if _count(bindings) else ():
                    bindings = take(bindings, ~self._holds(atom, bindings))
                if _count(bindings):
                    yield rule, bindings

    def _matches(self, rule: SafeRule) -> Iterable[Bindings]:
        atoms = [atom for atom in _stored(rule) if not self._news or atom.predicate in self._fresh]
        if not atoms:
            return ()
        if rule.key is not None:
            return [self._sharing_a_key(rule, rule.key)]
        seeds = [self._relation(atom, only_new=bool(self._news)) for atom in atoms]
        return (self._match(rule, seed) for seed in (seeds if self._news else [min(seeds, key=_count)]))

    def _unmet_products(self, rules: list[SafeRule]) -> Iterator[tuple[SafeRule, Bindings]]:
        """Matches all rules A(x) ∧ B(y) → R(x,y) in one join, since each nominal can have several."""
        if not rules:
            return
        graph, left, right = self._graph, [], []
        for first, second in ((rule.body[0].predicate, rule.body[1].predicate) for rule in rules):
            left.append(
                (self._members if second in self._new_members else self._new_members).get(first, NO_NODES)
            )
            right.append(self._members[second])
        sizes = np.array([len(nodes) for nodes in right])
        numbers = np.repeat(np.arange(len(rules)), [len(nodes) for nodes in left])
        rows, places = spans((np.cumsum(sizes) - sizes)[numbers], sizes[numbers])
        numbers, x, y = numbers[rows], joined(left)[rows], joined(right)[places]
        heads = (rule.head[0] for rule in rules)
        roles = np.array([role if ends == (0, 1) else swapped(role) for role, ends in heads])[numbers]
        is_met = per_distinct(
            lambda role, label: role in graph.sets[label], roles, graph.labels_at(pack(x, y))
        )
        unmet = np.flatnonzero(is_met == 0)
        for rows in np.split(unmet, run_starts(numbers[unmet]))[1:]:
            yield rules[numbers[rows[0]]], {0: x[rows], 1: y[rows]}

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
                stored = [atom for atom in atoms if computed.isdisjoint(atom.arguments)]
                join = self._by_node(stored, bindings)
                if join.fans_out() and (plan := _plan_by_value(stored, calls, bindings.keys())):
                    join = self._by_value(plan, bindings, join.size()) or join
                atoms = [atom for atom in atoms if atom not in join.atoms]
                calls = [call for call in calls if call not in join.calls]
                bindings = join.rows()
                live = bindings.keys() & needed
            else:
                break
        return bindings

    def _by_node(self, atoms: list[Atom], bindings: Bindings) -> _Join:
        """Gives the join with the one atom that makes the fewest rows."""
        options = []
        for role, (old, new) in (way for atom in atoms for way in atom.directions()):
            if old in bindings and new not in bindings:
                sources, targets = self._pairs(role)
                options.append(_Join(bindings, lookup(sources, bindings[old]), {new: targets}))
        if not options:
            starts = np.zeros(_count(bindings), np.int64)
            options = [_Join(bindings, (starts, starts + _count(r)), r) for r in map(self._relation, atoms)]
        return min(options, key=_Join.size)

    def _by_value(self, plan: _ByValue, bindings: Bindings, most: int) -> _Join | None:
        """Gives the join with a part of the rule on values with one key, unless it passes `most` rows.

        That is exact since the test, which is still to be made, fails on all other pairs. It is also made on
        a sample of each two spaces, which shows the arguments that it does not take.

            rule:   code(x,u) ∧ ref(y,v) ∧ equal(u,v) → cites(y,x)
            data:   n codes and n refs, which match one to one
            rows:   n, and not n²
        """
        values = self._graph.values
        for call in plan.near_calls:
            bindings = self._called(call, bindings)
        right = self._match(plan.part, min(map(self._relation, plan.part.body), key=_count))
        if not _count(right):
            return _Join(bindings, (NO_NODES, NO_NODES), right)
        right = take(right, np.argsort(right[plan.far], kind="stable"))
        near, far = distinct(bindings[plan.near]), distinct(right[plan.far])
        partners = list(map(values.index(plan.test.name).partners, near.tolist()))
        rows, found = _each_with(np.searchsorted(near, bindings[plan.near]), partners)
        if (ranges := lookup(right[plan.far], found))[1].sum() > most:
            return None
        for one, other in product(values.one_of_each_space(near), values.one_of_each_space(far)):
            values.call(plan.test, [one, other] if plan.near == plan.test.arguments[0] else [other, one])
        return _Join(
            take(bindings, rows), ranges, right, plan.part.body, [*plan.near_calls, *plan.part.calls]
        )

    def _relation(self, atom: Atom, only_new: bool = False) -> Bindings:
        predicate, arguments = atom
        if not is_role(predicate):
            return {arguments[0]: (self._new_members if only_new else self._members)[predicate]}
        if self._news and only_new:
            sources, targets = unpack(self._news[1][self._graph.sets.has(predicate, self._new_labels)])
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
        rows, nodes = _each_with(numbers, results)
        bindings = take(bindings, rows)
        if isinstance(variable := call.arguments[0], int) and call.binds:
            bindings[variable] = self._graph.representative[nodes]
        return bindings


def _stored(rule: SafeRule) -> Sequence[Atom]:
    """Gives the atoms of the body that are about no value which the rule computes."""
    if not rule.calls:
        return rule.body
    computed = rule.computed()
    return [atom for atom in rule.body if computed.isdisjoint(atom.arguments)]


def is_product(rule: SafeRule) -> bool:
    """Says whether the rule is A(x) ∧ B(y) → R(x,y), as those that link to a nominal are."""
    match rule:
        case SafeRule(((_, (0,)), (_, (1,))), ((predicate, (0, 1) | (1, 0)),), ()):
            return predicate != SAME
    return False


def _each_with(numbers: Column, lists: list[list[int]]) -> Pairs:
    """Gives each pair of a row and a node in the list whose number that row has."""
    counts = np.array([len(nodes) for nodes in lists], np.int64)
    rows, places = spans((np.cumsum(counts) - counts)[numbers], counts[numbers])
    return rows, np.array([node for nodes in lists for node in nodes], np.int32)[places]


def holds(graph: Graph, predicate: int, *nodes: Column) -> Mask:
    """Marks the rows at which the predicate holds of these columns of representatives."""
    if predicate == SAME:
        return nodes[0] == nodes[1]
    return graph.sets.has(
        predicate, graph.labels_at(pack(*nodes)) if is_role(predicate) else graph.atoms[nodes[0]]
    )
