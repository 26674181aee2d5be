"""The built-ins of rules, against SWRL and XPath."""

import random
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest

from rdfreason.values.builtins import (
    BUILTINS,
    OPEN,
    SWRLB,
    WANTED,
    NoAnswerError,
    UndecidableError,
    holds,
    is_supported,
    solve,
)
from rdfreason.values.spaces import literal_of, value_of
from tests.values.samples import INF, NAN, SAMPLES, native, value


def solved(name, *arguments):
    return solve(SWRLB + name, [*map(native, arguments)])


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("add", (1, 2, Fraction(1, 2)), Fraction(7, 2)),
        ("add", (1, 2.0), 3.0),
        ("add", (1, "2"), None),
        ("divide", (1, 3), Fraction("0.333333333333333333")),
        ("divide", (1, 0), None),
        ("divide", (-1.0, 0), -INF),
        ("integerDivide", (-7, 2), -3),
        ("mod", (-7, 2), -1),
        ("mod", (3.0, INF), 3.0),
        ("mod", (3.0, 0), NAN),
        ("pow", (2, -2), Fraction(1, 4)),
        ("round", (Fraction(-5, 2),), -2),
        ("round", (NAN,), NAN),
        ("ceiling", (-0.5,), -0.0),
        ("floor", (INF,), INF),
        ("roundHalfToEven", (Fraction(5, 2),), 2),
        ("roundHalfToEven", (35612, -2), 35600),
        ("substring", ("12345", 1.5, 2.6), "234"),
        ("substring", ("12345", 0, 3), "12"),
        ("substring", ("12345", -42, INF), "12345"),
        ("substring", ("12345", NAN), ""),
        ("substringBefore", ("tattoo", "attoo"), "t"),
        ("substringAfter", ("tattoo", "x"), ""),
        ("normalizeSpace", (" a \n b ",), "a b"),
        ("translate", ("--aaa--", "abc-", "ABC"), "AAA"),
        ("replace", ("abracadabra", "a(.)", "a$1$1"), "abbraccaddabbra"),
        ("replace", ("abracadabra", ".*?", "$1"), None),
        ("stringLength", ("😀",), 1),
        ("divide", (2, 3 * 10**30), Fraction("0.666666666666666667") / 10**30),
        ("divide", (100, 3), Fraction("33.333333333333333333")),
        ("multiply", (Fraction(1, 7), 2), Fraction(2, 7)),
        ("pow", (-0.0, -3), -INF),
        ("pow", (10.0, 400), INF),
        ("pow", (-8, Fraction(1, 2)), NAN),
        ("cos", (INF,), NAN),
        ("stringConcat", ("a", 1, Fraction(5, 2), 3.0, 2.5e-9, value("float 0.1")), "a12.532.5E-90.1"),
        ("stringConcat", (value("boolean 1"), value("time 08:00:00+00:00"), 1e6), "true08:00:00Z1.0E6"),
        ("replace", ("ab", "(a)", r"$12\$"), "a2$b"),
        ("replace", ("abcdefghij", "(.)" * 10, "$10$9$00"), "jiabcdefghij"),
        ("replace", ("ab", "a", "$"), None),
        ("date", (2024, 2, 29), value("date 2024-02-29")),
        ("date", (2023, 2, 29), None),
        ("date", (2024, 2, 29, "-03:30"), value("date 2024-02-29-03:30")),
        ("time", (7, 5, Fraction(1, 2), value("duration PT2H")), value("time 07:05:00.5+02:00")),
        ("time", (7, 60, 0), None),
        ("dateTime", (-44, 3, 15, 24, 0, 0, "Z"), value("dateTime -0044-03-16T00:00:00Z")),
        ("yearMonthDuration", (1, 14), value("duration P26M")),
        ("dayTimeDuration", (0, 25, 0, 1.5), value("duration P1DT1H1.5S")),
        ("resolveURI", ("../c?d", "s3://h/a/b/e#f"), value("anyURI s3://h/a/c?d")),
        ("resolveURI", ("#g", "urn:a?b"), value("anyURI urn:a?b#g")),
        ("resolveURI", ("//i/./..", "http://h/a"), value("anyURI http://i/")),
        ("resolveURI", ("a", "b"), None),
        ("anyURI", ("http", "h", 81, "p", "", "f"), value("anyURI http://h:81/p#f")),
        ("listConcat", ([1], [], [2, 1]), [1, 2, 1]),
        ("listIntersection", ([3, 1, 2], [2.0, 3]), [3, 2]),
        ("listSubtraction", ([3, 1, 2], [2]), [3, 1]),
        ("length", ([],), 0),
        ("first", (["a", "b"],), "a"),
        ("rest", (["a", "b"],), ["b"]),
        ("length", ("ab",), None),
    ],
)
def test_functions(name, arguments, expected):
    if expected is None:
        with pytest.raises(NoAnswerError):
            solved(name, WANTED, *arguments)
    else:
        assert solved(name, WANTED, *arguments) == [native(expected)]
        assert expected is NAN or holds(SWRLB + name, [*map(native, (expected, *arguments))])


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("equal", (1, 1.0), True),
        ("equal", (NAN, NAN), False),
        ("notEqual", (1, "1"), True),
        ("lessThan", ("a", "b"), True),
        ("lessThan", (10**400, 1.0), False),
        ("greaterThan", (10**400, 1.0), True),
        (
            "equal",
            (value("dateTime 2000-01-01T12:00:00Z"), value("dateTime 2000-01-01T13:00:00+01:00")),
            True,
        ),
        ("add", (3.0, 1, 2), True),
        ("containsIgnoreCase", ("Tattoo", "TAT"), True),
        ("matches", ("abracadabra", "^a.*a$"), True),
        ("matches", ("a\n", "a$"), False),
        ("matches", ("a\nb", "^B$", "im"), True),
        ("matches", ("É", r"\p{Lu}"), True),
        ("lessThanOrEqual", (value("hexBinary 0F"), value("hexBinary 0f")), True),
        ("date", (value("date 2020-05-06Z"), 2020, 5, 6), True),
        ("date", (value("date 2020-05-06Z"), 2020, 5, 6, ""), False),
        ("date", (value("date 2020-05-06"), 2020, 13, 6), False),
        ("sublist", ([1, 2, 3], [2, 3]), True),
        ("sublist", ([1, 2, 3], [1, 3]), False),
        ("empty", ([],), True),
        ("matches", ("a#c", "a # b", "x"), False),
    ],
)
def test_predicates(name, arguments, expected):
    assert holds(SWRLB + name, [*map(native, arguments)]) is expected


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("equal", (value("int seven"), 7)), ("matches", ("A", r"\p{IsElvish}")), ("pow", (1, 10, 10**9))],
)
def test_what_cannot_be_told_is_not_called_false(name, arguments):
    with pytest.raises(UndecidableError):
        holds(SWRLB + name, [*map(native, arguments)])


