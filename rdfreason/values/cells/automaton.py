"""One deterministic automaton for several patterns, whose states say which of them have matched."""

import sys
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache, reduce
from itertools import pairwise
from typing import NamedTuple

from rdfreason import limits
from rdfreason.model.hierarchy import reachable
from rdfreason.values.cells.pieces import TooIntricateError
from rdfreason.values.patterns.characters import Characters
from rdfreason.values.patterns.syntax import Group, Item, Repeat, parse

Letter = tuple[range, ...]
"""The code points of characters that no pattern tells apart."""

_SURROGATES = range(0xD800, 0xE000)


class Automaton(NamedTuple):
    """State 0 is the start, and `steps[state][i]` is the state after the i-th letter."""

    letters: list[Letter]
    steps: list[list[int]]
    matched: list[frozenset[str]]


@lru_cache(maxsize=64)
def automaton_of(patterns: frozenset[str]) -> Automaton | None:
    """Gives None if it would pass the limit on its states."""
    try:
        return _determinised(_Nondeterministic(sorted(patterns)))
    except (TooIntricateError, RecursionError):
        return None


class _Nondeterministic:
    """Thompson's construction, with each repeat written out. Its state 0 starts all the patterns."""

    def __init__(self, patterns: Iterable[str]) -> None:
        self.jumps: list[list[int]] = [[]]
        self.moves: dict[int, tuple[int, int]] = {}
        """For a state, the number of the set of characters that it reads, and the next state."""
        self.sets: dict[Characters, int] = {}
        self.ends = {self._once(parse(pattern), 0): pattern for pattern in patterns}

    def _after(self, *states: int) -> int:
        """Gives a new state, to which these jump without reading anything."""
        if len(self.jumps) > 10 * limits.PATTERN_STATES:
            raise TooIntricateError
        for state in states:
            self.jumps[state].append(len(self.jumps))
        self.jumps.append([])
        return len(self.jumps) - 1

    def _once(self, item: Item, state: int) -> int:
        """Adds the states that read the item from this state on, and gives the last."""
        match item:
            case Group(branches):
                ends = [reduce(lambda end, part: self._once(part, end), branch, state) for branch in branches]
                return self._after(*ends)
            case Repeat(repeated, least, most):
                return self._repeated(repeated, state, least, most)
        assert isinstance(item, tuple), "a facet has no anchors and no back-references"
        start, end = self._after(state), self._after()
        self.moves[start] = self.sets.setdefault(item, len(self.sets)), end
        return end

    def _repeated(self, item: Item, state: int, least: int, most: int | None) -> int:
        for _ in range(least):
            state = self._once(item, state)
        if most is None:
            loop = self._after(state)
            self.jumps[self._once(item, loop)].append(loop)
            return self._after(loop)
        ends = [state]
        for _ in range(most - least):
            ends.append(self._once(item, ends[-1]))
        return self._after(*ends)


def _determinised(loose: _Nondeterministic) -> Automaton:
    letters = _letters(loose.sets)
    read_by = defaultdict(list)
    for index, holders in enumerate(letters):
        for holder in holders:
            read_by[holder].append(index)
    found: list[frozenset[int]] = []
    numbers: dict[frozenset[int], int] = {}

    @cache
    def number(states: frozenset[int]) -> int:
        closure = reachable(states, loose.jumps.__getitem__)
        kept = frozenset(state for state in closure if state in loose.moves or state in loose.ends)
        if kept not in numbers:
            if len(found) >= limits.PATTERN_STATES:
                raise TooIntricateError
            numbers[kept] = len(found)
            found.append(kept)
        return numbers[kept]

    number(frozenset([0]))
    steps = []
    for states in found:
        targets: list[list[int]] = [[] for _ in letters]
        for read, target in (loose.moves[state] for state in states if state in loose.moves):
            for index in read_by[read]:
                targets[index].append(target)
        steps.append([number(frozenset(after)) for after in targets])
    matched = [frozenset(loose.ends[state] for state in states if state in loose.ends) for states in found]
    return Automaton(list(letters.values()), steps, matched)


def _letters(sets: Iterable[Characters]) -> dict[frozenset[int], Letter]:
    """Gives each letter under the numbers of the sets that hold its characters."""
    changes: dict[int, set[int]] = defaultdict(set)
    for number, characters in enumerate(sets):
        for span in characters:
            changes[span.start].add(number)
            changes[span.stop].add(number)
    spans = defaultdict(list)
    matching: frozenset[int] = frozenset()
    for start, stop in pairwise(
        sorted({0, sys.maxunicode + 1, _SURROGATES.start, _SURROGATES.stop, *changes})
    ):
        matching ^= changes[start]
        if start not in _SURROGATES:
            spans[matching].append(range(start, stop))
    return {holders: tuple(found) for holders, found in spans.items()}
