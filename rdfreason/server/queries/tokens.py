"""The tokens of SPARQL, and the limits within which Oxigraph can parse it."""

import re
from collections.abc import Iterator
from itertools import accumulate

from rdfreason.errors import InputError
from rdfreason.server.updates.terminals import LOCAL_PART, OPAQUE, PREFIX, VARIABLE, pattern

STACK_BYTES = 512 * 2**20
"""Oxigraph recurses on the parts of a query, and a thread that overflows its stack ends the process."""
MOST_NESTED, MOST_PARTS = 500, 100_000
_SURELY_SHALLOW = 2_000

_NUMBER = r"(?:\d*\.)?\d++(?:e[+-]?\d+)?"
_TOKEN = rf"{OPAQUE}|{VARIABLE}|@[\w-]++|{_NUMBER}|(?![.-]){PREFIX}{LOCAL_PART}|\w++|\^\^|\S"
"""It is slow to compile, and few servers need it."""
_OPAQUE = pattern(OPAQUE)
_VALUES, _DATA = r"VALUES[\s\w?$()]*+\{[^{}]*+\}", r"(?:INSERT|DELETE)\s+DATA\s*\{(?>[^{}]++|\{[^{}]*+\})*+\}"
_PLAIN_DATA = pattern(rf"(?<![\w?$:.-])(?:{_VALUES}|{_DATA})")


def tokens(text: str) -> Iterator[re.Match[str]]:
    return (token for token in pattern(_TOKEN).finditer(text) if token[0][0] != "#")


def require_shallow(text: str, name: str) -> None:
    if len(text) <= _SURELY_SHALLOW:
        return
    bare = _OPAQUE.sub(lambda token: "<<" if token[0] == "<<" else " ", text)
    brackets = re.findall(r"[][(){}]|<<|>>", bare)
    if max(accumulate(1 if mark in "([{<<" else -1 for mark in brackets), default=0) > MOST_NESTED:
        raise InputError(f"{name}: brackets are nested deeper than the limit of {MOST_NESTED}")
    if sum(map(_PLAIN_DATA.sub(" ", bare).count, "{([|&+-*/!^.,;")) > MOST_PARTS:
        raise InputError(f"{name}: has over {MOST_PARTS:,} patterns and operators; put data in VALUES")
