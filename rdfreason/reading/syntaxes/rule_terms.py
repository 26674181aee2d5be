"""What the names and literals in a rule file stand for."""

import re
from collections.abc import Callable, Set
from enum import Enum, auto
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from rdfreason.reading.syntaxes.rule_tokens import Cursor, Token, unexpected
from rdfreason.reading.syntaxes.terms import (
    OWL,
    RDF,
    RDFS,
    SWRL,
    VARIABLES,
    XSD,
    Names,
    absolute,
    named_node,
    plain_literal,
    typed_literal,
)
from rdfreason.reading.syntaxes.tree import Tree, build, syntax_error
from rdfreason.values.builtins import SWRLB

BUILTIN_PREFIXES = {
    "swrl": SWRL,
    "swrlb": SWRLB,
    "sqwrl": "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#",
    "swrlx": "http://swrl.stanford.edu/ontologies/built-ins/3.3/swrlx.owl#",
    "swrlm": "http://swrl.stanford.edu/ontologies/built-ins/3.4/swrlm.owl#",
    "temporal": "http://swrl.stanford.edu/ontologies/built-ins/3.3/temporal.owl#",
    **{
        box: f"http://swrl.stanford.edu/ontologies/built-ins/5.0.0/{box}.owl#"
        for box in ("abox", "tbox", "rbox")
    },
}
_XSD_NAMES = """anyURI base64Binary boolean byte date dateTime dateTimeStamp decimal double duration float
    hexBinary int integer language long Name NCName negativeInteger NMTOKEN nonNegativeInteger
    nonPositiveInteger normalizedString positiveInteger short string time token unsignedByte unsignedInt
    unsignedLong unsignedShort"""
_DATATYPES = {
    **{name: XSD + name for name in _XSD_NAMES.split()},
    **{name: RDF + name for name in ("PlainLiteral", "XMLLiteral", "langString")},
    **{name: OWL + name for name in ("real", "rational")},
    "Literal": RDFS + "Literal",
}
# Protégé shows these without their prefix.
STANDARD_NAMES = {**_DATATYPES, "Thing": OWL + "Thing", "Nothing": OWL + "Nothing"}
_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_UNQUOTED = {
    "boolean": re.compile(r"(true|false)"),
    "integer": re.compile(r"([+-]?[0-9]+)"),
    "decimal": re.compile(rf"({_DECIMAL})"),
    "double": re.compile(rf"({_DECIMAL}[eE][+-]?[0-9]+)"),
    "float": re.compile(rf"({_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?(?:INF|Infinity)|NaN)[fF]"),
}
_ESCAPE = re.compile(r"""\\(u[0-9A-Fa-f]{4}|U00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4}|[tnr"'\\])""")
_CONTROLS = {"t": "\t", "n": "\n", "r": "\r"}


class Use(Enum):
    """How a rule file uses a bare name or a quoted label."""

    READ = auto()
    """As a class or property that no head in the file concludes."""
    CONCLUDED = auto()
    """As the predicate of some head atom in the file."""
    INDIVIDUAL = auto()
    """As an individual that the ontology or the data must have."""
    NEW_INDIVIDUAL = auto()
    """As an individual that some head in the file may bring in."""


class Slot(NamedTuple):
    """What is known of the place in which a value or an expression stands."""

    is_data: bool | None
    role: NamedNode | None = None
    """The property that has it as a value or a filler."""


ANY, OF_INDIVIDUALS, OF_DATA = Slot(None), Slot(False), Slot(True)


