"""The built-ins for strings (SWRL, section 8.4)."""

import math
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rdfreason.values.builtins.numbers import half_up, numbers_of
from rdfreason.values.builtins.shapes import (
    MANY,
    UndecidableError,
    check_length,
    function,
    generator,
    key_in,
    predicate,
    undefined,
    wrong_type,
)
from rdfreason.values.patterns import PatternError, compile_pattern
from rdfreason.values.spaces import FLOATS, ZERO_DURATION, Value, as_float, literal_of, real

MONTHS_AS_TEXT = "urn:rdfreason:monthsAsText"
"""Stands between a built-in that gives months and `stringConcat`, which would write none as "PT0S"."""

_IN_A_REPLACEMENT = re.compile(r"\\([\\$])|\$([0-9]+)")


def text_of(value: Value) -> str:
    """Gives the text of an argument that has to be a string or a URI."""
    return value.key[0] if value.space == "string" else key_in(value, "anyURI")


def string(text: str) -> Value:
    check_length(len(text))
    return Value("string", (text, ""))


def on_text(compute: Callable[..., Any]) -> Callable[..., Any]:
    """Lets a function of Python strings take values, and give one if it gave a string."""

    def lifted(*values: Value) -> Any:
        result = compute(*map(text_of, values))
        return string(result) if isinstance(result, str) else result

    return lifted


def _folded(value: Value, beside: str) -> str | None:
    return text_of(value).casefold() if {value.space, beside} <= {"string", "anyURI"} else None


def _cast(value: Value) -> str:
    """Gives any value as XPath casts it to a string, so that 7.0 and 7e0 both become "7"."""
    if value.space == "list":
        raise wrong_type()
    if value.space not in FLOATS or not math.isfinite(as_float(value)):
        return literal_of(value).lexical
    number = np.float32(as_float(value)) if value.space == "float" else np.float64(as_float(value))
    if number == 0 or 1e-6 <= abs(as_float(value)) < 1e6:
        return np.format_float_positional(number, trim="-")
    return np.format_float_scientific(number, trim="0", exp_digits=1).replace("+", "").upper()


def _substring(text: Value, *bounds: Value) -> Value:
    start, *length = map(half_up, numbers_of(bounds))
    end = start + length[0] if length else math.inf
    return string("".join(c for position, c in enumerate(text_of(text), start=1) if start <= position < end))


def _translate(text: str, old: str, new: str) -> str:
    return text.translate({ord(old[i]): new[i : i + 1] for i in reversed(range(len(old)))})


def _regex(pattern: str, flags: str) -> re.Pattern[str]:
    try:
        return compile_pattern(pattern, xpath=True, flags=flags)
    except PatternError as error:
        raise UndecidableError(f"a regular expression cannot be read: {error}") from None


def _separator(pattern: str, flags: str) -> re.Pattern[str]:
    """Gives the compiled pattern. XPath neither replaces nor splits at one that matches the empty string."""
    if (regex := _regex(pattern, flags)).search(""):
        raise undefined()
    return regex


def _replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    regex = _separator(pattern, flags)
    if "q" in flags:
        return regex.sub(lambda _: replacement, text)
    if not {"\\", "$"}.isdisjoint(_IN_A_REPLACEMENT.sub("", replacement)):
        raise undefined()

    def expanded(match: re.Match[str]) -> str:
        return _IN_A_REPLACEMENT.sub(lambda part: part[1] or _captured(part[2], match), replacement)

    return regex.sub(expanded, text)


def _captured(digits: str, match: re.Match[str]) -> str:
    """Gives the text for the digits after a `$` in a replacement.

    `$12` is the twelfth group if there is one, and otherwise the first group and then a 2. A missing group
    below the tenth is empty.
    """
    groups, number = (match[0], *match.groups("")), 0
    while digits and (longer := 10 * number + int(digits[0])) <= max(9, len(groups) - 1):
        number, digits = longer, digits[1:]
    return (groups[number] if number < len(groups) else "") + digits


def _tokenize(text: str, pattern: str, flags: str = "") -> Iterator[Value]:
    regex = _separator(pattern, flags)
    return map(string, regex.split(text)[:: regex.groups + 1] if text else ())


OF_MONTHS = function(lambda months: string("P0M" if months == ZERO_DURATION else _cast(months)), 1)

BUILTINS = {
    "stringEqualIgnoreCase": replace(
        predicate(on_text(lambda a, b: a.casefold() == b.casefold()), 2), join_key=_folded
    ),
    "contains": predicate(on_text(operator.contains), 2),
    "containsIgnoreCase": predicate(on_text(lambda a, b: b.casefold() in a.casefold()), 2),
    "startsWith": predicate(on_text(str.startswith), 2),
    "endsWith": predicate(on_text(str.endswith), 2),
    "matches": predicate(on_text(lambda text, pattern, flags="": _regex(pattern, flags).search(text)), 2, 3),
    "stringConcat": function(lambda *values: string("".join(map(_cast, values))), 1, MANY),
    "substring": function(_substring, 2, 3),
    "stringLength": function(on_text(lambda text: real(len(text))), 1),
    "normalizeSpace": function(on_text(lambda text: " ".join(re.findall(r"[^ \t\n\r]+", text))), 1),
    "upperCase": function(on_text(str.upper), 1),
    "lowerCase": function(on_text(str.lower), 1),
    "translate": function(on_text(_translate), 3),
    "substringBefore": function(on_text(lambda text, mark: text[: max(text.find(mark), 0)]), 2),
    "substringAfter": function(on_text(lambda text, mark: text.partition(mark)[2] if mark else text), 2),
    "replace": function(on_text(_replace), 3, 4),
    "tokenize": generator(on_text(_tokenize), 2, 3),
}
