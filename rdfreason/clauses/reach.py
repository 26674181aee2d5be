"""What can follow from the data at all, and how much of it can hold of an unnamed individual.

The program leaves out each clause that has an impossible predicate in its body. That is exact: a model of the
rest stays one when all impossible predicates are made empty, and then those clauses hold too.

    clauses:  Cat → Pet,  Dog → Pet
    data:     only cats
    program:  Cat → Pet
"""

from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from itertools import filterfalse
from typing import TypeVar

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.program import (
    AT_X,
    AT_Y,
    NOTHING,
    SAME,
    Clause,
    Witness,
    both_ways,
    is_role,
    place,
    predicate_of,
    swapped,
)

_Part = TypeVar("_Part", Clause, Witness)

_LARGE = 2_000
"""With more edge clauses, and every class supposed, `unnamed` costs more than it saves."""


def _predicates(variables: Iterable[int]) -> frozenset[int]:
    return frozenset(map(predicate_of, variables))


class Reach:
    """Over-approximations, by forward reachability.

    A witness in `by_rule` is met by a rule wherever its trigger holds of a named individual. The draft only
    grows, so each of its clauses is turned into steps just once.
    """

    def __init__(self, draft: Draft, by_rule: Set[Witness]) -> None:
        self._draft, self._by_rule = draft, {witness.trigger for witness in by_rule}
        self._steps, self._tree = ClauseIndex(), ClauseIndex()
        self._in_steps: set[Clause | Witness] = set()
        self._in_tree: set[Clause | Witness] = set()
        self._supposed: Set[int] = NOTHING
        self.possible: set[int] = set()

    def update(self, seeds: Set[int], supposed: Set[int]) -> None:
        """Catches up with the draft. `supposed` are atoms to take as true of some unnamed individual."""
        draft, done = self._draft, self._in_steps
        steps = _fresh(draft.type_clauses, done)
        steps += (
            Clause(_predicates(body), _predicates(head)) for body, head in _fresh(draft.edge_clauses, done)
        )
        steps += (
            Clause(frozenset([trigger]), frozenset([role])) for trigger, role in _fresh(draft.witnesses, done)
        )
        steps += (
            Clause(frozenset(a.predicate for a in rule.body), frozenset(a.predicate for a in rule.head))
            for rule in draft.rules
        )
        self._steps.extend(steps)
        asserted = [atom for atom, _ in draft.assertions.memberships]
        asserted += (role for role, _, _ in draft.assertions.links)
        self.possible, self._supposed = self._steps.reach({*seeds, *asserted, *supposed, SAME}), supposed
        vars(self).pop("unnamed", None)

    def can_fire(self, clause: Clause) -> bool:
        return self.possible.issuperset(map(predicate_of, clause.body))

    def is_needed(self, witness: Witness) -> bool:
        return witness.trigger in (
            self.perhaps_unnamed if witness.trigger in self._by_rule else self.possible
        )

    @property
    def perhaps_unnamed(self) -> set[int]:
        """Gives all of `unnamed`, and more where that is dear to find and would leave out little."""
        return self.possible if self._supposed and len(self._draft.edge_clauses) > _LARGE else self.unnamed

    @cached_property
    def unnamed(self) -> set[int]:
        """Gives the atoms that an unnamed element may have, and the roles of the edges that may lead to
        one."""
        triggers = self.possible - self._by_rule
        roots = [role for trigger, role in self._draft.witnesses if trigger in triggers]
        roots += (-role for role in filter(is_role, self._supposed))
        self._tree.extend(self._new_tree_steps())
        reached = self._tree.reach([*roots, *self._supposed])
        return {predicate_of(variable) for variable in reached if variable > 0}

    def _new_tree_steps(self) -> Iterator[Clause]:
        """Gives steps down the trees of unnamed elements and up again.

        A role stands for itself on an edge down from any element, and negated for the same on an edge down
        from an unnamed one. Only there does a conclusion about x concern an unnamed element.
        """
        draft, done = self._draft, self._in_tree
        yield from _fresh(draft.type_clauses, done)
        for trigger, role in _fresh(draft.witnesses, done):
            yield Clause(frozenset([trigger]), frozenset([role, -role]))
        waiting = filterfalse(done.__contains__, draft.edge_clauses)
        for body, head in both_ways(_fresh(filter(self.can_fire, waiting), done)):
            x, y, roles = zip(_split(body), _split(head), strict=True)
            yield Clause(frozenset([*roles[0], *y[0]]), frozenset([*roles[1], *y[1]]))
            up_body, up_head = ([-role for role in side] for side in roles)
            yield Clause(frozenset([*up_body, *x[0], *y[0]]), frozenset([*up_head, *x[1]]))


def _fresh(parts: Iterable[_Part], done: set[Clause | Witness]) -> list[_Part]:
    """Gives those that are not done yet, and marks them as done."""
    done.update(fresh := list(filterfalse(done.__contains__, parts)))
    return fresh


def _split(variables: Set[int]) -> tuple[list[int], list[int], list[int]]:
    return (
        [v for v in variables if place(v) == AT_X],
        [swapped(v) for v in variables if place(v) == AT_Y],
        [v for v in variables if is_role(v)],
    )
