"""Ordered binary decision diagrams (§4.2). The one module that speaks to `dd`."""

import importlib
import os
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from rdfreason.progress import held_up

Function = Any
"""A Boolean function of numbered variables, with the operators &, | and ~."""

Cube = tuple[tuple[int, bool], ...]
_Cover = tuple[list[Cube], Function]

_CUDD_MEMORY = 2**30
_CUDD_FIRST_CACHE = 2**14
"""CUDD grows its cache as needed. Clearing one of the default size takes longer than most diagrams do."""

_SLOWER = (
    "the BDD library CUDD is not in use, and the slower one in Python holds this run up; CUDD comes with the "
    "package dd on Linux for x86-64, up to Python 3.13"
)


class TooLargeError(Exception):
    """A diagram or a cover outgrew its budget."""


def _new_manager() -> Any:
    # CUDD comes in wheels for some platforms only. The variable lets tests take the other path.
    if os.environ.get("RDFREASON_BDD") != "autoref":
        with suppress(ImportError):
            cudd = importlib.import_module("dd.cudd")
            return cudd.BDD(memory_estimate=_memory_estimate(), initial_cache_size=_CUDD_FIRST_CACHE)
    return importlib.import_module("dd.autoref").BDD()


def _memory_estimate() -> int:
    """Gives the bytes by which CUDD sizes its caches. dd refuses a figure that is not below the machine's
    memory."""
    try:
        return min(_CUDD_MEMORY, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 4)
    except (AttributeError, ValueError):  # the platform does not say, so dd does not check
        return _CUDD_MEMORY


class Diagrams:
    """Makes diagrams over numbered variables. Variable 0 is at the top, and the order never changes."""

    def __init__(self) -> None:
        self._manager = _new_manager()
        self._manager.configure(reordering=False)
        self._variables: list[Function] = []
        self.true, self.false = self._manager.true, self._manager.false
        self._is_slow, self._since = "cudd" not in type(self._manager).__module__, time.perf_counter()

    def variable(self, level: int) -> Function:
        while len(self._variables) <= level:
            name = f"v{len(self._variables)}"
            self._manager.declare(name)
            self._variables.append(self._manager.var(name))
        return self._variables[level]

    def clause(self, literals: Iterable[tuple[int, bool]]) -> Function:
        result, self._since = self.false, time.perf_counter()  # All work on diagrams starts with a clause.
        for level, sign in sorted(literals, reverse=True):
            result |= self.variable(level) if sign else ~self.variable(level)
        return result

    def exists(self, levels: Iterable[int], function: Function) -> Function:
        return self._manager.exist([f"v{level}" for level in levels], function)

    def renamed(self, levels: Mapping[int, int], function: Function) -> Function:
        substitution = {f"v{old}": self.variable(new) for old, new in levels.items()}
        return self._manager.let(substitution, function) if substitution else function

    def support(self, function: Function) -> list[int]:
        return [int(name[1:]) for name in function.support]

    def size(self, function: Function) -> int:
        self._note_time()
        return function.dag_size

    def branches(self, function: Function) -> tuple[int, Function, Function]:
        """Gives λ(n), low(n) and high(n). dd's own `low` and `high` ignore a complemented edge."""
        low, high = function.low, function.high
        return (function.level, ~low, ~high) if function.negated else (function.level, low, high)

    def cover(self, function: Function, most: float) -> list[Cube]:
        """Gives an irredundant sum of prime implicants, by Minato and Morreale's method."""
        try:
            return self._between(function, function, most, {})[0]
        finally:
            self._note_time()

    def _note_time(self) -> None:
        if self._is_slow:
            since, self._since = self._since, time.perf_counter()
            held_up(self._since - since, _SLOWER)

    def _between(
        self, lower: Function, upper: Function, most: float, solved: dict[tuple[Function, Function], _Cover]
    ) -> _Cover:
        # Not a closure: that would be a reference cycle, and dd wants every node gone before its manager.
        if lower == self.false:
            return [], self.false
        if upper == self.true:
            return [()], self.true
        if (lower, upper) not in solved:
            level = min(lower.level, upper.level)
            (lower0, lower1), (upper0, upper1) = (
                self.branches(bound)[1:] if bound.level == level else (bound, bound)
                for bound in (lower, upper)
            )
            cubes0, covered0 = self._between(lower0 & ~upper1, upper0, most, solved)
            cubes1, covered1 = self._between(lower1 & ~upper0, upper1, most, solved)
            rest = (lower0 & ~covered0) | (lower1 & ~covered1)
            shared, covered = self._between(rest, upper0 & upper1, most, solved)
            if len(cubes0) + len(cubes1) + len(shared) > most:
                raise TooLargeError
            cubes = [((level, False), *cube) for cube in cubes0]
            cubes += [((level, True), *cube) for cube in cubes1]
            variable = self.variable(level)
            solved[lower, upper] = cubes + shared, (~variable & covered0) | (variable & covered1) | covered
        return solved[lower, upper]
