"""One night after another: with no change, with a patch, and with a new export."""

import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from random import Random
from zlib import crc32

from benchmarks.measure import Measurement, measure
from benchmarks.product import dump_inferred, run_command, run_with_report
from benchmarks.table import Cell, peak_mb, print_header, print_row, seconds, time_ratio
from benchmarks.university.generate import data_lines, ontology
from benchmarks.workspace import RDFREASON, Dataset, Workspace

# The data states none of these, and most inferred triples use one.
GENERAL_TERMS = re.compile(
    r":(Person|Student|Employee|Academic|Professor|Advisee|Researcher|Organization|Course|Publication"
    r"|BookAuthor|Insured|SportsFan|hasMember|hasPart|degreeFrom|advises)\b"
)
NARROW = """@prefix : <http://example.org/campus#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:advisor rdfs:domain :Advisee ; rdfs:range :Academic . :teaches rdfs:domain :Academic ."""
UNDERGRADUATE = re.compile(r"<http://example\.org/(u\d+/d\d+/undergraduate\d+)>")
BULK_LOAD = """import sys, pyoxigraph as ox
store = ox.Store(sys.argv[1])
store.bulk_load(path=sys.argv[2])
store.bulk_load(path=sys.argv[3], to_graph=ox.NamedNode("urn:inferred"))
store.flush()"""
NIGHTS = "patch", "replace", "blank", "narrow", "ontology"


class Nights:
    """Runs on one store, and prints a row for each."""

    def __init__(self, workspace: Workspace, dataset: Dataset, store: Path) -> None:
        self.workspace, self.dataset, self.store = workspace, dataset, store

    def run(self, label: str, against: tuple[str, Measurement] | None, *flags: str | Path) -> Measurement:
        run, self.report = run_with_report(self.workspace, self.dataset, "materialize", self.store, *flags)
        _row(label, run, against, self.report.get("added"), self.report.get("removed"))
        return run

    def first(self, label: str) -> tuple[str, Measurement]:
        """Also gives the cost of the state, which is written last."""
        run = self.run(label, None)
        if not run.failure:
            sizes = {file.name: file.stat().st_size for file in self.store.iterdir()}
            state = sum(size for name, size in sizes.items() if name.startswith("rdfreason-state"))
            time = self.report["seconds"]["keep state"]
            disk = state / (sum(sizes.values()) - state)
            cost = f"{time / (run.seconds - time):.1%} more time, {disk:.1%} more disk"
            print_row("its state", f"{time:,.2f}", cost, None, None, None)
        return "the first run", run


def nightly(workspace: Workspace, variant: str, triples: int, seed: int, nights: Iterable[str]) -> None:
    dataset = workspace.university(variant, triples, seed)
    _header()
    with workspace.scratch() as scratch:
        if "patch" in nights or "ontology" in nights:
            with workspace.fresh_store(dataset.data) as store:
                first = (night := Nights(workspace, dataset, store)).first("first run on the loaded store")
                night.run("nothing changed", first)
                if "patch" in nights:
                    night.run(
                        "1% changed, by `--patch`", first, "--patch", _patch(scratch, variant, triples, seed)
                    )
                if "ontology" in nights:
                    renamed = scratch / "renamed.ttl"
                    renamed.write_text(GENERAL_TERMS.sub(r":\1Renamed", ontology(variant)), encoding="utf-8")
                    night.dataset = replace(dataset, ontology=(renamed,))
                    night.run("another ontology, which replaces most of the graph", first)
                    _row("`clear`", measure([*RDFREASON, "clear", store], workspace.timeout), first)
        if "narrow" in nights:
            (narrow := scratch / "narrow.ttl").write_text(NARROW, encoding="utf-8")
            with workspace.fresh_store(dataset.data) as store:
                Nights(workspace, replace(dataset, ontology=(narrow,)), store).first(
                    "first run, narrow ontology"
                )
    for kind in {"replace", "blank"}.intersection(nights):
        _exports(workspace, dataset, _two_nights(variant, triples, seed), is_blank=kind == "blank")


def unchanged(workspace: Workspace, datasets: Iterable[Dataset]) -> None:
    _header()
    for dataset in datasets:
        with workspace.fresh_store(dataset.data) as store:
            night = Nights(workspace, dataset, store)
            night.run("nothing changed", night.first(f"first run on {dataset.name}"))


def _exports(
    workspace: Workspace, dataset: Dataset, lines: Iterable[tuple[str, bool, bool]], is_blank: bool
) -> None:
    with workspace.scratch() as scratch:
        old, new = scratch / "old.nt", scratch / "new.nt"
        with old.open("w", encoding="utf-8") as before, new.open("w", encoding="utf-8") as after:
            for line, is_old, is_new in lines:
                before.write(_with_blank_nodes(line, "a") if is_blank else line) if is_old else None
                after.write(_with_blank_nodes(line, "b") if is_blank else line) if is_new else None
        night, note = Nights(workspace, dataset, scratch / "store"), ", with blank nodes" if is_blank else ""
        run = night.run(f"first `--data --replace` into a new store{note}", None, "--data", old, "--replace")
        if not is_blank:
            loading = [sys.executable, "-c", BULK_LOAD, scratch / "bulk", old, dump_inferred(night.store)]
            bulk = measure(loading, workspace.timeout)
            print_row(
                "a bulk load of data and result",
                seconds(bulk),
                f"the run took {time_ratio(run, bulk)}",
                peak_mb(bulk),
                None,
                None,
            )
        infer = run_command(workspace, dataset, "infer", new, "-o", scratch / "inferred.nt")
        _row("`infer` on the new export", infer, None)
        night.run(f"1% changed, by `--replace`{note}", ("`infer`", infer), "--data", new, "--replace")
        night.run("the same export again", ("`infer`", infer), "--data", new, "--replace")


def _two_nights(variant: str, triples: int, seed: int) -> Iterable[tuple[str, bool, bool]]:
    """Gives each line, and whether each night has it. Half a percent goes, and as many lines come."""
    doomed, lines = set(Random(seed).sample(range(triples), triples // 200)), data_lines(variant, seed)
    yield from ((line, True, number not in doomed) for number, line in enumerate(islice(lines, triples)))
    yield from ((line, False, True) for line in islice(lines, len(doomed)))


def _patch(folder: Path, variant: str, triples: int, seed: int) -> Path:
    changes = (row for row in _two_nights(variant, triples, seed) if row[1] != row[2])
    rows = (f"{'A' if is_new else 'D'} {line}" for line, _, is_new in changes)
    (patch := folder / "night.rdfp").write_text("".join(["TX .\n", *rows, "TC .\n"]), encoding="utf-8")
    return patch


def _with_blank_nodes(line: str, night: str) -> str:
    """Makes blank nodes of two fifths of the undergraduates, under labels that differ from night to night."""

    def node(found: re.Match[str]) -> str:
        return f"_:{night}{found[1].replace('/', '')}" if crc32(found[1].encode()) % 5 < 2 else found[0]

    return UNDERGRADUATE.sub(node, line)


def _header() -> None:
    print_header("run", "seconds", "ratio", "peak MB", "added", "removed")


def _row(label: str, run: Measurement, against: tuple[str, Measurement] | None, *counts: Cell) -> None:
    ratio = against and f"{time_ratio(run, against[1])} {against[0]}"
    print_row(label, seconds(run), ratio, peak_mb(run), *(counts or (None, None)))
