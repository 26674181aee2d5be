"""The commands that say whether something follows, and why: entails and explain."""

import sys
from typing import Any

import click

from rdfreason.cli import options
from rdfreason.cli.display import emit, say
from rdfreason.cli.running import job_of, supervisor_of, warn
from rdfreason.cli.store_argument import after_the_store, store_and
from rdfreason.errors import CHECK_FAILED, LimitError
from rdfreason.progress import Run
from rdfreason.report import Explanation, Verdict
from rdfreason.showing import summary
from rdfreason.showing.picture import picture


@click.command()
@store_and("FILE")
@options.ontology
@options.files("--data", "Use this as if it were in the store.")
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text")
@options.on_conflict
@options.reading
def entails(form: str, **given: Any) -> None:
    """List the axioms and facts of a file that do not follow.

    FILE is in any syntax that --tbox takes. Its annotations are passed over. The exit code is 0 if all
    the rest follows, 5 if some of it does not, and 3 if that cannot be told.
    """
    (file,) = after_the_store(given, "FILE")

    def work(run: Run) -> Verdict:
        from rdfreason.commands.questions import entails

        return entails(job_of(given), file, run)

    verdict = (supervisor := supervisor_of(given)).run(work)
    warn(verdict.report.warnings, supervisor.shown_warnings)
    if form == "json":
        emit(verdict.to_json())
    else:
        say(summary.judged(verdict, list_all=not sys.stdout.isatty()))
    codes = {True: 0, False: CHECK_FAILED, None: LimitError.exit_code}
    sys.exit(codes[verdict.follows] if verdict.report.has_result() else 1)


@click.command()
@store_and("[SUBJECT PREDICATE OBJECT]")
@click.option("--axiom", metavar="TEXT", help="Explain this, such as 'A and r some B SubClassOf C'.")
@click.option(
    "--max",
    "most",
    type=click.IntRange(1, sys.maxsize),
    default=1,
    metavar="N",
    help="Give up to this many different explanations.",
)
@options.ontology
@options.files("--data", "Use this as if it were in the store.")
@click.option(
    "--format", "form", type=click.Choice(["text", "json", "dot"]), default="text", help="dot is Graphviz."
)
@options.on_conflict
@options.prefixes
@options.reading
def explain(axiom: str | None, most: int, form: str, **given: Any) -> None:
    """Show axioms and triples from which a fact or an axiom follows.

    Every line of the answer is needed. A term is a prefixed name, a local name, a label, `a`, an <IRI>,
    or a literal as in Turtle. An --axiom is in Manchester syntax, and takes the place of the three terms.
    The exit code is 0 whether or not it follows.
    """
    triple = after_the_store(given, "SUBJECT PREDICATE OBJECT" if axiom is None else "")

    def work(run: Run) -> Explanation:
        from rdfreason.commands.questions import explain, explain_axiom

        job = job_of(given)
        return explain(job, triple, run, most) if axiom is None else explain_axiom(job, axiom, run, most)

    explanation = (supervisor := supervisor_of(given)).run(work)
    warn(explanation.report.warnings, supervisor.shown_warnings)
    if form == "json":
        emit(explanation.to_json())
    else:
        say(picture(explanation) if form == "dot" else summary.explained(explanation))
    sys.exit(1 if explanation.is_moot() else 0)
