"""Which numbers Oxigraph's SPARQL can compute with. The seconds of a duration or a moment count as one."""

from fractions import Fraction

from rdfreason.model.concepts import Literal
from rdfreason.values.numerals import Number, simplest
from rdfreason.values.spaces import OWL, XSD, Value, literal_of, value_of
from rdfreason.values.times import MOMENTS

PLACES = 18
FEWEST_DIGITS = 12
_SMALLEST = Fraction(10 ** (FEWEST_DIGITS - 1), 10**PLACES)


def is_too_long(literal: Literal) -> bool:
    return literal.datatype != OWL + "rational" and not _fits(_amount(value_of(literal)), literal.datatype)


def shortened(literal: Literal) -> Literal | None:
    """Gives the literal rounded half to even, or None if that would lose too much or would not help.

    >>> shortened(Literal("0.1000000000000000025", XSD + "decimal")).lexical
    '0.100000000000000002'
    """
    space, key = value = value_of(literal)
    amount = simplest(round(Fraction(_amount(value)), PLACES))
    if space not in MOMENTS and -_SMALLEST < amount < _SMALLEST:
        return None
    key = amount if space == "real" else (key[0], amount) if space == "duration" else (amount, key[1])
    lexical = literal_of(Value(space, key)).lexical
    return Literal(lexical, literal.datatype) if _fits(amount, literal.datatype) else None


def _fits(amount: Number, datatype: str) -> bool:
    """Oxigraph has 64 bits for an integer, and 128 for a decimal, which it counts in its smallest steps."""
    if datatype == XSD + "integer":
        return -(2**63) <= amount < 2**63
    steps, rest = divmod(amount.numerator * 10**PLACES, amount.denominator)
    return not rest and -(2**127) <= steps < 2**127


def _amount(value: Value) -> Number:
    """Gives the number or the seconds, and 0 for a value that has neither."""
    if value.space == "real":
        return value.key
    return value.key[1] if value.space == "duration" else value.key[0] if value.space in MOMENTS else 0
