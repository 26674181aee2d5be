"""Quads in memory, as integer columns, with their literals as they were written."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import NO_NODES, Column, joined
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.values.spaces import XSD

DEFAULT_GRAPH = SOMETHING
"""The number in place of a graph's name, for a quad that has none."""

_UNQUOTED = {
    XSD + "boolean": re.compile("true|false"),
    XSD + "integer": re.compile("[+-]?[0-9]+"),
    XSD + "decimal": re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    XSD + "double": re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+"),
}
_ESCAPES = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r", '"': r"\"", "\\": r"\\"})


@dataclass
class Table:
    """Holds a row for each quad that was read, so a quad that was read twice has two."""

    terms: Terms = field(default_factory=Terms)
    subjects: Column = field(default_factory=NO_NODES.copy)
    predicates: Column = field(default_factory=NO_NODES.copy)
    objects: Column = field(default_factory=NO_NODES.copy)
    graphs: Column = field(default_factory=NO_NODES.copy)
    ends: list[tuple[int, str]] = field(default_factory=list)
    """For each file, the row after its last, and its name."""

    def append(
        self, name: str, subjects: Column, predicates: Column, objects: Column, graphs: Column
    ) -> None:
        self.subjects, self.predicates = (
            joined([self.subjects, subjects]),
            joined([self.predicates, predicates]),
        )
        self.objects, self.graphs = joined([self.objects, objects]), joined([self.graphs, graphs])
        self.ends.append((len(self.subjects), name))

    def file_of(self, row: int) -> str:
        return next(name for end, name in self.ends if row < end)

    def quads(self, rows: Column) -> list[ox.Quad]:
        columns = [column[rows] for column in (self.subjects, self.predicates, self.objects, self.graphs)]
        used = [number for number in np.unique(joined(columns)).tolist() if number != DEFAULT_GRAPH]
        term: dict[int, Any] = dict(zip(used, self.terms.rdf_terms(used), strict=True))
        term[DEFAULT_GRAPH] = ox.DefaultGraph()
        return [ox.Quad(*map(term.__getitem__, row)) for row in np.column_stack(columns).tolist()]


def token_of(term: Any) -> bytes:
    """Gives the text by which `Terms` knows a term.

    >>> token_of(ox.Literal(7)), token_of(ox.Literal("7"))
    (b'7', b'"7"')
    """
    if isinstance(term, ox.Triple):
        return f"<<( {term} )>>".encode()
    if not isinstance(term, ox.Literal):
        return str(term).encode()
    if (unquoted := _UNQUOTED.get(term.datatype.value)) and unquoted.fullmatch(term.value):
        return term.value.encode()
    suffix = str(term).rpartition('"')[2]
    return f'"{term.value.translate(_ESCAPES)}"{suffix}'.encode()
