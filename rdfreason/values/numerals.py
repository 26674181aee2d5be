"""Exact numbers, and what the readers and writers of literals share."""

import re
from decimal import Decimal
from fractions import Fraction

Number = int | Fraction


def simplest(number: Number) -> Number:
    return int(number) if number.denominator == 1 else number


def is_decimal(number: Number) -> bool:
    return pow(10, number.denominator.bit_length(), number.denominator) == 0


def decimal_text(number: Number) -> str:
    places = number.denominator.bit_length()
    digits = Decimal(int(number * 10**places)).as_tuple()
    return format(Decimal((digits.sign, digits.digits, -places)), "f").rstrip("0").rstrip(".")


def sign(number: Number) -> int:
    return (number > 0) - (number < 0)


def checked(pattern: str | re.Pattern[str], text: str) -> re.Match[str]:
    if match := re.fullmatch(pattern, text):
        return match
    raise ValueError(text)
