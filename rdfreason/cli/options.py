"""The options that several commands share."""

import math
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])

_BYTES = {"k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}


class _Size(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "size"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        size = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt]?)(?:(?<=[kmgt])i?b)?", str(value).lower())
        if size is None or not float(size[1]):
            self.fail(f"{value!r} is not a size such as 500M or 4G", param, ctx)
        return int(float(size[1]) * _BYTES[size[2] or "m"])


class _Duration(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "duration"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        part = r"(\d+(?:\.\d+)?) ?([smhdw]) ?"
        if not re.fullmatch(f"({part})+", text := re.sub(r"^[\d.]+$", r"\g<0>s", str(value).lower())):
            self.fail(f"{value!r} is not a duration such as 26h, 90m or 2d", param, ctx)
        return sum(float(number) * _SECONDS[unit] for number, unit in re.findall(part, text))


class _Budget(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "nodes"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if value != "unlimited" and not str(value).isdecimal():
            self.fail(f"{value!r} is neither a whole number nor 'unlimited'", param, ctx)
        return math.inf if value == "unlimited" else int(value)


class _Seconds(click.FloatRange):
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if math.isnan(seconds := super().convert(value, param, ctx)):
            self.fail(f"{value!r} is not a number", param, ctx)
        return seconds


SIZE = _Size()


def _all(*decorators: Callable[[F], F]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def files(name: str, help: str, **settings: Any) -> Callable[[F], F]:
    return click.option(name, multiple=True, metavar="FILE", help=f"{help} Repeatable.", **settings)


def wait(command: F) -> F:
    text = "Wait this long for a locked or unreachable store."
    return click.option("--wait", type=_Seconds(0), default=0, metavar="SECONDS", help=text)(command)


def fresh(command: F) -> F:
    text = "Read the store itself, and ignore the state that earlier runs have kept beside it."
    return click.option("--fresh", is_flag=True, help=text)(command)


def max_age(command: F) -> F:
    text = "Exit with 5 if a result is older than this, such as 26h, 90m or 2d, or if the last run failed."
    return click.option("--max-age", type=_Duration(), help=text)(command)


def fetch_imports(command: F) -> F:
    text = "Download the owl:imports and the JSON-LD contexts that are not on disk."
    return click.option("--fetch-imports", is_flag=True, help=text)(command)


def ontology(command: F) -> F:
    return _all(
        files("--tbox", "An ontology, in an RDF or OWL syntax or in OBO, perhaps compressed."),
        files("--rules", "SWRL rules, one to a line: Person(?x) ^ hasParent(?x, ?y) -> Child(?x)."),
        fetch_imports,
        click.option(
            "--ignore-import",
            "ignore_imports",
            multiple=True,
            metavar="IRI",
            help="Do without this import. The report lists it, and the run can be complete. Repeatable.",
        ),
    )(command)


def timeout(help: str) -> Callable[[F], F]:
    return click.option("--timeout", type=_Seconds(0, min_open=True), metavar="SECONDS", help=help)


def overwrite(command: F) -> F:
    text = "Take the graph back, even if another program has changed it."
    return click.option("--overwrite", is_flag=True, help=text)(command)


def limits(command: F) -> F:
    return _all(
        timeout("Stop with exit code 3 after this long."),
        click.option("--max-memory", type=SIZE, help="Stop with exit code 3 above this, such as 500M or 4G."),
        click.option("-q", "--quiet", is_flag=True, help="Show no progress."),
    )(command)


def budget(command: F) -> F:
    text = (
        "How much of the ontology to work out before seeing the data, from 0 to 'unlimited'. A run does "
        "the rest as the data needs it, so this changes its speed and never its answers. [default: 200]"
    )
    return click.option("--budget", type=_Budget(), help=text)(command)


def reading(command: F) -> F:
    """Adds the options of the commands that reason over a store."""
    return _all(sources, reasoning)(command)


def sources(command: F) -> F:
    return _all(
        click.option(
            "--from",
            "sources",
            multiple=True,
            metavar="IRI",
            help="Read just this graph; 'default' is the default graph. Repeatable. "
            "[default: all graphs that rdfreason did not infer]",
        ),
        fresh,
        wait,
    )(command)


def reasoning(command: F) -> F:
    """Adds the options of the commands that reason over data, wherever it is."""
    return _all(unique_names, limits, method)(command)


def unique_names(command: F) -> F:
    text = "Assume that two IRIs never name one individual. Data that makes two equal is a conflict."
    return click.option("--unique-names", is_flag=True, help=text)(command)


def method(command: F) -> F:
    return _all(
        click.option(
            "--engine",
            type=click.Choice(["scaled", "plain"]),
            default="scaled",
            help="The plain engine is the slow reference; both give the same answers.",
        ),
        budget,
    )(command)


def replacing(command: F) -> F:
    replace = "Replace what the graphs hold by the data files, in place of adding to it."
    force = "Let --replace also remove triples that another program has added, and --patch accept a gap."
    patch = "Change the data by an RDF Patch, in place of data files. Repeatable."
    return _all(
        click.option("--replace", is_flag=True, help=replace),
        click.option("--patch", "patches", multiple=True, metavar="FILE", help=patch),
        click.option("--force", is_flag=True, help=force),
    )(command)


def prefixes(command: F) -> F:
    text = "Let names in the question use this prefix, as in ex=http://example.com/. Repeatable."
    return click.option(
        "--prefix", "prefixes", multiple=True, metavar="NAME=IRI", callback=_read_prefixes, help=text
    )(command)


def _read_prefixes(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    from rdfreason.model.nodes import usable_prefixes

    found = {}
    for text in given:
        parts = re.fullmatch(r"([\w-]*)(?::?=|:)\s*<?(.*?)>?", text)
        if not parts or not usable_prefixes({parts[1]: parts[2]}):
            raise click.BadParameter(f"{text!r} is not a name and an IRI, such as ex=http://example.com/")
        found[parts[1]] = parts[2]
    return found


def on_conflict(command: F) -> F:
    text = "With 'skip', set the triples of each conflict aside and reason on the rest."
    kind = click.Choice(["fail", "skip"])
    trust = (
        "With 'skip', set aside only the least trusted triples of a conflict. Repeatable, with the most "
        "trusted graph first; 'default' is the default graph."
    )
    return _all(
        click.option("--on-conflict", type=kind, default="fail", show_default=True, help=text),
        click.option("--trust", multiple=True, metavar="GRAPH", help=trust),
    )(command)


def result(command: F) -> F:
    """Adds the options that choose the triples to write."""
    return _all(
        click.option(
            "--schema", is_flag=True, help="Also write the entailed class and property hierarchies."
        ),
        click.option(
            "--relations",
            multiple=True,
            metavar="PROPERTY",
            help="Write A r B for each entailed 'A SubClassOf r some B', apart from the facts. "
            "Repeatable, or 'all'.",
        ),
        click.option(
            "--direct",
            is_flag=True,
            help="With --schema or --relations, leave out the triples that the others imply.",
        ),
        click.option(
            "--only",
            type=click.Choice(["types", "direct-types", "links", "values", "same-as"]),
            multiple=True,
            help="Write just the facts of this kind. Repeatable.",
        ),
        click.option(
            "--about",
            type=click.Choice(["all", "data"]),
            default="all",
            show_default=True,
            help="With 'data', leave out facts about things that occur only in the ontology's files.",
        ),
        on_conflict,
        click.option(
            "--require-complete", is_flag=True, help="If facts may be missing, write nothing and exit with 3."
        ),
    )(command)


def report(command: F) -> F:
    text = "Write a JSON report, whatever the exit code; - is standard output."
    return _all(
        click.option("--report", "report_file", metavar="FILE", help=text),
        click.option("--html", metavar="FILE", help="Write the report as one web page, to read or to mail."),
    )(command)
