"""The first stage of a run: read the files, open the store, and gather the axioms of both."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial

import pyoxigraph as ox

from rdfreason.columns.triples import Triples
from rdfreason.commands.job import Job, Output
from rdfreason.diagnosis.conflicts import diagnosed
from rdfreason.diagnosis.trust import trusted_graphs
from rdfreason.errors import InputError
from rdfreason.model.axioms import ClassAssertion
from rdfreason.model.nodes import Triple, triple_of, usable_prefixes
from rdfreason.progress import Run
from rdfreason.reading.files.folders import files_in
from rdfreason.reading.files.imports import with_imports
from rdfreason.reading.files.ontology_file import OntologyFile
from rdfreason.reading.given_files import Files, data_documents, read_files
from rdfreason.reading.owl.ontology import axioms_of
from rdfreason.reading.owl.vocabulary import OWL, TYPE
from rdfreason.reasoner.audit.warnings import ontology_warnings
from rdfreason.reasoner.gathering.ontology import gather_ontology, graph_label
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.modules import Workshop
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.reasoner.selection import Selection
from rdfreason.reasoner.updating.conditions import ontology_beside
from rdfreason.sources.source import Source
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.clearing import finish_clearing
from rdfreason.sources.store.directory import Access, no_store_here
from rdfreason.sources.store.loading import Incoming, load, loaded_aside
from rdfreason.sources.store.names import graph_named
from rdfreason.sources.store.opening import opened
from rdfreason.sources.store.publish import refuse_foreign
from rdfreason.sources.store.replacing import graphs_to_replace, refuse_lone_force, replacement
from rdfreason.sources.store.source import StoreSource
from rdfreason.sources.tables.reading import read_table
from rdfreason.sources.tables.source import TableSource
from rdfreason.sources.tables.table import Table


@contextmanager
def opened_inputs(job: Job, run: Run) -> Iterator[tuple[Store, Reasoner]]:
    """Gives the store and the reasoner to a run that writes nothing. The data lies beside the store."""
    with opened_to_publish(job, None, Output(dry_run=True), run) as (store, reasoner, _):
        yield store, reasoner


@contextmanager
def opened_to_publish(
    job: Job, graph: str | None, output: Output, run: Run
) -> Iterator[tuple[Store, Reasoner, Change]]:
    """Gives the store, the reasoner, and the change to the data that must go with the new graph.

    Data that is only added goes into the store at once.
    """
    refuse_lone_force(output.replace, output.force)
    if output.replace and not job.data:
        raise InputError("--replace needs the files that are to replace the data; give them with --data")
    run.begin("read files")
    files = read_files(job.tbox, job.rules, job.fetch_imports)
    documents = data_documents(job.data, run.report.warnings.append, job.fetch_imports, whole=output.replace)
    run.begin("open store")
    location, writes = ox.Store() if job.store is None else job.store, not output.dry_run
    access = _access(writes, may_be_new=bool(documents or (graph and job.tbox)))
    with opened(location, access, job.wait) as store, ExitStack() as stack:
        if writes:
            finish_clearing(store)
            run.report.warnings += store.warnings()
        if graph:
            refuse_foreign(store, graph)
            run.report.left_behind = store.left_behind
        ours = store.own_graphs() | ({graph} if graph else set())
        incoming, beside, data = Incoming(documents, None, ours), None, Change()
        if documents:
            run.begin("load data")
            if writes and not output.replace:
                load(store, incoming, run.id)
            else:
                beside = stack.enter_context(loaded_aside(incoming))
            run.report.warnings += _left_out(incoming, job)
        if beside is not None and output.replace:
            data = replacement(store, incoming, beside, output.force, run.id)
        run.begin("read axioms")
        replaced = set(graphs_to_replace(incoming)) if output.replace else set()
        source = StoreSource(*store.sources(job.sources, ours, beside, replaced), files=documents)
        stack.enter_context(closing(source))
        loaded = store.prefixes() | usable_prefixes(incoming.prefixes())
        reasoner = reasoner_of(replace(files, loaded_prefixes=loaded), source, job, output.selection, run)
        if store.is_new and not documents:
            _allow_new_store(store, reasoner.base, writes, run)
        yield store, reasoner, data


def opened_table(
    job: Job, table: Table, headers: list[OntologyFile], files: Files, selection: Selection, run: Run
) -> Reasoner:
    """Gives the reasoner of data that is in no store. `headers` has each file's name and prefixes."""
    run.begin("read axioms")
    source = TableSource(table)
    headers = [replace(file, triples=_header(source, file.name)) for file in headers]
    ontologies, missing = with_imports([*files.ontologies, *headers], job.fetch_imports)
    return reasoner_of(replace(files, ontologies=ontologies, missing=missing), source, job, selection, run)


