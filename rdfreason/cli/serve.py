"""The command `serve`. It runs in this process, so that a signal or a kill reaches the server itself."""

import logging
import os
import re
import sys
from typing import TYPE_CHECKING, Any

import click

from rdfreason.cli import options
from rdfreason.cli.display import say
from rdfreason.cli.running import Options, job_of, selection_of, warn
from rdfreason.errors import Error, InputError
from rdfreason.progress import Run
from rdfreason.report import Report
from rdfreason.showing import summary
from rdfreason.sources.store.names import INFERRED
from rdfreason.wording import plain

if TYPE_CHECKING:
    from rdfreason.server.settings import Settings

_COUNT = click.IntRange(1)


def _address(_: click.Context, __: click.Parameter, text: str) -> tuple[str, int]:
    parts = re.fullmatch(r"(?:\[([^]]+)\]|([^:]+)):(\d{1,5})", text)
    if not parts or int(parts[3]) > 65_535:
        raise click.BadParameter(f"{text!r} is not a host and a port, such as 127.0.0.1:7878 or [::1]:7878")
    return parts[1] or parts[2], int(parts[3])


def _origins(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[str]:
    for text in given:
        if not re.fullmatch(r"\*|https?://[\w.:\[\]-]+/?", text):
            raise click.BadParameter(f"{text!r} is not an origin such as https://app.example.com")
    return [text.lower().removesuffix("/") for text in given]


@click.command()
@click.argument("store")
@options.ontology
@click.option("--bind", default="127.0.0.1:7878", show_default=True, metavar="HOST:PORT", callback=_address)
@click.option("--read-only", is_flag=True, help="Refuse every write.")
@click.option("--open-to-all", is_flag=True, help="Let anyone who reaches the address write, with no token.")
@click.option(
    "--cors",
    "origins",
    multiple=True,
    is_flag=False,
    flag_value="*",
    metavar="[ORIGIN]",
    callback=_origins,
    help="Let web pages of this origin use the server, or without one, all pages. Repeatable.",
)
@click.option(
    "--host-name", "host_names", multiple=True, metavar="NAME", help="Answer under this name too. Repeatable."
)
@click.option("--allow-load", is_flag=True, help="Let LOAD reach the network.")
@click.option("--allow-service", is_flag=True, help="Let SERVICE reach the network.")
@click.option("--backups", metavar="DIR", help="On SIGUSR1, write a checkpoint of the store here.")
@click.option("--max-body", type=options.SIZE, default="256M", show_default=True, help="The largest request.")
@click.option("--max-queries", type=_COUNT, default=16, show_default=True, help="How many may run at once.")
@click.option("--max-writes", type=_COUNT, default=64, show_default=True, help="How many may wait.")
@options.timeout("Refuse a write or a question that takes longer than this.")
@click.option("--graph", default=INFERRED, show_default=True, metavar="IRI", help="The graph to write.")
@options.overwrite
@options.result
@options.sources
@options.unique_names
@options.method
@click.option("-q", "--quiet", is_flag=True, help="Log only warnings.")
def serve(**given: Any) -> None:
    """Serve a store over SPARQL, with inferences that are never stale.

    It takes the place of `oxigraph serve`, and makes the store if need be. A write returns once its
    consequences are there. If RDFREASON_TOKEN is set, each request must bring it. SIGHUP reads the ontology
    again.
    """
    if given["relations"]:
        raise click.UsageError("a server does not keep the graph of --relations; use `rdfreason materialize`")
    sys.modules.setdefault("networkx", None)  # type: ignore[arg-type]
    from rdfreason.commands.job import Output
    from rdfreason.server.running import serve
    from rdfreason.sources.store.publish import target_named

    if given["relations"]:
        raise InputError("`serve` cannot keep the graph of --relations up to date; use `materialize`")
    settings, run = _settings(given), Run(lambda stage, _: None)
    output = Output(
        target_named(given["graph"]),
        require_complete=given["require_complete"],
        selection=selection_of(given),
        overwrite=given["overwrite"],
    )
    _log_to_standard_error(given["quiet"])

    def announce(report: Report, url: str) -> None:
        warn(report.warnings)
        report.warnings.clear()
        say([*(() if given["quiet"] else summary.materialized(report, False)), f"Serving at {url}"], err=True)

    try:
        has_running_query = serve(job_of(given), output, settings, run, announce)
    except Error as error:
        warn(run.report.warnings)
        say(summary.materialized(run.report, False) if error.exit_code == 1 else (), err=True)
        raise
    warn(run.report.warnings)
    if has_running_query:
        warn(["a query could not be stopped, so the next start has to read the whole store"])
        os._exit(0)


def _settings(given: Options) -> "Settings":
    from rdfreason.server.settings import Settings
    from rdfreason.sources.store.server.connection import token_given

    names = Settings.__dataclass_fields__.keys() & given.keys()
    host, port = given["bind"]
    settings = Settings(host, port, token=token_given(), **{name: given[name] for name in names})
    if not (settings.is_on_loopback() or settings.token or settings.read_only or settings.open_to_all):
        raise InputError(
            f"anyone who can reach {settings.host} could change the store; "
            "set RDFREASON_TOKEN, or add --read-only or --open-to-all"
        )
    return settings


class _Lines(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        start = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        return start + plain(record.message).replace("\n", " ").strip()


def _log_to_standard_error(quiet: bool) -> None:
    (handler := logging.StreamHandler()).setFormatter(_Lines())
    logging.basicConfig(handlers=[handler])
    logging.getLogger("rdfreason").setLevel(logging.WARNING if quiet else logging.INFO)
    logging.getLogger("uvicorn.error").setLevel(logging.ERROR)
