"""The commands that reason: materialize, check and compile."""

import sys
from typing import TYPE_CHECKING, Any

import click

from rdfreason.cli import options, signals
from rdfreason.cli.display import after_the_change, emit, say
from rdfreason.cli.report_file import ReportingCommand
from rdfreason.cli.running import (
    budget_of,
    inputs_of,
    job_of,
    reported,
    selection_of,
    summarize,
    supervisor_of,
    warn,
)
from rdfreason.commands.changes_file import ChangesFile
from rdfreason.errors import CHECK_FAILED, Error
from rdfreason.progress import Run
from rdfreason.report import GATES, Report
from rdfreason.showing import summary
from rdfreason.sources.store.kept.traces import leave_trace
from rdfreason.sources.store.names import INFERRED

if TYPE_CHECKING:
    from rdfreason.commands.compile import Listing


@click.command(cls=ReportingCommand)
@click.argument("store")
@options.ontology
@options.files("--data", "Load this into the store first, and make the store if need be.")
@options.replacing
@click.option("--graph", default=INFERRED, show_default=True, metavar="IRI", help="The graph to write.")
@options.overwrite
@options.result
@click.option("--dry-run", is_flag=True, help="Show what would be added and removed, and write nothing.")
@click.option("--changes", metavar="FILE", help="Write what was added and removed, as an RDF Patch.")
@options.report
@options.reading
def materialize(graph: str, dry_run: bool, require_complete: bool, **given: Any) -> None:
    """Write every entailed fact to a named graph.

    Facts that the store already states are left out, and each run replaces the last one's graph. Axioms in
    the store count like those in --tbox files.
    """

    def work(run: Run) -> Report:
        from rdfreason.commands.job import Output
        from rdfreason.commands.materialize import materialize

        wanted = graph, dry_run, require_complete, selection_of(given)
        return materialize(
            job_of(given),
            Output(*wanted, given["replace"], given["force"], changes.draft, given["overwrite"]),
            run,
        )

    with ChangesFile(given["changes"], inputs_of(given)) as changes:
        try:
            report = reported(work, given, prepare=changes.open, finish=changes.keep)
        except Error as error:
            if not (dry_run or signals.has_published()):  # A run that is killed cannot say why by itself.
                leave_trace(
                    given["store"], graph.removeprefix("<").removesuffix(">"), str(error), error.exit_code
                )
            raise
    with after_the_change(report.published):
        summarize(summary.materialized(report, list_all=not sys.stdout.isatty()), given)
    if given["data"] and not (dry_run or given["replace"]) and not report.has_result():
        summarize(["What --data loaded stays in the store; `check --data` tries a file first."], given)
    sys.exit(0 if report.has_result() else 1)


@click.command(cls=ReportingCommand)
@click.argument("store", required=False)
@options.ontology
@options.files("--data", "Check this as if it were in the store.")
@click.option(
    "--fail-on",
    type=click.Choice(GATES),
    multiple=True,
    help="Exit with 5 for an unsatisfiable class or property, for classes that are equivalent without being "
    "stated so, for a breach of OWL 2 DL, or if findings may be missing. Repeatable.",
)
@options.report
@options.reading
def check(fail_on: tuple[str, ...], **given: Any) -> None:
    """List the conflicts in the data and the unsatisfiable classes.

    A class is unsatisfiable if it can have no instance. The command writes nothing, and exits with 1 if there
    is a conflict. Without STORE it checks the files alone.
    """
    if not (given["store"] or given["tbox"] or given["data"]):
        raise click.UsageError("give a STORE, or --tbox FILE, or both")

    def work(run: Run) -> Report:
        from rdfreason.commands.questions import check

        return check(job_of(given), fail_on, run)

    report = reported(work, given)
    summarize(summary.checked(report), given)
    sys.exit(1 if not report.consistent else CHECK_FAILED if report.failed else 0)


@click.command("compile")
@options.ontology
@click.option("--whole", is_flag=True, help="Print one decision diagram as rules. For tiny ontologies only.")
@click.option("--dot", is_flag=True, help="Draw that diagram for Graphviz, in place of the program.")
@options.budget
@options.limits
def compile_(whole: bool, dot: bool, **given: Any) -> None:
    """Print the ontology as a logic program for the solver clingo.

    The program is disjunctive Datalog. If it is incomplete by itself, a warning says why; a larger
    --budget may help.
    """
    if not given["tbox"]:
        raise click.UsageError("give the ontology with --tbox FILE")

    def work(run: Run) -> "Listing":
        from rdfreason.commands.compile import compile_ontology

        inputs = given["tbox"], given["rules"], given["fetch_imports"], given["ignore_imports"]
        return compile_ontology(
            *inputs, "dot" if dot else "whole" if whole else "clauses", budget_of(given), run
        )

    text, notes, gaps = supervisor_of(given).run(work)
    emit(text.removesuffix("\n").encode() + b"\n")
    warn(notes)
    say(summary.completeness(Report(approximated=list(gaps))) if gaps else (), err=True)
