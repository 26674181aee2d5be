"""The ontology and rule files of a run, read before the store is touched."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from rdfreason.errors import InputError
from rdfreason.interpreter import without_collection
from rdfreason.reading.files.document import DataDocument, documents_in
from rdfreason.reading.files.folders import Warn, files_in
from rdfreason.reading.files.imports import MissingImport, with_imports
from rdfreason.reading.files.ontology_file import OntologyFile, read_ontology_file
from rdfreason.reading.files.text import Text
from rdfreason.reading.files.witness import cannot_repeat, observe

if TYPE_CHECKING:
    import rdflib

File = str | os.PathLike[str]
Input: TypeAlias = "File | rdflib.Graph"


@dataclass(frozen=True)
class Files:
    ontologies: list[OntologyFile]
    missing: list[MissingImport]
    rules: dict[str, str]
    has_tbox: bool = True
    to_ignore: Sequence[str] = ()
    """The imports that the user has chosen to do without."""
    unique_names: bool = False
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
def read_files(
    tbox: Sequence[Input], rules: Sequence[File], fetch_imports: bool, to_ignore: Sequence[str] = ()
) -> Files:
    given = [file for each in tbox for file in ontology_files(each, fetch_imports)]
    to_ignore = [iri.removeprefix("<").removesuffix(">") for iri in to_ignore]
    return Files(
        *with_imports(given, fetch_imports, to_ignore),
        {name: Text(name).whole() for name in (os.fspath(path) for path in rules)},
        has_tbox=bool(tbox),
        to_ignore=to_ignore,
    )


def ontology_files(tbox: Input, fetch: bool) -> list[OntologyFile]:
    """Gives one file, or those of a zip archive."""
    if not isinstance(tbox, str | os.PathLike):
        cannot_repeat()
        return [_of_graph(tbox)]
    warnings: list[str] = []
    observe(tbox)
    names = files_in([tbox], warnings.append, folders=False)
    files = [read_ontology_file(name, fetch=fetch) for name in names]
    files[0].warnings += warnings
    return files


def _of_graph(graph: "rdflib.Graph") -> OntologyFile:
    import rdflib

    from rdfreason.reading.files.rdflib_input import NAME, GraphDocument, doubtful_prefixes

    if not isinstance(graph, rdflib.Graph):
        raise InputError(f"an ontology must be a path or an rdflib Graph, and not a {type(graph).__name__}")
    if not (triples := (document := GraphDocument(graph)).triples()):
        raise InputError(f"{NAME}: is empty")
    return OntologyFile(NAME, triples, document.prefixes, doubtful_prefixes=doubtful_prefixes(graph))


def data_documents(data: Sequence[Input], warn: Warn, fetch: bool, whole: bool) -> list[DataDocument]:
    """Gives a document for each file, each RDF file in a folder or an archive, and each rdflib graph."""
    paths = [each for each in data if isinstance(each, str | os.PathLike)]
    documents: list[DataDocument] = [*documents_in(paths, warn, fetch, whole=whole)]
    for graph in (each for each in data if not isinstance(each, str | os.PathLike)):
        from rdfreason.reading.files.rdflib_input import GraphDocument  # rdflib is slow to import.

        cannot_repeat()
        documents.append(GraphDocument(graph))
    return documents
