"""`infer` and `expand`: reason over files or an rdflib graph, with no store."""

from dataclasses import dataclass
from typing import IO, TYPE_CHECKING

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.commands.job import Job, Output
from rdfreason.commands.opening import opened_files, opened_table, read_ontologies
from rdfreason.errors import InputError, LimitError
from rdfreason.progress import Run
from rdfreason.reasoner.classification.direct import beside_the_axioms
from rdfreason.reasoner.counts import count, sizes_of
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.reasoner.selection import reported_result
from rdfreason.report import Report
from rdfreason.sources.store.change import about_blank_nodes
from rdfreason.sources.tables.syntaxes import SYNTAXES
from rdfreason.sources.tables.table import FILE, Table, as_rows, stacked
from rdfreason.sources.tables.writing import distinct_quads, write_rows

if TYPE_CHECKING:
    import rdflib


@dataclass(frozen=True)
class Destination:
    stream: IO[bytes]
    syntax: str
    with_asserted: bool = False


def infer(job: Job, output: Output, destination: Destination, run: Run) -> Report:
    """Writes the facts that follow from the job's `data` to the destination, and gives the report."""
    with run.going() as report:
        wanted = output.selection
        if wanted.relations and (
            destination.with_asserted or wanted.schema or wanted.only or wanted.about != "all"
        ):
            raise InputError(
                "the triples of --relations are no OWL facts, and are written alone; "
                "give --with-asserted, --schema, --only and --about a run of their own"
            )
        reasoner = opened_files(job, wanted, run)
        if (facts := _new_facts(reasoner, output, report, destination.with_asserted)) is not None:
            _write(facts, reasoner.base.source.as_table(), destination, run)
        return report


def expand(graph: "rdflib.Graph", job: Job, output: Output, run: Run) -> Report:
    from rdfreason.sources.tables.rdflib_graphs import (  # rdflib is slow to import.
        GraphTable,
        require_writable,
    )

    with run.going() as report:
        files = read_ontologies(job, run)
        run.begin("read data")
        require_writable(graph)
        given = GraphTable(graph, terms := Terms())
        given.rows[FILE] = 0
        table = Table(terms, given.rows, [given.header.name])
        reasoner = opened_table(job, table, [given.header], files, output.selection, run)
        if (facts := _new_facts(reasoner, output, report)) is not None:
            run.begin("write")
            given.add(facts, terms)
            report.published = True
        return report


def _new_facts(
    reasoner: Reasoner, output: Output, report: Report, with_asserted: bool = False
) -> Triples | None:
    """Gives the entailed triples that the data lacks, or None if it is inconsistent."""
    entailment = reasoner.entailment(NO_FACTS if output.selection.relations else output.selection.wanted())
    if (result := reported_result(entailment, output.selection, report)) is None:
        return None
    facts = result.relations if output.selection.relations else result.triples()
    if with_asserted and output.selection.direct:
        facts = beside_the_axioms(facts, reasoner.base)
    sizes = sizes_of(facts, reasoner.base.terms)
    count(report, sizes, sizes, ({}, {}))
    if output.require_complete and not report.complete:
        raise LimitError("facts may be missing, and completeness was required; nothing was written")
    return facts


def _write(facts: Triples, asserted: Table, destination: Destination, run: Run) -> None:
    run.begin("write")
    terms, report = asserted.terms, run.report
    rows, syntax = as_rows(facts, terms), getattr(ox.RdfFormat, SYNTAXES[destination.syntax])
    if destination.with_asserted:
        rows = stacked([rows, distinct_quads(asserted.rows(), keeps_graphs=syntax.supports_datasets)])
    elif blank := len(about_blank_nodes(facts, terms)):
        report.warnings.append(
            f"{blank:,} of the triples {'is' if blank == 1 else 'are'} about blank nodes, "
            "which mean nothing outside their file; --with-asserted writes the data beside them"
        )
    try:
        write_rows(rows, terms, destination.stream, syntax, report.prefixes)
        destination.stream.flush()
    except BrokenPipeError:
        pass  # The reader, such as `head`, has seen enough.
    except OSError as error:
        raise LimitError(f"cannot write the result ({error.strerror or error})") from None
    report.published = True
