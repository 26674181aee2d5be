"""Finds the basic graph patterns in the text of a query that Oxigraph has accepted."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

_NAME = r"(?:[\w:\u00b7\u0300-\u036f\u203f\u2040-]|\\.|%[0-9A-Fa-f]{2})"
_UNSPACED = "select|construct|distinct|reduced|filter|group(?!_)|order|by|having|limit|offset|true|false"
"""Oxigraph needs no space after a keyword, as in `GROUPBY` or `LIMIT1`."""

_TOKEN = re.compile(
    rf"""(?P<comment>\#[^\n\r]*)
    | (?P<iri><(?:[^<>"{{}}|^`\\\x00-\x20]|\\[uU])*>)
    | (?P<string>(?P<quote>'{{3}}|"{{3}}|'|")(?:\\.|(?!(?P=quote))[^\\])*(?P=quote))
    | (?P<variable>[?$][\w\u00b7\u0300-\u036f\u203f\u2040]+)
    | (?P<number>[+-]?(?:\d+\.\d*(?=[eE][+-]?\d)|\d*\.\d+|\d+)(?:[eE][+-]?\d+)?)
    | (?P<name>(?:\w[\w.\u00b7-]*)?:(?:\.*{_NAME})*)
    | (?P<keyword>(?i:{_UNSPACED})|\w+)
    | (?P<language>@[\w-]+)
    | (?P<mark>\^\^|<<|\{{\||\S)""",
    re.VERBOSE | re.DOTALL,
)
_REFUSED = {
    "graph": "GRAPH, since entailed facts are in no graph; choose the graphs with --from",
    "from": "FROM; choose the graphs with --from",
    "service": "SERVICE",
    "describe": "DESCRIBE; use CONSTRUCT",
    **dict.fromkeys(("<<", "{|", "~"), "a pattern with triple terms or reifiers"),
}
_MISREAD = "this spelling of the query; put spaces around each < that compares"
"""Oxigraph has accepted the query, so brackets fail to match only where `?a<(?b)&&?c>1` passed for an IRI."""


class UnanswerableError(Exception):
    """The message names what the question has that cannot be answered."""


class SparqlToken(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


Edit = tuple[int, int, str]
"""The start and the end of some text, and what takes its place."""

Block = list[list[SparqlToken]]
"""One basic graph pattern: its runs of triple patterns, between which there are only filters."""


class Layout:
    """Knows where a query's basic graph patterns are, so that other text can take their place.

    >>> layout = Layout("ASK { ?a ?b ?c FILTER(?c) ?d ?e ?f OPTIONAL { ?g ?h ?i } }")
    >>> layout.replaced(["ONE", "TWO"])
    'ASK { ONE FILTER(?c)  OPTIONAL { TWO } }'
    """

    def __init__(self, text: str) -> None:
        self.text = _with_template(text)
        self._tokens = list(tokens_of(self.text))[::-1]
        forms = ("select", "ask", "construct", "describe")
        starts = (
            token.start
            for token in tokens_of(self.text)
            if token.text.lower().startswith(forms) and token.kind == "keyword"
        )
        self.prologue = self.text[: next(starts, 0)]
        self.blocks: list[Block] = []
        self._skim("")
        self.blocks.sort(key=lambda block: block[0][0].start)

    def replaced(self, texts: list[str]) -> str:
        """Gives the query with one of the texts in place of each block."""
        edits = (
            (run[0].start, run[-1].end, "" if place else text)
            for block, text in zip(self.blocks, texts, strict=True)
            for place, run in enumerate(block)
        )
        return edited(self.text, edits)

    def _take(self) -> SparqlToken:
        if not self._tokens:
            raise UnanswerableError(_MISREAD)
        token = self._tokens.pop()
        if cause := _REFUSED.get(token.text.lower()):
            raise UnanswerableError(cause)
        return token

    def _skim(self, closer: str) -> None:
        """Passes over what is no graph pattern, up to the closing bracket, or else to the end."""
        while (closer or self._tokens) and (word := self._take().text.lower()) != closer:
            if word in ("values", "construct"):
                self._skip_braces()
            elif word == "{":
                self._group()
            elif word == "(":
                self._skim(")")
            elif word in ("}", ")"):
                raise UnanswerableError(_MISREAD)

    def _skip_braces(self) -> None:
        while self._take().text != "}":
            pass

    def _group(self) -> None:
        block: Block = []
        is_in_run = False
        while (word := (token := self._take()).text.lower()) != "}":
            if word == "select":
                self._skim("}")
                break
            if word not in ("{", "filter", "bind", "values", "optional", "minus", "union", "lateral"):
                if is_in_run:
                    block[-1].append(token)
                elif word != ".":
                    if not block:
                        self.blocks.append(block)
                    block.append([token])
                    is_in_run = True
                continue
            is_in_run = False
            if word != "filter":  # A filter ends a run, but not its basic graph pattern.
                block = []
            if word == "values":
                self._skip_braces()
            elif word in ("{", "filter", "bind"):
                while word not in ("(", "{"):
                    word = self._take().text
                if word == "(":
                    self._skim(")")
                else:
                    self._group()


def edited(text: str, edits: Iterable[Edit]) -> str:
    pieces, done = list[str](), 0
    for start, end, new in sorted(edits):
        pieces += text[done:start], new
        done = end
    return "".join(pieces) + text[done:]


def tokens_of(text: str) -> Iterator[SparqlToken]:
    for found in _TOKEN.finditer(text):
        if found.lastgroup != "comment":
            yield SparqlToken(str(found.lastgroup), found[0], *found.span())


def _with_template(text: str) -> str:
    """Writes out the template of CONSTRUCT WHERE, which must stay as it is while the pattern changes."""
    tokens = list(tokens_of(text))
    words = [token.text.lower() for token in tokens]
    if "construct" not in words or words[(place := words.index("construct")) + 1] == "{":
        return text
    template = text[tokens[words.index("{")].start : tokens[words.index("}")].end]
    return f"{text[: tokens[place].end]} {template} {text[tokens[place].end :]}"
