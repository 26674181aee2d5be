"""Query results on standard output."""

import re
import shutil
import sys
from collections.abc import Mapping
from typing import Any

import pyoxigraph as ox

from rdfreason.cli.display import say
from rdfreason.cli.spreadsheet import write_csv
from rdfreason.cli.terminal import standard_output
from rdfreason.errors import InputError
from rdfreason.questions.variables import in_order_of
from rdfreason.report import Report
from rdfreason.wording import counted

_FOR_ROWS = {name: getattr(ox.QueryResultsFormat, name.upper()) for name in ("csv", "tsv", "json", "xml")}
_FOR_TRIPLES = {
    **dict.fromkeys(("turtle", "ttl"), ox.RdfFormat.TURTLE),
    **dict.fromkeys(("ntriples", "nt"), ox.RdfFormat.N_TRIPLES),
    **dict.fromkeys(("rdfxml", "xml"), ox.RdfFormat.RDF_XML),
    **dict.fromkeys(("jsonld", "json"), ox.RdfFormat.JSON_LD),
    "nquads": ox.RdfFormat.N_QUADS,
    "trig": ox.RdfFormat.TRIG,
}
FORMATS = list({"table": None} | _FOR_ROWS | _FOR_TRIPLES)


def write_results(
    results: Any,
    form: str | None,
    query: str,
    raw: bool = False,
    known: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
) -> None:
    """Prints Oxigraph's results in the format, or else in the one that suits them and the output.

    `raw` leaves the formulas in CSV as they are. `known` are prefixes beside those of the query.
    A table shows the `labels` beside their IRIs.
    """
    declared = re.findall(r"(?i)\bprefix\s+((?:[a-z][\w-]*)?):\s*<([a-z][\w+.-]*:[^\s<>\\]*)>", query)
    prefixes = {**(known or {}), **dict(declared)}
    has_rows = isinstance(results, ox.QuerySolutions | ox.QueryBoolean)
    form = form or ("turtle" if not has_rows else "table" if sys.stdout.isatty() else "tsv")
    allowed = ["table", *_FOR_ROWS] if has_rows else list(_FOR_TRIPLES)
    if form not in allowed:
        raise InputError(
            f"this query gives {'rows' if has_rows else 'triples'}; its formats are {', '.join(allowed)}"
        )
    output = standard_output(is_xml=form in ("xml", "rdfxml"))
    if not has_rows:
        ox.serialize(results, output, _FOR_TRIPLES[form], prefixes=prefixes)
    elif isinstance(results, ox.QueryBoolean) and form in ("table", "csv", "tsv"):
        print(str(bool(results)).lower())
    elif form == "table":
        _print_table(results, query, Report(prefixes=prefixes, labels=dict(labels or {})))
    elif form == "csv":
        if guarded := write_csv(results, output, not raw, "\n" if sys.stdout.isatty() else "\r\n"):
            sys.stdout.flush()
            cells = counted(guarded, "cell")
            say(
                [f"warning: put ' before {cells} that a spreadsheet would run; --raw leaves it out"], err=True
            )
    else:
        results.serialize(output, _FOR_ROWS[form])
    if form in ("json", "jsonld", "xml", "rdfxml"):
        output.write(b"\n")


def _print_table(solutions: ox.QuerySolutions, query: str, names: Report) -> None:
    from rdfreason.showing.table import cell, table_lines  # rich is slow to import

    header = in_order_of(query, [variable.value for variable in solutions.variables])
    rows = [[cell(solution[name], names) for name in header] for solution in solutions]
    for line in table_lines(
        header, rows, shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    ):
        print(line)
    print(f"({counted(len(rows), 'row')})")
