"""`infer` and `expand`: reason over files or an rdflib graph, with no store."""

from dataclasses import dataclass, replace
from typing import IO, TYPE_CHECKING

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.commands.job import Job, Output
from rdfreason.commands.materialize import new_facts
from rdfreason.commands.opening import gathered
from rdfreason.commands.selection import count_by_name
from rdfreason.errors import LimitError
from rdfreason.model.nodes import Triple, triple_of
from rdfreason.progress import Run
from rdfreason.reading.files.folders import files_in
from rdfreason.reading.files.imports import with_imports
from rdfreason.reading.files.ontology_file import OntologyFile
from rdfreason.reading.given_files import Files, read_files
from rdfreason.reading.owl.vocabulary import OWL, TYPE
from rdfreason.report import Report
from rdfreason.sources.store.change import about_blank_nodes
from rdfreason.sources.tables.reading import read_table
from rdfreason.sources.tables.source import TableSource
from rdfreason.sources.tables.syntaxes import SYNTAXES
from rdfreason.sources.tables.table import Table
from rdfreason.sources.tables.writing import add_asserted, table_of, write_table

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
        run.begin("read files")
        files = read_files(job.tbox, job.rules, job.fetch_imports)
        run.begin("read data")
        warn = report.warnings.append
        names = files_in(job.data, warn)
        asserted, prefixes = read_table(
            names, [file.name for file in files.ontologies], warn, job.fetch_imports
        )
        headers = [OntologyFile(name, [], declared) for name, declared in prefixes.items()]
        if result := _new_facts(files, asserted, headers, job, output, run):
            _write(*result, asserted, destination, run)
        return report


def expand(graph: "rdflib.Graph", job: Job, output: Output, run: Run) -> Report:
    from rdfreason.sources.tables.rdflib_graphs import GraphTable  # rdflib is slow to import

    with run.going() as report:
        run.begin("read files")
        files = read_files(job.tbox, job.rules, job.fetch_imports)
        run.begin("read data")
        given = GraphTable(graph)
        if result := _new_facts(files, given.table, [given.header], job, output, run):
            run.begin("write")
            given.add(*result)
            report.published = True
        return report


def _new_facts(
    files: Files, table: Table, headers: list[OntologyFile], job: Job, output: Output, run: Run
) -> tuple[Triples, Terms] | None:
    """Gives the entailed triples that the table lacks, or None for inconsistent data.

    `headers` has the name and the prefixes of each file in the table.
    """
    run.begin("read axioms")
    source, report = TableSource(table), run.report
    headers = [replace(file, triples=_header(source, file.name)) for file in headers]
    files = Files(*with_imports([*files.ontologies, *headers], job.fetch_imports), files.rules)
    base = gathered(files, source, job, run)
    if (facts := new_facts(base, job, output, run)) is None:
        return None
    report.inferred = report.added = len(facts)
    count_by_name(report, base.terms, facts, facts, Triples())
    if output.require_complete and not report.complete:
        raise LimitError("facts may be missing, and completeness was required; nothing was written")
    return facts, base.terms


def _header(source: TableSource, name: str) -> list[Triple]:
    """Gives what a file says of itself as an ontology, so that its imports are followed."""
    patterns = (
        (ox.NamedNode(TYPE), ox.NamedNode(OWL + "Ontology")),
        (ox.NamedNode(OWL + "imports"), None),
        (ox.NamedNode(OWL + "versionIRI"), None),
    )
    return [triple_of(quad) for pattern in patterns for quad in source.quads_in(name, *pattern)]


def _write(facts: Triples, terms: Terms, asserted: Table, destination: Destination, run: Run) -> None:
    run.begin("write")
    table, report = table_of(facts, terms), run.report
    syntax = getattr(ox.RdfFormat, SYNTAXES[destination.syntax])
    if destination.with_asserted:
        add_asserted(table, asserted, keeps_graphs=syntax.supports_datasets)
    elif count := len(about_blank_nodes(facts, terms)):
        report.warnings.append(
            f"{count:,} of the triples {'is' if count == 1 else 'are'} about blank nodes, "
            "which mean nothing outside their file; --with-asserted writes the data beside them"
        )
    try:
        write_table(table, destination.stream, syntax, report.prefixes)
        destination.stream.flush()
    except BrokenPipeError:
        pass  # the reader, such as `head`, has seen enough
    except OSError as error:
        raise LimitError(f"cannot write the result ({error.strerror or error})") from None
    report.published = True
