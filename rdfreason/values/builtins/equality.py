"""Equality and order as XPath has them, where 1 equals 1e0 although they are two values."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

from rdfreason.values.numerals import Number
from rdfreason.values.spaces import FLOATS, Value, as_float, floating, order
from rdfreason.values.times import MOMENTS, duration_key

NUMERIC = frozenset(["real", *FLOATS])


def promoted(numbers: Sequence[Value]) -> tuple[str, list[Any]]:
    """Gives the widest space among some numbers, and the Python numbers that they are in it."""
    spaces = {number.space for number in numbers}
    if spaces == {"real"}:
        return "real", [number.key for number in numbers]
    widest = "double" if "double" in spaces else "float"
    return widest, [as_float(_nearest(widest, n.key) if n.space == "real" else n) for n in numbers]


def are_comparable(left: Value, right: Value) -> bool:
    spaces = {left.space, right.space}
    return len(spaces) == 1 or spaces <= NUMERIC or spaces == {"string", "anyURI"}


def compare(left: Value, right: Value) -> int | None:
    """Gives -1, 0 or 1 as `left` is below, level with or above `right`, and None if they have no order."""
    if {left.space, right.space} <= NUMERIC:
        a, b = promoted((left, right))[1]
    elif {left.space, right.space} <= {"string", "anyURI"}:
        (a, language), (b, other) = (v.key if v.space == "string" else (v.key, "") for v in (left, right))
        if language != other:
            return None
    elif left.space == right.space == "boolean":
        a, b = left.key, right.key
    else:
        return order(left, right)
    return -1 if a < b else 1 if a > b else 0 if a == b else None


def are_equal(left: Value, right: Value) -> bool:
    return compare(left, right) == 0 or (left == right and left.space not in FLOATS)


def equality_key(value: Value, beside: str) -> Hashable:
    """Gives a key that the value shares with each value of the space `beside` that it equals."""
    if not are_comparable(value, other := Value(beside, 0)):
        return None
    if value.space in NUMERIC:
        return promoted((value, other))[1][0]
    if value.space == "duration":
        return duration_key(value.key)
    return value.key[0] if value.space == "string" or value.space in MOMENTS else value.key


def _nearest(space: str, number: Number) -> Value:
    try:
        return floating(space, float(number))
    except OverflowError:
        return floating(space, math.inf if number > 0 else -math.inf)
