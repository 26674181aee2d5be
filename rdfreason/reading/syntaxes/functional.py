"""OWL 2 functional syntax, with the DL-safe rules that the OWL API adds to it."""

import re
from collections.abc import Callable, Iterator, Mapping

from pyoxigraph import Literal, NamedNode

from rdfreason.reading.syntaxes.near_misses import near_misses
from rdfreason.reading.syntaxes.terms import (
    NUMBER,
    ODD_SPACES,
    STRAY_COMMA,
    Names,
    absolute,
    check_name,
    named_node,
    plain_literal,
    typed_literal,
)
from rdfreason.reading.syntaxes.to_rdf import Parsed, ontology_to_rdf
from rdfreason.reading.syntaxes.tree import (
    Anonymous,
    Node,
    Tree,
    build,
    check_depth,
    check_kind,
    shown,
    sort_of,
    syntax_error,
)

_NAME = rf"""(?>[^\s()<>"=^\#\\]+|[{ODD_SPACES}]|\\\S)++"""
# A # starts a comment, unless it is inside a prefixed name.
_TOKEN = re.compile(
    rf"""\#[^\n]*
    | "[^"\\]*(?:\\.[^"\\]*)*" (?:\s*(?:\^\^|@[\w-]*))?
    | <[^<>\n]*>
    | (?=[^\s()<>"=^\#:]*+:){_NAME}(?:\#(?=\S)(?:{_NAME})?)*
    | {_NAME}
    | \S""",
    re.VERBOSE | re.DOTALL,
)
_LABEL_COMMENT = re.compile(r"^# [A-Z][\w ]+: \S+ \(.*\n(?:# .*\n)*", re.MULTILINE)
"""The comment in which the OWL API repeats a label, with any carriage return that the label has."""
_STRING_ESCAPE = re.compile(r'\\(["\\])')
_NAME_ESCAPE = re.compile(r"\\(.)")


def parse_functional(text: str, base: str, warn: Callable[[str], None] = lambda _: None) -> Parsed:
    """Gives the triples and the prefixes of a document in OWL's functional syntax.

    >>> print(parse_functional("Prefix(:=<a:>) Ontology(SubClassOf(:Cat :Pet))", "a:").quads[-1])
    <a:Cat> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <a:Pet>
    """
    text = re.sub(r"\r\n?", "\n", _LABEL_COMMENT.sub(_on_one_line, text)) if "\r" in text else text
    parser = _Parser(text, base, {})
    ontology = parser.document()
    for warning in [parser.stray_comma] if parser.stray_comma else near_misses(ontology):
        warn(warning)
    return Parsed(ontology_to_rdf(ontology, base + text), parser.names.declared)


def parse_axioms(text: str, base: str, prefixes: Mapping[str, str]) -> list[Tree]:
    """Gives the axioms, imports and annotations of a text that has them bare, or in whole documents.

    >>> [axiom.kind for axiom in parse_axioms("Ontology(SubClassOf(:A :B)) HasKey(:A () ())", "", {"": "a:"})]
    ['SubClassOf', 'HasKey']
    """
    return list(_Parser(text, base, prefixes).axioms())


def _on_one_line(comment: re.Match[str]) -> str:
    return comment[0].replace("\r", " ")


