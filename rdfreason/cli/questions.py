"""The commands that answer a question: query and ask."""

import os
import sys
from collections.abc import Callable
from typing import Any

import click
from click.core import ParameterSource

from rdfreason.cli import options
from rdfreason.cli.display import say
from rdfreason.cli.progress_display import make_way
from rdfreason.cli.results import FORMATS, write_results
from rdfreason.cli.running import Options, job_of, warn
from rdfreason.cli.store_argument import after_the_store, store_and
from rdfreason.cli.supervisor import Supervisor
from rdfreason.progress import Run
from rdfreason.report import Report
from rdfreason.showing import summary

_FOR_REASONING = "tbox", "rules", "data", "fetch_imports", "on_conflict", "sources", "unique_names", "engine"


@click.command()
@store_and("QUERY")
@click.option("--asserted", is_flag=True, help="Leave the inferred triples out.")
@click.option(
    "--format",
    "form",
    type=click.Choice(FORMATS),
    help="[default: table on a terminal and tsv elsewhere; turtle for CONSTRUCT and DESCRIBE]",
)
@click.option("--raw", is_flag=True, help="In CSV, put no ' before formulas such as =1+2.")
@click.option("--allow-service", is_flag=True, help="Let SERVICE reach the network.")
@click.option(
    "--entailment",
    is_flag=True,
    help="Reason now, in place of using the inferred graph. Patterns may have class expressions.",
)
@options.ontology
@options.files("--data", "Use this as if it were in the store.")
@options.on_conflict
@options.prefixes
@options.reading
def query(form: str | None, entailment: bool, **given: Any) -> None:
    """Run SPARQL over the asserted and inferred triples.

    QUERY is the text of a query, a .rq file, or - for standard input. Each triple counts once, however
    many graphs hold it. It need not declare the prefixes of the ontology or of the files that were loaded.
    With --entailment, patterns match all that follows from the asserted triples and the
    ontology, under the OWL 2 Direct Semantics regime. So they do without STORE, on --tbox and --data alone.
    """
    (text,) = after_the_store(given, "QUERY")

    def over_the_store(_: Run) -> None:
        from rdfreason.reading.owl.vocabulary import STANDARD_PREFIXES
        from rdfreason.sources.store.directory import Access
        from rdfreason.sources.store.opening import opened
        from rdfreason.sources.store.query import answered
        from rdfreason.sources.store.query_text import Query

        typed = _text_and_name(text)
        with opened(given["store"], Access.READ, given["wait"]) as source:
            known = STANDARD_PREFIXES | source.prefixes() | given["prefixes"]
            asked = Query.knowing(known, *typed)
            with answered(source, asked, given["asserted"], given["allow_service"]) as found:
                write_results(found, form, asked.text, given["raw"])
        _hint_at_entailment(asked.text)

    def under_entailment(run: Run) -> Report:
        from rdfreason.commands.questions import query

        def write(results: Any, asked: Any) -> None:
            make_way()
            write_results(results, form, asked.text, given["raw"], run.report.prefixes)

        return query(job_of(given), *_text_and_name(text), write, run).report

    if entailment or given["store"] is None:
        cause = "cannot go with --entailment" if entailment else "needs a STORE"
        _refuse_given(("asserted", "allow_service"), cause)
        _answer(under_entailment, given)
    else:
        _refuse_given((*_FOR_REASONING, "ignore_imports", "trust", "budget", "fresh"), "needs --entailment")
        Supervisor(given["timeout"], given["max_memory"]).run(over_the_store)


@click.command()
@store_and("EXPRESSION")
@options.ontology
@options.files("--data", "Use this as if it were in the store.")
@click.option("--subclasses", is_flag=True, help="List the classes below it, in place of its instances.")
@click.option("--superclasses", is_flag=True, help="List the classes above it, in place of its instances.")
@click.option("--direct", is_flag=True, help="List just the nearest of those classes.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "tsv", "json", "xml"]),
    help="[default: table on a terminal and tsv elsewhere]",
)
@options.on_conflict
@options.prefixes
@options.reading
def ask(subclasses: bool, superclasses: bool, direct: bool, **given: Any) -> None:
    """List the instances of a class expression.

    EXPRESSION is in Manchester syntax, as in Protégé's DL Query: 'Dish and contains some Nut'. A name is a
    local name, a prefixed name, an <IRI>, or a label in single quotes. It writes nothing. Without STORE it
    asks --tbox and --data alone.
    """
    (expression,) = after_the_store(given, "EXPRESSION")
    if subclasses and superclasses:
        raise click.UsageError("give --subclasses or --superclasses, and not both")
    find = "subclasses" if subclasses else "superclasses" if superclasses else "instances"
    if direct and find == "instances":
        raise click.UsageError("--direct needs --subclasses or --superclasses")

    def work(run: Run) -> Report:
        import pyoxigraph as ox

        from rdfreason.commands.questions import ask

        is_table = given["form"] == "table" or (not given["form"] and sys.stdout.isatty())
        answer = ask(job_of(given), expression, find, direct, run, with_labels=is_table)
        if answer.results is not None:
            lines = ["?instance" if find == "instances" else "?class", *map(str, answer.results), ""]
            rows = ox.parse_query_results("\n".join(lines), ox.QueryResultsFormat.TSV)
            make_way()
            write_results(rows, given["form"], "", known=run.report.prefixes, labels=run.report.labels)
        return answer.report

    _answer(work, given)


def _answer(work: Callable[[Run], Report], given: Options) -> None:
    """Runs the work, prints what qualifies its answer, and exits.

    The work writes the results, and gives no report if their reader, such as `head`, has gone.
    """
    is_quiet = given["quiet"] or not sys.stderr.isatty()
    supervisor = Supervisor(given["timeout"], given["max_memory"], is_quiet)
    if (report := supervisor.run(work)) is not None:
        warn(report.warnings, supervisor.shown_warnings)
        say(summary.answered(report), err=True)
        sys.exit(0 if report.has_result() else 1)


def _text_and_name(given: str) -> tuple[str, str]:
    from rdfreason.reading.files.text import Text

    if given == "-":
        return Text("standard input", sys.stdin.buffer.read()).whole(), "the query"
    is_named_like_a_file = given.endswith((".rq", ".sparql")) and not any(mark in given for mark in "{<\n")
    return (
        (Text(given).whole(), given)
        if is_named_like_a_file or os.path.exists(given)
        else (given, "the query")
    )


def _refuse_given(names: tuple[str, ...], cause: str) -> None:
    context = click.get_current_context()
    for option in context.command.params:
        if option.name in names and context.get_parameter_source(option.name) is not ParameterSource.DEFAULT:
            raise click.UsageError(f"{option.opts[0]} {cause}")


def _hint_at_entailment(query: str) -> None:
    if any(word in query for word in ("onProperty", "intersectionOf", "unionOf", "complementOf", "oneOf")):
        from rdfreason.questions.class_expressions import has_class_expression

        if has_class_expression(query):
            sys.stdout.flush()
            hint = "hint: a class expression matches only triples that spell it out; try --entailment"
            say([hint], err=True)
