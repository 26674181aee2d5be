"""What holds of every value, as clauses over some data ranges.

For `xsd:string[length 2]` and the pattern `[A-Z]{2}`, one law is that what matches the pattern has length 2.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import and_

from rdfreason.values.cells import Partition, Signature
from rdfreason.values.ranges import Elementary
from rdfreason.values.spaces import Value

Law = tuple[tuple[Elementary, bool], ...]
"""Every value is inside one of the ranges marked True, or outside one of those marked False."""


def laws(ranges: Sequence[Elementary]) -> Iterator[Law]:
    """Gives laws that rule out every combination of the ranges which is not one of their cells, but for
    being two named values at once."""
    spans = sorted({part for part in ranges if not isinstance(part, Value)}, key=repr)
    named: dict[Signature, list[Value]] = defaultdict(list)
    open_cells = set()
    partition = Partition(ranges)
    for cell in map(frozenset, map(partition.ranges_holding, partition.cells)):
        point = next((part for part in cell if isinstance(part, Value)), None)
        if point is None:
            open_cells.add(cell)
            named.setdefault(cell, [])
        else:
            named[cell - {point}].append(point)
            yield from (((point, False), (span, span in cell)) for span in spans)
    for cell, points in named.items():
        if cell not in open_cells:
            yield (*((span, span not in cell) for span in spans), *((point, True) for point in points))
    yield from _against_empty_combinations(spans, list(named))


def _against_empty_combinations(spans: Sequence[Elementary], cells: Sequence[Signature]) -> Iterator[Law]:
    """Gives a law against each combination of ranges that no cell has, deciding the ranges one by one."""
    everything = (1 << len(cells)) - 1
    agreeing = {
        (span, inside): sum(1 << i for i, cell in enumerate(cells) if (span in cell) == inside)
        for span in spans
        for inside in (False, True)
    }

    def is_possible(choices: Iterable[tuple[Elementary, bool]]) -> bool:
        return bool(reduce(and_, map(agreeing.__getitem__, choices), everything))

    pending: list[tuple[Law, int]] = [((), everything)]
    while pending:
        choices, left = pending.pop()
        if not left:
            # Leaving out the choices "outside" first makes as many of the laws Horn as can be.
            for choice in sorted(choices[:-1], key=lambda choice: choice[1]):
                if not is_possible(fewer := tuple(other for other in choices if other is not choice)):
                    choices = fewer
            yield tuple((span, not inside) for span, inside in choices)
        elif len(choices) < len(spans):
            for choice in ((spans[len(choices)], False), (spans[len(choices)], True)):
                pending.append(((*choices, choice), left & agreeing[choice]))
