"""The SWRL built-ins for comparison, arithmetic and strings, on values.

A test judges all its arguments. A function computes its first argument from the others.
"""

import math
import operator
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from rdfreason import limits
from rdfreason.values.numerals import is_decimal
from rdfreason.values.patterns import compile_pattern
from rdfreason.values.spaces import FLOATS, UNKNOWN, Value, as_float, floating, order, real

SWRLB = "http://www.w3.org/2003/11/swrlb#"


class UndecidableError(Exception):
    """The built-in has an answer for these arguments, but not one that can be given here."""


def is_supported(name: str, arity: int) -> bool:
    entry = _TESTS.get(name.removeprefix(SWRLB)) or _FUNCTIONS.get(name.removeprefix(SWRLB))
    return name.startswith(SWRLB) and entry is not None and entry[0] <= arity <= entry[1]


def is_function(name: str) -> bool:
    return name.removeprefix(SWRLB) in _FUNCTIONS


def holds(name: str, values: Sequence[Value]) -> bool:
    """
    >>> holds(SWRLB + "add", [floating("double", 3.0), real(1), real(2)])
    True
    """
    local = name.removeprefix(SWRLB)
    if local in _TESTS:
        return bool(_apply(_TESTS[local][2], values))
    result = compute(name, values[1:])
    return result is not None and bool(_apply(_equal, (values[0], result)))


def compute(name: str, values: Sequence[Value]) -> Value | None:
    """None where the function is undefined, as for a division by zero or the sum of two strings."""
    return _apply(_FUNCTIONS[name.removeprefix(SWRLB)][2], values)


def _apply(function: Callable[..., Any], values: Sequence[Value]) -> Any:
    if any(value.space == UNKNOWN for value in values):
        raise UndecidableError("a literal is ill-typed or of an unknown datatype")
    try:
        return function(*values)
    except (TypeError, ValueError, ArithmeticError):
        return None


def _promoted(values: Sequence[Value]) -> tuple[str, list[Any]]:
    """The widest numeric type among the values, and the values in it."""
    spaces = {value.space for value in values}
    if not spaces <= {"real", *FLOATS}:
        raise TypeError
    if spaces == {"real"}:
        return "real", [value.key for value in values]
    widest = "double" if "double" in spaces else "float"
    return widest, [as_float(_nearest(widest, v.key) if v.space == "real" else v) for v in values]


def _nearest(space: str, number: Any) -> Value:
    try:
        return floating(space, float(number))
    except OverflowError:
        return floating(space, math.inf if number > 0 else -math.inf)


def _compare(left: Value, right: Value) -> int | None:
    if {left.space, right.space} <= {"real", *FLOATS}:
        a, b = _promoted((left, right))[1]
    elif left.space == right.space and left.space in ("string", "boolean", "anyURI"):
        a, b = left.key, right.key
    else:
        return order(left, right)
    return -1 if a < b else 1 if a > b else 0 if a == b else None


def _equal(left: Value, right: Value) -> bool:
    return _compare(left, right) == 0 or (left == right and left.space not in FLOATS)


def _ordered(*signs: int) -> Callable[[Value, Value], bool]:
    return lambda left, right: _compare(left, right) in signs


def _arithmetic(function: Callable[..., Any]) -> Callable[..., Value]:
    def lifted(*values: Value) -> Value:
        space, numbers = _promoted(values)
        result = function(*numbers)
        if space != "real" or isinstance(result, float):
            return floating("double" if space == "real" else space, float(result))
        _check_length(max(result.numerator.bit_length(), result.denominator.bit_length()))
        # A quotient such as 1/3 has no decimal; eighteen places are what XPath asks for at least.
        return real(result if is_decimal(result) else round(result, 18))

    return lifted


def _check_length(length: float) -> None:
    if length > limits.COMPUTED_LENGTH:
        raise UndecidableError(f"a computed value is longer than the limit of {limits.COMPUTED_LENGTH:,}")


def _divide(a: Any, b: Any) -> Any:
    if isinstance(a, float):
        return a / b if b else a * math.copysign(math.inf, b)
    return Fraction(a) / b


def _modulo(a: Any, b: Any) -> Any:
    if isinstance(a, float):
        return math.fmod(a, b) if b and math.isfinite(a) else math.nan
    return a - b * math.trunc(_divide(a, b))


def _half_up(number: Any) -> int:
    return math.floor(Fraction(number) + Fraction(1, 2))


def _rounded(rounding: Callable[[Any], int], number: Any) -> Any:
    """A float keeps its sign at zero, and stays as it is if it is not finite."""
    if not isinstance(number, float):
        return rounding(number)
    return math.copysign(rounding(number), number) if math.isfinite(number) else number


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, float) or exponent.denominator != 1:
        return math.pow(base, exponent)
    _check_length(abs(exponent) * (max(abs(base.numerator), base.denominator).bit_length() - 1))
    return Fraction(base) ** exponent