def test_support_depends_on_namespace_and_arity():
    assert is_supported(SWRLB + "subtract", 3)
    assert not is_supported(SWRLB + "subtract", 4)
    assert not is_supported("subtract", 3)


@pytest.mark.parametrize("line", Path(__file__).with_name("times.txt").read_text().splitlines())
def test_arithmetic_on_times(line):
    name, *inputs, result = line.split(" | ")
    assert solved(name, WANTED, *map(value, inputs)) == [value(result)]


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("equal", (5, WANTED), [5]),
        ("add", (10, 1, WANTED, 2), [7]),
        ("subtract", (10, WANTED, 1), [11]),
        ("subtract", (10, 1, WANTED), [-9]),
        ("unaryMinus", (3, WANTED), [-3]),
        ("tokenize", (WANTED, "a, b,,a", "(,) *"), ["a", "b", ""]),
        ("tokenize", (WANTED, "", ","), []),
        ("member", (WANTED, [1, "a"]), [1, "a"]),
        ("first", (WANTED, []), []),
        ("date", (value("date 2020-05-06+13:00"), OPEN, OPEN, WANTED, OPEN), [6]),
        ("date", (value("date 2020-05-06+13:00"), 2020, 5, 6, WANTED), ["+13:00"]),
        ("date", (value("date 2020-05-06"), WANTED, 4, 6), []),
        ("dateTime", (value("dateTime 2020-05-06T01:02:03.5"), *[OPEN] * 5, WANTED), [Fraction(7, 2)]),
        ("dayTimeDuration", (value("duration -PT49H"), OPEN, WANTED, OPEN, OPEN), [-1]),
        ("yearMonthDuration", (value("duration P30M"), WANTED, 6), [2]),
        ("anyURI", (value("anyURI ftp://me@[::1]:21/a"), OPEN, WANTED, 21, "/a", "", ""), ["[::1]"]),
    ],
)
def test_unknowns_in_any_place_and_several_results(name, arguments, expected):
    assert solved(name, *arguments) == [*map(native, expected)]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("greaterThan", ("25", 10)),
        ("equal", ("25", 25)),
        ("lessThan", (value("PlainLiteral a@en"), value("PlainLiteral b@de"))),
        ("lessThan", (value("date 2020-01-01"), value("dateTime 2021-01-01T00:00:00"))),
        ("startsWith", (12, "1")),
        ("add", ("25", 20, 5)),
        ("member", ("25", [25, 26])),
        ("date", (value("date 2020-05-06"), "2020", 5, 6)),
    ],
)
def test_a_failure_on_types_is_told_from_false(name, arguments):
    with pytest.raises(NoAnswerError):
        holds(SWRLB + name, [*map(native, arguments)])


@pytest.mark.parametrize("name", BUILTINS)
def test_no_arguments_break_a_builtin(name):
    builtin, chance = BUILTINS[name], random.Random(name)
    pool = [*map(value, SAMPLES), *map(native, ([], [1], 10**400, 1e308, 1, 2, 3, 12, 2000, "Z", "(", "$"))]
    for _ in range(150):
        values = chance.choices(pool, k=chance.randint(builtin.fewest, min(builtin.most, builtin.fewest + 1)))
        place = chance.randrange(len(values))
        with suppress(NoAnswerError, UndecidableError):
            assert holds(name, values) in (True, False)
        with suppress(NoAnswerError, UndecidableError):
            values[place] = WANTED
            results = solve(name, values) if builtin.can_solve({place}) else []
            assert all(r.space == "list" or value_of(literal_of(r)) == r for r in results)


def test_a_part_of_the_wrong_type_is_told_from_one_that_differs():
    with pytest.raises(NoAnswerError):
        solved("date", value("date 2020-05-06"), "2020", WANTED, OPEN)
