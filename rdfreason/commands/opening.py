"""The first stage of a run: read the files, open the store, and gather the axioms of both."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace

import pyoxigraph as ox

from rdfreason.commands.citing import finish_report
from rdfreason.commands.job import Job, Output
from rdfreason.errors import InputError
from rdfreason.model.axioms import ClassAssertion, UniqueNames
from rdfreason.model.nodes import usable_prefixes
from rdfreason.progress import Run
from rdfreason.reading.files.document import documents_in
from rdfreason.reading.given_files import Files, read_files
from rdfreason.reading.owl.ontology import Statement, axioms_of
from rdfreason.reading.owl.vocabulary import SAME_AS
from rdfreason.reasoner.gathering.ontology import graph_label
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.clearing import finish_clearing
from rdfreason.sources.store.directory import Access, no_store_here
from rdfreason.sources.store.loading import Incoming, load, loaded_aside
from rdfreason.sources.store.names import graph_named
from rdfreason.sources.store.opening import opened
from rdfreason.sources.store.publish import refuse_foreign
from rdfreason.sources.store.replacing import graphs_to_replace, refuse_lone_force, replacement
from rdfreason.sources.store.source import Source


@contextmanager
def opened_inputs(job: Job, run: Run) -> Iterator[tuple[Store, KnowledgeBase]]:
    """Gives the store and the knowledge base to a run that writes nothing. The data lies beside the store."""
    with opened_to_publish(job, None, Output(dry_run=True), run) as (store, base, _):
        yield store, base
        finish_report(run.report, base)


@contextmanager
def opened_to_publish(
    job: Job, graph: str | None, output: Output, run: Run
) -> Iterator[tuple[Store, KnowledgeBase, Change]]:
    """Gives the store, the knowledge base, and the change to the data that must go with the new graph.

    Data that is only added goes into the store at once.
    """
    refuse_lone_force(output.replace, output.force)
    if output.replace and not job.data:
        raise InputError("--replace needs the files that are to replace the data; give them with --data")
    run.begin("read files")
    files = read_files(job.tbox, job.rules, job.fetch_imports)
    documents = documents_in(job.data, run.report.warnings.append, job.fetch_imports, whole=output.replace)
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
        source = Source(*store.sources(job.sources, ours, beside, replaced), files=documents)
        stack.enter_context(closing(source))
        loaded = store.prefixes() | usable_prefixes(incoming.prefixes())
        files = replace(files, loaded_prefixes=loaded, given_prefixes=job.prefixes)
        base = gathered(files, source, job, run)
        if store.is_new and not documents:
            _allow_new_store(store, base, writes, run)
        yield store, base, data


def gathered(files: Files, source: Source, job: Job, run: Run) -> KnowledgeBase:
    """Gives the knowledge base of the files and the source, under the job's assumption about names."""
    base = KnowledgeBase(files, source)
    ontology = base.ontology
    run.report.prefixes = ontology.prefixes
    run.report.warnings += files.doubts_about(ontology.prefixes, job.question)
    # With nothing that could merge two individuals, the run must still notice that it has no axioms.
    if job.unique_names and (ontology.statements or ontology.facts or SAME_AS in base.survey.predicates):
        ontology.statements.append(Statement((UniqueNames(),), "--unique-names"))
    return base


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