def _text(value: Value) -> str:
    if value.space not in ("string", "anyURI"):
        raise TypeError
    return value.key[0] if value.space == "string" else value.key


def _string(text: str) -> Value:
    _check_length(len(text))
    return Value("string", (text, ""))


def _textual(function: Callable[..., Any]) -> Callable[..., Any]:
    def lifted(*values: Value) -> Any:
        result = function(*map(_text, values))
        return _string(result) if isinstance(result, str) else result

    return lifted


def _substring(text: Value, *bounds: Value) -> Value:
    start, *length = (_rounded(_half_up, number) for number in _promoted(bounds)[1])
    end = start + length[0] if length else math.inf
    return _string("".join(c for position, c in enumerate(_text(text), start=1) if start <= position < end))


def _regex(pattern: str, flags: str) -> re.Pattern[str]:
    if compiled := compile_pattern(pattern, anchors=True, flags=flags):
        return compiled
    raise UndecidableError("a regular expression is not supported")


def _replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    def expand(match: re.Match[str]) -> str:
        groups = dict(enumerate((match[0], *match.groups(""))))
        return re.sub(r"\\(.)|\$(\d)", lambda part: part[1] or groups.get(int(part[2]), ""), replacement)

    regex = _regex(pattern, flags)
    if regex.search(""):
        raise ValueError("XPath leaves it undefined what to replace if the pattern matches the empty string")
    return regex.sub(expand, text)


def _translate(text: str, old: str, new: str) -> str:
    return text.translate({ord(old[i]): new[i : i + 1] for i in reversed(range(len(old)))})


def _not(value: Value) -> Value | None:
    return Value("boolean", not value.key) if value.space == "boolean" else None


_Entry = tuple[int, float, Callable[..., Any]]  # fewest and most arguments, and what it does

_TESTS: dict[str, _Entry] = {
    "equal": (2, 2, _equal),
    "notEqual": (2, 2, lambda a, b: not _equal(a, b)),
    "lessThan": (2, 2, _ordered(-1)),
    "lessThanOrEqual": (2, 2, _ordered(-1, 0)),
    "greaterThan": (2, 2, _ordered(1)),
    "greaterThanOrEqual": (2, 2, _ordered(0, 1)),
    "stringEqualIgnoreCase": (2, 2, _textual(lambda a, b: a.casefold() == b.casefold())),
    "contains": (2, 2, _textual(operator.contains)),
    "containsIgnoreCase": (2, 2, _textual(lambda a, b: b.casefold() in a.casefold())),
    "startsWith": (2, 2, _textual(str.startswith)),
    "endsWith": (2, 2, _textual(str.endswith)),
    "matches": (2, 3, _textual(lambda text, pattern, flags="": _regex(pattern, flags).search(text))),
}

_FUNCTIONS: dict[str, _Entry] = {
    "add": (2, math.inf, _arithmetic(lambda *numbers: reduce(operator.add, numbers))),
    "multiply": (2, math.inf, _arithmetic(lambda *numbers: math.prod(numbers))),
    "subtract": (3, 3, _arithmetic(operator.sub)),
    "divide": (3, 3, _arithmetic(_divide)),
    "integerDivide": (3, 3, lambda *values: real(math.trunc(_divide(*_promoted(values)[1])))),
    "mod": (3, 3, _arithmetic(_modulo)),
    "pow": (3, 3, _arithmetic(_power)),
    "unaryPlus": (2, 2, _arithmetic(operator.pos)),
    "unaryMinus": (2, 2, _arithmetic(operator.neg)),
    "abs": (2, 2, _arithmetic(abs)),
    "ceiling": (2, 2, _arithmetic(partial(_rounded, math.ceil))),
    "floor": (2, 2, _arithmetic(partial(_rounded, math.floor))),
    "round": (2, 2, _arithmetic(partial(_rounded, _half_up))),
    "roundHalfToEven": (2, 3, _arithmetic(lambda x, places=0: round(x, max(-999, min(int(places), 999))))),
    "sin": (2, 2, _arithmetic(math.sin)),
    "cos": (2, 2, _arithmetic(math.cos)),
    "tan": (2, 2, _arithmetic(math.tan)),
    "booleanNot": (2, 2, _not),
    "stringConcat": (2, math.inf, _textual(lambda *texts: "".join(texts))),
    "substring": (3, 4, _substring),
    "stringLength": (2, 2, _textual(lambda text: real(len(text)))),
    "normalizeSpace": (2, 2, _textual(lambda text: " ".join(re.findall(r"[^ \t\n\r]+", text)))),
    "upperCase": (2, 2, _textual(str.upper)),
    "lowerCase": (2, 2, _textual(str.lower)),
    "translate": (4, 4, _textual(_translate)),
    "substringBefore": (3, 3, _textual(lambda text, mark: text[: max(text.find(mark), 0)])),
    "substringAfter": (3, 3, _textual(lambda text, mark: text.partition(mark)[2] if mark else text)),
    "replace": (4, 5, _textual(_replace)),
}
