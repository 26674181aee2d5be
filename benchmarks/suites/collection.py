"""A collection of ontologies, each classified and realized from its files, beside one complete reasoner."""

import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import NamedTuple, get_args

from benchmarks.measure import Measurement
from benchmarks.peers import Peer, Task
from benchmarks.product import run_with_report
from benchmarks.table import Cell, peak_mb, print_header, print_row, seconds, time_ratio
from benchmarks.workspace import RDFREASON, Dataset, Workspace

QUICK_SECONDS, CLOSE_RATIO = 3, 5
_NO_PEER = Measurement(failure="not run")


class Outcome(NamedTuple):
    task: Task
    run: Measurement
    peer: Measurement
    verdict: str | None


def collection(workspace: Workspace, datasets: Iterable[Dataset], peer: Peer | None) -> None:
    name = peer.name if peer else "a peer"
    print_header("ontology", "task", "verdict", "seconds", "peak MB", name, f"ratio to {name}")
    outcomes = []
    for dataset in datasets:
        for task in get_args(Task):
            given = dataset if task == "realize" else replace(dataset, data=())
            run, verdict = _run(workspace, given, task)
            other = peer.run(workspace, given, task)[0] if peer else _NO_PEER
            cost = seconds(run), peak_mb(run), seconds(other), time_ratio(run, other)
            print_row(dataset.name, task, verdict, *cost)
            outcomes.append(Outcome(task, run, other, verdict))
    close = f"within {QUICK_SECONDS} s or {CLOSE_RATIO} times {name}"
    print_header(
        *("task", "runs", "answered", "incomplete", close),
        *("median seconds", "most seconds", "most MB", f"ratio to {name}: least, median, most"),
    )
    for task in get_args(Task):
        print_row(task, *_summary([outcome for outcome in outcomes if outcome.task == task]))


def _run(workspace: Workspace, dataset: Dataset, task: Task) -> tuple[Measurement, str | None]:
    """An inconsistent run is timed to its first conflict, since a peer stops at the verdict."""
    with workspace.scratch() as scratch:
        files, schema = [*dataset.ontology, *dataset.data], ["--schema"] * (task == "classify")
        words: list[str | Path] = ["infer", *files, *schema, "-o", scratch / "inferred.nt"]
        run, report = run_with_report(
            workspace, replace(dataset, ontology=()), *words, good_exit_codes=(0, 1)
        )
        if run.failure:
            return run, None
        if not report["consistent"]:
            return replace(run, seconds=_seconds_to_the_first_conflict(words)), "inconsistent"
        return run, "complete" if report["complete"] else "incomplete"


def _seconds_to_the_first_conflict(words: Sequence[str | Path]) -> float:
    start = time.perf_counter()
    with subprocess.Popen([*RDFREASON, *words], stderr=subprocess.PIPE) as process:
        any(b"] The first conflict" in line for line in process.stderr or ())
        taken = time.perf_counter() - start
        process.terminate()
    return taken


def _summary(outcomes: Sequence[Outcome]) -> list[Cell]:
    answered = [outcome for outcome in outcomes if outcome.verdict]
    times = [run.seconds for _, run, _, _ in answered]
    ratios = [run.seconds / peer.seconds for _, run, peer, _ in answered if not peer.failure]
    close = sum(
        run.seconds <= max(QUICK_SECONDS, 0 if peer.failure else CLOSE_RATIO * peer.seconds)
        for _, run, peer, _ in answered
    )
    return [
        *(len(outcomes), len(answered), sum(outcome.verdict == "incomplete" for outcome in answered), close),
        *(f"{pick(times):,.2f}" if times else None for pick in (median, max)),
        max((round(outcome.run.peak_mb) for outcome in answered), default=None),
        ", ".join(f"{pick(ratios):,.1f}×" for pick in (min, median, max)) if ratios else None,
    ]
