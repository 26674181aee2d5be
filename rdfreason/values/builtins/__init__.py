"""The built-ins of SWRL, on values.

To add one, write a Python function and give it a line in the `BUILTINS` table at the end of the module for
its kind of value. `shapes.py` has what such a line can say, as in

    "upperCase": function(on_text(str.upper), 1),
"""

from collections.abc import Sequence, Set

from rdfreason.model.manchester import Manchester, local_name
from rdfreason.values.builtins import comparisons, lists, numbers, strings, times, uris
from rdfreason.values.builtins.lists import LIST
from rdfreason.values.builtins.shapes import Builtin, NoAnswerError, UndecidableError
from rdfreason.values.builtins.strings import MONTHS_AS_TEXT
from rdfreason.values.spaces import UNKNOWN, Value, literal_of

__all__ = [
    "BUILTINS",
    "LIST",
    "MONTHS_AS_TEXT",
    "OPEN",
    "SWRLB",
    "WANTED",
    "NoAnswerError",
    "UndecidableError",
]

SWRLB = "http://www.w3.org/2003/11/swrlb#"

WANTED, OPEN = Value("unbound", "wanted"), Value("unbound", "open")
"""These stand for the argument that a call is to find, and for others that are not known yet."""

BUILTINS: dict[str, Builtin] = {
    SWRLB + name: builtin
    for module in (comparisons, numbers, strings, times, uris, lists)
    for name, builtin in module.BUILTINS.items()
} | {LIST: lists.OF_MEMBERS, MONTHS_AS_TEXT: strings.OF_MONTHS}

COPYING = {LIST, SWRLB + "equal", *(SWRLB + name for name in lists.BUILTINS if name != "length")}
"""These hand on values that they are given, and compute none."""


def is_supported(name: str, arity: int) -> bool:
    return name in BUILTINS and BUILTINS[name].fewest <= arity <= BUILTINS[name].most


def can_solve(name: str, unknown: Set[int]) -> bool:
    """Says whether the built-in can find the arguments in these places from the others."""
    return name in BUILTINS and BUILTINS[name].can_solve(unknown)


def holds(name: str, values: Sequence[Value]) -> bool:
    """Raises `NoAnswerError` for arguments that it does not take, such as a string in a sum.

    >>> holds(SWRLB + "add", [Value("real", 3), Value("real", 1), Value("real", 2)])
    True
    """
    _require_known(values)
    return BUILTINS[name].holds(values)


def solve(name: str, values: Sequence[Value]) -> list[Value]:
    """Gives the values that the argument `WANTED` can have.

    >>> solve(SWRLB + "add", [Value("real", 3), Value("real", 1), WANTED])
    [Value(space='real', key=2)]
    """
    _require_known(values)
    known = [None if value in (WANTED, OPEN) else value for value in values]
    return list(dict.fromkeys(BUILTINS[name].solve(values.index(WANTED), known)))


def call_text(name: str, values: Sequence[Value]) -> str:
    return f"{local_name(name)}({', '.join(map(_text, values))})"


def _text(value: Value) -> str:
    if value.space == "list":
        return f"({' '.join(map(_text, value.key))})"
    return "?" if value in (WANTED, OPEN) else Manchester().term(literal_of(value))


def _require_known(values: Sequence[Value]) -> None:
    if any(value.space == UNKNOWN for value in values):
        raise UndecidableError("a literal is ill-typed or of an unknown datatype")
