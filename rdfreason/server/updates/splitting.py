"""Cuts a request into its operations, and has Oxigraph check the syntax of each.

Oxigraph cannot be given the whole, since it takes declarations only before the first operation.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.server.updates import terminals
from rdfreason.server.updates.terminals import IRI, PREFIX, SPACE, STRING, pattern
from rdfreason.sources.store.query_text import undeclared

_DECLARATION = pattern(
    rf"{SPACE}(?:(?:BASE|PREFIX{SPACE}({PREFIX}):){SPACE}({IRI})|VERSION{SPACE}(?:{STRING}))"
)
_SENTENCE = re.compile(r"(?<= )[A-Z][a-z]+ [A-Za-z ]+ not allowed[A-Za-z ]*")
_LONGEST_SEARCHED = 20_000
_STOP = " DROP GRAPH <urn:rdfreason:none>;"
"""Fails in an empty store, so that what follows it is parsed and never run."""


@dataclass(frozen=True)
class Prologue:
    """The declarations that hold for an operation."""

    base_iri: str | None
    prefixes: dict[str, str] = field(default_factory=dict)

    def declaring(self, declarations: list[re.Match[str]]) -> "Prologue":
        prologue = Prologue(self.base_iri, dict(self.prefixes))
        for prefix, iri in (found.groups() for found in declarations if found[2]):
            is_plain = re.fullmatch(r"<https?://(?:[^\\/]|/(?!\.))*>", iri)
            namespace = iri[1:-1] if is_plain else Prologue(prologue.base_iri).iri(iri).value
            if prefix is None:
                prologue = replace(prologue, base_iri=namespace)
            else:
                prologue.prefixes[prefix] = namespace
        return prologue

    def iri(self, name: str) -> ox.NamedNode:
        return next(self.query(ox.Store(), f"SELECT ?iri {{ VALUES ?iri {{ {name} }} }}"))[0]

    def query(self, store: ox.Store, text: str, **dataset: Any) -> Any:
        return store.query(text, base_iri=self.base_iri, prefixes=self.prefixes, **dataset)

    def quads_of(self, update: str) -> list[ox.Quad]:
        """Gives what the update puts into an empty store."""
        scratch = ox.Store()
        scratch.update(update, base_iri=self.base_iri, prefixes=self.prefixes)
        return list(scratch)

    def text(self) -> str:
        base = f"BASE <{self.base_iri}> " if self.base_iri else ""
        return base + "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in self.prefixes.items())


@dataclass(frozen=True)
class Piece:
    """One operation. Its `outline` has no comments, and `{}` for each of its `blocks`."""

    prologue: Prologue
    text: str
    outline: str
    blocks: list[str]

    def has_keyword(self, keyword: str) -> bool:
        """Misspelling the word breaks the text just where Oxigraph takes it for a keyword."""
        if keyword not in self.text.lower():
            return False
        word = f"(?i)(?<={keyword[0]}){keyword[1]}(?={keyword[2:]})"
        misspelt = re.sub(word, "q", self.prologue.text() + _STOP + self.text)
        return _first_error(misspelt, Prologue(None)) is not None


def pieces(text: str, base_iri: str | None) -> Iterator[Piece]:
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        raise InputError("the update is not valid UTF-8")
    prologue, end = Prologue(base_iri), -1
    while end < len(text):
        start = body = end + 1
        declarations = []
        while declaration := _DECLARATION.match(text, body):
            declarations.append(declaration)
            body = declaration.end()
        outline, blocks, end = _operation_at(text, body)
        _check_syntax(text, start, body, end, prologue)
        if end > len(text):
            raise _not_sparql(text, len(text), "a brace or a string is not closed")
        if declarations:
            prologue = prologue.declaring(declarations)
        if outline:
            yield Piece(prologue, text[body:end], outline, blocks)
        elif start and end < len(text):
            raise _not_sparql(text, end)


def _operation_at(text: str, start: int) -> tuple[str, list[str], int]:
    between: list[str] = []
    blocks: list[str] = []
    while True:
        stop = max(start, terminals.next_block_or_end(text, start))
        between.append(terminals.without_comments(text[start:stop]))
        if not text.startswith("{", stop):
            return "{}".join(between).strip(" \t\r\n"), blocks, stop
        start = terminals.end_of_block(text, stop)
        blocks.append(text[stop:start])


def _first_error(stopped: str, prologue: Prologue) -> str | None:
    try:
        with suppress(RuntimeError):
            prologue.quads_of(stopped)
    except SyntaxError as error:
        return error.msg
    return None


def _check_syntax(text: str, start: int, body: int, end: int, prologue: Prologue) -> None:
    stopped = text[start:body] + _STOP + text[body:end]
    if (error := _first_error(stopped, prologue)) is None:
        return
    if not (place := re.match(r"error at (\d+):(\d+):", error)):
        raise InputError(f"the update: {error[:400]}")
    earlier_lines = stopped.split("\n", int(place[1]) - 1)[:-1]
    offset = start + sum(len(line) + 1 for line in earlier_lines) + int(place[2]) - 1
    offset = offset if offset <= body else max(body, offset - len(_STOP))
    # The parser's list of tokens helps nobody, but it has some sentences among them.
    causes = _SENTENCE.findall(error)
    if end - start < _LONGEST_SEARCHED and (unknown := undeclared(text[start:end]) - set(prologue.prefixes)):
        causes.append(f"the prefix {min(unknown)}: is not declared")
    raise _not_sparql(text, offset, *causes)


def _not_sparql(text: str, offset: int, *causes: str) -> InputError:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return InputError(
        "; ".join([f"the update, line {line}: not SPARQL at or before column {column}", *causes])
    )
