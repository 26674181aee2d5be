"""The ontology and rule files of a run, read before the store is touched."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.interpreter import without_collection
from rdfreason.reading.files.blank_nodes import stable_triples
from rdfreason.reading.files.folders import files_in
from rdfreason.reading.files.imports import MissingImport, with_imports
from rdfreason.reading.files.ontology_file import OntologyFile, read_ontology_file
from rdfreason.reading.files.text import Text

if TYPE_CHECKING:
    import rdflib

File = str | os.PathLike[str]
Tbox: TypeAlias = "File | rdflib.Graph"


@dataclass(frozen=True)
class Files:
    ontologies: list[OntologyFile]
    missing: list[MissingImport]
    rules: dict[str, str]
    loaded_prefixes: Mapping[str, str] = field(default_factory=dict)
    """Those of the data files and of earlier runs, which yield to the ontology's."""
    given_prefixes: Mapping[str, str] = field(default_factory=dict)
    """Those of the user, which come before the ontology's."""

    def doubts_about(self, prefixes: Mapping[str, str], question: str) -> Iterator[str]:
        """Gives a warning for each doubtful one of the run's `prefixes` that a rule or the question uses."""
        texts = [*self.rules.items(), ("the question", question)]
        for file in self.ontologies:
            for prefix, doubt in file.doubtful_prefixes.items():
                if prefix not in self.given_prefixes and file.prefixes.get(prefix) == prefixes.get(prefix):
                    yield from (f"{name}: {doubt}" for name, text in texts if _relies_on(prefix, text))


def _relies_on(prefix: str, text: str) -> bool:
    is_declared = re.search(rf"(?i:prefix)\s+{re.escape(prefix)}:\s*<", text)
    return not is_declared and re.search(rf"(?<![\w.:/#<-]){re.escape(prefix)}:\w", text) is not None


@without_collection()
def read_files(tbox: Sequence[Tbox], rules: Sequence[File], fetch_imports: bool) -> Files:
    given = [file for each in tbox for file in _ontology_files(each, fetch_imports)]
    return Files(
        *with_imports(given, fetch_imports),
        {name: Text(name).whole() for name in (os.fspath(path) for path in rules)},
    )


def _ontology_files(tbox: Tbox, fetch: bool) -> list[OntologyFile]:
    """Gives one file, or those of a zip archive."""
    if not isinstance(tbox, str | os.PathLike):
        return [_of_graph(tbox)]
    warnings: list[str] = []
    names = files_in([tbox], warnings.append, folders=False)
    files = [read_ontology_file(name, fetch=fetch) for name in names]
    files[0].warnings += warnings
    return files


def _of_graph(graph: "rdflib.Graph") -> OntologyFile:
    import rdflib

    from rdfreason.reading.files.rdflib_input import (
        NAME,
        doubtful_prefixes,
        not_a_triple,
        term_of,
        triples_of,
    )

    if not isinstance(graph, rdflib.Graph):
        raise InputError(f"an ontology must be a path or an rdflib Graph, and not a {type(graph).__name__}")
    quads = set()
    for triple in triples_of(graph):
        try:
            quads.add(ox.Quad(*map(term_of, triple)))
        except TypeError:
            raise not_a_triple(triple) from None
    if not quads:
        raise InputError(f"{NAME}: is empty")
    used = {term.value for quad in quads for term in quad.triple if hasattr(term, "value")}
    prefixes = {p: str(ns) for p, ns in graph.namespaces() if any(iri.startswith(ns) for iri in used)}
    triples = stable_triples(sorted(quads, key=str))
    return OntologyFile(NAME, triples, prefixes, doubtful_prefixes=doubtful_prefixes(graph))
