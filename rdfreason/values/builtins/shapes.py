"""The shapes that a built-in can have, each of which says which unknown arguments it can find.

Each takes a Python function, and `fewest_inputs` and `most_inputs` count the arguments of that function.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

from rdfreason import limits
from rdfreason.values.builtins.equality import are_comparable, are_equal
from rdfreason.values.spaces import Value

MANY = math.inf

Solver = Callable[[int, Sequence[Any]], Iterable[Value]]
"""Gives the values for one place, from the arguments with None for each unknown one."""


class NoAnswerError(Exception):
    """The built-in does not hold, for a reason that its user would want to hear of."""


class _WrongTypeError(NoAnswerError):
    """An argument is of a type that the built-in does not take."""


class UndecidableError(Exception):
    """The built-in has an answer for these arguments, but not one that can be given here."""


@dataclass(frozen=True)
class Builtin:
    """What one built-in can test and find. `fewest` and `most` count its arguments, with any result."""

    fewest: int
    most: float
    holds: Callable[[Sequence[Value]], bool]
    can_solve: Callable[[Set[int]], bool] = lambda unknown: False
    solve: Solver = lambda place, values: ()
    gives_list: bool = False
    duration_type: str | None = None
    """The datatype of its first argument, if that is a duration. The value alone does not tell it."""
    join_key: Callable[[Value, str], Hashable] | None = None
    """For a test of equality, gives a value's key beside the values of a space, or None if it takes no such
    pair. Two values that pass the test must have one key."""


def predicate(judge: Callable[..., object], fewest_inputs: int, most_inputs: float | None = None) -> Builtin:
    """Gives a built-in that only tests its arguments, as `startsWith(text, start)` does."""
    return Builtin(fewest_inputs, most_inputs or fewest_inputs, lambda values: bool(judge(*values)))


def generator(
    results: Callable[..., Iterable[Value]], fewest_inputs: int, most_inputs: float | None = None
) -> Builtin:
    """Gives a built-in that finds any number of first arguments, as `tokenize(word, text, " ")` does."""
    return Builtin(
        fewest_inputs + 1,
        (most_inputs or fewest_inputs) + 1,
        holds=lambda values: _is_among(values[0], list(results(*values[1:]))),
        can_solve=lambda unknown: unknown == {0},
        solve=lambda _, values: results(*values[1:]),
    )


def _is_among(given: Value, results: Sequence[Value]) -> bool:
    """Says whether a result equals the given value. Raises `NoAnswerError` if none is even of its type."""
    if results and not any(are_comparable(given, result) for result in results):
        raise wrong_type()
    return any(are_equal(given, result) for result in results)


def function(compute: Callable[..., Value], fewest_inputs: int, most_inputs: float | None = None) -> Builtin:
    """Gives a built-in that computes its first argument, as `upperCase(loud, text)` does."""
    return generator(lambda *inputs: [compute(*inputs)], fewest_inputs, most_inputs)


def equation(forward: Builtin, inverse: Callable[[int, Sequence[Any]], Value]) -> Builtin:
    """Gives a function that can also find any one of its inputs, as `add(12, 9, rest)` does."""
    return Builtin(
        forward.fewest,
        forward.most,
        forward.holds,
        can_solve=lambda unknown: len(unknown) == 1,
        solve=lambda place, values: [inverse(place, values)] if place else forward.solve(0, values),
    )


def composite(
    build: Callable[..., Value],
    parts: Callable[[Value], Sequence[Value]],
    fewest_inputs: int,
    most_inputs: float,
) -> Builtin:
    """Gives a built-in that builds its first argument or takes it apart, as `date(day, 2020, 2, 29)` does."""

    def solve(place: int, values: Sequence[Any]) -> list[Value]:
        if not place:
            return [build(*values[1:])]
        found = parts(values[0])
        given = [(part, own) for part, own in zip(values[1:], found, strict=False) if part is not None]
        if any(own.space == "real" and not are_comparable(part, own) for part, own in given):
            raise wrong_type()
        return [found[place - 1]] if all(are_equal(part, own) for part, own in given) else []

    def holds(values: Sequence[Value]) -> bool:
        if all(map(are_equal, parts(values[0]), values[1:])):
            return True
        try:
            return build(*values[1:]) == values[0]
        except _WrongTypeError:
            raise
        except NoAnswerError:
            return False

    return Builtin(
        fewest_inputs + 1,
        most_inputs + 1,
        holds,
        can_solve=lambda unknown: unknown == {0} or 0 not in unknown,
        solve=solve,
    )


def giving_a_list(builtin: Builtin) -> Builtin:
    return replace(builtin, gives_list=True)


def key_in(value: Value, *spaces: str) -> Any:
    """Gives the key of an argument that has to be in one of these spaces."""
    if value.space not in spaces:
        raise wrong_type()
    return value.key


def wrong_type() -> NoAnswerError:
    return _WrongTypeError("does not take arguments of these types")


def undefined() -> NoAnswerError:
    return NoAnswerError("has no result for these arguments")


def check_length(length: float) -> None:
    if length > limits.COMPUTED_LENGTH:
        raise UndecidableError(f"a computed value is longer than the limit of {limits.COMPUTED_LENGTH:,}")
