"""Dates and times, cut at some bounds.

A bound cuts the time line at its instant and fourteen hours to either side, since a moment without a
timezone may lie that far off. Between two cuts it matters only whether a value has a timezone.
"""

import math
from collections.abc import Iterator, Sequence, Set
from itertools import pairwise

from rdfreason.values.cells.pieces import Piece, decimals_between
from rdfreason.values.numerals import Number
from rdfreason.values.spaces import Value
from rdfreason.values.times import DAY, LEAP_YEAR, WIDEST_ZONE, Moment, calendar_day, day_number

_ZONES = range(-WIDEST_ZONE, WIDEST_ZONE + 1)
_SLACK = 60 * WIDEST_ZONE
_MONTHS_PER_STEP = {"gYear": 12, "gYearMonth": 1, "gMonth": 1}
_HAVE_CLOCKS = ("dateTime", "time")

_START = day_number(LEAP_YEAR, 1, 1) * DAY
_ALL_TIME = day_number(-(10**12), 1, 1) * DAY, day_number(10**12, 1, 1) * DAY
_LOCAL_TIMES = {
    "time": (_START, _START + DAY),
    "gDay": (_START, _START + 31 * DAY),
    "gMonth": (_START, _START + 366 * DAY),
    "gMonthDay": (_START, _START + 366 * DAY),
}
"""The first local time of a space that recurs, and the one past its last."""


def moment_pieces(space: str, bounds: Set[Moment]) -> Iterator[Piece]:
    first, end = _LOCAL_TIMES.get(space, _ALL_TIME)
    cuts = sorted({instant + shift for instant, _ in bounds for shift in (-_SLACK, 0, _SLACK)})
    for instant in cuts:
        yield Piece([Value(space, (instant, None))], int(_exists(space, instant)))
        yield _zoned_at(space, instant)
    between = _clock_times_between if space in _HAVE_CLOCKS else _days_between
    for low, high in pairwise([first - 2 * _SLACK, *cuts, end + 2 * _SLACK]):
        yield from between(space, low, high)


def _zoned_at(space: str, instant: Number) -> Piece:
    first, end = _LOCAL_TIMES.get(space, _ALL_TIME)
    zones: Sequence[int] = range(
        max(_ZONES.start, -((instant - first) // 60)), min(_ZONES.stop, -((instant - end) // 60))
    )
    if space not in _HAVE_CLOCKS:
        # It must be midnight there, which leaves two timezones at most.
        midnights = zones[-(instant // 60 + zones[0]) % (DAY // 60) :: DAY // 60] if zones else ()
        zones = [zone for zone in midnights if _exists(space, instant + 60 * zone)]
    return Piece((Value(space, (instant, zone)) for zone in zones), len(zones))


def _clock_times_between(space: str, low: Number, high: Number) -> Iterator[Piece]:
    first, end = _LOCAL_TIMES.get(space, _ALL_TIME)
    for zone in (None, -WIDEST_ZONE, 0, WIDEST_ZONE):
        earliest, latest = max(low, first - 60 * (zone or 0)), min(high, end - 60 * (zone or 0))
        if earliest < latest:
            yield Piece([Value(space, (next(decimals_between(earliest, latest)), zone))], math.inf)


def _days_between(space: str, low: Number, high: Number) -> Iterator[Piece]:
    def zones(step: int) -> range:
        """Gives the timezones in which this day, month or year begins inside the interval."""
        start = _start_of(space, step)
        return range(max(_ZONES.start, (start - high) // 60 + 1), min(_ZONES.stop, -((low - start) // 60)))

    unzoned, zoned = _steps_between(space, low, high), _steps_between(space, low - _SLACK, high + _SLACK)
    yield Piece((Value(space, (_start_of(space, step), None)) for step in unzoned), len(unzoned))
    # A step more than two days from both ends begins inside the interval in every timezone.
    near_an_end = {*zoned[:3], *zoned[-3:]}
    size = sum(len(zones(step)) for step in near_an_end) + len(_ZONES) * (len(zoned) - len(near_an_end))
    keys = ((_start_of(space, step) - 60 * zone, zone) for step in zoned for zone in zones(step))
    yield Piece((Value(space, key) for key in keys), size)


def _steps_between(space: str, low: Number, high: Number) -> range:
    """Gives the numbers of the days, months or years that begin inside an open interval of local time."""
    first, end = _LOCAL_TIMES.get(space, _ALL_TIME)
    last_second = min(math.ceil(high), end) - 1
    return range(_step_at(space, max(low, first - 1)) + 1, _step_at(space, last_second) + 1)


def _exists(space: str, local: Number) -> bool:
    first, end = _LOCAL_TIMES.get(space, _ALL_TIME)
    return first <= local < end and (
        space in _HAVE_CLOCKS or _start_of(space, _step_at(space, local)) == local
    )


def _step_at(space: str, local: Number) -> int:
    if space not in _MONTHS_PER_STEP:
        return local // DAY
    year, month, _ = calendar_day(local // DAY)
    return (12 * year + month - 1) // _MONTHS_PER_STEP[space]


def _start_of(space: str, step: int) -> int:
    if space not in _MONTHS_PER_STEP:
        return step * DAY
    year, month = divmod(step * _MONTHS_PER_STEP[space], 12)
    return day_number(year, month + 1, 1) * DAY
