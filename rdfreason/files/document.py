"""An RDF or OWL document in any syntax, which is recognised by its content."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.files.nesting import check_json_depth, check_triple_term_depth
from rdfreason.files.syntaxes.functional import parse_functional
from rdfreason.files.syntaxes.owlxml import parse_owl_xml
from rdfreason.files.syntaxes.terms import RDF
from rdfreason.files.text import Text, as_stream
from rdfreason.files.xml_guard import CheckedXml

_Parser = Callable[[], Iterable[ox.Quad]]

_JSON_LD_KEY = re.compile(r'"(@|\w+:)[^"\s]*"\s*:')
_NOT_READ = {
    r"(?i:(<\?xml[^>]*>\s*)?(<!doctype\s+html|<html[\s>]))": "is a web page, not RDF",
    r"(Prefix|Ontology):\s": "is in Manchester syntax; save it as Turtle or RDF/XML",
    r"format-version:\s": "is in OBO format; use the ontology's OWL release",
    r"version https://git-lfs": "is a Git LFS pointer; fetch the file itself",
}


class Document:
    """`prefixes` and `base` are the document's own once its quads have been read."""

    def __init__(self, name: str, content: bytes | None = None) -> None:
        self.name = name
        self.location = Path(name.removesuffix(".gz")).absolute().as_uri() if content is None else name
        self.base = self.location
        self.prefixes: dict[str, str] = {}
        self._text = Text(name, content)

    def quads(self) -> Iterator[ox.Quad]:
        """Some may come twice. Only the same content gets the same blank nodes, and it always does."""
        errors = []
        try:
            for parse in self._parsers():
                try:
                    yield from with_stable_blank_nodes(parse())
                    return
                except SyntaxError as error:
                    errors.append(error)
        except SyntaxError as error:
            errors.append(error)
        except MemoryError as error:
            raise InputError(f"{self.name}: a term is too long to read ({error})") from None
        raise syntax_error(self.name, max(errors, key=lambda error: error.lineno or 0))

    def _parsers(self) -> list[_Parser]:
        """The parsers to try, in order."""
        start = re.sub(r"\A(\s+|#.*)*+", "", self._text.head())
        for pattern, cause in _NOT_READ.items():
            if re.match(pattern, start):
                raise InputError(f"{self.name}: {cause}")
        if re.match(r"<([?!]|[\w:.-]+\s|rdf:RDF\b)", start):
            return self._xml_parsers()
        if re.match(r"(Prefix|Ontology)\s*\(", start):
            return [lambda: self._owl(parse_functional, self._text.whole())]
        if re.match(r'(\[\s*)?\{\s*("|\}|\Z)|\[\s*\]\s*\Z', start):
            check_json_depth(self._text)
            if '"' in start and not any(map(_JSON_LD_KEY.search, self._text.chunks())):
                raise InputError(f"{self.name}: is JSON, but not JSON-LD: it has no @context")
            return [partial(self._rdf, ox.RdfFormat.JSON_LD)]
        check_triple_term_depth(self._text)
        turtle, lines = (partial(self._rdf, syntax) for syntax in (ox.RdfFormat.TRIG, ox.RdfFormat.N_QUADS))
        return [lines, turtle] if start.startswith(("<", "_:")) else [turtle]

    def _xml_parsers(self) -> list[_Parser]:
        xml = CheckedXml(self._text)
        self.prefixes, self.base = xml.prefixes, xml.base or self.base

        def untidy() -> list[ox.Quad]:
            from rdfreason.files.untidy import parse_untidy_rdf_xml  # rdflib is slow to import

            return parse_untidy_rdf_xml(xml.chunks(), self.location)

        def tidy() -> Iterator[ox.Quad]:
            return ox.parse(as_stream(xml.simplified()), ox.RdfFormat.RDF_XML, base_iri=self.location)

        if xml.is_owl_xml:
            return [lambda: self._owl(parse_owl_xml, b"".join(xml.chunks()).decode())]
        if RDF not in xml.prefixes.values():
            raise SyntaxError("it is XML, but neither RDF/XML nor OWL/XML: it lacks the RDF namespace")
        return [tidy, untidy] if xml.has_plain_doctype() else [untidy]

    def _rdf(self, syntax: ox.RdfFormat) -> Iterator[ox.Quad]:
        parser = ox.parse(as_stream(map(str.encode, self._text.chunks())), syntax, base_iri=self.location)
        yield from parser
        self.prefixes, self.base = parser.prefixes, parser.base_iri or self.base

    def _owl(
        self, parse: Callable[[str, str], tuple[list[ox.Quad], dict[str, str]]], text: str
    ) -> list[ox.Quad]:
        quads, self.prefixes = parse(text, self.location)
        return quads


def syntax_error(name: str, error: SyntaxError) -> InputError:
    cause = re.sub(r"^Parser error (at|between) line \d+[^:]*: ", "", error.msg)[:300]
    if "LoadDocumentCallback" in cause:
        cause = "its JSON-LD context is remote, and those are never fetched; put the context in the file"
    return InputError(f"{name}, line {error.lineno}: {cause}" if error.lineno else f"{name}: {cause}")


def with_stable_blank_nodes(quads: Iterable[ox.Quad]) -> Iterator[ox.Quad]:
    """Names each blank node by a hash of all the content, and by the place where it first occurs."""
    numbers: dict[str, str] = {}
    content, held = hashlib.blake2b(digest_size=12), []

    def renamed(term: Any, label: Callable[[str], str]) -> Any:
        if isinstance(term, ox.BlankNode):
            return ox.BlankNode(label(term.value))
        return (
            type(term)(*(renamed(part, label) for part in term))
            if isinstance(term, ox.Quad | ox.Triple)
            else term
        )

    for quad in quads:
        text = str(quad)
        if "_:" in text:
            held.append(renamed(quad, lambda old: numbers.setdefault(old, f"n{len(numbers)}")))
            text = str(held[-1])
        else:
            yield quad
        content.update(text.encode())
    start = "b" + content.hexdigest()
    yield from (renamed(quad, start.__add__) for quad in held)
