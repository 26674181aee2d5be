"""Time and peak memory of a whole child process."""

import subprocess
import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

PROGRAMS = Path(__file__).with_name("programs")

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Measurement:
    seconds: float = 0
    peak_mb: float = 0
    failure: str | None = None


def measure(command: Command, timeout: float, good_exit_codes: Collection[int] = (0,)) -> Measurement:
    """Run the command. If it fails, the end of its error output goes to ours."""
    stopwatch = [sys.executable, "-I", "-S", PROGRAMS / "stopwatch.py", str(timeout), *command]
    finished = subprocess.run(
        stopwatch, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", check=True
    )
    seconds, peak_bytes, exit_code = map(float, finished.stdout.split())
    failure = None
    if seconds >= timeout:
        failure = f"over {timeout:g}"
    elif exit_code not in good_exit_codes:
        failure = f"failed (exit {exit_code:g})"
        click.echo(finished.stderr[-1000:].rstrip(), err=True)
    return Measurement(seconds, peak_bytes / 1e6, failure)
