"""Shapes of data on which a reasoner's cost tends to grow faster than its output."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click

from benchmarks.product import run_with_report
from benchmarks.table import memory_ratio, peak_mb, print_header, print_row, seconds, time_ratio
from benchmarks.workspace import Dataset, Workspace

PREFIXES = """\
@prefix : <http://example.org/shape#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
DECLARATIONS = """\
:link a owl:ObjectProperty .
:Start a owl:Class . :Reached a owl:Class . :Left a owl:Class . :Right a owl:Class .
"""
REACHES_NEIGHBOURS = (
    "rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :link ; owl:allValuesFrom :Reached ] ."
)
AT_MOST_TWO = "rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :link ; owl:maxCardinality 2 ] ."
EITHER_SIDE = "rdfs:subClassOf [ a owl:Class ; owl:unionOf ( :Left :Right ) ] ."
GROUP_SIZE = 10


@dataclass(frozen=True)
class Shape:
    size: int
    axioms: tuple[str, ...]
    data: Callable[[int], Iterator[str]]
    expected: Callable[[int], int] = lambda size: size
    growing_axioms: Callable[[int], Iterable[str]] = lambda _: ()
    command: str = "materialize"


def _chain(links: int) -> Iterator[str]:
    yield ":n0 a :Reached ."
    yield from (f":n{number} :link :n{number + 1} ." for number in range(links))


def _hub(neighbours: int) -> Iterator[str]:
    yield ":hub a :Start ."
    yield from (f":hub :link :n{number} ." for number in range(neighbours))


def _hub_with_tails(neighbours: int) -> Iterator[str]:
    yield from _hub(neighbours)
    yield from (f":n{number} :tail :m{number} ." for number in range(neighbours))


def _hub_with_sides(neighbours: int) -> Iterator[str]:
    yield from _hub_with_tails(neighbours)
    yield ":hub :link :right . :right a :Right ."
    yield from (f":n{number} a :Left ." for number in range(0, neighbours - 1, 2))


def _all_same(individuals: int) -> Iterator[str]:
    yield ":n0 a :Start ."
    yield from (f":n{number - 1} owl:sameAs :n{number} ." for number in range(1, individuals))


def _groups(groups: int) -> Iterator[str]:
    for group in range(groups):
        yield from (f":g{group}n{number - 1} :link :g{group}n{number} ." for number in range(1, GROUP_SIZE))


def _pairs(pairs: int) -> Iterator[str]:
    return (f":n{number} a :Start ; :link :m{number} ." for number in range(pairs))


SHAPES = {
    "chain": Shape(100_000, (f":Reached {REACHES_NEIGHBOURS}",), _chain),
    "hub": Shape(100_000, (f":Start {REACHES_NEIGHBOURS}",), _hub),
    # Most of the neighbours must be equal, yet no particular two are.
    "counted-hub": Shape(100_000, (f":Start {REACHES_NEIGHBOURS}", f":Start {AT_MOST_TWO}"), _hub),
    # Each choice of equal neighbours also makes their tails equal.
    "hub-with-tails": Shape(
        1_000, (f":Start {AT_MOST_TWO}", ":tail a owl:FunctionalProperty ."), _hub_with_tails, lambda _: 0
    ),
    # The left neighbours are all equal and share their tails, and the others may join either side.
    "hub-with-sides": Shape(
        1_000,
        (f":Start {AT_MOST_TWO}", ":Left owl:disjointWith :Right . :tail rdfs:range owl:Thing ."),
        _hub_with_sides,
        lambda size: 2 * (size // 2) * (size // 2 - 1),
    ),
    # The class facts gained are as many as the equalities stated.
    "all-same": Shape(1_000, (), _all_same, lambda size: size * (size - 1)),
    "groups": Shape(
        10_000,
        (":link a owl:SymmetricProperty , owl:TransitiveProperty .",),
        _groups,
        lambda groups: groups * (GROUP_SIZE**2 - (GROUP_SIZE - 1)),
    ),
    "disjunctions": Shape(
        100_000,
        (f":Start {EITHER_SIDE}", f":Left {REACHES_NEIGHBOURS}", f":Right {REACHES_NEIGHBOURS}"),
        _pairs,
    ),
}


def shapes(workspace: Workspace, chosen: Mapping[str, Shape], scale: float) -> None:
    print_header("shape", "size", "seconds", "peak MB", "inferred", "time growth", "memory growth")
    wrong = []
    for name, shape in chosen.items():
        smaller = None
        # With fewer than three neighbours the hub's number restriction would say nothing.
        tenth = max(3, round(shape.size * scale / 10))
        for size in (tenth, 10 * tenth):
            dataset = Dataset.in_folder(workspace.prepared(f"{name}-{size}", partial(_write, shape, size)))
            with workspace.fresh_store(dataset.data) as store:
                run, report = run_with_report(workspace, dataset, shape.command, store)
            inferred = report.get("inferred")
            if inferred not in (None, shape.expected(size)):
                inferred = f"{inferred:,}, but should be {shape.expected(size):,}"
                wrong.append(dataset.name)
            growth = time_ratio(run, smaller), memory_ratio(run, smaller)
            print_row(name, size, seconds(run), peak_mb(run), inferred, *growth)
            smaller = run
    if wrong:
        raise click.ClickException(f"Wrong number of inferred triples for {', '.join(wrong)}.")


def _write(shape: Shape, size: int, folder: Path) -> None:
    folder.mkdir()
    axioms = [*shape.axioms, *shape.growing_axioms(size)]
    (folder / "tbox.ttl").write_text(PREFIXES + DECLARATIONS + "\n".join(axioms), encoding="utf-8")
    (folder / "data.ttl").write_text(PREFIXES + "\n".join(shape.data(size)), encoding="utf-8")
