"""The atoms of a literal's node: its cell among the searched ranges, and its place in each tallied group."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from rdfreason.clauses.data_groups import is_text_facet
from rdfreason.clauses.data_search import add_cells
from rdfreason.clauses.data_tallies import TalliedGroup
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.program import LITERAL, VALUE, Atoms
from rdfreason.values.cells import Partition, Signature, is_decidable
from rdfreason.values.cells.signatures import Signatures
from rdfreason.values.ranges import contains
from rdfreason.values.spaces import UNKNOWN, Value


class LiteralAtoms:
    """Works once for each distinct signature among all ranges, however many groups there are."""

    def __init__(self, draft: Draft, tallied: Sequence[TalliedGroup]) -> None:
        ranges = {part: atom for atom, (part,) in draft.of_kind("range").items()}
        cutting = {part: a for part, a in ranges.items() if is_decidable(part) and not is_text_facet(part)}
        self._tested = {
            part: (atom, draft.concept("outside", part))
            for part, atom in ranges.items()
            if part not in cutting
        }
        for inside, outside in self._tested.values():
            draft.add((-inside, -outside))
        self._partition = Partition(cutting)
        self._cells = add_cells(draft, cutting, self._partition)

        self._tallied = tallied
        self._naming: dict[Value, list[int]] = defaultdict(list)
        for number, group in enumerate(tallied):
            for point in group.partition.points:
                self._naming[point].append(number)
        spans = (chain(each.partition.unchained, *each.partition.chains) for each in tallied)
        self._signatures = Signatures(chain(cutting, self._naming, *spans))
        self._by_signature: dict[Signature, Atoms] = {}
        self._by_spans: dict[Signature, list[Sequence[int]]] = {}

    def __call__(self, value: Value) -> Atoms:
        atoms = frozenset([VALUE]) if value.space == UNKNOWN else self._of_known(value)
        verdicts = ((contains(part, value), pair) for part, pair in self._tested.items())
        tested = [inside if holds else outside for holds, (inside, outside) in verdicts if holds is not None]
        return atoms.union(tested) if tested else atoms

    def _of_known(self, value: Value) -> Atoms:
        if (signature := self._signatures.signature(value)) not in self._by_signature:
            if (spans := signature - {value}) not in self._by_spans:
                self._by_spans[spans] = [g.atoms_of(g.partition.spans_holding(value)) for g in self._tallied]
            places = list(self._by_spans[spans])
            for number in self._naming.get(value, ()):
                group = self._tallied[number]
                places[number] = group.atoms_of(group.partition.signature(value))
            cell = self._cells[self._partition.signature(value)]
            self._by_signature[signature] = frozenset(chain([VALUE, LITERAL, cell], *places))
        return self._by_signature[signature]
