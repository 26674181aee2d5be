"""A part of all possible triples, small enough to be worked out again after each edit."""

from collections.abc import Collection

import numpy as np

from rdfreason.columns.arrays import Mask
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.tables.table import OBJECT, PREDICATE, SUBJECT, Rows, Table, stacked


class Scope:
    """The types and values of some `subjects`, and the links between some `pairs` of individuals.

    A subject's links are not in it for that, so a hub costs only as much as the links that changed.
    """

    def __init__(self, subjects: Collection[int], pairs: Collection[tuple[int, int]]) -> None:
        self.subjects = np.array(sorted(subjects), np.int32)
        self.pairs = np.array(sorted([first << 32 | second for first, second in pairs]), np.int64)

    def rows_in(self, table: Table) -> Rows:
        if not len(table):
            return table.rows()
        own, between = table.having(SUBJECT, self.subjects), table.between(self.pairs)
        return stacked(
            [own.compress(~are_links(own, table), 1), between.compress(are_links(between, table), 1)]
        )


def are_links(rows: Rows, table: Table) -> Mask:
    return table.terms.are_individuals(rows[OBJECT]) & (rows[PREDICATE] != table.terms.of_name(TYPE))
