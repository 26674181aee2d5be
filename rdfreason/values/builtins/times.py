"""The built-ins for dates, times and durations (SWRL, section 8.5)."""

import math
from calendar import monthrange
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from rdfreason.values.builtins.numbers import as_decimal, half_up, numbers_of
from rdfreason.values.builtins.shapes import (
    MANY,
    Builtin,
    UndecidableError,
    check_length,
    composite,
    function,
    key_in,
    undefined,
    wrong_type,
)
from rdfreason.values.builtins.strings import string
from rdfreason.values.numerals import Number, sign, simplest
from rdfreason.values.spaces import FLOATS, XSD, Value, as_float, real
from rdfreason.values.times import (
    DAY,
    LEAP_YEAR,
    WIDEST_ZONE,
    calendar_day,
    day_number,
    read_moment,
    zone_text,
)

_MONTHS, _SECONDS = 0, 1
"""The two kinds of duration, as places in the key of one."""

_DATATYPES = {_MONTHS: XSD + "yearMonthDuration", _SECONDS: XSD + "dayTimeDuration"}
_UNITS = {_MONTHS: (12, 1), _SECONDS: (DAY, 3600, 60, 1)}
_FIELDS = {"dateTime": slice(0, 6), "date": slice(0, 3), "time": slice(3, 6)}
"""Which of the year, month, day, hour, minute and second each kind of moment has."""


def _exact(number: Value) -> Number:
    (found,) = numbers_of([number])
    if isinstance(found, float) and not math.isfinite(found):
        raise undefined()
    return simplest(Fraction(repr(found))) if isinstance(found, float) else found


def _duration(kind: int, amount: Number) -> Value:
    check_length(amount.numerator.bit_length())
    return Value("duration", (half_up(amount), 0) if kind == _MONTHS else (0, simplest(as_decimal(amount))))


def _giving(kind: int, builtin: Builtin) -> Builtin:
    return replace(builtin, duration_type=_DATATYPES[kind])


def _amount(kind: int, duration: Value) -> Number:
    """Gives the months or the seconds of a duration that has to have nothing else."""
    months, seconds = key_in(duration, "duration")
    wanted, other = (months, seconds) if kind == _MONTHS else (seconds, months)
    if other:
        raise wrong_type()
    return wanted


def _duration_of_parts(kind: int) -> Builtin:
    units = _UNITS[kind]

    def build(*parts: Value) -> Value:
        return _duration(kind, sum(_exact(part) * unit for part, unit in zip(parts, units, strict=True)))

    def parts(duration: Value) -> list[Value]:
        amount, found = _amount(kind, duration), []
        rest = sign(amount) * amount
        for unit in units[:-1]:
            whole, rest = divmod(rest, unit)
            found.append(whole)
        return [real(sign(amount) * part) for part in (*found, rest)]

    return _giving(kind, composite(build, parts, len(units), len(units)))


def _arithmetic(kind: int, amount: Callable[..., Number], fewest: int, most: float | None = None) -> Builtin:
    return _giving(kind, function(lambda *inputs: _duration(kind, amount(*inputs)), fewest, most))


def _sum(kind: int) -> Builtin:
    return _arithmetic(kind, lambda *durations: sum(_amount(kind, d) for d in durations), 1, MANY)


def _difference(kind: int) -> Builtin:
    return _arithmetic(kind, lambda left, right: _amount(kind, left) - _amount(kind, right), 2)


def _product(kind: int) -> Builtin:
    return _arithmetic(kind, lambda duration, factor: _amount(kind, duration) * _exact(factor), 2)


def _quotient(kind: int) -> Builtin:
    """Gives the built-in that divides a duration by a number or by another duration."""

    def divide(duration: Value, divisor: Value) -> Value:
        amount, is_ratio = _amount(kind, duration), divisor.space == "duration"
        if divisor.space in FLOATS and math.isinf(as_float(divisor)):
            return _duration(kind, 0)
        if not (by := _amount(kind, divisor) if is_ratio else _exact(divisor)):
            raise undefined()
        quotient = Fraction(amount) / by
        return real(as_decimal(quotient)) if is_ratio else _duration(kind, quotient)

    return _giving(kind, function(divide, 2))


def _local_time(space: str, moment: Value) -> Number:
    instant, zone = key_in(moment, space)
    return instant + 60 * (zone or 0)


