"""A reasoner that stays: its edits and questions, beside a fresh `infer` in Python."""

import json
import subprocess
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from typing import Any

import click
import numpy as np

from benchmarks.measure import PROGRAMS
from benchmarks.table import print_header, print_row
from benchmarks.workspace import Dataset, Workspace

WORK = "one", "batch", "questions", "reasonable", "memory"


def edits(
    workspace: Workspace, datasets: Iterable[Dataset], work: Iterable[str], count: int, seed: int
) -> None:
    print_header("data", "work", "fresh `infer`, s", "median, ms", "ratio", "99th percentile, ms", "ratio")
    for dataset in datasets:

        def run(task: str, edits: int = count, dataset: Dataset = dataset, **more: int) -> Any:
            return _run(workspace, dataset, task, edits=edits, seed=seed, **more)

        if (fresh := run("infer")) is None:
            continue
        timings = {}
        if "one" in work:
            timings["one triple"] = run("edits")
        if "batch" in work:
            size = sum(1 for file in dataset.data for _ in file.open("rb")) // 100
            timings[f"{size:,} triples"] = run("edits", 6, batch=size)
        if "questions" in work:
            timings |= {f"`ask` of {what}": seconds for what, seconds in (run("questions") or {}).items()}
        if "reasonable" in work and find_spec("reasonable"):
            timings["one triple, by reasonable's `update_graph`"] = run("reasonable", 4)
        for what, seconds in timings.items():
            print_row(dataset.name, what, f"{fresh:,.2f}", *_cells(seconds, fresh))
        if "memory" in work and (sizes := run("memory", 100 * count)):
            growth = f"{sizes[0]:,.0f} MB after {count:,} edits, and {sizes[1]:,.0f} MB after {100 * count:,}"
            print_row(dataset.name, growth, None, None, f"{sizes[1] / sizes[0]:.2f}×", None, None)


def _cells(seconds: list[float] | None, fresh: float) -> list[str]:
    if not seconds:
        return ["failed", "", "", ""]
    shares = [(time, time / fresh) for time in np.percentile(seconds, [50, 99])]
    return [
        text
        for time, share in shares
        for text in (f"{1000 * time:,.1f}", f"1/{1 / share:,.0f}" if share < 0.1 else f"{share:.2f}")
    ]


def _run(workspace: Workspace, dataset: Dataset, task: str, **settings: int) -> Any:
    files = {"tbox": list(map(str, dataset.ontology)), "data": list(map(str, dataset.data))}
    command = [sys.executable, "-P", PROGRAMS / "resident.py", task, json.dumps(files | settings)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=workspace.timeout, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError) as error:
        click.echo(f"{task} on {dataset.name} failed: {str(error.stderr or error)[-1000:]}", err=True)
        return None
    return json.loads(done.stdout)
