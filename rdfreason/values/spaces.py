"""From literals to values and back. Two literals mean the same exactly if their values are equal."""

import base64
import math
import re
import struct
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple
from xml.etree import ElementTree

from rdfreason.model.concepts import Literal

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
OWL = "http://www.w3.org/2002/07/owl#"

Number = int | Fraction


class Value(NamedTuple):
    """A point in one of the pairwise disjoint value spaces.

    | space                  | key                                                       |
    | ---------------------- | --------------------------------------------------------- |
    | real                   | the number                                                |
    | irrational             | a rational close by; no literal has such a value          |
    | float, double          | its rank among all floats, so that -0 and +0 differ; None |
    | string                 | (text, language)                                          |
    | dateTime, date, time … | (seconds on the time line, timezone in minutes or None)   |
    | duration               | (months, seconds)                                         |
    | unknown                | the literal: ill-typed, or of a datatype not listed here  |
    """

    space: str
    key: Any


UNKNOWN = "unknown"
FLOATS = {"float": ("f", "I", 31), "double": ("d", "Q", 63)}

INTEGER_BOUNDS: dict[str, tuple[int | None, int | None]] = {
    "integer": (None, None),
    "nonNegativeInteger": (0, None),
    "positiveInteger": (1, None),
    "nonPositiveInteger": (None, 0),
    "negativeInteger": (None, -1),
}
for _name, _bits in (("byte", 8), ("short", 16), ("int", 32), ("long", 64)):
    INTEGER_BOUNDS[_name] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    INTEGER_BOUNDS["unsigned" + _name.title()] = (0, 2**_bits - 1)

STRING_PATTERNS = {
    "string": r"(?s).*",
    "normalizedString": r"[^\t\n\r]*",
    "token": r"([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    "NMTOKEN": r"[\w.:·-]+",
    "Name": r"([^\W\d]|:)[\w.:·-]*",
    "NCName": r"[^\W\d][\w.·-]*",
    "language": r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
}

_YEAR, _MONTH, _DAY = r"(?P<year>-?\d{4,9})", r"(?P<month>\d\d)", r"(?P<day>\d\d)"
_CLOCK = r"(?P<hour>\d\d):(?P<minute>[0-5]\d):(?P<second>[0-5]\d(\.\d+)?)"
MOMENTS = {
    space: re.compile(pattern + r"(?P<zone>Z|[+-](0\d|1[0-3]):[0-5]\d|[+-]14:00)?", re.ASCII)
    for space, pattern in {
        "dateTime": f"{_YEAR}-{_MONTH}-{_DAY}T{_CLOCK}",
        "date": f"{_YEAR}-{_MONTH}-{_DAY}",
        "time": _CLOCK,
        "gYear": _YEAR,
        "gYearMonth": f"{_YEAR}-{_MONTH}",
    }.items()
}
_DURATION = re.compile(
    r"(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?"
)
_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)"
_DAYS_IN_400_YEARS = 146_097


def value_of(literal: Literal) -> Value:
    """
    >>> value_of(Literal("07", XSD + "int")) == value_of(Literal("7.0", XSD + "decimal"))
    True
    >>> value_of(Literal("seven", XSD + "int")).space
    'unknown'
    """
    if literal.language or literal.datatype == XSD + "string":
        return Value("string", (literal.lexical, literal.language.lower()))
    try:
        return _READERS[literal.datatype](literal.lexical)
    except (KeyError, ValueError, ZeroDivisionError, ElementTree.ParseError):
        return Value(UNKNOWN, literal)


def is_known_datatype(name: str) -> bool:
    return name in _READERS or name in (OWL + "real", RDF + "langString")


def literal_of(value: Value) -> Literal:
    """A literal for a value that a rule computed or that a data range singles out."""
    space, key = value
    match space:
        case "real" if key.denominator == 1:
            return Literal(str(key), XSD + "integer")
        case "real" if is_decimal(key):
            return Literal(_decimal_text(key), XSD + "decimal")
        case "real":
            return Literal(str(key), OWL + "rational")
        case "float" | "double":
            text = repr(as_float(value)).replace("inf", "INF").replace("nan", "NaN")
            return Literal(text, XSD + space)
        case "string":
            return Literal(key[0], RDF + "langString" if key[1] else XSD + "string", key[1])
        case "boolean":
            return Literal(str(key).lower(), XSD + "boolean")
        case "dateTime":
            return Literal(_date_time_text(*key), XSD + "dateTime")
        case "anyURI":
            return Literal(key, XSD + "anyURI")
    raise ValueError(f"no literal for {value}")


def real(number: Number) -> Value:
    return Value("real", int(number) if number.denominator == 1 else number)


def floating(space: str, number: float) -> Value:
    if math.isnan(number):
        return Value(space, None)
    float_code, int_code, sign_bit = FLOATS[space]
    try:
        packed = struct.pack("<" + float_code, abs(number))
    except OverflowError:
        packed = struct.pack("<" + float_code, math.inf)
    (rank,) = struct.unpack("<" + int_code, packed)
    return Value(space, -rank - 1 if math.copysign(1, number) < 0 else rank)


def as_float(value: Value) -> float:
    if value.key is None:
        return math.nan
    float_code, int_code, sign_bit = FLOATS[value.space]
    bits = value.key if value.key >= 0 else (-value.key - 1) | 1 << sign_bit
    return struct.unpack("<" + float_code, struct.pack("<" + int_code, bits))[0]


def is_decimal(number: Number) -> bool:
    return pow(10, number.denominator.bit_length(), number.denominator) == 0


