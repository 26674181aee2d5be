"""The first stage of a run: read the files, open the store, and gather the axioms of both."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import pyoxigraph as ox

from rdfreason.columns.triples import Triples
from rdfreason.commands.delivery import Delivery
from rdfreason.commands.job import Job, Output
from rdfreason.diagnosis.conflicts import diagnosed
from rdfreason.diagnosis.trust import trusted_graphs
from rdfreason.model.axioms import ClassAssertion
from rdfreason.model.nodes import Triple, triple_of, usable_prefixes
from rdfreason.progress import Run
from rdfreason.reading.files.folders import files_in
from rdfreason.reading.files.imports import with_imports
from rdfreason.reading.files.ontology_file import OntologyFile
from rdfreason.reading.given_files import Files, read_files
from rdfreason.reading.owl.ontology import axioms_of
from rdfreason.reading.owl.vocabulary import OWL, TYPE
from rdfreason.reasoner.audit.imports import ignored_imports
from rdfreason.reasoner.audit.warnings import ontology_warnings
from rdfreason.reasoner.classification.relations import properties_meant
from rdfreason.reasoner.gathering.ontology import gather_ontology, graph_label
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.modules import Workshop
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.reasoner.selection import Selection
from rdfreason.reasoner.updating.conditions import ontology_beside
from rdfreason.sources.source import Source
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.clearing import finish_clearing
from rdfreason.sources.store.directory import Access, no_store_here
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.kept.traces import UNFINISHED, leave_trace
from rdfreason.sources.store.losses import excuse_losses
from rdfreason.sources.store.names import RELATIONS, SET_ASIDE, graph_meant, name_for_users
from rdfreason.sources.store.opening import opened
from rdfreason.sources.store.publish import refuse_foreign
from rdfreason.sources.store.source import StoreSource
from rdfreason.sources.tables.reading import read_table
from rdfreason.sources.tables.source import TableSource
from rdfreason.sources.tables.table import Table


@contextmanager
def opened_inputs(job: Job, run: Run, selection: Selection | None = None) -> Iterator[Reasoner]:
    """Gives the reasoner to a run that writes nothing. The job's data counts as if it were in the store."""
    output = Output(dry_run=True, selection=selection or Selection())
    files = read_ontologies(job, run)
    with Delivery(job, output, run) as delivery, opened_store(job, None, output, delivery, run) as store:
        yield store_reasoner(store, files, delivery, job, None, output, run)


def read_ontologies(job: Job, run: Run) -> Files:
    run.begin("read files")
    return read_files(job.tbox, job.rules, job.fetch_imports, job.ignore_imports)


@contextmanager
def opened_store(job: Job, graph: str | None, output: Output, has_data: object, run: Run) -> Iterator[Store]:
    """Gives the store, ready for a run that is to write the `graph`, if there is one."""
    run.begin("open store")
    location, writes = ox.Store() if job.store is None else job.store, not output.dry_run
    access = _access(writes, may_be_new=bool(has_data or (graph and job.tbox)))
    with opened(location, access, job.wait, job.fresh) as store:
        run.report.state = store.state.condition
        if writes and graph:
            store.refuse_if_served()
            leave_trace(location, graph, UNFINISHED, None, run.id)
        if writes:
            finish_clearing(store)
        if writes or graph:
            excuse_losses(store)
            run.report.left_behind = store.left_behind
        if graph:
            refuse_foreign(store, graph)
        yield store


def store_reasoner(
    store: Store, files: Files, delivery: Delivery, job: Job, graph: str | None, output: Output, run: Run
) -> Reasoner:
    """Gives the reasoner of the store as it will be with the delivery."""
    written = {graph, graph + SET_ASIDE, graph + RELATIONS} if graph else set()
    ours = store.own_graphs() | ({graph} if graph else set())
    if delivery:
        run.begin("load data")
    needed = [*map(graph_meant, (*job.sources, *written))] if job.sources else None
    delivery.bring_to(store, ours, needed, [file.name for file in files.ontologies])
    for warning in _left_out(delivery, job):
        delivery.warn(warning)
    run.begin("read axioms")
    store.holdings.expect(delivery.change)
    source = StoreSource(store.holdings, store.source_graphs(job.sources, ours), delivery.documents)
    loaded = store.prefixes() | usable_prefixes(delivery.prefixes)
    files = replace(delivery.with_stored_labels(files, store), loaded_prefixes=loaded)
    reasoner = reasoner_of(files, source, job, output.selection, run)
    run.report.state = store.state.condition
    if store.is_new and not delivery:
        _allow_new_store(store, reasoner.base, not output.dry_run, delivery.warn)
    return reasoner


def opened_table(
    job: Job, table: Table, headers: list[OntologyFile], files: Files, selection: Selection, run: Run
) -> Reasoner:
    """Gives the reasoner of data that is in no store. `headers` has each file's name and prefixes."""
    run.begin("read axioms")
    source = TableSource(table)
    headers = [replace(file, triples=_header(source, file.name)) for file in headers]
    ontologies, missing = with_imports([*files.ontologies, *headers], job.fetch_imports, files.to_ignore)
    return reasoner_of(replace(files, ontologies=ontologies, missing=missing), source, job, selection, run)


def opened_files(job: Job, selection: Selection, run: Run) -> Reasoner:
    """Gives the reasoner of the job's data files and rdflib graphs."""
    files, warn = read_ontologies(job, run), run.report.warnings.append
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
    with opened_inputs(job, run, selection) as reasoner:
        run.begin("read data")
        source = TableSource((base := reasoner.base).source.as_table())
        return reasoner.over(replace(base, source=source, stated=ontology_beside(source, base, Triples())))


def reasoner_of(
    files: Files, source: Source, job: Job, selection: Selection, run: Run, trusted: Sequence[GraphName] = ()
) -> Reasoner:
    """The graphs of the job's trust must be in the source, unless they are given as `trusted`."""
    files = replace(files, given_prefixes=job.prefixes, unique_names=job.unique_names)
    ontology, has_store = gather_ontology(files, source), job.store is not None
    base = KnowledgeBase(
        files,
        ontology,
        source,
        Workshop(job.method),
        has_store,
        needs_data=not (selection.schema or selection.relations),
    )
    run.report.prefixes, run.report.ignored_imports = ontology.prefixes, ignored_imports(base)
    properties_meant(selection.relations, base)  # A mistyped name is refused before the work.
    # A run that is stopped before its end has these to show.
    run.report.warnings += (*files.doubts_about(ontology.prefixes, ""), *ontology_warnings(base))
    trusted = trusted or trusted_graphs(job.trust, source)
    return Reasoner(base, partial(diagnosed, trusted=trusted), job.skip_conflicts)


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


def _allow_new_store(store: Store, base: KnowledgeBase, writes: bool, warn: Callable[[str], None]) -> None:
    """Warns of a store that is made with no data, and refuses it unless the ontology has individuals.

    The store's name is then most likely mistyped.
    """
    axioms = axioms_of(base.ontology.statements)
    if not base.ontology.facts and not any(isinstance(axiom, ClassAssertion) for axiom in axioms):
        raise no_store_here(store.name)
    made = "one was made" if writes else "one would be made"
    warn(f"{store.name}: there was no store, so {made} for the ontology's individuals")


def _left_out(delivery: Delivery, job: Job) -> Iterator[str]:
    read = set(map(graph_meant, job.sources))
    for name, graphs in delivery.graphs.items():
        if read and (unread := graphs - read):
            first = min(unread, key=str)
            flag = name_for_users(first)
            yield f"{name}: has triples in {graph_label(first)}, which --from leaves out; add --from {flag}"
