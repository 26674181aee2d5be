"""Ontology files with all that they import."""

import os
import re
import string
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote, urljoin, urlsplit
from xml.etree import ElementTree

import pyoxigraph as ox

from rdfreason import limits
from rdfreason.errors import InputError
from rdfreason.files.document import Document, syntax_error
from rdfreason.files.text import Text
from rdfreason.files.xml_guard import CheckedXml

_OWL = "http://www.w3.org/2002/07/owl#"
_ONTOLOGY, _IMPORTS, _VERSION = (ox.NamedNode(_OWL + name) for name in ("Ontology", "imports", "versionIRI"))
_TYPE = ox.NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")
_SUFFIX = re.compile(r"\.(owl|owx|ofn|rdfs?|xml|ttl|n3|nt|nq|trig|json(ld)?)(\.gz)?$", re.IGNORECASE)
_BUILT_IN = re.compile(
    r"www\.w3\.org/(2002/07/owl|2000/01/rdf-schema|1999/02/22-rdf-syntax-ns|2001/XMLSchema|2003/11/swrlb?)"
    r"|www\.daml\.org/rules/proposal/swrlb?|(swrl|sqwrl)\.stanford\.edu/ontologies/.*/(swrla|sqwrl)"
)
_ACCEPT = "application/rdf+xml, text/turtle, application/owl+xml;q=0.9, application/ld+json;q=0.8, */*;q=0.1"


@dataclass
class OntologyFile:
    name: str
    quads: list[ox.Quad]
    prefixes: dict[str, str]
    addresses: set[str] = field(default_factory=set)
    """Other IRIs that it answers to than those of its header."""

    def header(self) -> set[str]:
        named = {q.subject for q in self.quads if q.object == _ONTOLOGY and q.predicate == _TYPE}
        # OWL 1 files give that type to each ontology that they import, or name as a prior version.
        mentioned = {q.object for q in self.quads if q.object in named and q.subject != q.object}
        said = Counter(q.subject for q in self.quads if q.subject in mentioned) if mentioned else {}
        named -= {subject for subject, count in said.items() if count == 1}
        versions = [q.object for q in self.quads if q.predicate == _VERSION]
        return {term.value for term in (*named, *versions) if isinstance(term, ox.NamedNode)}

    def imports(self) -> list[str]:
        found = (q.object for q in self.quads if q.predicate == _IMPORTS)
        return [term.value for term in found if isinstance(term, ox.NamedNode | ox.Literal)]


@dataclass(frozen=True)
class MissingImport:
    iri: str
    importer: str
    reason: str


def read_ontology_file(name: str, content: bytes | None = None) -> OntologyFile:
    document = Document(name, content)
    if not (quads := list(dict.fromkeys(document.quads()))):
        raise InputError(f"{name}: is empty, or was cut short before its first triple")
    file = OntologyFile(name, quads, document.prefixes, {document.location})
    if _key(document.base) not in map(_key, file.imports()):
        file.addresses.add(document.base)
    return file


def with_imports(
    given: Iterable[OntologyFile], fetch: bool
) -> tuple[list[OntologyFile], list[MissingImport]]:
    files, missing = list(given), []
    known = {_key(iri) for file in files for iri in file.header() | file.addresses}
    for file in files:
        for iri in file.imports():
            if _key(iri) in known or _BUILT_IN.fullmatch(_SUFFIX.sub("", _key(iri))):
                continue
            try:
                found = _find(iri, file, files, fetch)
            except LookupError as error:
                missing.append(MissingImport(iri, file.name, error.args[0]))
                known.add(_key(iri))
                continue
            known |= set(map(_key, {iri, *found.header(), *found.addresses}))
            if all(found.quads != other.quads for other in files):
                files.append(found)
    supplied = {_key(iri) for file in files for iri in file.header()}
    return files, [gap for gap in missing if _key(gap.iri) not in supplied]


def _key(iri: str) -> str:
    return re.sub(r"^https?://", "", iri).rstrip("#/")


