"""What the gates add to `check`, and `--relations` beside `--schema`. Times are CPU seconds."""

import resource
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import Measurement, measure
from benchmarks.table import print_header, print_row, seconds, time_ratio
from benchmarks.workspace import RDFREASON, Dataset, Workspace
from rdfreason.report import GATES


def gates(workspace: Workspace, datasets: Iterable[Dataset]) -> None:
    print_header("ontology", "check", "with all gates", "ratio")
    flags = [word for gate in GATES for word in ("--fail-on", gate)]
    for dataset in datasets:
        check = ["check", *_each("--tbox", dataset.ontology)]
        plain, gated = _run(workspace, *check), _run(workspace, *check, *flags)
        print_row(dataset.name, seconds(plain), seconds(gated), time_ratio(gated, plain))


def relations(workspace: Workspace, datasets: Iterable[Dataset], properties: Sequence[str]) -> None:
    print_header("ontology", "--schema", "--relations", "ratio")
    for dataset in datasets:
        infer = ["infer", *dataset.ontology, "--format", "ntriples"]
        schema = _run(workspace, *infer, "--schema")
        related = _run(workspace, *infer, *_each("--relations", properties))
        print_row(dataset.name, seconds(schema), seconds(related), time_ratio(related, schema))


def _each(flag: str, values: Iterable[str | Path]) -> list[str | Path]:
    return [word for value in values for word in (flag, value)]


def _run(workspace: Workspace, *arguments: str | Path) -> Measurement:
    before = _cpu_seconds()
    run = measure([*RDFREASON, *arguments], workspace.timeout, good_exit_codes=(0, 5))
    return replace(run, seconds=_cpu_seconds() - before)


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