def opened_files(job: Job, selection: Selection, run: Run) -> Reasoner:
    """Gives the reasoner of the job's data files and rdflib graphs."""
    run.begin("read files")
    files, warn = read_files(job.tbox, job.rules, job.fetch_imports), run.report.warnings.append
    run.begin("read data")
    paths = files_in([each for each in job.data if isinstance(each, str | os.PathLike)], warn)
    graphs = [each for each in job.data if not isinstance(each, str | os.PathLike)]
    names = [file.name for file in files.ontologies]
    return opened_table(
        job, *read_table([*paths, *graphs], names, warn, job.fetch_imports), files, selection, run
    )


def opened_to_stay(job: Job, selection: Selection, run: Run) -> Reasoner:
    """Gives a reasoner that has all its data in a table, and needs no store or file again."""
    job = replace(job, method=replace(job.method, stays=True))
    if job.store is None and not job.sources:
        return opened_files(job, selection, run)
    with opened_to_publish(job, None, Output(dry_run=True, selection=selection), run) as (_, reasoner, _):
        run.begin("read data")
        source = TableSource((base := reasoner.base).source.as_table())
        return reasoner.over(replace(base, source=source, stated=ontology_beside(source, base, Triples())))


def reasoner_of(files: Files, source: Source, job: Job, selection: Selection, run: Run) -> Reasoner:
    files = replace(files, given_prefixes=job.prefixes, unique_names=job.unique_names)
    ontology, has_store = gather_ontology(files, source), job.store is not None
    base = KnowledgeBase(
        files, ontology, source, Workshop(job.method), has_store, needs_data=not selection.schema
    )
    run.report.prefixes = ontology.prefixes
    # A run that is stopped before its end has these to show.
    run.report.warnings += (*files.doubts_about(ontology.prefixes, ""), *ontology_warnings(base))
    return Reasoner(base, partial(diagnosed, trusted=trusted_graphs(job.trust, source)), job.skip_conflicts)


def _header(source: TableSource, name: str) -> list[Triple]:
    """Gives what a file says of itself as an ontology, so that its imports are followed."""
    patterns = (
        (ox.NamedNode(TYPE), ox.NamedNode(OWL + "Ontology")),
        (ox.NamedNode(OWL + "imports"), None),
        (ox.NamedNode(OWL + "versionIRI"), None),
    )
    return [triple_of(quad) for pattern in patterns for quad in source.quads_in(name, *pattern)]


def _access(writes: bool, may_be_new: bool) -> Access:
    if writes:
        return Access.CREATE if may_be_new else Access.WRITE
    return Access.READ_IF_THERE if may_be_new else Access.READ


def _allow_new_store(store: Store, base: KnowledgeBase, writes: bool, run: Run) -> None:
    """Warns of a store that is made with no data, and refuses it unless the ontology has individuals.

    The store's name is then most likely mistyped.
    """
    axioms = axioms_of(base.ontology.statements)
    if not base.ontology.facts and not any(isinstance(axiom, ClassAssertion) for axiom in axioms):
        raise no_store_here(store.name)
    made = "one was made" if writes else "one would be made"
    run.report.warnings.append(f"{store.name}: there was no store, so {made} for the ontology's individuals")


def _left_out(incoming: Incoming, job: Job) -> Iterator[str]:
    read = {ox.DefaultGraph() if iri == "default" else graph_named(iri) for iri in job.sources}
    for name, graphs in incoming.graphs.items():
        if read and (unread := graphs - read):
            first = min(unread, key=str)
            flag = "default" if isinstance(first, ox.DefaultGraph) else first.value
            yield f"{name}: has triples in {graph_label(first)}, which --from leaves out; add --from {flag}"
