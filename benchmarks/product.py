"""rdfreason, run as its users run it."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from pyoxigraph import NamedNode, RdfFormat, Store

from benchmarks.measure import Measurement, measure
from benchmarks.workspace import RDFREASON, Dataset, Workspace

INFERRED_GRAPH = NamedNode("urn:rdfreason:inferred")

Report = dict[str, Any]


def run_command(
    workspace: Workspace, dataset: Dataset, *arguments: str | Path, good_exit_codes: Collection[int] = (0,)
) -> Measurement:
    ontology = [part for file in dataset.ontology for part in ("--tbox", file)]
    return measure([*RDFREASON, *arguments, *ontology], workspace.timeout, good_exit_codes)


def run_with_report(
    workspace: Workspace, dataset: Dataset, *arguments: str | Path, good_exit_codes: Collection[int] = (0,)
) -> tuple[Measurement, Report]:
    """The report of a failed run is empty."""
    with workspace.scratch() as scratch:
        report = scratch / "report.json"
        run = run_command(workspace, dataset, *arguments, "--report", report, good_exit_codes=good_exit_codes)
        if run.failure:
            return run, {}
        if not report.exists():
            # A crash of Python exits with the same code as inconsistent data.
            return Measurement(failure="failed (no report)"), {}
        return run, json.loads(report.read_text(encoding="utf-8"))


def dump_inferred(store: Path) -> Path:
    """Write the inferred graph as N-Triples, beside the store."""
    output = store.with_name("inferred.nt")
    Store.read_only(str(store)).dump(output, RdfFormat.N_TRIPLES, from_graph=INFERRED_GRAPH)
    return output
