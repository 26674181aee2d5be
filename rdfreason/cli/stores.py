"""The commands that work on the store alone: load, status and clear."""

import json
import sys
from dataclasses import asdict
from typing import Any

import click

from rdfreason.cli import options, signals
from rdfreason.cli.display import after_the_change, emit, say
from rdfreason.cli.running import has_landed, warn, was_cut_short
from rdfreason.cli.supervisor import Supervisor
from rdfreason.errors import Error
from rdfreason.progress import Run
from rdfreason.report import Report
from rdfreason.showing import summary
from rdfreason.wording import counted, selection_note


@click.command()
@click.argument("store")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--graph", metavar="IRI", help="Load into this graph in place of the default graph.")
@options.replacing
@options.fetch_imports
@options.wait
def load(
    store: str,
    files: tuple[str, ...],
    graph: str | None,
    replace: bool,
    force: bool,
    fetch_imports: bool,
    wait: float,
) -> None:
    """Load RDF files or folders into a store, new or old.

    If any file is faulty, nothing is loaded. To load the same file again changes nothing.
    """

    def work(run: Run) -> tuple[tuple[int, int], Report]:
        from rdfreason.commands.job import Job
        from rdfreason.commands.load import load

        job = Job(store, data=files, fetch_imports=fetch_imports, wait=wait)
        return load(job, graph, replace, force, run), run.report

    supervisor = Supervisor(quiet=not sys.stderr.isatty())
    with signals.held():
        try:
            (triples, documents), report = supervisor.run(work)
            lines = [f"Loaded {counted(triples, 'triple')} from {counted(documents, 'file')}."]
            lines += summary.replaced(report)
        except Error as error:
            if not (was_cut_short(supervisor, error) and has_landed(supervisor, store, is_load=True)):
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
@options.wait
def status(store: str, form: str, wait: float) -> None:
    """Show the last run for each graph that rdfreason wrote."""

    def work(_: Run) -> tuple[list[dict[str, Any]], list[str]]:
        from rdfreason.sources.store.directory import Access
        from rdfreason.sources.store.opening import opened

        with opened(store, Access.READ, wait) as open_store:
            latest = {record.graph: record for record in open_store.records()}
            runs = [asdict(record) | {"triples_now": open_store.size(g)} for g, record in latest.items()]
            return runs, open_store.left_behind

    runs, left_behind = Supervisor().run(work)
    if form == "json":
        keys = (
            "graph",
            "time",
            "complete",
            "triples",
            "triples_now",
            "set_aside",
            "ontology_hash",
            "unfinished",
            "only",
            "about",
        )
        shown = [{key: run[key] for key in keys} | {"left_behind": left_behind} for run in runs]
        emit(json.dumps(shown, indent=2) + "\n")
        say(() if runs else summary.left_behind(left_behind), err=True)
        return
    for run in runs:
        verdict = "complete" if run["complete"] else "incomplete"
        state = "partly cleared" if run["unfinished"] else f"{counted(run['triples'], 'triple')}, {verdict}"
        lines = [
            f"<{run['graph']}>: {state}",
            f"last run: {run['time']}",
            f"ontology: sha256:{run['ontology_hash']}",
        ]
        if note := selection_note(run["only"], run["about"]):
            lines.insert(1, note)
        if run["set_aside"]:
            lines.append(f"the data was inconsistent: {run['set_aside']:,} set aside")
        if run["unfinished"]:
            lines.append("`clear` was stopped halfway; the next command that writes will finish it")
        elif run["triples_now"] != run["triples"]:
            lines.append(f"changed by someone else since: it now has {counted(run['triples_now'], 'triple')}")
        say(["\n  ".join(lines)])
    if not runs:
        say(["No run has written to this store."])
    say(summary.left_behind(left_behind))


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
        from rdfreason.sources.store.opening import opened

        run.begin("clear")
        with opened(store, Access.WRITE, wait) as open_store:
            removed = clearing.clear(open_store, graphs, force)
        return [f"Removed <{record.graph}> ({counted(record.triples, 'triple')})." for record in removed]

    with signals.held():
        lines = Supervisor(quiet=not sys.stderr.isatty()).run(work)
        signals.note_published()
    with after_the_change():
        say(lines or ["No run has written to this store."])
