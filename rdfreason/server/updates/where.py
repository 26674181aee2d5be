"""The solutions of a WHERE, in which a variable graph passes over rdfreason's own."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.server.updates.pending import Pending
from rdfreason.server.updates.rehearsal import Rehearsal
from rdfreason.server.updates.splitting import Prologue
from rdfreason.server.updates.terminals import (
    LOCAL_PART,
    NAME,
    OPAQUE,
    SPACE,
    VARIABLE,
    end_of_block,
    pattern,
)
from rdfreason.sources.store.graphs import GraphName

_GRAPH = pattern(
    rf"GRAPH{SPACE}(?:(?P<variable>{VARIABLE})|(?P<name>{NAME})){SPACE}(?=\{{)"
    rf"|{OPAQUE}|{VARIABLE}|{LOCAL_PART}"
)
_SUBQUERY = pattern(rf"\{{{SPACE}SELECT")
_ROWS_PER_STEP = 1000


class Dataset(NamedTuple):
    """What a WHERE reads. If `named` is None, that is the stated graphs and any that it names."""

    default: Sequence[GraphName] = (ox.DefaultGraph(),)
    named: Sequence[GraphName] | None = None


@dataclass(frozen=True)
class Where:
    prologue: Prologue
    block: str
    dataset: Dataset

    def solutions(self, pending: Pending, rehearsal: Rehearsal) -> Iterator[ox.QuerySolution]:
        default, named = self.dataset
        block, named = self._over_stated_graphs(pending) if named is None else (self.block, named)
        try:
            rows = self.prologue.query(
                rehearsal.store_for(f"{self.prologue.text()}SELECT * {self.block}"),
                f"SELECT * {block}",
                default_graph=list(dict.fromkeys(default)),
                named_graphs=None if named is None else list(dict.fromkeys(named)),
            )
            for count, row in enumerate(rows, 1):
                if count % _ROWS_PER_STEP == 0:
                    pending.between_steps()
                yield row
        except (OSError, RuntimeError, SyntaxError, ValueError) as error:
            if isinstance(error, OSError) and "service" not in self.block.lower():
                raise  # The fault is the store's.
            raise InputError(f"the update's WHERE failed: {str(error)[:400]}") from None
        finally:
            rows = None  # An error can keep this frame, and no other thread may let go of the results.

    def _over_stated_graphs(self, pending: Pending) -> tuple[str, Sequence[GraphName] | None]:
        """Gives the block, and the named graphs to run it on."""
        block = self.block
        found = list(_GRAPH.finditer(block)) if "graph" in block.lower() else []
        variables = [graph for graph in found if graph["variable"]]
        if not variables:
            return block, None
        own = []
        for name in {graph["name"] for graph in found if graph["name"]}:
            with suppress(SyntaxError):  # It is the end of a name such as `photograph:x`.
                own += [iri for iri in [self.prologue.iri(name)] if pending.is_own(iri)]
        # Oxigraph has one list of graphs for names and for variables, so a filter must part the two.
        for graph in reversed(variables if own else []):
            start, end = graph.start(), end_of_block(block, graph.end())
            variable = graph["variable"]
            if _SUBQUERY.search(block, start, end):  # Oxigraph leaves the variable unbound there.
                raise InputError(f"a WHERE that names {own[0]} cannot have a subquery in GRAPH {variable}")
            test = f"{variable} NOT IN ({', '.join(map(str, own))})"
            block = f"{block[:start]}{{ {block[start:end]} FILTER({test}) }}{block[end:]}"
        return block, [*pending.stated_graphs(), *filter(pending.has_graph, own)]