def _find(iri: str, importer: OntologyFile, files: list[OntologyFile], fetch: bool) -> OntologyFile:
    """By a catalog, by its own address on disk, beside the importer, or else on the web."""
    folders = dict.fromkeys(Path(f.name).parent for f in (importer, *files) if Path(f.name).is_file())
    listed = (address for folder in folders for address in _in_catalog(iri, folder / "catalog-v001.xml"))
    addresses = [*listed, iri]
    for address in addresses if not importer.name.startswith(("http://", "https://")) else addresses[:-1]:
        if address.startswith("file:") and os.path.isfile(path := _path_of(address)):
            return read_ontology_file(path)
    for folder in folders:
        if found := _in_folder(iri, folder, importer):
            return found
    remote = next((address for address in addresses if address.startswith(("http://", "https://"))), None)
    if remote and fetch:
        return _fetched(remote)
    hint = ", or allow --fetch-imports" if remote else ""
    raise LookupError(f"the import was not found; give its file with --tbox{hint}")


def _path_of(address: str) -> str:
    from urllib.request import url2pathname  # slow to import

    return url2pathname(urlsplit(address.replace("\\", "/")).path)


def _in_catalog(iri: str, catalog: Path) -> Iterator[str]:
    if not catalog.is_file():
        return
    try:
        root = ElementTree.fromstring(b"".join(CheckedXml(Text(str(catalog))).chunks()))
    except SyntaxError as error:
        raise syntax_error(str(catalog), error) from None
    pending = [(root, catalog.absolute().as_uri())]
    for element, outer in pending:
        base = urljoin(outer, element.get("{http://www.w3.org/XML/1998/namespace}base", ""))
        pending += ((child, base) for child in element)
        if _key(element.get("name", "").removeprefix("duplicate:")) == _key(iri):
            yield urljoin(base, element.get("uri", ""))
        elif (start := element.get("uriStartString")) and iri.startswith(start):
            yield urljoin(base, element.get("rewritePrefix", "") + iri.removeprefix(start))


def _in_folder(iri: str, folder: Path, importer: OntologyFile) -> OntologyFile | None:
    """The file whose header has the IRI, or else one with its name that claims to be nothing else.

    A file: IRI from another computer gives no more than a name, so there the name is enough.
    """
    stem = _SUFFIX.sub("", unquote(re.split(r"[/:#]", _key(iri))[-1]))
    namesake = None
    paths = sorted(path for path in folder.iterdir() if _SUFFIX.search(path.name) or path.name == stem)
    for path in sorted(filter(Path.is_file, paths), key=lambda path: _SUFFIX.sub("", path.name) != stem):
        has_name = _SUFFIX.sub("", path.name) == stem
        try:
            if not has_name and not _may_declare(Text(str(path)), stem):
                continue
            file = read_ontology_file(str(path))
        except InputError:
            if has_name:
                raise
            continue
        claimed = {_SUFFIX.sub("", _key(name)) for name in file.header() | file.addresses}
        if _SUFFIX.sub("", _key(iri)) in claimed:
            return file
        if has_name and file.quads != importer.quads and (iri.startswith("file:") or not file.header()):
            namesake = namesake or file
    return namesake


def _may_declare(text: Text, stem: str) -> bool:
    has_stem = has_header = False
    for chunk in text.chunks():
        has_stem, has_header = has_stem or stem in chunk, has_header or "Ontology" in chunk
    return has_stem and has_header


def _fetched(address: str) -> OntologyFile:
    from http.client import HTTPException
    from urllib.request import Request, urlopen

    try:
        request = Request(quote(address, safe=string.punctuation), headers={"Accept": _ACCEPT})
        with urlopen(request, timeout=60) as response:
            content = response.read(limits.UNPACKED_BYTES + 1)
            is_cut_short = bool(response.length)
        if is_cut_short or len(content) > limits.UNPACKED_BYTES:
            raise ValueError(f"it is cut short, or over {limits.UNPACKED_BYTES // 2**20} MB")
        return read_ontology_file(response.url, content)
    except (OSError, ValueError, HTTPException, InputError) as error:
        raise LookupError(f"the import could not be fetched: {error}") from None
