"""Where a catalog says that an IRI is kept, by the precedence of OASIS XML Catalogs 1.1."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urljoin
from xml.etree import ElementTree

from rdfreason.reading.files.folders import CATALOG, Warn
from rdfreason.reading.files.text import Text, syntax_error
from rdfreason.reading.files.web import is_remote, path_of
from rdfreason.reading.files.witness import observed_file
from rdfreason.reading.files.xml_guard import CheckedXml

_BASE = "{http://www.w3.org/XML/1998/namespace}base"
# For each element, the attribute that is matched and the one that gives the target.
_ATTRIBUTES = {
    "uri": ("name", "uri"),
    "rewriteURI": ("uriStartString", "rewritePrefix"),
    "uriSuffix": ("uriSuffix", "uri"),
    "delegateURI": ("uriStartString", "catalog"),
    "nextCatalog": ("", "catalog"),
}


class _Entry(NamedTuple):
    kind: str
    pattern: str
    base: str
    target: str

    def address(self, rest: str = "") -> str:
        return urljoin(self.base, self.target + rest)


def key_of(iri: str) -> str:
    """Gives an IRI without what people often get wrong in it: https for http, and its last character."""
    return re.sub(r"^https?://", "", iri).rstrip("#/")


class Catalogs:
    """Reads each catalog once."""

    def __init__(self, warn: Warn) -> None:
        self._warn = warn
        self._entries: dict[Path, list[_Entry]] = {}

    def address_of(self, iri: str, folder: Path) -> str | None:
        """Gives the path of a file, or an address on the web, if the folder's catalog has one for the IRI."""
        if not observed_file(folder / CATALOG):
            return None
        for catalog, addresses in self._matches(iri, folder / CATALOG, set()):
            places = dict.fromkeys(path_of(a) if a.startswith("file:") else a for a in addresses)
            usable = [place for place in places if is_remote(place) or observed_file(place)]
            for place in (place for place in places if place not in usable):
                self._warn(f"{catalog}: its entry for <{iri}> points to {place}, which is not there")
            if len(usable) > 1:
                self._warn(f"{catalog}: both {usable[0]} and {usable[1]} claim <{iri}>; the first is used")
            if usable:
                return usable[0]
        return None

    def _matches(self, iri: str, catalog: Path, seen: set[Path]) -> Iterator[tuple[Path, list[str]]]:
        """Gives the addresses in groups of equal rank, the best first."""
        if catalog.resolve() in seen:
            return
        seen.add(catalog.resolve())
        entries = self._read(catalog)
        named = [entry for entry in entries if entry.kind == "uri"]
        longest_first = sorted(entries, key=lambda entry: -len(entry.pattern))
        yield catalog, [entry.address() for entry in named if entry.pattern == iri]
        for entry in longest_first:
            if entry.kind == "rewriteURI" and iri.startswith(entry.pattern):
                yield catalog, [entry.address(iri.removeprefix(entry.pattern))]
        for entry in longest_first:
            if entry.kind == "uriSuffix" and iri.endswith(entry.pattern):
                yield catalog, [entry.address()]
        delegates = [e for e in longest_first if e.kind == "delegateURI" and iri.startswith(e.pattern)]
        for entry in delegates or [entry for entry in entries if entry.kind == "nextCatalog"]:
            if entry.address().startswith("file:") and observed_file(path := path_of(entry.address())):
                yield from self._matches(iri, Path(path), seen)
            else:
                self._warn(f"{catalog}: it points to the catalog {entry.target}, which is no file here")
        near = [entry for entry in named if entry.pattern != iri]
        yield catalog, [e.address() for e in near if key_of(unquote(e.pattern)) == key_of(unquote(iri))]
        # Protégé marks the entries so when it finds one ontology in several files.
        marked = [entry for entry in named if entry.pattern.startswith(("duplicate:", "shadowed:"))]
        yield catalog, [e.address() for e in marked if key_of(e.pattern.partition(":")[2]) == key_of(iri)]

    def _read(self, catalog: Path) -> list[_Entry]:
        if catalog not in self._entries:
            try:
                root = ElementTree.fromstring(b"".join(CheckedXml(Text(str(catalog))).chunks()))
                self._entries[catalog] = list(_entries(root, catalog.absolute().as_uri()))
            except SyntaxError as error:
                raise syntax_error(str(catalog), error) from None
            except ValueError as error:
                raise syntax_error(str(catalog), SyntaxError(f"an address is not valid ({error})")) from None
        return self._entries[catalog]


def _entries(root: ElementTree.Element, location: str) -> Iterator[_Entry]:
    """Gives the entries in the order of the document, at whatever depth of groups."""
    pending = [(root, location)]
    while pending:
        element, outer = pending.pop()
        base = urljoin(outer, element.get(_BASE, ""))
        pending += ((child, base) for child in reversed(element))
        if (kind := element.tag.rpartition("}")[2]) in _ATTRIBUTES:
            pattern, target = (element.get(name, "") for name in _ATTRIBUTES[kind])
            entry = _Entry(kind, pattern, base, target)
            if entry.address() and (pattern or kind == "nextCatalog"):
                yield entry
