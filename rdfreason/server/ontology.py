"""The files and the options that a server reasons with."""

from dataclasses import replace
from typing import Any

import pyoxigraph as ox

from rdfreason.commands.job import Job, Output
from rdfreason.commands.memo import Inputs
from rdfreason.commands.opening import read_ontologies, reasoner_of
from rdfreason.errors import InputError
from rdfreason.progress import Run
from rdfreason.reasoner.updating.materialization import Materialization
from rdfreason.report import Report
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.data.known_files import as_stored_ontology
from rdfreason.sources.store.data.ledger import Ledger
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.names import graph_meant
from rdfreason.sources.store.records import Load
from rdfreason.sources.tables.source import TableSource
from rdfreason.sources.tables.table import Table


class ServedOntology:
    """Reads the files when it is made."""

    def __init__(self, job: Job, output: Output, run: Run) -> None:
        self.job, self.output, self._inputs = job, output, Inputs(job, output.graph, output)
        self._sources = set(map(graph_meant, job.sources))
        for graph in map(graph_meant, job.trust):
            if not self.reads(graph) and graph != ox.DefaultGraph():
                raise InputError(f"the graph {graph} is to be trusted, but is not among those that are read")
        with self._inputs.of_ontology.watching():
            self._files = read_ontologies(job, run)

    def reads(self, graph: GraphName) -> bool:
        """Says whether the triples of a graph of data are reasoned on."""
        return not self._sources or graph in self._sources

    def materialized(self, store: Store, table: Table, run: Run) -> Materialization:
        run.begin("read axioms")
        job, files = self.job, replace(self._files, loaded_prefixes=store.prefixes())
        if loads := [load for load in Ledger(store.entries(Load)).standing() if load.relabelled]:
            files = replace(files, ontologies=[as_stored_ontology(f, store, loads) for f in files.ontologies])
        staying, selection = replace(job, method=replace(job.method, stays=True)), self.output.selection
        trusted: list[GraphName] = [*map(graph_meant, job.trust)]
        reasoner = reasoner_of(files, TableSource(table), staying, selection, Run(), trusted)
        return Materialization.of(reasoner, selection)

    def doubts(self, report: Report) -> list[str]:
        return list(self._files.doubts_about(report.prefixes, ""))

    def memo(self, report: Report) -> dict[str, Any] | None:
        """Gives what lets `materialize` with the same options see that nothing is left to do."""
        return self._inputs.memo(report, [], [])
