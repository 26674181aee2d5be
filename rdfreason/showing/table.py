"""Rows as a table that fits a terminal."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import pyoxigraph as ox
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from rdfreason.report import Report
from rdfreason.wording import plain, term_text

_GAP = "  "
_NARROWEST = 4


def cell(term: object, names: Report) -> str:
    """Gives a literal's text, or a name in short and with its label. An unbound variable is None."""
    if isinstance(term, ox.Literal):
        return plain(term.value + (f"@{term.language}" if term.language else "")).replace("\n", "\\n")
    return "" if term is None else plain(term_text(str(term), names))


def table_lines(header: Sequence[str], rows: Sequence[Sequence[str]], width: int | None) -> Iterator[str]:
    """Wraps the cells of the widest columns, and cuts nothing off.

    It wraps cell by cell, since a `rich.table.Table` takes a minute for a hundred thousand rows.
    """
    widths = _fitted([max(map(cell_len, column)) for column in zip(header, *rows, strict=True)], width)
    console = Console()

    def wrapped(cell: str, room: int) -> list[str]:
        if cell_len(cell) <= room:
            return [cell]
        return [line.plain.rstrip() for line in Text(cell).wrap(console, room, overflow="fold")]

    for row in (header, ["-" * room for room in widths], *rows):
        for parts in zip_longest(*map(wrapped, row, widths), fillvalue=""):
            padded = (part + " " * (room - cell_len(part)) for part, room in zip(parts, widths, strict=True))
            yield _GAP.join(padded).rstrip()


def _fitted(wanted: list[int], width: int | None) -> list[int]:
    """Gives each column what it wants, or else an equal share of what the narrower ones leave."""
    if width is None:
        return wanted
    room, widths = width - len(_GAP) * (len(wanted) - 1), list(wanted)
    for done, place in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[place] = min(wanted[place], max(room // (len(wanted) - done), _NARROWEST))
        room -= widths[place]
    return widths
