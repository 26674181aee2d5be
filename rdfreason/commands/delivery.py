"""The data that comes with a run: files to add, files to replace their graphs, or patches."""

import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import IO

import pyoxigraph as ox

from rdfreason.commands.job import Job, Output
from rdfreason.errors import InputError
from rdfreason.progress import Run
from rdfreason.reading.files.text import Text
from rdfreason.reading.given_files import Files, data_documents
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.data import known_files
from rdfreason.sources.store.data.incoming import Incoming, recordable, target_of_data
from rdfreason.sources.store.data.ledger import Ledger
from rdfreason.sources.store.data.loading import load
from rdfreason.sources.store.data.patch_reading import read_patch
from rdfreason.sources.store.data.patching import graphs_in, patched
from rdfreason.sources.store.data.replacing import replacement
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.names import name_for_users
from rdfreason.sources.store.patch import rows
from rdfreason.sources.store.records import Load
from rdfreason.sources.store.server.shipment import Shipment
from rdfreason.sources.tables.reading import is_same_file


class Delivery(ExitStack):
    """Files that are only added go into the store at once. All else is a `change` that is yet to be made."""

    def __init__(
        self, job: Job, output: Output, run: Run, graph: str | None = None, sent: Shipment | None = None
    ) -> None:
        """Reads the job's patches and finds its files, or takes those `sent`. They go to `graph`."""
        super().__init__()
        self._output, self._run, self._graph, self.warnings = output, run, graph, list[str]()
        if sent is None:
            refuse_odd_options(job, output)
            documents = data_documents(job.data, self.warn, job.fetch_imports, whole=output.replace)
            texts = [_text_of(os.fspath(name)) for name in job.patches]
            sent = Shipment(documents, texts, graph, output.replace, output.force)
        self.shipment, self.documents = sent, sent.documents
        self._patches = list(map(read_patch, sent.patches))
        self.change, self.prefixes = Change(), dict[str, str]()
        self.graphs: dict[str, set[GraphName]] = {}
        """Those that each file has triples for."""
        self.triples_read = self.triples_loaded = 0
        self.ledger = self.ledger_after = Ledger(())
        """The records of the loads before this run, and after it."""
        self._journal: IO[bytes] | None = None

    def __bool__(self) -> bool:
        return bool(self.documents or self._patches)

    def warn(self, warning: str) -> None:
        self.warnings.append(warning)
        self._run.report.warnings.append(warning)

    def bring_to(
        self, store: Store, ours: set[str], needed: Iterable[GraphName] | None, ontologies: Sequence[str] = ()
    ) -> None:
        """`needed` are the other graphs that the run is going to read, or None for all."""

        def read_only(graphs: Iterable[GraphName]) -> None:
            if needed is not None:
                store.needs_only(g for g in (*needed, *graphs) if not isinstance(g, ox.BlankNode))

        output, run, target = self._output, self._run, target_of_data(self._graph, ours)
        self.ledger = self.ledger_after = ledger = Ledger(store.entries(Load))
        relabelled = [load.graph for load in ledger.standing() if load.relabelled]
        read_only(known := relabelled if self.documents else ())
        if self._patches:
            self.graphs = {patch.name: graphs_in(patch, target, ours) for patch in self._patches}
            read_only(graph for graphs in self.graphs.values() for graph in graphs)
            self.change = patched(store, self._patches, target, output.force, run.id, self.warn)
            self.prefixes = recordable(
                {k: iri for patch in self._patches for k, iri in patch.prefixes.items()}
            )
            run.report.patched = counts_of(self.change)
        elif self.documents:
            documents = self.documents
            if not output.replace:
                documents = [
                    known_files.as_stored_data(d, target, store, ledger.standing()) for d in documents
                ]
            incoming = Incoming(documents, self._graph, ours)
            if output.replace:
                unshared = {
                    d.name for d in documents if not any(is_same_file(d.name, name) for name in ontologies)
                }
                terms = store.state.terms  # Those of a running server have other spellings too.
                parts = incoming.parts(terms, unshared, known=len(terms) if store.state.is_kept() else 0)
                read_only(part.graph for part in parts)
                self.change = replacement(store, incoming, parts, output.force, run.id)
                run.report.replaced = counts_of(self.change)
            elif output.dry_run:
                parts = incoming.parts(store.state.terms)
                read_only([*known, *(part.graph for part in parts)])
                stored = (store.holdings.stored_among(part).triples for part in parts)
                self.change = Change(
                    [p.with_triples(p.triples - s) for p, s in zip(parts, stored, strict=True)]
                )
            else:
                self._load(store, incoming)
            self.graphs, self.prefixes, self.triples_read = (
                incoming.graphs,
                incoming.prefixes(),
                incoming.count,
            )
        self.ledger_after = self.ledger_after.after(self.change)

    def with_stored_labels(self, files: Files, store: Store) -> Files:
        """Gives an ontology's file that is also in the store the labels that its blank nodes have there."""
        if not (loads := [load for load in self.ledger_after.standing() if load.relabelled]):
            return files
        return replace(
            files, ontologies=[known_files.as_stored_ontology(f, store, loads) for f in files.ontologies]
        )

    def rows_loaded(self) -> Iterator[bytes]:
        """Gives the quads that have gone into the store at once, as the rows of a patch."""
        if self._journal:
            self._journal.seek(0)
            yield from self._journal

    def _load(self, store: Store, incoming: Incoming) -> None:
        def note(quads: list[ox.Quad]) -> None:
            if self._journal:
                self._journal.write(rows(b"A", quads))

        self._journal = self.enter_context(tempfile.TemporaryFile()) if self._output.changes else None  # noqa: SIM115
        self.triples_loaded, recorded = load(store, incoming, self._run.id, note)
        self.ledger_after = self.ledger.after(recorded)


def refuse_odd_options(job: Job, output: Output) -> None:
    if output.force and not (output.replace or job.patches):
        raise InputError("--force means something only together with --replace or --patch")
    if job.patches and (job.data or output.replace):
        raise InputError("--patch cannot go with data files, or with --replace; give it a run of its own")
    if output.replace and not job.data:
        raise InputError("--replace needs the files that are to replace the data; give them with --data")


def counts_of(change: Change) -> dict[str, dict[str, int]]:
    parts = zip(change.added, change.removed, strict=True)
    return {
        name_for_users(added.graph): {"added": len(added), "removed": len(removed)}
        for added, removed in parts
    }


def _text_of(name: str) -> Text:
    return Text("standard input", sys.stdin.buffer.read()) if name == "-" else Text(name)
