"""Dates, times and durations: their lexical forms and their order, as in XML Schema 1.1."""

import re
from datetime import date
from fractions import Fraction

from rdfreason.values.numerals import Number, checked, decimal_text, sign, simplest

Moment = tuple[Number, int | None]
"""Seconds on the time line, and the timezone in minutes."""

Duration = tuple[int, Number]
"""Months and seconds."""

DAY = 86_400
WIDEST_ZONE = 14 * 60
LEAP_YEAR = 1972
"""A moment without a year is placed in this one, so that the 29th of February exists."""

_YEAR, _MONTH, _DAY = r"(?P<year>-?([1-9]\d{4,8}|\d{4}))", r"(?P<month>\d\d)", r"(?P<day>\d\d)"
_CLOCK = r"(?P<hour>\d\d):(?P<minute>[0-5]\d):(?P<second>[0-5]\d(\.\d+)?)"
MOMENTS = {
    space: re.compile(pattern + r"(?P<zone>Z|[+-](0\d|1[0-3]):[0-5]\d|[+-]14:00)?", re.ASCII)
    for space, pattern in {
        "dateTime": f"{_YEAR}-{_MONTH}-{_DAY}T{_CLOCK}",
        "date": f"{_YEAR}-{_MONTH}-{_DAY}",
        "time": _CLOCK,
        "gYear": _YEAR,
        "gYearMonth": f"{_YEAR}-{_MONTH}",
        "gMonth": f"--{_MONTH}",
        "gMonthDay": f"--{_MONTH}-{_DAY}",
        "gDay": f"---{_DAY}",
    }.items()
}
_DURATION = re.compile(
    r"(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?",
    re.ASCII,
)
_DAYS_IN_400_YEARS = 146_097
_REFERENCE_MONTHS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))
"""XML Schema orders two durations if they compare alike from the start of each of these."""


def read_moment(space: str, text: str, zoned: bool = False) -> Moment:
    field = {"year": str(LEAP_YEAR), "month": "1", "day": "1", "hour": "0", "minute": "0", "second": "0"}
    field |= checked(MOMENTS[space], text.strip()).groupdict()
    day = day_number(int(field["year"]), int(field["month"]), int(field["day"]))
    clock = int(field["hour"]) * 3600 + int(field["minute"]) * 60 + Fraction(field["second"])
    if clock > DAY or (zoned and not field["zone"]):
        raise ValueError(text)
    seconds = day * DAY + (clock % DAY if space == "time" else clock)
    zone = _minutes(field["zone"]) if field["zone"] else None
    return simplest(seconds - 60 * (zone or 0)), zone


def read_duration(text: str) -> Duration:
    minus, *fields = checked(_DURATION, text.strip()).groups("0")
    years, months, days, hours, minutes, seconds = (Fraction(minus + field) for field in fields)
    return int(years * 12 + months), simplest(((days * 24 + hours) * 60 + minutes) * 60 + seconds)


def order_moments(left: Moment, right: Moment) -> int | None:
    """Gives -1, 0 or 1, or None if it depends on a missing timezone, which may be fourteen hours off."""
    if (left[1] is None) != (right[1] is None) and abs(Fraction(left[0] - right[0])) <= 60 * WIDEST_ZONE:
        return None
    return sign(left[0] - right[0])


def order_durations(left: Duration, right: Duration) -> int | None:
    signs = {sign(_end(start, *left) - _end(start, *right)) for start in _REFERENCE_MONTHS}
    return signs.pop() if len(signs) == 1 else None


def duration_key(duration: Duration) -> Number:
    """Gives a number that durations share if they are level, as 400 years and 146,097 days are."""
    return _end(_REFERENCE_MONTHS[0], *duration)


def moment_text(space: str, instant: Number, zone: int | None) -> str:
    days, clock = divmod(instant + 60 * (zone or 0), DAY)
    year, month, day = calendar_day(days)
    minutes, second = divmod(clock, 60)
    calendar = f"{'-' if year < 0 else ''}{abs(year):04}-{month:02}-{day:02}"
    time = (
        f"{int(minutes) // 60:02}:{int(minutes) % 60:02}:{'0' if second < 10 else ''}{decimal_text(second)}"
    )
    shorter = {"date": calendar, "gYearMonth": calendar[:-3], "gYear": calendar[:-6], "time": time}
    shorter |= {"gMonthDay": f"--{month:02}-{day:02}", "gMonth": f"--{month:02}", "gDay": f"---{day:02}"}
    text = shorter.get(space, f"{calendar}T{time}")
    return text + zone_text(zone)


def zone_text(zone: int | None) -> str:
    if not zone:
        return "" if zone is None else "Z"
    return f"{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"


def duration_text(months: int, seconds: Number) -> str:
    years, rest = divmod(abs(months), 12)
    minutes, second = divmod(abs(Fraction(seconds)), 60)
    hours, minute = divmod(minutes, 60)
    days, hour = divmod(hours, 24)
    calendar, clock = _with_units("YMD", years, rest, days), _with_units("HMS", hour, minute, second)
    text = f"{calendar}T{clock}" if clock else calendar or "T0S"
    return f"-P{text}" if months < 0 or seconds < 0 else f"P{text}"


def _with_units(units: str, *numbers: Number) -> str:
    return "".join(decimal_text(number) + unit for number, unit in zip(numbers, units, strict=True) if number)


def day_number(year: int, month: int, day: int) -> int:
    cycles, rest = divmod(year - 1, 400)
    return date(rest + 1, month, day).toordinal() + cycles * _DAYS_IN_400_YEARS


def calendar_day(number: int) -> tuple[int, int, int]:
    """Gives the year, the month and the day that `day_number` gives this number."""
    cycles, ordinal = divmod(number - 1, _DAYS_IN_400_YEARS)
    day = date.fromordinal(ordinal + 1)
    return day.year + 400 * cycles, day.month, day.day


def _end(start: tuple[int, int], months: int, seconds: Number) -> Number:
    year, month = divmod(start[0] * 12 + start[1] - 1 + months, 12)
    return day_number(year, month + 1, 1) * DAY + seconds


def _minutes(zone: str) -> int:
    if zone == "Z":
        return 0
    minutes = int(zone[1:3]) * 60 + int(zone[4:])
    return -minutes if zone.startswith("-") else minutes
