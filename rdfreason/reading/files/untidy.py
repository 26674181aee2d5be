"""Through rdflib: the RDF/XML that Oxigraph refuses."""

import logging
import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote, urldefrag
from xml.sax import handler, make_parser
from xml.sax.xmlreader import AttributesNSImpl, InputSource

import pyoxigraph as ox
import rdflib
from rdflib.plugins.parsers.RDFVOC import RDFVOC
from rdflib.plugins.parsers.rdfxml import LANG, RDFXMLHandler

from rdfreason.interpreter import SharedSetting, Undo
from rdfreason.reading.files.streams import as_stream


def parse_untidy_rdf_xml(chunks: Iterable[bytes], base: str) -> list[ox.Quad]:
    reader = make_parser()
    reader.setFeature(handler.feature_namespaces, True)
    reader.setFeature(handler.feature_external_ges, False)
    sink = _Sink()
    reader.setContentHandler(tolerant := _TolerantHandler(sink))  # type: ignore[arg-type]
    source = InputSource(base)
    source.setByteStream(as_stream(chunks))
    with literals_as_written:
        try:
            reader.parse(source)
        except (ValueError, rdflib.exceptions.Error) as error:
            tolerant.error(str(error))
    return sink.quads


def quad_of(subject: Any, predicate: Any, value: Any) -> ox.Quad:
    """Raises `ValueError` for what is no RDF triple."""
    try:
        return ox.Quad(_term(subject), _term(predicate), _term(value))
    except TypeError:
        raise ValueError(f"{subject} {predicate} {value} is not an RDF triple") from None


def _term(term: Any) -> Any:
    if isinstance(term, rdflib.BNode):
        return ox.BlankNode("b" + term.encode().hex())
    if isinstance(term, rdflib.Literal):
        datatype = _term(term.datatype) if term.datatype else None
        return ox.Literal(str(term), language=term.language, datatype=datatype)
    start, mark, fragment = term.partition("#")
    legal = re.sub(r'[\x00-\x20<>"{}|\\^`]|%(?![0-9A-Fa-f]{2})', _escaped, start + mark)
    legal += re.sub(r'[\x00-\x20<>"{}|\\^`#\[\]]|%(?![0-9A-Fa-f]{2})', _escaped, fragment)
    try:
        return ox.NamedNode(legal)
    except ValueError as error:
        raise ValueError(f"<{term}> is not an IRI ({error})") from None


def _escaped(match: re.Match[str]) -> str:
    return quote(match[0], safe="")


class _Sink:
    def __init__(self) -> None:
        self.quads: list[ox.Quad] = []

    def add(self, triple: tuple[Any, Any, Any]) -> None:
        self.quads.append(quad_of(*triple))

    def bind(self, *_: object, **__: object) -> None:
        """Does nothing, since the first pass has collected the prefixes."""


class _TolerantHandler(RDFXMLHandler):
    """Takes any text for an rdf:ID or an rdf:nodeID, any number of times, and en_GB for en-GB."""

    def startElementNS(self, name: Any, qname: Any, attrs: Any) -> None:
        if "_" in attrs.get(LANG, ""):
            attrs = AttributesNSImpl({**attrs, LANG: attrs[LANG].replace("_", "-")}, {})
        super().startElementNS(name, qname, attrs)

    def convert(self, name: Any, qname: Any, attrs: Any) -> Any:
        name, attributes = super().convert(name, qname, attrs)
        if RDFVOC.datatype in attributes:
            attributes[RDFVOC.datatype] = self.absolutize(attributes[RDFVOC.datatype])
        if RDFVOC.nodeID in attributes:
            attributes[RDFVOC.nodeID] = "n" + attributes[RDFVOC.nodeID].encode().hex()
        if RDFVOC.ID in attributes:
            identifier = attributes.pop(RDFVOC.ID)
            if self.current and self.current.start != self.property_element_start:
                attributes.setdefault(RDFVOC.about, "#" + identifier)
        return name, attributes

    def absolutize(self, uri: str) -> rdflib.URIRef:
        uri = uri.strip(" \t\n")
        # urljoin tidies absolute IRIs, and knows nothing of a base such as urn:example.
        if re.match(r"[A-Za-z][\w+.-]*:", uri):
            return rdflib.URIRef(uri)
        if self.current and uri[:1] in ("", "#"):
            return rdflib.URIRef(urldefrag(self.current.base or "")[0] + uri)
        return super().absolutize(uri)

    def error(self, message: str) -> Any:
        raise SyntaxError(message, (None, self.locator.getLineNumber(), None, None))


@SharedSetting
def literals_as_written() -> Undo:
    """Keeps rdflib from rewriting literals, and from logging a traceback for each that it cannot read."""
    logger = logging.getLogger("rdflib.term")
    before = rdflib.NORMALIZE_LITERALS, logger.disabled
    rdflib.NORMALIZE_LITERALS, logger.disabled = False, True

    def undo() -> None:
        rdflib.NORMALIZE_LITERALS, logger.disabled = before

    return undo
