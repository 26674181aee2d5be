"""The text of a rule file, divided into tokens, rules and atoms."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rdfreason.reading.syntaxes.tree import shown, syntax_error

_LETTER = r"""[^\s()\[\]{},^∧→<>=≥≤"'?\#@.-]"""
_REST = rf"(?:{_LETTER}+|-(?!>)|\.(?={_LETTER}))*"
_TOKEN = re.compile(
    rf"""(?P<gap>\n[^\S\n]*(?=\n))
    | (?P<newline>\n)
    | (?P<comment>\#[^\n]*)
    | (?P<prefix>(?i:@prefix|prefix:?)[ \t]+[\w.-]*:[ \t]*<[^<>\n]*>(?:[ \t]*\.)?)
    | (?P<string>"[^"\\\n]*(?:\\.[^"\\\n]*)*"(?:\^\^|@[\w-]+)?)
    | (?P<label>'[^'\\\n]*(?:\\.[^'\\\n]*)*')
    | (?P<iri><(?![\s=\d+-]|\.\d)[^<>"\n]*>)
    | (?P<arrow>->|→)
    | (?P<connective>[,^∧]|[˚°.](?=[ \t]*sqwrl:))  # SQWRL has a dot or a ring before its collections.
    | (?P<variable>\?{_LETTER}{_REST})
    | (?P<word>(?=(?:\w[\w.-]*+)?:{_LETTER}){_REST}(?:\#{_LETTER}{_REST})* | (?:{_LETTER}|-|\.(?=\d)){_REST})
    | (?P<mark>[<>]=|\S)""",
    re.VERBOSE,
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    kind: str
    text: str
    line: int


class AtomText(NamedTuple):
    predicate: list[Token]
    arguments: list[Token]
    line: int


class RuleText(NamedTuple):
    body: list[AtomText]
    head: list[AtomText]
    line: int


class PrefixText(NamedTuple):
    prefix: str
    namespace: str
    line: int


def split_statements(text: str) -> Iterator[RuleText | PrefixText]:
    """Gives the rules and the prefix declarations of a rule file, in order.

    >>> [(len(rule.body), len(rule.head)) for rule in split_statements("A(?x)\\n^ B(?x) -> C(?x)\\n-> A(a)")]
    [(2, 1), (0, 1)]
    """
    pieces: list[list[Token]] = []
    has_arrow, pause = False, ""
    for piece in _pieces(tokens_of(text)):
        first = piece[0]
        if first.kind in ("newline", "gap"):
            pause = "gap" if pause == "gap" else first.kind
            continue
        is_apart = first.kind == "prefix" or (first.kind, first.text) == ("mark", ".")
        if pieces and (is_apart or (pause and _ends_rule(pieces[-1][-1], first, pause, has_arrow))):
            yield _rule(pieces)
            pieces, has_arrow = [], False
        if first.kind == "prefix":
            declared, _, namespace = first.text.partition("<")
            yield PrefixText(declared.split()[1].removesuffix(":"), namespace.partition(">")[0], first.line)
        elif not is_apart:
            pieces.append(piece)
            has_arrow = has_arrow or first.kind == "arrow"
        pause = ""
    if pieces:
        yield _rule(pieces)


def rule_in(tokens: list[Token], line: int) -> RuleText:
    """Gives the one rule that these tokens make."""
    if not tokens:
        raise syntax_error("the rule has neither a body nor a head", line)
    return _rule(list(_pieces(tokens)))


def tokens_of(text: str) -> Iterator[Token]:
    line = 1
    for found in _TOKEN.finditer(text):
        token = Token(str(found.lastgroup), found[0], line)
        if token.text in ("'", '"'):
            raise syntax_error(f"the quote {token.text} is not closed on its line", line)
        if token.kind != "comment":
            yield token
        if token.kind in ("newline", "gap"):
            line += 1


def _pieces(tokens: Iterable[Token]) -> Iterator[list[Token]]:
    """Gives single tokens, and whole bracketed groups without their line ends."""
    piece: list[Token] = []
    unclosed: list[Token] = []
    for token in tokens:
        if unclosed and token.kind in ("newline", "gap"):
            continue
        if unclosed and token.kind == "arrow":
            break
        piece.append(token)
        if token.text in _CLOSERS:
            unclosed.append(token)
        elif token.text in _CLOSERS.values() and not (
            unclosed and _CLOSERS[unclosed.pop().text] == token.text
        ):
            raise syntax_error(f"{shown(token.text)} has no opening bracket to match", token.line)
        if not unclosed:
            yield piece
            piece = []
    if unclosed:
        raise syntax_error(f"the bracket {shown(unclosed[-1].text)} is not closed", unclosed[-1].line)


def _ends_rule(last: Token, following: Token, pause: str, has_arrow: bool) -> bool:
    """Says whether the line end between two tokens is the end of a rule."""
    if last.kind == "arrow":
        return pause == "gap"
    if last.kind == "connective" or following.kind == "connective" or _is_rule_name(last):
        return False
    return has_arrow or following.kind != "arrow"


def _is_rule_name(token: Token) -> bool:
    return token.kind == "word" and token.text.endswith(":")


def _rule(pieces: list[list[Token]]) -> RuleText:
    line, start = pieces[0][0].line, 0
    for position, (first, *_) in enumerate(pieces):
        if first.kind != "word":
            break
        if _is_rule_name(first):
            start = position + 1
    arrows = [position for position, piece in enumerate(pieces) if piece[0].kind == "arrow"]
    if not arrows:
        raise syntax_error("a rule needs an arrow (->) between its body and its head", line)
    if len(arrows) > 1:
        message = "a rule has only one arrow; after a rule with an empty head, leave a blank line"
        raise syntax_error(message, pieces[arrows[1]][0].line)
    if len(pieces) == start + 1:
        raise syntax_error("the rule has neither a body nor a head", line)
    return RuleText(_atoms(pieces[start : arrows[0]]), _atoms(pieces[arrows[0] + 1 :]), line)


def _atoms(pieces: list[list[Token]]) -> list[AtomText]:
    atoms, start = [], 0
    for position, (first, *_) in enumerate(pieces):
        if first.kind == "connective":
            if position in (start, len(pieces) - 1):
                raise syntax_error(f"{shown(first.text)} needs an atom on each side", first.line)
            atoms.append(_atom(pieces[start:position]))
            start = position + 1
    return [*atoms, _atom(pieces[start:])] if pieces else []


def _atom(pieces: list[list[Token]]) -> AtomText:
    *predicate, arguments = pieces
    if not predicate or arguments[0].text != "(":
        message = f"expected an atom such as Person(?x), found {shown(arguments[0].text)}"
        raise syntax_error(message, arguments[0].line)
    return AtomText([token for piece in predicate for token in piece], arguments[1:-1], pieces[0][0].line)


class Cursor:
    """Reads tokens from left to right. Past the last it gives an empty one."""

    def __init__(self, tokens: list[Token], line: int) -> None:
        self._rest = tokens[::-1]
        self._end = Token("end", "", tokens[-1].line if tokens else line)

    def peek(self, ahead: int = 0) -> Token:
        return self._rest[-1 - ahead] if ahead < len(self._rest) else self._end

    def take(self) -> Token:
        return self._rest.pop() if self._rest else self._end

    def accept(self, *wanted: str) -> bool:
        """Takes the next token if it is one of these marks or keywords, in upper or lower case."""
        is_wanted = self.peek().text.lower() in wanted
        if is_wanted:
            self.take()
        return is_wanted

    def expect(self, wanted: str) -> None:
        if not self.accept(wanted):
            raise unexpected(self.peek(), shown(wanted))

    def finish(self, wanted: str) -> None:
        if self._rest:
            raise unexpected(self.peek(), wanted)


def unexpected(token: Token, wanted: str) -> SyntaxError:
    return syntax_error(
        f"expected {wanted}, found {shown(token.text) if token.text else 'nothing'}", token.line
    )