def order(left: Value, right: Value) -> int | None:
    """-1, 0 or 1 as `left` is below, level with or above `right`, and None if they have no order."""
    a, b = left.key, right.key
    if {left.space, right.space} <= {"real", "irrational"}:
        return (a > b) - (a < b)
    if left.space != right.space:
        return None
    if left.space in FLOATS:
        a, b = as_float(left), as_float(right)
        return None if math.isnan(a) or math.isnan(b) else (a > b) - (a < b)
    if left.space in MOMENTS:
        # Without a timezone, a moment may lie fourteen hours to either side.
        if (a[1] is None) != (b[1] is None) and abs(a[0] - b[0]) <= 14 * 3600:
            return None
        return (a[0] > b[0]) - (a[0] < b[0])
    if left.space == "duration":
        signs = {(x > y) - (x < y) for x, y in zip(a, b, strict=True)} - {0}
        return None if len(signs) == 2 else sum(signs)
    return None


def _checked(pattern: str | re.Pattern[str], text: str) -> re.Match[str]:
    if match := re.fullmatch(pattern, text):
        return match
    raise ValueError(text)


def _integer(low: int | None, high: int | None) -> Callable[[str], Value]:
    def read(text: str) -> Value:
        number = int(_checked(r"[+-]?[0-9]+", text.strip())[0])
        if (low is not None and number < low) or (high is not None and number > high):
            raise ValueError(text)
        return Value("real", number)

    return read


def _floating(space: str) -> Callable[[str], Value]:
    pattern = _DECIMAL + r"([eE][+-]?[0-9]+)?|[+-]?INF|NaN"
    return lambda text: floating(space, float(_checked(pattern, text.strip())[0]))


def _string(pattern: str) -> Callable[[str], Value]:
    return lambda text: Value("string", (_checked(pattern, text)[0], ""))


def _moment(space: str, zoned: bool = False) -> Callable[[str], Value]:
    def read(text: str) -> Value:
        field = {"year": "1", "month": "1", "day": "1", "hour": "0", "minute": "0", "second": "0"}
        field |= _checked(MOMENTS[space], text.strip()).groupdict()
        cycles, year = divmod(int(field["year"]) - 1, 400)
        day = date(year + 1, int(field["month"]), int(field["day"])).toordinal()
        clock = int(field["hour"]) * 3600 + int(field["minute"]) * 60 + Fraction(field["second"])
        if clock > 86400 or (zoned and not field["zone"]):
            raise ValueError(text)
        seconds = (day + cycles * _DAYS_IN_400_YEARS) * 86400 + (clock % 86400 if space == "time" else clock)
        zone = _minutes(field["zone"]) if field["zone"] else None
        return Value(space, (real(seconds - 60 * (zone or 0)).key, zone))

    return read


def _minutes(zone: str) -> int:
    return 0 if zone == "Z" else int(zone[0] + "1") * (int(zone[1:3]) * 60 + int(zone[4:]))


def _duration(text: str) -> Value:
    minus, *fields = _checked(_DURATION, text.strip()).groups("0")
    years, months, days, hours, minutes, seconds = (Fraction(minus + field) for field in fields)
    return Value("duration", (years * 12 + months, ((days * 24 + hours) * 60 + minutes) * 60 + seconds))


def _plain_literal(text: str) -> Value:
    words, language = text.rsplit("@", 1)
    return Value("string", (words, language.lower()))


def _decimal_text(number: Number) -> str:
    places = number.denominator.bit_length()
    digits = Decimal(int(number * 10**places)).as_tuple()
    return format(Decimal((digits.sign, digits.digits, -places)), "f").rstrip("0").rstrip(".")


def _date_time_text(instant: Number, zone: int | None) -> str:
    days, clock = divmod(instant + 60 * (zone or 0), 86400)
    cycles, ordinal = divmod(int(days) - 1, _DAYS_IN_400_YEARS)
    day = date.fromordinal(ordinal + 1)
    year = day.year + 400 * cycles
    minutes, second = divmod(clock, 60)
    text = f"{'-' * (year < 0)}{abs(year):04}-{day.month:02}-{day.day:02}"
    text += f"T{int(minutes) // 60:02}:{int(minutes) % 60:02}:{'0' * (second < 10)}{_decimal_text(second)}"
    return (
        text if zone is None else f"{text}{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"
    )


_READERS: dict[str, Callable[[str], Value]] = {
    **{XSD + name: _integer(*bounds) for name, bounds in INTEGER_BOUNDS.items()},
    **{XSD + name: _string(pattern) for name, pattern in STRING_PATTERNS.items()},
    **{XSD + space: _floating(space) for space in FLOATS},
    **{XSD + space: _moment(space) for space in MOMENTS},
    **dict.fromkeys((XSD + "duration", XSD + "dayTimeDuration", XSD + "yearMonthDuration"), _duration),
    XSD + "dateTimeStamp": _moment("dateTime", zoned=True),
    XSD + "decimal": lambda text: real(Fraction(_checked(_DECIMAL, text.strip())[0])),
    OWL + "rational": lambda text: real(Fraction(_checked(r"[+-]?[0-9]+/[0-9]+", text.strip())[0])),
    XSD + "boolean": lambda text: Value("boolean", _checked("true|false|[01]", text.strip())[0] in "true1"),
    XSD + "hexBinary": lambda text: Value("hexBinary", bytes.fromhex(text)),
    XSD + "base64Binary": lambda text: Value(
        "base64Binary", base64.b64decode("".join(text.split()), None, True)
    ),
    XSD + "anyURI": lambda text: Value("anyURI", text),
    RDF + "PlainLiteral": _plain_literal,
    RDF + "XMLLiteral": lambda text: Value("XMLLiteral", ElementTree.canonicalize(f"<x>{text}</x>")),
}