class _Parser:
    def __init__(self, text: str, base: str, prefixes: Mapping[str, str]) -> None:
        self.names = Names(prefixes)
        self.stray_comma = ""
        """The warning about the first name that has one."""
        self._base, self._line = base, 1
        self._tokens = self._scan(text)
        self._iris: dict[str, NamedNode] = {}

    def document(self) -> Node:
        while (token := self._take()) == "Prefix":
            self._prefix()
        if token != "Ontology":
            raise self._unexpected(token, "Prefix or Ontology")
        ontology = self._construct(token, 1)
        if rest := next(self._tokens, None):
            raise syntax_error(f"{shown(rest)} comes after the bracket that ends the ontology", self._line)
        return ontology

    def axioms(self) -> Iterator[Tree]:
        for token in self._tokens:
            if token == "Prefix":
                self._prefix()
                continue
            node = self._construct(token, 1 if token == "Ontology" else 2)
            ontology = node if token == "Ontology" else build("Ontology", [node], node.line)
            yield from (part for part in ontology.arguments if isinstance(part, Node))

    def _scan(self, text: str) -> Iterator[str]:
        counted = 0
        for found in _TOKEN.finditer(text):
            token, start = found[0], found.start()
            self._line += text.count("\n", counted, start)
            counted = start
            if token in ('"', "<"):
                raise syntax_error(f"{'an IRI' if token == '<' else 'a string'} is not closed", self._line)
            if ("," in token or ";" in token) and token[0] not in '#"<' and STRAY_COMMA.search(token):
                cause = f"{shown(token)} is read as one name, with its punctuation; only spaces part names"
                self.stray_comma = self.stray_comma or f"line {self._line}: {cause}"
            if token[0] != "#":
                yield token

    def _take(self) -> str:
        if token := next(self._tokens, None):
            return token
        raise syntax_error("the text is cut short: it ends before the ontology is closed", self._line)

    def _expect(self, wanted: str) -> None:
        if (token := self._take()) != wanted:
            raise self._unexpected(token, shown(wanted))

    def _unexpected(self, token: str, wanted: str) -> SyntaxError:
        return syntax_error(f"expected {wanted}, found {shown(token)}", self._line)

    def _prefix(self) -> None:
        self._expect("(")
        if not (prefix := self._take()).endswith(":"):
            raise self._unexpected(prefix, "a prefix that ends in a colon")
        self._expect("=")
        if not (namespace := self._take()).startswith("<"):
            raise self._unexpected(namespace, "an IRI in angle brackets")
        self._expect(")")
        self.names.declare(prefix[:-1], absolute(namespace[1:-1], self._base, self._line))

    def _construct(self, kind: str, depth: int) -> Node:
        line = self._line
        check_kind(kind, line)
        self._expect("(")
        arguments = self._arguments(depth)
        if kind == "HasKey":
            arguments = _ungroup_key(arguments, line)
        elif kind == "DatatypeRestriction":
            pairs = [arguments[start : start + 2] for start in range(1, len(arguments), 2)]
            arguments[1:] = [build("FacetRestriction", pair, line) for pair in pairs]
        return build(kind, arguments, line)

    def _arguments(self, depth: int) -> list[Tree]:
        check_depth(depth, self._line)
        arguments: list[Tree] = []
        while (token := self._take()) != ")":
            if token in self._iris:
                arguments.append(self._iris[token])
            elif token[0] == '"':
                arguments.append(self._literal(token))
            elif token.startswith("_:"):
                check_name(token, self._line)
                arguments.append(Anonymous(token))
            elif token[0] == "<" or ":" in token:
                arguments.append(self._iri(token))
            elif token == "(":  # the nameless lists of HasKey; `build` refuses them anywhere else
                arguments.append(Node("()", tuple(self._arguments(depth + 1)), self._line))
            elif NUMBER.fullmatch(token):
                arguments.append(int(token))
            else:
                arguments.append(self._construct(token, depth + 1))
        return arguments

    def _iri(self, token: str) -> NamedNode:
        if token in self._iris:
            return self._iris[token]
        if token[0] == "<":
            iri = named_node(absolute(token[1:-1], self._base, self._line), self._line)
        elif ":" in token and token[0] != '"':
            iri = self.names.expand(_NAME_ESCAPE.sub(r"\1", token), self._line)
        else:
            raise self._unexpected(token, "an IRI")
        self._iris[token] = iri
        return iri

    def _literal(self, token: str) -> Literal:
        quoted, _, suffix = token[1:].rpartition('"')
        text = _STRING_ESCAPE.sub(r"\1", quoted) if "\\" in quoted else quoted
        if suffix.endswith("^^"):
            return typed_literal(text, self._iri(self._take()), self._line)
        return plain_literal(text, suffix.strip().removeprefix("@"), self._line)


def _ungroup_key(arguments: list[Tree], line: int) -> list[Tree]:
    """Gives the arguments of HasKey(C (p) (d)) as OWL/XML has them: C ObjectProperty(p) DataProperty(d)."""
    match arguments:
        case [*front, Node("()", objects), Node("()", data)]:
            front += [build("ObjectProperty", [p], line) if sort_of(p) == "iri" else p for p in objects]
            return front + [build("DataProperty", [p], line) for p in data]
    raise syntax_error("HasKey takes a class, (object properties) and (data properties)", line)
