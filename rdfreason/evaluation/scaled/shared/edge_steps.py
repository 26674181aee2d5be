"""What the Horn edge clauses add to a domino, for one domino or for columns of them.

The clauses are applied to just the atoms that the label reads, which is exact while the label does not grow.

    clauses:   takes(x,y) ∧ Course(y) → Student(x)
    dominoes:  a thousand kinds of person take a hundred kinds of course
    work:      one step, since the label reads nothing of x and only Course of y
"""

from functools import cache

import numpy as np

from rdfreason.clauses.program import CLASH, Atoms
from rdfreason.columns.arrays import Column, Mask, factorize, slices
from rdfreason.elimination.horn_rules import EdgeRules
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY, SetTable, per_distinct

EdgeStep = tuple[int, int, int, bool]
"""What x gains, the whole label, what y gains, and whether a disjunction is left unsatisfied."""

_FEW_DOMINOES = 200


class EdgeSteps:
    """Takes and gives kinds and labels as their numbers in `sets`."""

    def __init__(self, sets: SetTable, rules: EdgeRules) -> None:
        self._sets, self._rules = sets, rules
        self.of_one, self._given = cache(self._of_one), cache(self._given_by)
        self._closed = cache(lambda label: sets.number(rules.closed(sets[label])))
        self._read = cache(lambda label, kind: sets.number(rules.shape(sets[label]).reads_at_x & sets[kind]))
        self.shape = cache(lambda label: rules.shape(sets[label]))
        self.given_to_y = cache(self._given_to_y)
        self._without = cache(lambda some, others: sets.number(sets[some] - sets[others]))

    def of_columns(self, x: Column, labels: Column, y: Column) -> Column:
        """Gives the four parts of each row's `EdgeStep`, as four columns."""
        numbers, examples = factorize(x, labels, y)
        x, labels, y = x[examples], labels[examples], y[examples]
        if len(examples) <= _FEW_DOMINOES:
            rows = map(self.of_one, x.tolist(), labels.tolist(), y.tolist())
            return np.array(list(rows), np.int32).reshape(-1, 4)[numbers].T
        closed = per_distinct(self._closed, labels)
        read_at_x = per_distinct(self._read, closed, x)
        read_at_y = per_distinct(self._read, per_distinct(self._sets.mirror, closed), y)
        steps = per_distinct(self._given, read_at_x, closed, read_at_y)
        if (grown := steps[:, 1] != closed).any():
            steps[grown] = per_distinct(self._given, x[grown], closed[grown], y[grown])
        steps[:, 0] = per_distinct(self._without, steps[:, 0], x)
        steps[:, 2] = per_distinct(self._without, steps[:, 2], y)
        return steps[numbers].T

    def are_dominoes(self, x: Column, labels: Column, y: Column) -> Mask:
        """Marks the rows that satisfy every edge clause."""
        satisfied = np.zeros(len(labels), bool)
        for rows in slices(len(labels)):
            to_x, closed, to_y, is_open = self.of_columns(x[rows], labels[rows], y[rows])
            satisfied[rows] = (to_x == EMPTY) & (closed == labels[rows]) & (to_y == EMPTY) & (is_open == 0)
        return satisfied

    def _given_to_y(self, x: int, label: int, y: int) -> Atoms:
        """Gives the atoms of y that this edge may have given it, once the edge has nothing more to give."""
        sets = self._sets
        # A step names the head of an intricate clause only while that does not hold yet.
        return sets[y] & (sets[self._given(x, label, y)[2]] | self.shape(label).intricate_at_y)

    def _of_one(self, x: int, label: int, y: int) -> EdgeStep:
        to_x, roles, to_y, is_open = self._given_by(x, self._closed(label), y)
        return self._without(to_x, x), roles, self._without(to_y, y), is_open

    def _given_by(self, x: int, label: int, y: int) -> EdgeStep:
        """Gives the step of a closed label, with the atoms that the ends have already."""
        sets = self._sets
        to_x, roles, to_y, is_open = self._rules.consequences(sets[x], sets[label], sets[y])
        if CLASH in to_x or CLASH in to_y:
            to_x, to_y = to_x | {CLASH}, to_y | {CLASH}
        return sets.number(frozenset(to_x)), sets.number(roles), sets.number(frozenset(to_y)), is_open