def _moment(space: str, local: Number, zone: int | None) -> Value:
    """Gives the value for a local time and a timezone. A date drops the clock, and a time drops the day."""
    if space == "date":
        local -= local % DAY
    elif space == "time":
        local = day_number(LEAP_YEAR, 1, 1) * DAY + local % DAY
    if abs(calendar_day(local // DAY)[0]) >= 10**9:
        raise UndecidableError("a computed year has more than nine digits")
    return Value(space, (simplest(local - 60 * (zone or 0)), zone))


def _zone(zone: Value) -> int | None:
    """Gives the minutes of "Z", "+02:00" or a duration, and None for the empty string."""
    if zone.space == "duration":
        minutes, seconds = divmod(_amount(_SECONDS, zone), 60)
        if seconds or abs(minutes) > WIDEST_ZONE:
            raise undefined()
        return minutes
    try:
        return read_moment("time", "00:00:00" + key_in(zone, "string")[0])[1]
    except ValueError:
        raise undefined() from None


def _moment_of_parts(space: str) -> Builtin:
    """Gives the built-in between a moment and its parts. The timezone comes last, and may be left out."""
    count = _FIELDS[space].stop - _FIELDS[space].start

    def build(*parts: Value) -> Value:
        fields: list[Number] = [LEAP_YEAR, 1, 1, 0, 0, 0]
        fields[_FIELDS[space]] = map(_exact, parts[:count])
        year, month, day, hour, minute = map(int, fields[:5])
        clock = 3600 * hour + 60 * minute + fields[5]
        is_whole = [year, month, day, hour, minute] == fields[:5]
        if not (is_whole and 0 <= minute < 60 and 0 <= fields[5] < 60 and hour >= 0 and clock <= DAY):
            raise undefined()
        if not (1 <= month <= 12 and 1 <= day <= _days_in(year, month)):
            raise undefined()
        zone = _zone(parts[count]) if len(parts) > count else None
        return _moment(space, day_number(year, month, day) * DAY + as_decimal(clock), zone)

    def parts(moment: Value) -> list[Value]:
        days, clock = divmod(_local_time(space, moment), DAY)
        fields = [*calendar_day(days), clock // 3600, clock // 60 % 60, clock % 60]
        return [*map(real, fields[_FIELDS[space]]), string(zone_text(moment.key[1]))]

    return composite(build, parts, count, count + 1)


def _days_in(year: int, month: int) -> int:
    return monthrange(2000 + year % 400, month)[1]


def _months_later(local: Number, months: int) -> Number:
    """Gives the local time some months later. A month after 31 January is the last day of February."""
    days, clock = divmod(local, DAY)
    year, month, day = calendar_day(days)
    year, past = divmod(12 * year + month - 1 + months, 12)
    return day_number(year, past + 1, min(day, _days_in(year, past + 1))) * DAY + clock


def _shift(space: str, kind: int, direction: int) -> Builtin:
    def shifted(moment: Value, duration: Value) -> Value:
        local, amount = _local_time(space, moment), direction * _amount(kind, duration)
        later = _months_later(local, int(amount)) if kind == _MONTHS else local + amount
        return _moment(space, later, moment.key[1])

    return function(shifted, 2)


def _span(space: str, kind: int) -> Builtin:
    """Gives the built-in that subtracts two moments, both measured in the timezone of the second."""

    def between(end: Value, start: Value) -> Value:
        (instant, zone), (_, own_zone) = key_in(end, space), key_in(start, space)
        if (zone is None) != (own_zone is None):
            raise UndecidableError("one moment has a timezone and the other has none")
        first, last = _local_time(space, start), instant + 60 * (own_zone or 0)
        return _duration(kind, _whole_months(first, last) if kind == _MONTHS else last - first)

    return _giving(kind, function(between, 2))


def _whole_months(start: Number, end: Number) -> int:
    earlier, later = sorted((start, end))
    (year, month, _), (last_year, last_month, _) = calendar_day(earlier // DAY), calendar_day(later // DAY)
    months = 12 * (last_year - year) + last_month - month
    if _months_later(earlier, months) > later:
        months -= 1  # The last month is not full.
    return sign(end - start) * months


BUILTINS = {
    "yearMonthDuration": _duration_of_parts(_MONTHS),
    "dayTimeDuration": _duration_of_parts(_SECONDS),
    "dateTime": _moment_of_parts("dateTime"),
    "date": _moment_of_parts("date"),
    "time": _moment_of_parts("time"),
    "addYearMonthDurations": _sum(_MONTHS),
    "addDayTimeDurations": _sum(_SECONDS),
    "subtractYearMonthDurations": _difference(_MONTHS),
    "subtractDayTimeDurations": _difference(_SECONDS),
    # Tools disagree on which of these four names end in an s.
    **dict.fromkeys(("multiplyYearMonthDuration", "multiplyYearMonthDurations"), _product(_MONTHS)),
    **dict.fromkeys(("multiplyDayTimeDuration", "multiplyDayTimeDurations"), _product(_SECONDS)),
    **dict.fromkeys(("divideYearMonthDuration", "divideYearMonthDurations"), _quotient(_MONTHS)),
    **dict.fromkeys(("divideDayTimeDuration", "divideDayTimeDurations"), _quotient(_SECONDS)),
    "subtractDates": _span("date", _SECONDS),
    "subtractTimes": _span("time", _SECONDS),
    "subtractDateTimesYieldingDayTimeDuration": _span("dateTime", _SECONDS),
    "subtractDateTimesYieldingYearMonthDuration": _span("dateTime", _MONTHS),
    "addYearMonthDurationToDateTime": _shift("dateTime", _MONTHS, 1),
    "addDayTimeDurationToDateTime": _shift("dateTime", _SECONDS, 1),
    "subtractYearMonthDurationFromDateTime": _shift("dateTime", _MONTHS, -1),
    "subtractDayTimeDurationFromDateTime": _shift("dateTime", _SECONDS, -1),
    "addYearMonthDurationToDate": _shift("date", _MONTHS, 1),
    "addDayTimeDurationToDate": _shift("date", _SECONDS, 1),
    "subtractYearMonthDurationFromDate": _shift("date", _MONTHS, -1),
    "subtractDayTimeDurationFromDate": _shift("date", _SECONDS, -1),
    "addDayTimeDurationToTime": _shift("time", _SECONDS, 1),
    "subtractDayTimeDurationFromTime": _shift("time", _SECONDS, -1),
}
