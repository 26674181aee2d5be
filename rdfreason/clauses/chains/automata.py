"""For each non-simple role, the minimal automaton of the paths that imply it.

With `in ∘ partOf ⊑ in`, the automaton of `in` accepts `in partOf*`. The construction is that of Horrocks
and Sattler for regular role boxes. Letters are role variables, and an edge carries every role above its
own, so a step along a role serves for the roles below it too.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from rdfreason.clauses.draft import Draft
from rdfreason.clauses.program import mirrored
from rdfreason.model.concepts import Role, RoleExpression
from rdfreason.model.hierarchy import RoleHierarchy, reachable

Steps = tuple[tuple[int, int], ...]
"""Pairs of a letter and the state that it leads to."""

_EMPTY_WORD = 0
_FIRST, _LAST = 0, 1


class State(NamedTuple):
    accepts: bool
    steps: Steps


class Automata:
    """The states of all roles are numbered together, and two roles share the states that behave alike."""

    def __init__(self, draft: Draft, hierarchy: RoleHierarchy) -> None:
        self._draft, self._hierarchy = draft, hierarchy
        self._representative = cache(self._least_equivalent)
        self._above: dict[int, frozenset[int]] = {}
        self._own: dict[Role, list[State]] = {}
        self._under_way: list[Role] = []
        self._simulated: dict[tuple[int, int], bool] = {}
        self.irregular: set[Role] = set()
        """The roles whose paths no automaton can follow. They get one that accepts only some of the paths."""

        roles = sorted(hierarchy.non_simple, key=_order)
        states: list[State] = []
        starts = {}
        for role in dict.fromkeys(map(self._representative, roles)):
            starts[role] = offset = len(states)
            states += (State(ok, _shifted(steps, offset)) for ok, steps in self._automaton(role))
        self.states, merged = _minimal(states)
        self.start = {role: merged[starts[self._representative(role)]] for role in roles}
        letters = {letter for _, steps in self.states for letter, _ in steps}
        self.alphabet = mirrored(letters).union(letters)
        self.irregular = {role for role in roles if self._representative(role) in self.irregular}

    def after(self, *states: int) -> list[int]:
        """Gives these states, and all that they lead to."""
        return reachable(states, lambda state: (target for _, target in self.states[state].steps))

    def is_no_better(self, state: int, other: int) -> bool:
        """Says whether `other` accepts every path that `state` does, by a simulation."""
        if (state, other) not in self._simulated:
            self._simulate(state, other)
        return self._simulated[state, other]

    def _simulate(self, state: int, other: int) -> None:
        answers: dict[tuple[int, int], list[list[tuple[int, int]]]] = {}

        def successors(pair: tuple[int, int]) -> Iterable[tuple[int, int]]:
            if pair in self._simulated:
                return ()
            lower, upper = (self.states[number] for number in pair)
            # Each move of the lower state has a list of replies. An empty one cannot be answered.
            answers[pair] = [[]] if lower.accepts and not upper.accepts else []
            answers[pair] += (
                [(target, reply) for wider, reply in upper.steps if wider in self._above[letter]]
                for letter, target in lower.steps
            )
            return [each for options in answers[pair] for each in options] if all(answers[pair]) else ()

        reachable([(state, other)], successors)
        holds = self._simulated
        holds |= {pair: all(moves) for pair, moves in answers.items()}
        while failed := [
            pair
            for pair, moves in answers.items()
            if holds[pair] and not all(any(map(holds.get, options)) for options in moves)
        ]:
            holds |= dict.fromkeys(failed, False)

    def _least_equivalent(self, role: Role) -> Role:
        return min(set(self._hierarchy.above(role)).intersection(self._hierarchy.below(role)), key=_order)

    def _letter(self, role: RoleExpression) -> int:
        if not isinstance(role, Role):
            letter = self._draft.role(role)
            self._above[letter] = frozenset([letter])
        elif (letter := self._draft.role(self._representative(role))) not in self._above:
            self._above[letter] = frozenset(map(self._draft.role, self._hierarchy.above(role)))
        return letter

    def _automaton(self, role: Role) -> list[State]:
        """Gives a representative role's own states, the start first."""
        if role in self._under_way:
            self.irregular.update(self._under_way[self._under_way.index(role) :])
            return [State(False, ((self._letter(role), 1),)), State(True, ())]
        if role not in self._own:
            self._under_way.append(role)
            self._own[role] = self._deterministic(self._nondeterministic(role))
            self._under_way.pop()
        return self._own[role]

    def _nondeterministic(self, role: Role) -> list[list[tuple[int, int]]]:
        hierarchy = self._hierarchy
        steps: list[list[tuple[int, int]]] = [[(self._letter(role), _LAST)], []]
        below = hierarchy.below(role)
        equivalent = [sub for sub in below if self._representative(sub) == role]
        lower = (self._representative(sub) for sub in below if sub in hierarchy.non_simple)
        for sub in dict.fromkeys(lower):
            if sub != role:
                self._insert(steps, _FIRST, [sub], _LAST)
        if not hierarchy.transitive.isdisjoint(equivalent):
            steps[_LAST].append((_EMPTY_WORD, _FIRST))
        for chain in dict.fromkeys(chain for sub in equivalent for chain in hierarchy.chains.get(sub, ())):
            if len(chain) == 2 and all(link in equivalent for link in chain):
                steps[_LAST].append((_EMPTY_WORD, _FIRST))
            elif chain[0] in equivalent:
                self._insert(steps, _LAST, chain[1:], _LAST)
            elif chain[-1] in equivalent:
                self._insert(steps, _FIRST, chain[:-1], _FIRST)
            else:
                self._insert(steps, _FIRST, chain, _LAST)
        return steps

    def _insert(
        self, steps: list[list[tuple[int, int]]], source: int, chain: Sequence[RoleExpression], target: int
    ) -> None:
        """Adds the automata of the chain's links in a row, from the source to the target."""
        for link in chain:
            if isinstance(link, Role) and link in self._hierarchy.non_simple:
                inner = self._automaton(self._representative(link))
            else:
                inner = [State(False, ((self._letter(link), 1),)), State(True, ())]
            offset, end = len(steps), len(steps) + len(inner)
            steps[source].append((_EMPTY_WORD, offset))
            for accepts, own in inner:
                way_out = [(_EMPTY_WORD, end)] if accepts else []
                steps.append([*_shifted(own, offset), *way_out])
            steps.append([])
            source = end
        steps[source].append((_EMPTY_WORD, target))

    def _deterministic(self, steps: list[list[tuple[int, int]]]) -> list[State]:
        """Gives the minimal automaton by the subset construction, without the steps that a wider letter takes
        as well."""

        # A state with only empty steps makes no difference to a subset.
        moving = {state for state, own in enumerate(steps) if any(a != _EMPTY_WORD for a, _ in own)} | {_LAST}

        @cache
        def closed(state: int) -> set[int]:
            reached = reachable([state], lambda s: (t for letter, t in steps[s] if letter == _EMPTY_WORD))
            return moving.intersection(reached)

        alphabet = sorted({letter for own in steps for letter, _ in own} - {_EMPTY_WORD})
        narrower = {wide: [letter for letter in alphabet if wide in self._above[letter]] for wide in alphabet}

        @cache
        def after(state: int) -> list[tuple[int, set[int]]]:
            return [
                (a, closed(target)) for b, target in steps[state] if b != _EMPTY_WORD for a in narrower[b]
            ]

        subsets = [frozenset(closed(_FIRST))]
        numbers = {subsets[0]: 0}
        states = []
        for subset in subsets:
            targets: dict[int, set[int]] = defaultdict(set)
            for letter, following in (step for state in subset for step in after(state)):
                targets[letter].update(following)
            moves = []
            for letter in sorted(targets):
                if numbers.setdefault(reached := frozenset(targets[letter]), len(subsets)) == len(subsets):
                    subsets.append(reached)
                moves.append((letter, numbers[reached]))
            states.append(State(_LAST in subset, tuple(moves)))
        return [State(accepts, self._widest(moves)) for accepts, moves in _minimal(states)[0]]

    def _widest(self, steps: Steps) -> Steps:
        taken = set(steps)
        return tuple(
            (letter, target)
            for letter, target in steps
            if not any((wider, target) in taken for wider in self._above[letter] - {letter})
        )


def _minimal(states: list[State]) -> tuple[list[State], list[int]]:
    """Merges the states that behave alike, as Moore does. Gives the rest, and each one's new number."""
    blocks = [0] * len(states)
    while True:
        numbers: dict[State, int] = {}
        refined = [
            numbers.setdefault(State(accepts, tuple((a, blocks[q]) for a, q in steps)), len(numbers))
            for accepts, steps in states
        ]
        if refined == blocks:
            return list(numbers), blocks
        blocks = refined


def _shifted(steps: Steps, offset: int) -> Steps:
    return tuple((letter, target + offset) for letter, target in steps)


def _order(role: Role) -> tuple[bool, str]:
    return role.inverse, role.name
