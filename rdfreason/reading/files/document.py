"""An RDF or OWL document in any syntax, which is recognised by its content."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Protocol, TypeVar

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.model.nodes import Triple
from rdfreason.reading.files.blank_nodes import stable_triples, with_stable_blank_nodes
from rdfreason.reading.files.folders import Warn, files_in
from rdfreason.reading.files.json_ld import ContextInliner, losses, without_dropped_nodes
from rdfreason.reading.files.nesting import check_json_depth, check_triple_term_depth
from rdfreason.reading.files.packing import PACKED
from rdfreason.reading.files.streams import as_stream
from rdfreason.reading.files.text import Text, syntax_error
from rdfreason.reading.files.xml_guard import CheckedXml
from rdfreason.reading.syntaxes.functional import parse_functional
from rdfreason.reading.syntaxes.owlxml import parse_owl_xml
from rdfreason.reading.syntaxes.terms import RDF

T = TypeVar("T")
_Parser = Callable[[], Iterable[ox.Quad]]

_JSON_LD_KEY = re.compile(r'"(@|\w+:)[^"\s]*"\s*:')
_MANCHESTER = re.compile(
    r"(Prefix|Ontology):|(Import|Class|Datatype|(Object|Data|Annotation)Property|Individual|Rule|SameIndividual"
    r"|DifferentIndividuals|(Equivalent|Disjoint)(Classes|Properties)):(\s|<|\Z)"
)
_OBO_SIGN = r"\[(Term|Typedef|Instance)\]|(format-version|data-version|ontology|import|owl-axioms):"
# Any tag may come first. Turtle that lacks its prefixes starts like that too, so a sure sign must follow.
_OBO = re.compile(rf"(?>!.*\s+)*+([A-Za-z][\w.-]*:(.*\n\s*+)+?)?({_OBO_SIGN})")
_NOT_READ = {
    r"(?i:(<\?xml[^>]*>\s*)?(<!doctype\s+html|<html[\s>]))": "is a web page, not RDF",
    r"version https://git-lfs": "is a Git LFS pointer; fetch the file itself",
}


class DataDocument(Protocol):
    """What a store needs of a file, or of a graph that stands in for one."""

    name: str
    prefixes: dict[str, str]

    def quads(self) -> Iterator[ox.Quad]: ...

    def digest(self) -> str: ...


class Document:
    """`prefixes` and `base` are the document's own once it has been read.

    `warn` is told of what the syntax leaves out, and `fetch` allows JSON-LD contexts from the web.
    """

    def __init__(
        self, name: str, content: bytes | None = None, warn: Warn = lambda _: None, fetch: bool = False
    ) -> None:
        self.name = name
        self.location = Path(re.sub(PACKED + "$", "", name)).absolute().as_uri() if content is None else name
        self.base = self.location
        self.prefixes: dict[str, str] = {}
        self.text = Text(name, content)
        self._warn = cache(warn)  # A document may be read twice, and warns once.
        self._contexts = ContextInliner(Path(name).parent if content is None else None, fetch, self._warn)

    def quads(self) -> Iterator[ox.Quad]:
        """Gives the quads, some of them maybe twice."""
        return self._read(with_stable_blank_nodes)

    def digest(self) -> str:
        return self.text.digest()

    def triples(self) -> list[Triple]:
        """Gives the triples of `quads`, as plain values."""
        return list(self._read(stable_triples))

    def _read(self, convert: Callable[[Iterable[ox.Quad]], Iterable[T]]) -> Iterator[T]:
        errors = []
        try:
            for parse in self._parsers():
                try:
                    yield from convert(parse())
                    return
                except SyntaxError as error:
                    errors.append(error)
        except SyntaxError as error:
            errors.append(error)
        except MemoryError as error:
            raise InputError(f"{self.name}: a term is too long to read ({error})") from None
        raise syntax_error(self.name, max(errors, key=lambda error: error.lineno or 0))

    def _parsers(self) -> list[_Parser]:
        """Gives the parsers to try, in order."""
        start = re.sub(r"\A(?>\s+|#.*)*+", "", self.text.head())
        for pattern, cause in _NOT_READ.items():
            if re.match(pattern, start):
                raise InputError(f"{self.name}: {cause}")
        if re.match(r"<([?!]|[\w:.-]+\s|rdf:RDF\b)", start):
            return self._xml_parsers()
        if re.match(r"(Prefix|Ontology)\s*\(", start):
            return [self._functional]
        if _MANCHESTER.match(start):
            return [self._manchester]
        if _OBO.match(start):
            return [self._obo]
        if re.match(r'(\[\s*)?\{\s*("|\}|\Z)|\[\s*\]\s*\Z', start):
            check_json_depth(self.text)
            if '"' in start and not any(map(_JSON_LD_KEY.search, self.text.chunks())):
                raise InputError(f"{self.name}: is JSON, but not JSON-LD: it has no @context")
            return [self._json_ld]
        check_triple_term_depth(self.text)
        turtle, lines = (partial(self._rdf, syntax) for syntax in (ox.RdfFormat.TRIG, ox.RdfFormat.N_QUADS))
        return [lines, turtle] if start.startswith(("<", "_:")) else [turtle]

    def _xml_parsers(self) -> list[_Parser]:
        xml = CheckedXml(self.text)
        self.prefixes, self.base = xml.prefixes, xml.base or self.base

        def untidy() -> list[ox.Quad]:
            from rdfreason.reading.files.untidy import parse_untidy_rdf_xml  # rdflib is slow to import

            return parse_untidy_rdf_xml(xml.chunks(), self.location)

        def tidy() -> Iterator[ox.Quad]:
            return ox.parse(as_stream(xml.simplified()), ox.RdfFormat.RDF_XML, base_iri=self.location)

        if xml.is_owl_xml:
            return [lambda: self._owl(parse_owl_xml, b"".join(xml.chunks()).decode())]
        if RDF not in xml.prefixes.values():
            raise SyntaxError("it is XML, but neither RDF/XML nor OWL/XML: it lacks the RDF namespace")
        return [tidy, untidy] if xml.has_plain_doctype() else [untidy]

    def _rdf(self, syntax: ox.RdfFormat) -> Iterator[ox.Quad]:
        parser = ox.parse(as_stream(map(str.encode, self.text.chunks())), syntax, base_iri=self.location)
        yield from parser
        self.prefixes, self.base = parser.prefixes, parser.base_iri or self.base

    def _json_ld(self) -> Iterator[ox.Quad]:
        text = without_dropped_nodes(self._contexts.written_out(self.text.whole(), self.location))
        parser = ox.parse(text, ox.RdfFormat.JSON_LD, base_iri=self.location)
        yield from parser
        self.prefixes, self.base = parser.prefixes, parser.base_iri or self.base
        for loss in losses(text, self.location):
            self._warn(f"{self.name}: {loss}")

    def _functional(self) -> list[ox.Quad]:
        text = "".join(self.text.chunks(as_written=True))
        return self._owl(partial(parse_functional, warn=self._warn_at_line), text)

    def _manchester(self) -> list[ox.Quad]:
        from rdfreason.reading.syntaxes.manchester import parse_manchester  # Few runs need its tables.

        return self._owl(partial(parse_manchester, warn=self._warn_at_line), self.text.whole())

    def _obo(self) -> list[ox.Quad]:
        from rdfreason.reading.syntaxes.obo import parse_obo

        return self._owl(partial(parse_obo, warn=self._warn_at_line), self.text.whole())

    def _warn_at_line(self, line_and_cause: str) -> None:
        self._warn(f"{self.name}, {line_and_cause}")

    def _owl(
        self, parse: Callable[[str, str], tuple[list[ox.Quad], dict[str, str]]], text: str
    ) -> list[ox.Quad]:
        quads, self.prefixes = parse(text, self.location)
        return quads


def documents_in(
    paths: Iterable[str | os.PathLike[str]], warn: Warn, fetch: bool = False, whole: bool = False
) -> list[Document]:
    """Gives a document for each file, and for each RDF file in a folder or a zip archive."""
    return [Document(name, None, warn, fetch) for name in files_in(paths, warn, whole=whole)]
