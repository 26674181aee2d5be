"""Markdown tables, printed row by row because a row can take minutes."""

import click

from benchmarks.measure import Measurement

Cell = str | int | None


def print_header(*columns: str) -> None:
    click.echo()
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*cells: Cell) -> None:
    click.echo("| " + " | ".join(map(_format, cells)) + " |")


def cost_cells(run: Measurement, baseline: Measurement) -> tuple[Cell, Cell, Cell]:
    """Seconds, their ratio to the baseline's, and peak megabytes."""
    return seconds(run), time_ratio(run, baseline), peak_mb(run)


def seconds(run: Measurement) -> str:
    return run.failure or f"{run.seconds:,.2f}"


def peak_mb(run: Measurement) -> Cell:
    return None if run.failure else round(run.peak_mb)


def time_ratio(run: Measurement, baseline: Measurement | None) -> Cell:
    if baseline is None or run.failure or baseline.failure:
        return None
    return f"{run.seconds / baseline.seconds:,.2f}×"


def memory_ratio(run: Measurement, baseline: Measurement | None) -> Cell:
    if baseline is None or run.failure or baseline.failure:
        return None
    return f"{run.peak_mb / baseline.peak_mb:,.2f}×"


def _format(cell: Cell) -> str:
    if cell is None:
        return "–"
    return f"{cell:,}" if isinstance(cell, int) else cell
