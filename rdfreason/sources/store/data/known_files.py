"""A file that `--replace` has brought in keeps its blank nodes, whoever reads it again.

Its nodes may be in the store under the labels of earlier exports. Read under its own labels, as more data or
as the ontology, the file would bring each of them a second time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyoxigraph as ox

from rdfreason.reading.files.blank_nodes import relabelled
from rdfreason.reading.files.document import DataDocument, Document
from rdfreason.reading.files.ontology_file import OntologyFile
from rdfreason.reading.files.witness import digest_of_file
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.data.incoming import Incoming, digest_of, shortened
from rdfreason.sources.store.data.relabelling import stored_labels
from rdfreason.sources.store.names import name_for_users
from rdfreason.sources.store.records import DataGraph, Load
from rdfreason.sources.tables.table import stacked


@dataclass
class _Relabelled:
    document: DataDocument
    labels: dict[str, str]

    def __post_init__(self) -> None:
        self.name, self.prefixes = self.document.name, self.document.prefixes

    def quads(self) -> Iterator[ox.Quad]:
        return (relabelled(quad, self.labels) for quad in self.document.quads())

    def digest(self) -> str:
        return self.document.digest()


def graphs_with(document: DataDocument, loads: Sequence[Load]) -> list[DataGraph]:
    return _graphs(digest_of(document), loads) if any(load.relabelled for load in loads) else []


def as_stored_data(
    document: DataDocument, target: DataGraph, store: Store, loads: Sequence[Load]
) -> DataDocument:
    graphs = graphs_with(document, loads)
    return _Relabelled(document, _labels(document, [target], graphs, store)) if graphs else document


def as_stored_ontology(file: OntologyFile, store: Store, loads: Sequence[Load]) -> OntologyFile:
    if not (graphs := _graphs(shortened(digest_of_file(file.name)), loads)):
        return file
    labels = {
        f"_:{old}": f"_:{new}" for old, new in _labels(Document(file.name), graphs, graphs, store).items()
    }
    triples = [
        (labels.get(s, s), p, labels.get(o, o) if isinstance(o, str) else o) for s, p, o in file.triples
    ]
    return replace(file, triples=triples)


def _graphs(digest: str, loads: Sequence[Load]) -> list[DataGraph]:
    return [load.graph for load in loads if digest in load.relabelled]


def _labels(
    document: DataDocument, targets: Sequence[DataGraph], graphs: Sequence[DataGraph], store: Store
) -> dict[str, str]:
    """Gives the stored label for each of the file's. Its default graph has gone to one of the `targets`."""
    terms = store.state.terms
    parts = Incoming([document], None, set()).parts(terms)
    named = {part.graph for part in parts if part.graph != ox.DefaultGraph()}
    target = min(targets, key=lambda graph: (graph in named, name_for_users(graph)))
    new = (part if part.graph in named else replace(part, graph=target) for part in parts)
    old = map(store.holdings.whole, graphs)
    stored, given = (stacked([part.split_blank()[0].rows() for part in side]) for side in (old, new))
    renamed = stored_labels(stored, given, terms)
    changed = np.flatnonzero(renamed != np.arange(len(renamed))).tolist()
    return {terms.text(node)[2:]: terms.text(renamed.item(node))[2:] for node in changed}
