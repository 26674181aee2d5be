"""The command that needs no store: infer."""

import sys
from contextlib import ExitStack
from typing import IO, Any, cast

import click

from rdfreason.cli import options, signals
from rdfreason.cli.display import after_the_change, say
from rdfreason.cli.progress_display import make_way
from rdfreason.cli.report_file import ReportingCommand
from rdfreason.cli.running import inputs_of, job_of, reported, selection_of
from rdfreason.cli.terminal import standard_output
from rdfreason.output_file import OutputFile
from rdfreason.progress import Run
from rdfreason.reading.files.overwriting import guarded_output
from rdfreason.report import Report
from rdfreason.showing import summary
from rdfreason.sources.tables.syntaxes import SYNTAXES, syntax_for


@click.command(cls=ReportingCommand)
@click.argument("data", nargs=-1, required=True, metavar="FILE...")
@options.ontology
@click.option("-o", "--output", default="-", metavar="FILE", help="Write here, and not to standard output.")
@click.option(
    "--format",
    "form",
    type=click.Choice(list(SYNTAXES)),
    metavar="SYNTAX",
    help="turtle, ntriples, nquads, trig, rdfxml, jsonld or n3. [default: by the extension, or turtle]",
)
@click.option("--with-asserted", is_flag=True, help="Also write the triples of the FILEs.")
@options.result
@options.report
@options.reasoning
def infer(output: str, form: str | None, with_asserted: bool, **given: Any) -> None:
    """Write the entailed facts of some files, with no store.

    A FILE may hold axioms as well as data, and - is standard input. The output has the facts that the
    FILEs lack.
    """
    file: OutputFile | None = None
    draft: IO[bytes] | None = None

    def prepare() -> None:
        nonlocal file, draft
        syntax_for(output, form)
        if output != "-":
            # This process owns the draft, so that it goes even if the worker is killed.
            file = stack.enter_context(guarded_output(output, "the result", inputs_of(given)))
            draft = stack.enter_context(file.draft())

    def work(run: Run) -> Report:
        from rdfreason.commands.infer import Destination, infer
        from rdfreason.commands.job import Output

        syntax = syntax_for(output, form)
        stream = draft or cast(IO[bytes], _AfterTheBar(standard_output(SYNTAXES[syntax] == "RDF_XML")))
        wanted = Output(require_complete=given["require_complete"], selection=selection_of(given))
        return infer(job_of(given | {"store": None}), wanted, Destination(stream, syntax, with_asserted), run)

    def keep(report: Report) -> None:
        if file and draft and report.published:
            with signals.held(False):
                file.keep(draft, commit=signals.hold)
                signals.note_published()

    with ExitStack() as stack:
        report = reported(work, given | {"output": output}, keep, prepare)
    with after_the_change(report.published):
        if not (given["quiet"] and report.consistent and report.complete):
            say(summary.inferred(report), err=True)
    sys.exit(0 if report.has_result() else 1)


class _AfterTheBar:
    """Takes the progress bar away before the first byte of the result."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.flush = stream, stream.flush

    def write(self, chunk: bytes) -> int:
        make_way()
        return self._stream.write(chunk)
