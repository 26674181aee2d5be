"""The tokens of SPARQL, and the limits within which Oxigraph can parse it."""

import re
from collections.abc import Iterator
from itertools import accumulate

from rdfreason.errors import InputError

_STRINGS = "|".join(
    rf"{q}{{3}}(?>[^{q}\\]++|\\.|{q}(?!{q}{q}))*+{q}{{3}}|{q}(?>[^{q}\\\n\r]++|\\.)*+{q}" for q in "\"'"
)
_OPAQUE = rf"{_STRINGS}|<(?>[^<>\"{{}}|^`\x00-\x20]*+)>|#[^\n\r]*+"
_NAME_PART = r"(?:[\w:%\u00b7-\U000effff-]|\\.)"
_TOKEN = re.compile(
    rf"{_OPAQUE}|[?$][\w\u00b7-\U000effff]++|@[\w-]++|(?:\d*\.)?\d++(?:[eE][+-]?\d+)?"
    rf"|(?=[\w:\u00b7-\U000effff])(?:{_NAME_PART}++|\.++(?={_NAME_PART}))++|\^\^|<<|\|\||\S",
    re.DOTALL,
)
_WITHOUT_STRUCTURE = re.compile(rf"{_OPAQUE}|\\.", re.DOTALL)
_PLAIN_DATA = re.compile(
    r"(?i)(?<![\w?$:.-])(?:VALUES[\s\w?$()]*+\{[^{}]*+\}|(?:INSERT|DELETE)\s+DATA\s*\{(?:[^{}]++|\{[^{}]*+\})*+\})"
)

STACK_BYTES = 512 * 2**20
"""Oxigraph recurses on the parts of a query, and a thread that overflows its stack ends the process."""
MOST_NESTED, MOST_PARTS = 500, 100_000
_SURELY_SHALLOW = 2_000


def tokens(text: str) -> Iterator[re.Match[str]]:
    return (token for token in _TOKEN.finditer(text) if token[0][0] != "#")


def require_shallow(text: str, name: str) -> None:
    if len(text) <= _SURELY_SHALLOW:
        return
    brackets = re.findall(r"[][(){}]|<<|>>", bare := _WITHOUT_STRUCTURE.sub(" ", text))
    if max(accumulate(1 if mark in "([{<<" else -1 for mark in brackets), default=0) > MOST_NESTED:
        raise InputError(f"{name}: brackets are nested deeper than the limit of {MOST_NESTED}")
    if sum(map(_PLAIN_DATA.sub(" ", bare).count, "{([|&+-*/!^.,;")) > MOST_PARTS:
        raise InputError(f"{name}: has over {MOST_PARTS:,} patterns and operators; put data in VALUES")
