"""One ontology file: its triples, the IRIs that it answers to, and those that it imports."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from rdfreason.errors import InputError
from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import Triple
from rdfreason.reading.files.catalogs import key_of
from rdfreason.reading.files.document import Document
from rdfreason.reading.syntaxes.terms import OWL, RDF

_ONTOLOGY, _IMPORTS, _VERSION, _TYPE = OWL + "Ontology", OWL + "imports", OWL + "versionIRI", RDF + "type"


@dataclass
class OntologyFile:
    name: str
    triples: list[Triple]
    prefixes: dict[str, str]
    addresses: set[str] = field(default_factory=set)
    """Other IRIs that it answers to than those of its header."""
    warnings: list[str] = field(default_factory=list)
    doubtful_prefixes: dict[str, str] = field(default_factory=dict)
    """The warning for each prefix that may not mean what its author meant, to be given if it is used."""

    @cached_property
    def header(self) -> set[str]:
        """Gives the file's ontology IRI and its version IRI."""
        named = {s for s, p, o in self.triples if o == _ONTOLOGY and p == _TYPE}
        # OWL 1 files give that type to each ontology that they import, or name as a prior version.
        mentioned = {o for s, _, o in self.triples if o in named and s != o}
        said = Counter(s for s, _, _ in {t for t in self.triples if t[0] in mentioned}) if mentioned else {}
        named -= {subject for subject, count in said.items() if count == 1}
        versions = [o for _, p, o in self.triples if p == _VERSION]
        return {name for name in (*named, *versions) if isinstance(name, str) and not name.startswith("_:")}

    @cached_property
    def imports(self) -> list[str]:
        found = (o.lexical if isinstance(o, Literal) else o for _, p, o in self.triples if p == _IMPORTS)
        return [iri for iri in found if not iri.startswith("_:")]


def read_ontology_file(name: str, content: bytes | None = None, fetch: bool = False) -> OntologyFile:
    warnings: list[str] = []
    document = Document(name, content, warnings.append, fetch)
    if not (triples := document.triples()):
        cause = f" ({warnings[0].removeprefix(name + ': ')})" if warnings else ""
        raise InputError(f"{name}: is empty, or was cut short before its first triple{cause}")
    file = OntologyFile(name, triples, document.prefixes, {document.location}, warnings)
    if key_of(document.base) not in map(key_of, file.imports):
        file.addresses.add(document.base)
    return file
