"""The triple patterns of a basic graph pattern, with its brackets, lists and sequence paths written out."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import pyoxigraph as ox

from rdfreason.questions.query_blocks import Block, SparqlToken, UnanswerableError
from rdfreason.reading.owl import vocabulary as v

Term: TypeAlias = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Variable
Path: TypeAlias = tuple[ox.NamedNode | str, ...]
"""A path with alternatives or repetition, as its IRIs and the marks between them."""


class TriplePattern(NamedTuple):
    subject: Term
    predicate: ox.NamedNode | ox.Variable | Path
    target: Term


class PatternReader:
    """Reads blocks into triple patterns. No two blocks that it reads share a blank node."""

    def __init__(self, prologue: str) -> None:
        self._prologue, self._store = prologue, ox.Store()
        self._tokens: list[SparqlToken] = []
        self._found: list[TriplePattern] = []
        self._labelled: dict[str, ox.BlankNode] = {}
        self._blank_nodes = 0

    def patterns(self, block: Block) -> list[TriplePattern]:
        self._found, self._labelled = [], {}
        for run in block:
            self._tokens = run[::-1]
            while self._tokens:
                self._properties(self._node())
                self._accept(".")
        return self._found

    def _peek(self) -> str:
        return self._tokens[-1].text if self._tokens else "."

    def _take(self) -> SparqlToken:
        if not self._tokens:
            raise UnanswerableError("this spelling of the query; put spaces between its words")
        return self._tokens.pop()

    def _accept(self, mark: str) -> bool:
        if not self._tokens or self._peek() != mark:
            return False
        self._take()
        return True

    def _fresh(self) -> ox.BlankNode:
        self._blank_nodes += 1
        return ox.BlankNode(f"n{self._blank_nodes}")

    def _properties(self, subject: Term) -> None:
        while self._peek() not in (".", "]"):
            if self._accept(";"):
                continue
            steps = self._steps()
            self._link(subject, steps, self._node())
            while self._accept(","):
                self._link(subject, steps, self._node())

    def _node(self) -> Term:
        if self._accept("["):
            self._properties(node := self._fresh())
            self._take()
            return node
        if self._accept("("):
            return self._list()
        token = self._take()
        if token.kind == "variable":
            return ox.Variable(token.text[1:])
        if token.text.startswith("_:"):
            return self._labelled.setdefault(token.text, self._fresh())
        if token.kind == "string" and self._peek().startswith("@"):
            return self.constant(token.text + self._take().text)
        if token.kind == "string" and self._accept("^^"):
            return self.constant(f"{token.text}^^{self._take().text}")
        return self.constant(token.text)

    def _list(self) -> Term:
        members = []
        while not self._accept(")"):
            members.append(self._node())
        rest: Term = ox.NamedNode(v.NIL)
        for member in reversed(members):
            cell = self._fresh()
            self._found.append(TriplePattern(cell, ox.NamedNode(v.FIRST), member))
            self._found.append(TriplePattern(cell, ox.NamedNode(v.REST), rest))
            rest = cell
        return rest

    def constant(self, text: str) -> Any:
        """Gives the IRI or the literal that the text spells.

        Oxigraph reads it, so that prefixes, the base and escapes mean what they do in the whole query.
        """
        if text == "a":
            return ox.NamedNode(v.TYPE)
        try:
            rows: Any = self._store.query(f"{self._prologue}\nSELECT ?term {{ VALUES ?term {{ {text} }} }}")
            return next(rows)[0]
        except SyntaxError:
            raise UnanswerableError(f"this spelling of the query; put spaces around {text[:40]}") from None

    def _steps(self) -> list[ox.Variable | Path]:
        """Gives the predicate, cut at each / that is outside all brackets and alternatives."""
        if self._tokens[-1].kind == "variable":
            return [ox.Variable(self._take().text[1:])]
        steps, marks = [tuple(self._step())], []
        while self._peek() in ("/", "|"):
            marks.append(self._take().text)
            steps.append(tuple(self._step()))
        if "|" not in marks:
            return list(steps)
        whole = steps[0]
        for mark, step in zip(marks, steps[1:], strict=True):
            whole += (mark, *step)
        return [whole]

    def _step(self) -> Iterator[ox.NamedNode | str]:
        depth = 0
        while True:
            token = self._take()
            if token.text == "!":
                raise UnanswerableError("a negated property set")
            yield token.text if token.kind == "mark" else self.constant(token.text)
            depth += {"(": 1, ")": -1}.get(token.text, 0)
            if not depth and token.text != "^":
                break
        if self._peek() in ("*", "+", "?"):
            yield self._take().text

    def _link(self, subject: Term, steps: list[ox.Variable | Path], target: Term) -> None:
        nodes = [subject, *(self._fresh() for _ in steps[1:]), target]
        for start, step, end in zip(nodes, steps, nodes[1:], strict=False):
            match step:
                case (ox.NamedNode() as name,):
                    self._found.append(TriplePattern(start, name, end))
                case ("^", ox.NamedNode() as name):
                    self._found.append(TriplePattern(end, name, start))
                case _:
                    self._found.append(TriplePattern(start, step, end))
