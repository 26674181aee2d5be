"""IRIs and literals from the ways they are written."""

import re
from collections.abc import Mapping
from urllib.parse import quote, urljoin

from pyoxigraph import Literal, NamedNode

from rdfreason.reading.syntaxes.tree import shown, syntax_error

OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
XSD = "http://www.w3.org/2001/XMLSchema#"
XML = "http://www.w3.org/XML/1998/namespace"
SWRL = "http://www.w3.org/2003/11/swrl#"
VARIABLES = "urn:swrl:var#"
STANDARD_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD, "xml": XML}

NUMBER = re.compile(r"[0-9]{1,100}")
"""A cardinality. Python refuses to convert very long numbers."""

BARE_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}(?:[TZ+-][0-9:.Z+-]*)?")
"""A date without quotes, which the grammars take for a name."""

STRAY_COMMA = re.compile(r"(?<!\\)[,;]([A-Za-z]*:[^,;]*)?\Z")
"""A mark at the end of a name, or between two. Names such as dbr:Paris,_Texas have one by right."""

ODD_SPACES = r"\x0b\x1c-\x1f\x85"
"""The control characters that Python takes for white space. They must not end a name unnoticed."""

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_LANGUAGE = re.compile(r"([A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*)?")
_ILLEGAL = re.compile(
    r'[\x00-\x20<>"{}|\\^`\[\]\x7f-\x9f\ue000-\uf8ff\ufdd0-\ufdef\ufff0-\uffff]|%(?![0-9A-Fa-f]{2})'
)


class Names:
    """The prefixes in force. `declared` holds those that the text itself declares."""

    def __init__(self, given: Mapping[str, str]) -> None:
        self.declared: dict[str, str] = {}
        self._prefixes = {**STANDARD_PREFIXES, **given}

    def declare(self, prefix: str, namespace: str) -> None:
        self.declared[prefix] = self._prefixes[prefix] = namespace

    def expand(self, name: str, line: int) -> NamedNode:
        check_name(name, line)
        prefix, _, local = name.partition(":")
        if prefix not in self._prefixes:
            raise syntax_error(f"the prefix {shown(prefix + ':')} is not declared", line)
        return named_node(self._prefixes[prefix] + local, line)


def check_name(name: str, line: int) -> None:
    if found := _CONTROL.search(name):
        raise syntax_error(f"the name {shown(name)} has the control character U+{ord(found[0]):04X}", line)


def is_absolute(reference: str) -> bool:
    return _SCHEME.match(reference) is not None


def absolute(reference: str, base: str, line: int) -> str:
    """Gives the IRI that a reference stands for under this base.

    >>> absolute("#", "urn:menu#old", 1), absolute("../b#c", "http://example.org/a/", 1)
    ('urn:menu#', 'http://example.org/b#c')
    """
    if is_absolute(reference):
        return reference
    # urljoin drops an empty fragment, and ignores a base such as a URN.
    path, mark, fragment = reference.partition("#")
    document = base.partition("#")[0]
    try:
        return (urljoin(document, path) if path else document) + mark + fragment
    except ValueError:
        raise syntax_error(f"{shown(reference)} is not a valid IRI", line) from None


def named_node(iri: str, line: int) -> NamedNode:
    """Gives the node for an IRI, with its illegal characters percent-encoded.

    >>> named_node("http://example.org/a b#100%#", 1).value
    'http://example.org/a%20b#100%25%23'
    """
    try:
        return NamedNode(iri)
    except ValueError:
        document, mark, fragment = _ILLEGAL.sub(lambda found: quote(found[0]), iri).partition("#")
    try:
        return NamedNode(document + mark + fragment.replace("#", "%23"))
    except ValueError:
        raise syntax_error(f"{shown(iri)} is not a valid IRI", line) from None


def plain_literal(text: str, language: str | None, line: int) -> Literal:
    try:
        return Literal(text, language=language or None)
    except ValueError:
        raise syntax_error(f"{shown(language or '')} is not a valid language tag", line) from None


def typed_literal(text: str, datatype: NamedNode, line: int) -> Literal:
    """Gives the literal of this text and datatype. An rdf:PlainLiteral gets its language tag.

    >>> str(typed_literal("chat@fr", NamedNode(RDF + "PlainLiteral"), 1))
    '"chat"@fr'
    """
    if datatype.value == RDF + "langString":
        raise syntax_error("a literal of type rdf:langString needs a language tag", line)
    if datatype.value != RDF + "PlainLiteral":
        return Literal(text, datatype=datatype)
    string, mark, language = text.rpartition("@")
    return plain_literal(string, language, line) if mark and _LANGUAGE.fullmatch(language) else Literal(text)