class Vocabulary:
    def __init__(
        self, names: Names, base: str, resolve: Callable[[str, Use], str], concluded: Set[str]
    ) -> None:
        self._names, self._base, self._resolve, self.concluded = names, base, resolve, concluded

    def entity(self, token: Token) -> NamedNode:
        """Gives the IRI of a class, property or datatype. The ontology's own names hide the standard ones."""
        if token.text in STANDARD_NAMES:
            return self.known(token) or NamedNode(STANDARD_NAMES[token.text])
        return self._name(token, Use.CONCLUDED if self.is_concluded(token) else Use.READ)

    def role(self, token: Token) -> NamedNode:
        return self.entity(token)

    def operand(self, token: Token, slot: Slot) -> Tree:
        """Gives the class or the datatype of a name."""
        name = self.entity(token)
        return build("Datatype", [name], token.line) if is_datatype(name) else name

    def declares(self, token: Token) -> bool:
        """Says whether the text itself declares this bare name, which a rule file cannot do."""
        return False

    def slot_of(self, role: Tree) -> Slot:
        return ANY

    def is_concluded(self, token: Token) -> bool:
        return short_name(token) in self.concluded

    def datatype(self, token: Token) -> NamedNode:
        return NamedNode(_DATATYPES[token.text]) if token.text in _DATATYPES else self.entity(token)

    def known(self, token: Token) -> NamedNode | None:
        """Gives the IRI of a bare name, or None unless exactly one class or property has it."""
        try:
            return named_node(self._resolve(token.text, Use.READ), token.line)
        except LookupError:
            return None

    def value(self, cursor: Cursor, slot: Slot = ANY) -> NamedNode | Literal:
        """Reads an individual or a literal."""
        token = cursor.take()
        if token.kind == "string":
            quoted, _, suffix = token.text[1:].rpartition('"')
            if suffix.endswith("^^"):
                return typed_literal(self.unescaped(quoted), self.datatype(cursor.take()), token.line)
            return plain_literal(self.unescaped(quoted), suffix.strip().removeprefix("@"), token.line)
        literal = unquoted_literal(token.text)
        return self._name(token, Use.INDIVIDUAL) if literal is None else literal

    def unescaped(self, text: str) -> str:
        return _unescape(text)

    def argument(self, cursor: Cursor, slot: Slot = ANY) -> Tree:
        if cursor.peek().kind != "variable":
            return self.value(cursor, slot)
        _, text, line = cursor.take()
        iri = absolute(text[2:-1], self._base, line) if text.startswith("?<") else VARIABLES + text[1:]
        return build("Variable", [named_node(iri, line)], line)

    def _name(self, token: Token, use: Use) -> NamedNode:
        if (name := short_name(token)) is not None:
            try:
                return named_node(self._resolve(name, use), token.line)
            except LookupError as error:
                message = str(error.args[0]) if error.args else f"unknown name {token.text}"
                raise syntax_error(message, token.line) from None
        if token.kind == "iri":
            return named_node(absolute(token.text[1:-1], self._base, token.line), token.line)
        if token.kind == "word":
            return self._names.expand(token.text, token.line)
        raise unexpected(token, "a name")


def unquoted_literal(text: str) -> Literal | None:
    """Gives the number or the truth value that a word spells, if it spells one.

    >>> unquoted_literal("-INFf").value, unquoted_literal("Inf")
    ('-INF', None)
    """
    for datatype, pattern in _UNQUOTED.items():
        if found := pattern.fullmatch(text):
            return Literal(found[1].replace("Infinity", "INF"), datatype=NamedNode(XSD + datatype))
    return None


def is_bare(token: Token) -> bool:
    return token.kind == "word" and ":" not in token.text


def short_name(token: Token) -> str | None:
    """Gives the text of a bare name or a quoted label, and None for any other token."""
    if token.kind == "label":
        return _unescape(token.text[1:-1])
    return token.text if is_bare(token) else None


def is_datatype(iri: NamedNode) -> bool:
    return iri.value.startswith(XSD) or iri.value in _DATATYPES.values()


def _unescape(text: str) -> str:
    r"""Gives the text with its escapes replaced. Any other backslash stays, as in the pattern "\d+"."""

    def character(escape: re.Match[str]) -> str:
        code = escape[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _CONTROLS.get(code, code)

    # Java writes a character beyond U+FFFF as two escapes, which UTF-16 joins.
    return _ESCAPE.sub(character, text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
