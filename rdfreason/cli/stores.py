"""The commands that work on the store alone: load, status and clear."""

import json
import sys
from typing import Any

import click

from rdfreason.cli import options, signals
from rdfreason.cli.display import after_the_change, emit, say
from rdfreason.cli.running import has_landed, warn, was_cut_short
from rdfreason.cli.supervisor import Supervisor
from rdfreason.errors import CHECK_FAILED, Error
from rdfreason.progress import Run
from rdfreason.report import Report
from rdfreason.showing import summary
from rdfreason.showing.status import status_lines
from rdfreason.wording import counted


@click.command()
@click.argument("store")
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("--graph", metavar="IRI", help="Load into this graph in place of the default graph.")
@options.replacing
@options.fresh
@options.fetch_imports
@options.wait
def load(
    store: str,
    files: tuple[str, ...],
    graph: str | None,
    replace: bool,
    force: bool,
    patches: tuple[str, ...],
    fresh: bool,
    fetch_imports: bool,
    wait: float,
) -> None:
    """Load RDF files or folders into a store, new or old.

    If any file is faulty, nothing is loaded. To load the same file again changes nothing.
    """
    if not files and not patches:
        raise click.UsageError("give at least one FILE, or --patch FILE")

    def work(run: Run) -> tuple[tuple[int, int], Report]:
        from rdfreason.commands.job import Job
        from rdfreason.commands.load import load

        job = Job(store, data=files, fetch_imports=fetch_imports, wait=wait, patches=patches, fresh=fresh)
        return load(job, graph, replace, force, run), run.report

    supervisor = Supervisor(quiet=not sys.stderr.isatty())
    with signals.held():
        try:
            (triples, documents), report = supervisor.run(work)
            lines = (
                [f"Loaded {counted(triples, 'triple')} from {counted(documents, 'file')}."] if files else []
            )
            lines += summary.replaced(report) if files or report.patched else ["No data was changed."]
        except Error as error:
            was_cut = was_cut_short(supervisor, error)
            if not (supervisor.report.published or (was_cut and has_landed(supervisor, store, is_load=True))):
                raise
            report, lines = supervisor.report, ["Loaded the files."]
            report.warnings.append(f"after the load, {error}")
        signals.note_published()
    with after_the_change():
        warn(report.warnings, supervisor.shown_warnings)
        say([*lines, *summary.left_behind(report.left_behind)])


@click.command()
@click.argument("store")
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text")
@options.max_age
@options.wait
def status(store: str, form: str, max_age: float | None, wait: float) -> None:
    """Show the last run for each graph that rdfreason wrote, and any failure since."""

    def work(_: Run) -> tuple[list[Any], list[Any], list[str], list[str]]:
        from rdfreason.commands.status import complaints, status

        runs, others, left_behind = status(store, wait)
        return runs, others, left_behind, [] if max_age is None else complaints(runs, others, max_age)

    runs, others, left_behind, complaints = Supervisor().run(work)
    lines = [line for other in others for line in status_lines(other)]
    if form == "json":
        emit(json.dumps(runs, indent=2) + "\n")
        say([*lines, *(() if runs else summary.left_behind(left_behind))], err=True)
    else:
        say([line for run in runs for line in status_lines(run)] or ["No run has written to this store."])
        say([*lines, *summary.left_behind(left_behind)])
    say((f"check failed: {complaint}" for complaint in complaints), err=True)
    sys.exit(CHECK_FAILED if complaints else 0)


@click.command()
@click.argument("store")
@click.option("--graph", "graphs", multiple=True, metavar="IRI", help="Remove just this graph. Repeatable.")
@click.option("--force", is_flag=True, help="Remove an inferred graph even if another program changed it.")
@options.wait
def clear(store: str, graphs: tuple[str, ...], force: bool, wait: float) -> None:
    """Remove what rdfreason wrote, and nothing else."""

    def work(run: Run) -> list[str]:
        from rdfreason.sources.store import clearing
        from rdfreason.sources.store.directory import Access
        from rdfreason.sources.store.kept.traces import remove_trace, traces_in
        from rdfreason.sources.store.opening import opened

        run.begin("clear")
        with opened(store, Access.WRITE, wait) as open_store:
            removed = clearing.clear(open_store, graphs, force)
            for graph in (
                [record.graph for record in removed] if graphs else [t.graph for t in traces_in(store)]
            ):
                remove_trace(store, graph)
        return [f"Removed <{record.graph}> ({counted(record.triples, 'triple')})." for record in removed]

    with signals.held():
        lines = Supervisor(quiet=not sys.stderr.isatty()).run(work)
        signals.note_published()
    with after_the_change():
        say(lines or ["No run has written to this store."])
