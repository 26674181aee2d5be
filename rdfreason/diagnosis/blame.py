"""The conflicts found so far, and the records that are set aside for them.

A conflict costs its least trusted records. If one of its others is later set aside too, the conflict is
withdrawn and its records come back. So in the end each record that is set aside conflicts with records that
are kept, or are of its own rank.

This ends, since setting a record aside brings back only less trusted ones.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from rdfreason.columns.triples import Row, Triples
from rdfreason.diagnosis.justify import Justification
from rdfreason.diagnosis.trust import Record
from rdfreason.model.axioms import ClassAssertion, DifferentIndividuals, NegativeAssertion
from rdfreason.reading.owl.ontology import Statement

_ASSERTIONS = ClassAssertion, DifferentIndividuals, NegativeAssertion
"""Records in the form of axioms, such as `:x a [ owl:complementOf owl:Thing ]`."""


@dataclass(eq=False)
class Blamed:
    """A conflict, with the triples or else the assertions that are set aside for it."""

    conflict: Justification
    rows: list[Row]
    assertions: list[Statement]
    also: set[Row] = field(default_factory=set)
    """The triples of further conflicts that have one of those."""


class Blame:
    def __init__(self, rank: Callable[[Record], int] | None) -> None:
        """Without `rank`, all records are trusted alike."""
        self._rank = rank
        self._found: dict[Blamed, None] = {}
        self.set_aside: dict[Record, Blamed] = {}
        self._resting_on: dict[Record, list[Blamed]] = defaultdict(list)

    def __iter__(self) -> Iterator[Blamed]:
        return iter(self._found)

    def triples(self) -> Triples:
        return Triples.of_rows(row for blamed in self for row in blamed.rows)

    def assertions(self) -> list[Statement]:
        return [assertion for blamed in self for assertion in blamed.assertions]

    def add(self, conflicts: Iterable[Justification]) -> list[Blamed]:
        """Takes in those that still stand when their turn comes, and gives them."""
        added = []
        for conflict in sorted(conflicts, key=self._cost) if self._rank else conflicts:
            records = _records(conflict)
            if earlier := next(filter(None, map(self.set_aside.get, records)), None):
                earlier.also.update(conflict.rows)
                continue
            least = self._least_trusted(records)
            rows = [row for row in conflict.rows if row in least]
            assertions = [] if rows else [record for record in least if isinstance(record, Statement)]
            added.append(blamed := Blamed(conflict, rows, assertions))
            self._found[blamed] = None
            for record in (record for record in records if record not in least):
                self._resting_on[record].append(blamed)
            for record in rows or assertions:
                self.set_aside[record] = blamed
                for other in self._resting_on.pop(record, ()):
                    self._withdraw(other)
        return added

    def _withdraw(self, blamed: Blamed) -> None:
        if blamed in self._found:
            del self._found[blamed]
            for record in blamed.rows or blamed.assertions:
                del self.set_aside[record]

    def _least_trusted(self, records: list[Record]) -> dict[Record, None]:
        ranks = list(map(self._rank, records)) if self._rank else [0] * len(records)
        last = max(ranks, default=0)
        return {record: None for record, rank in zip(records, ranks, strict=True) if rank == last}

    def _cost(self, conflict: Justification) -> tuple[int, int]:
        """Puts the conflicts first that are least likely to be withdrawn, and then those that cost least."""
        assert self._rank
        ranks = [*map(self._rank, _records(conflict))] or [0]
        return max(ranks), ranks.count(max(ranks))


def _records(conflict: Justification) -> list[Record]:
    return [*conflict.rows, *(s for s in conflict.statements if type(s.axioms[0]) in _ASSERTIONS)]
