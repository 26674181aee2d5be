"""The built-ins for comparisons and for truth values (SWRL, sections 8.1 and 8.3)."""

from collections.abc import Sequence

from rdfreason.values.builtins.equality import are_comparable, are_equal, compare, equality_key
from rdfreason.values.builtins.shapes import (
    Builtin,
    NoAnswerError,
    equation,
    function,
    key_in,
    predicate,
    wrong_type,
)
from rdfreason.values.spaces import FLOATS, Value


def _equal(values: Sequence[Value]) -> bool:
    if not are_comparable(*values):
        raise wrong_type()
    return are_equal(*values)


def _known_side(_: int, sides: Sequence[Value | None]) -> list[Value]:
    return [side for side in sides if side is not None]


def _ordered(*signs: int) -> Builtin:
    def judge(left: Value, right: Value) -> bool:
        if not are_comparable(left, right):
            raise wrong_type()
        sign = 0 if are_equal(left, right) else compare(left, right)
        if sign is None and FLOATS.keys().isdisjoint((left.space, right.space)):
            raise NoAnswerError("finds no order between these arguments")
        return sign in signs

    return predicate(judge, 2)


def _not(truth: Value) -> Value:
    return Value("boolean", not key_in(truth, "boolean"))


BUILTINS = {
    "equal": Builtin(
        2, 2, _equal, can_solve=lambda unknown: len(unknown) == 1, solve=_known_side, join_key=equality_key
    ),
    "notEqual": predicate(lambda left, right: not are_equal(left, right), 2),
    "lessThan": _ordered(-1),
    "lessThanOrEqual": _ordered(-1, 0),
    "greaterThan": _ordered(1),
    "greaterThanOrEqual": _ordered(0, 1),
    "booleanNot": equation(function(_not, 1), lambda _, values: _not(values[0])),
}
