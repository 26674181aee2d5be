"""The built-ins for arithmetic (SWRL, section 8.2)."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from rdfreason.values.builtins.equality import NUMERIC, promoted
from rdfreason.values.builtins.shapes import MANY, check_length, equation, function, undefined, wrong_type
from rdfreason.values.numerals import Number, is_decimal
from rdfreason.values.spaces import Value, floating, real
from rdfreason.values.storable import PLACES

_DIGITS = 18
"""XPath asks for at least so many in a decimal."""


def numbers_of(values: Sequence[Value]) -> list[Any]:
    """Gives the Python numbers of arguments that have to be numeric, all as floats if one is."""
    if not {value.space for value in values} <= NUMERIC:
        raise wrong_type()
    return promoted(values)[1]


def as_decimal(number: Number) -> Number:
    """Gives a quotient such as 1/3 rounded to eighteen places, or to eighteen significant digits."""
    if is_decimal(number):
        return number
    places = _DIGITS
    while abs(number) * 10**places < 10 ** (_DIGITS - 1):
        places += 1
    # A store gets it rounded again, which would go the wrong way from a tie that the quotient does not have.
    while (round(Fraction(number), places) * 10**PLACES).denominator == 2:
        places += 1
    return round(Fraction(number), places)


def half_up(number: Any) -> Any:
    return _rounded(lambda finite: math.floor(Fraction(finite) + Fraction(1, 2)), number)


def on_numbers(compute: Callable[..., Any]) -> Callable[..., Value]:
    """Lets a function of Python numbers take values, and give one in the widest space among them."""

    def lifted(*values: Value) -> Value:
        inputs = numbers_of(values)
        try:
            result = compute(*inputs)
        except (ArithmeticError, ValueError):
            raise undefined() from None
        if isinstance(result, float):
            space = promoted(values)[0]
            return floating("double" if space == "real" else space, result)
        check_length(max(result.numerator.bit_length(), result.denominator.bit_length()))
        has_fractions = any(not isinstance(number, float) and not is_decimal(number) for number in inputs)
        return real(result if has_fractions else as_decimal(result))

    return lifted


def _as_doubles(compute: Callable[..., Any], *numbers: Any) -> float:
    """Gives INF and NaN where Python's `math` raises an error."""
    with np.errstate(all="ignore"):
        return float(compute(*map(float, numbers)))


def _divide(a: Any, b: Any) -> Any:
    return _as_doubles(np.divide, a, b) if isinstance(a, float) else Fraction(a) / b


def _modulo(a: Any, b: Any) -> Any:
    return _as_doubles(np.fmod, a, b) if isinstance(a, float) else a - b * math.trunc(_divide(a, b))


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, float) or exponent.denominator != 1:
        return _as_doubles(np.power, base, exponent)
    check_length(abs(exponent) * (max(abs(base.numerator), base.denominator).bit_length() - 1))
    return Fraction(base) ** exponent


def _rounded(rounding: Callable[[Any], int], number: Any) -> Any:
    """Gives the rounded number. A float keeps its sign at zero, and stays as it is if it is not finite."""
    if not isinstance(number, float):
        return rounding(number)
    return math.copysign(rounding(number), number) if math.isfinite(number) else number


def _half_to_even(number: Any, places: Any = 0) -> Any:
    return round(number, max(-999, min(int(places), 999)))


_add = on_numbers(lambda *numbers: reduce(operator.add, numbers))
_subtract = on_numbers(lambda *numbers: reduce(operator.sub, numbers))
_plus, _minus = on_numbers(operator.pos), on_numbers(operator.neg)


def _missing_summand(_: int, values: Sequence[Any]) -> Value:
    return _subtract(*filter(None, values))


def _missing_operand(place: int, values: Sequence[Any]) -> Value:
    difference, minuend, subtrahend = values
    return _add(difference, subtrahend) if place == 1 else _subtract(minuend, difference)


BUILTINS = {
    "add": equation(function(_add, 1, MANY), _missing_summand),
    "subtract": equation(function(_subtract, 2), _missing_operand),
    "multiply": function(on_numbers(lambda *numbers: math.prod(numbers)), 1, MANY),
    "divide": function(on_numbers(_divide), 2),
    "integerDivide": function(on_numbers(lambda a, b: math.trunc(_divide(a, b))), 2),
    "mod": function(on_numbers(_modulo), 2),
    "pow": function(on_numbers(_power), 2),
    "unaryPlus": equation(function(_plus, 1), lambda _, values: _plus(values[0])),
    "unaryMinus": equation(function(_minus, 1), lambda _, values: _minus(values[0])),
    "abs": function(on_numbers(abs), 1),
    "ceiling": function(on_numbers(partial(_rounded, math.ceil)), 1),
    "floor": function(on_numbers(partial(_rounded, math.floor)), 1),
    "round": function(on_numbers(half_up), 1),
    "roundHalfToEven": function(on_numbers(_half_to_even), 1, 2),
    "sin": function(on_numbers(partial(_as_doubles, np.sin)), 1),
    "cos": function(on_numbers(partial(_as_doubles, np.cos)), 1),
    "tan": function(on_numbers(partial(_as_doubles, np.tan)), 1),
}
