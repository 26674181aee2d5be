"""`load`: add files to a store, or replace its data by them."""

from rdfreason.commands.job import Job
from rdfreason.commands.publishing import count_replaced, publish
from rdfreason.progress import Run
from rdfreason.reading.given_files import data_documents
from rdfreason.sources.store import loading
from rdfreason.sources.store.clearing import finish_clearing
from rdfreason.sources.store.directory import Access
from rdfreason.sources.store.opening import opened
from rdfreason.sources.store.replacing import refuse_lone_force, replacement


def load(job: Job, graph: str | None, replace: bool, force: bool, run: Run) -> tuple[int, int]:
    """Loads the job's data, with `graph` for its default graph, and counts the triples and files read."""
    assert job.store is not None
    with run.going() as report:
        report.command = "load"
        refuse_lone_force(replace, force)
        run.begin("load data")
        documents = data_documents(job.data, report.warnings.append, job.fetch_imports, whole=replace)
        with opened(job.store, Access.CREATE, job.wait) as store:
            finish_clearing(store)
            report.warnings += store.warnings()
            report.left_behind = store.left_behind
            incoming = loading.Incoming(documents, graph, store.own_graphs())
            if replace:
                with loading.loaded_aside(incoming) as files:
                    change = replacement(store, incoming, files, force, run.id)
                count_replaced(change, report)
                report.added, report.removed = sum(map(len, change.added)), sum(map(len, change.removed))
                if change.entries:
                    publish(store, change, run)
            else:
                report.added = loading.load(store, incoming, run.id)
        report.published = True
        return incoming.count, len(documents)
