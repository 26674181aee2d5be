"""Algorithm 2 (§4.3): the canonical domino set of a whole terminology, as one OBDD.

The type clauses are φ^kb, the edge clauses φ^uni, and the witnesses the existential restrictions.

Clauses name a restriction in one direction only, as in L ⊑ ∃U.C, so the restriction itself has no
variable. **ex** and **deluni** do nothing but fix the value of such variables. The diagram is therefore
Algorithm 1's set with them quantified away.

**deluni** is that of Algorithm 1: a type without ∀U.C needs a U-neighbour outside C. Algorithm 2 prints
the converse, that a type with ∀U.C has no such neighbour, which **uni** already ensures.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from rdfreason import limits
from rdfreason.clauses.program import (
    AT_X,
    THING,
    VALUE,
    Clause,
    Program,
    both_ways,
    place,
    predicate_of,
    swapped,
)
from rdfreason.elimination.diagrams import Diagrams, Function, TooLargeError
from rdfreason.errors import LimitError

FALSE_NODE, TRUE_NODE = 0, 1

_ADVICE = "`compile` without `--whole` has no such limit"


class InnerNode(NamedTuple):
    """λ(n), low(n) and high(n)."""

    variable: int
    low: int
    high: int


class Obdd(NamedTuple):
    """A BDD as in §4.2. `nodes` are the inner ones, numbered from 2 at the root downwards."""

    root: int
    nodes: dict[int, InnerNode]


class _Existential(NamedTuple):
    """trigger ⊑ ∃U.C, where the clauses of `neighbour` are ⟦U⟧ ∧ χ⟨C,2⟩."""

    trigger: int
    neighbour: list[Clause]


def whole_diagram(program: Program) -> Obdd:
    """Gives ⟦T⟧ for a program whose types are not eliminated yet. Raises LimitError if it is too large."""
    axioms, existentials = _terminology(program)
    groups = [*([clause] for clause in axioms), *(_with_trigger(each) for each in existentials)]
    related = [{predicate_of(v) for body, head in group for v in body | head} for group in groups]
    if (parts := len(set().union(*related))) > limits.WHOLE_PARTS:
        raise LimitError(
            f"the ontology is too large for one OBDD: it has {parts:,} concept expressions and roles, and "
            f"the limit is {limits.WHOLE_PARTS:,}; {_ADVICE}"
        )
    # The error is raised outside the handler, so that it keeps no diagram alive.
    with suppress(TooLargeError):
        return _DominoSet(_variable_order(related)).canonical(axioms, existentials)
    raise LimitError(
        "the ontology is too large for one OBDD: the diagram outgrew the limit of "
        f"{limits.WHOLE_NODES:,} nodes; {_ADVICE}"
    )


def _terminology(program: Program) -> tuple[list[Clause], list[_Existential]]:
    """Gives the clauses at both ends of a domino, and the existential restrictions.

    A witness role that no clause derives needs no variable: its clauses just spell out U and C.
    """
    idle = program.idle_witness_roles()
    clauses = both_ways([*program.type_clauses, *program.edge_clauses])
    if not any(VALUE in clause.body for clause in clauses):
        # Without data values THING is the paper's ⊤.
        top = {THING, swapped(THING)}
        clauses = [Clause(body - top, head) for body, head in clauses if top.isdisjoint(head)]
    existentials = []
    for trigger, role in program.witnesses:
        if role in idle:
            neighbour = [Clause(body - {role}, head) for body, head in clauses if body & idle == {role}]
        else:
            neighbour = [Clause.of([role])]
        existentials.append(_Existential(trigger, neighbour))
    return [clause for clause in clauses if idle.isdisjoint(clause.body)], existentials


def _with_trigger(existential: _Existential) -> list[Clause]:
    return [Clause.of([existential.trigger]), *existential.neighbour]


def _variable_order(related: list[set[int]]) -> list[int]:
    """Gives the variables in order, each predicate beside its mirror image. The next is always the one that
    leaves the fewest waiting for a related one, since the diagram must remember those."""
    missing: dict[int, set[int]] = {}
    for group in related:
        for predicate in group:
            missing.setdefault(predicate, set()).update(group - {predicate})
    placed: list[int] = []

    def cost(predicate: int) -> tuple[int, int, int, int]:
        released = sum(missing[other] == {predicate} for other in placed)
        awaited = sum(predicate in missing[other] for other in placed)
        return bool(missing[predicate]) - released, -awaited, len(missing[predicate]), predicate

    while unplaced := missing.keys() - placed:
        placed.append(min(unplaced, key=cost))
        for others in missing.values():
            others.discard(placed[-1])
    return [variable for predicate in placed for variable in (predicate, swapped(predicate))]


class _DominoSet:
    def __init__(self, variables: list[int]) -> None:
        self._diagrams = Diagrams()
        self._variables = variables
        self._level = {variable: level for level, variable in enumerate(variables)}
        self._beyond_x = [level for variable, level in self._level.items() if place(variable) != AT_X]
        for level in range(len(variables)):
            self._diagrams.variable(level)

    def canonical(self, axioms: list[Clause], existentials: list[_Existential]) -> Obdd:
        """Gives the canonical domino set, as the fixpoint of **delex** and **sym**.

        **sym** distributes over ∧, so each conjunct comes with its mirror image. That keeps every step small,
        where mirroring the whole diagram could square it at once.
        """
        dominoes, previous = self._conjunction(axioms), None
        while dominoes != previous:
            previous = dominoes
            for existential in existentials:
                delex = self._delex(dominoes, existential)
                if (smaller := self._bounded(dominoes & delex)) != dominoes:
                    dominoes = self._bounded(smaller & self._sym(delex))
        return self._table(dominoes)

    def _delex(self, dominoes: Function, existential: _Existential) -> Function:
        """Gives χ⟨L,1⟩ → ∃(R ∪ C×{2}).(⟦T⟧ ∧ ⟦U⟧ ∧ χ⟨C,2⟩)."""
        witnessing = dominoes & self._conjunction(_with_trigger(existential))
        supported = self._bounded(self._diagrams.exists(self._beyond_x, witnessing))
        return ~self._diagrams.variable(self._level[existential.trigger]) | supported

    def _sym(self, function: Function) -> Function:
        mirror = {level: self._level[swapped(variable)] for variable, level in self._level.items()}
        return self._diagrams.renamed(mirror, function)

    def _conjunction(self, clauses: Iterable[Clause]) -> Function:
        signed = [sorted((self._level[abs(v)], v > 0) for v in clause.literals()) for clause in clauses]
        result = self._diagrams.true
        # From the bottom up, a clause rebuilds only the top of the diagram.
        for literals in sorted(signed, reverse=True):
            result = self._bounded(result & self._diagrams.clause(literals))
        return result

    def _bounded(self, function: Function) -> Function:
        if self._diagrams.size(function) > limits.WHOLE_NODES:
            raise TooLargeError
        return function

    def _table(self, root: Function) -> Obdd:
        numbers = {self._diagrams.false: FALSE_NODE, self._diagrams.true: TRUE_NODE}
        branches: dict[Function, tuple[int, Function, Function]] = {}
        found = [root]
        for function in found:
            if function not in numbers and function not in branches:
                branches[function] = self._diagrams.branches(function)
                found += branches[function][1:]
        if len(branches) > limits.WHOLE_NODES:
            raise TooLargeError
        nodes = sorted(branches.items(), key=lambda item: item[1][0])
        numbers |= {function: number for number, (function, _) in enumerate(nodes, start=2)}
        return Obdd(
            numbers[root],
            {
                numbers[function]: InnerNode(self._variables[level], numbers[low], numbers[high])
                for function, (level, low, high) in nodes
            },
        )
