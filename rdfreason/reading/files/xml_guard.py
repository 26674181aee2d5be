"""A first pass over XML. Oxigraph's parser accepts a truncated file and expands entities without limit."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from rdfreason import limits
from rdfreason.reading.files.nesting import TRIPLE_TERMS_TOO_DEEP
from rdfreason.reading.files.text import Text

_PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": '"'}
_REFERENCE = re.compile(r"&([^\s&;#]+);")
_UNPARSED = re.compile(r"<!--.*?(-->|\Z)|<!\[CDATA\[.*?(]]>|\Z)", re.DOTALL)
_PARSE_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns# parseType"
_EXTERNAL = "it refers to an external entity, and those are never read"


class CheckedXml:
    """Raises `SyntaxError` unless the text is well formed, self-contained and within the limits."""

    def __init__(self, text: Text) -> None:
        self.is_owl_xml, self.base = False, ""
        self.prefixes: dict[str, str] = {}
        self._text = text
        self._declared: dict[str, str] = {}
        self._expanded: dict[str, str] = {}
        self._root_offset = self._depth = self._growth = 0
        self._allowed = limits.ENTITY_GROWTH
        self._has_defaults = self._has_unread_part = False
        self._triple_depths: list[int] = []
        self._parser = expat.ParserCreate("utf-8", " ")
        self._parser.EntityDeclHandler = self._declare
        self._parser.AttlistDeclHandler = self._declare_attribute
        self._parser.NotStandaloneHandler = self._note_unread_part
        self._parser.EndDoctypeDeclHandler = self._check_references
        self._parser.ExternalEntityRefHandler = self._refuse_external
        self._parser.SkippedEntityHandler = self._refuse_external
        self._parser.StartNamespaceDeclHandler = self._bind
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parse()

    def chunks(self) -> Iterator[bytes]:
        """Gives the document in UTF-8, with its declaration taken out."""
        chunks = self._text.chunks()
        first = next(chunks)
        if declaration := re.match(r"\s*<\?xml\s[^>]*>", first):
            first = "\n" * declaration[0].count("\n") + first[declaration.end() :]
        yield first.encode()
        yield from map(str.encode, chunks)

    def has_plain_doctype(self) -> bool:
        return not (self._has_defaults or any(re.search('[<&">]', text) for text in self._expanded.values()))

    def simplified(self) -> Iterator[bytes]:
        """Gives the document in UTF-8, with its plain entities declared the one way that Oxigraph reads."""
        entities = "".join(f'<!ENTITY {name} "{value}">' for name, value in self._expanded.items())
        yield f"<!DOCTYPE document [{entities}]>".encode() if entities else b""
        skip = self._root_offset
        for chunk in self.chunks():
            yield chunk[skip:]
            skip = max(0, skip - len(chunk))

    def _parse(self) -> None:
        is_at_end = False
        try:
            for chunk in self.chunks():
                self._parser.Parse(chunk, False)
            is_at_end = True
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise self._error(f"the XML is cut short ({cause})" if is_at_end else cause) from None

    def _error(self, message: str) -> SyntaxError:
        return SyntaxError(message, (None, self._parser.CurrentLineNumber, None, None))

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is not None and not is_parameter and name not in _PREDEFINED:
            self._declared.setdefault(name, value)

    def _declare_attribute(self, _element: str, _name: str, _kind: str, default: str | None, _: bool) -> None:
        self._has_defaults |= default is not None

    def _note_unread_part(self) -> int:
        self._has_unread_part = True
        return 1

    def _refuse_external(self, *_: object) -> int:
        raise self._error(_EXTERNAL)

    def _expand(self, name: str, depth: int = 0) -> str:
        if name not in self._declared:
            return f"&{name};"
        if name not in self._expanded:
            if depth > limits.NESTING:
                raise self._error(f"the entity {name} is defined through itself, or nested too deeply")
            pieces = _REFERENCE.split(self._declared[name])
            pieces[1::2] = (self._expand(inner, depth + 1) for inner in pieces[1::2])
            if sum(map(len, pieces)) > limits.ENTITY_LENGTH:
                raise self._error(
                    f"the entity {name} expands past the limit of {limits.ENTITY_LENGTH:,} characters"
                )
            self._expanded[name] = "".join(pieces)
        return self._expanded[name]

    def _check_references(self) -> None:
        for name in self._declared:
            self._grow(len(self._expand(name)))
        growth = 0
        for chunk in self._text.chunks():
            self._allowed += 20 * len(chunk)
            growth += sum(len(self._expanded.get(name, "")) for name in _REFERENCE.findall(chunk))
            # In an attribute, expat silently drops an entity that an unread part might declare.
            used = _REFERENCE.findall(_UNPARSED.sub("", chunk)) if self._has_unread_part else ()
            if unknown := {*used} - self._declared.keys() - _PREDEFINED.keys():
                raise self._error(f"{_EXTERNAL} (&{min(unknown)[:40]};)")
        self._grow(growth)

    def _grow(self, characters: int) -> None:
        self._growth += characters
        if self._growth > self._allowed:
            raise self._error(f"its entities expand past the limit of {self._allowed // 2**20:,} MB")

    def _bind(self, prefix: str | None, namespace: str | None) -> None:
        if namespace:
            self.prefixes.setdefault(prefix or "", namespace)

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        if not self._depth:
            self.base = attributes.get("http://www.w3.org/XML/1998/namespace base", "")
            self._root_offset = self._parser.CurrentByteIndex
            namespace, _, local = name.rpartition(" ")
            if not namespace:
                raise self._error(f"it is XML, but its root <{name}> is neither RDF/XML nor OWL/XML")
            # <owl:Ontology rdf:about=…> may also be the root of RDF/XML.
            self.is_owl_xml = local == "Ontology" and not any("syntax-ns#" in key for key in attributes)
        self._depth += 1
        if self._depth > limits.XML_NESTING:
            raise self._error(f"elements are nested deeper than the limit of {limits.XML_NESTING:,}")
        if self._has_defaults:
            self._grow(sum(map(len, (*attributes, *attributes.values()))))
        if attributes.get(_PARSE_TYPE) == "Triple":
            self._triple_depths.append(self._depth)
            if len(self._triple_depths) > limits.NESTING:
                raise self._error(TRIPLE_TERMS_TOO_DEEP)

    def _close(self, _: str) -> None:
        if self._triple_depths and self._triple_depths[-1] == self._depth:
            self._triple_depths.pop()
        self._depth -= 1
