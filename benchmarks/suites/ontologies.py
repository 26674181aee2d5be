"""Work on an ontology alone: classifying it, and compiling it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from benchmarks.answers import (
    NOTHING,
    ClassPair,
    proper_pairs,
    read_ntriples,
    subclass_pairs,
    transitive_closure,
)
from benchmarks.measure import Measurement
from benchmarks.peers import Peer
from benchmarks.product import dump_inferred, run_command, run_with_report
from benchmarks.table import cost_cells, peak_mb, print_header, print_row, seconds
from benchmarks.workspace import Dataset, Workspace

Classification = tuple[str, Measurement, set[ClassPair]]


def schema(workspace: Workspace, datasets: Iterable[Dataset], peers: Sequence[Peer]) -> None:
    """Subclass pairs are checked against those of the first peer that finishes."""
    columns = ("seconds", "ratio to rdfreason", "peak MB", "subclass pairs", "missed", "extra", "against")
    print_header("ontology", "reasoner", *columns)
    for dataset in datasets:
        product, *others = _classify(workspace, replace(dataset, data=()), peers)
        finished = ((name, pairs) for name, run, pairs in others if not run.failure)
        judge, reference = next(finished, (None, set()))
        for name, run, pairs in (product, *others):
            comparable = judge not in (None, name) and not run.failure
            verdict = (len(reference - pairs), len(pairs - reference), judge) if comparable else (None,) * 3
            count = None if run.failure else len(pairs)
            print_row(dataset.name, name, *cost_cells(run, product[1]), count, *verdict)


def _classify(workspace: Workspace, dataset: Dataset, peers: Sequence[Peer]) -> Iterator[Classification]:
    with workspace.fresh_store(dataset.data) as store:
        run, report = run_with_report(workspace, dataset, "materialize", store, "--schema")
        # rdfreason has to write the whole closure itself, whereas Konclude gives direct superclasses.
        pairs = set() if run.failure else subclass_pairs(read_ntriples(dump_inferred(store)))
    pairs |= {(name, NOTHING) for name in report.get("unsatisfiable", ())}
    yield "rdfreason", run, proper_pairs(pairs)
    for peer in peers:
        run, triples = peer.run(workspace, dataset, "classify")
        yield peer.name, run, proper_pairs(transitive_closure(subclass_pairs(triples)))


def compile_ontologies(workspace: Workspace, datasets: Iterable[Dataset]) -> None:
    print_header("ontology", "seconds", "peak MB")
    for dataset in datasets:
        run = run_command(workspace, dataset, "compile")
        print_row(dataset.name, seconds(run), peak_mb(run))
