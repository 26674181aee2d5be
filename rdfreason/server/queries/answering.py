"""Runs a query on one snapshot, with each triple of its default graph once."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.server.keeper import Keeper
from rdfreason.server.merge import Merge
from rdfreason.server.queries.repeats import without_repeats
from rdfreason.server.queries.tokens import require_shallow
from rdfreason.server.updates import Forbidden
from rdfreason.sources.store.graphs import MOST_GRAPHS_LISTED, GraphName
from rdfreason.sources.store.names import NAMESPACE
from rdfreason.sources.store.query import over_merge
from rdfreason.sources.store.query_text import Dataset, Pattern, Query

_NEEDS_A_LOOK = re.compile("(?i)service|from")
_LONGEST_REMEMBERED = 10_000


class Request(NamedTuple):
    text: str
    base: str
    dataset: Dataset | None
    allow_service: bool


def results_of(request: Request, keeper: Keeper, stack: ExitStack) -> Any:
    """The results last as long as the `stack`."""
    require_shallow(request.text, "the query")
    header = f"BASE <{request.base}> "
    if not _NEEDS_A_LOOK.search(request.text):
        try:
            return _on_a_snapshot(header + request.text, request.dataset, keeper, stack)
        except (SyntaxError, InputError):  # It may only lack its prefixes.
            pass
    query = Query.knowing(keeper.prefixes, request.text, "the query", header)
    if not request.allow_service and query.has_keyword("service"):
        raise Forbidden("the query uses SERVICE, which reaches the network; --allow-service allows it")
    dataset = request.dataset
    if dataset is None and query.has_keyword("from") and (dataset := query.dataset()) is None:
        return keeper.store.readable().query(query.text)
    return _on_a_snapshot(query.text, dataset, keeper, stack)


def _on_a_snapshot(text: str, dataset: Dataset | None, keeper: Keeper, stack: ExitStack) -> Any:
    """Oxigraph takes its snapshot a moment after we read the merge, so that must still stand afterwards."""
    store = keeper.store.readable()
    merge, commits = keeper.merge, keeper.commits
    results, took_several = _answered(store, text, dataset, merge, stack)
    if keeper.merge is merge and not (took_several and (commits % 2 or keeper.commits != commits)):
        return results
    del results
    # A checkpoint is made of hard links, and nobody writes to it.
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)), "checkpoint")
    with keeper.between_commits:
        store.backup(folder)
        merge = keeper.merge
    return _answered(ox.Store.read_only(str(folder)), text, dataset, merge, stack)[0]


def _answered(
    store: ox.Store, text: str, dataset: Dataset | None, merge: Merge, stack: ExitStack
) -> tuple[Any, bool]:
    """Gives the results, and whether they rest on several readings of the store."""
    merged: Sequence[GraphName] = dataset.default if dataset else merge.graphs
    named: Any = dataset.named if dataset else None
    is_description = False
    if merge.doubled and len(merged) > 1:
        if exact := without_repeats(text):
            text, is_description = exact
        elif any(map(merge.may_double, _patterns(text))):
            return over_merge(store, Query(text), merged, named, stack), True
    # Oxigraph seeks in each listed graph in turn. Its union needs no list, but takes in our records.
    if (
        not (dataset or merge.leaves_out_relations)
        and len(merged) > MOST_GRAPHS_LISTED
        and not any(map(_may_match_a_record, _patterns(text)))
    ):
        results = store.query(text, use_default_graph_as_union=True)
    else:
        results = store.query(text, default_graph=merged, named_graphs=named)  # type: ignore[arg-type]
    return _each_once(results) if is_description else results, False


def _patterns(text: str) -> list[Pattern]:
    return (_patterns_of if len(text) <= _LONGEST_REMEMBERED else _patterns_of.__wrapped__)(text)


@lru_cache(maxsize=512)
def _patterns_of(text: str) -> list[Pattern]:
    return Query(text).patterns(in_named_graphs=False)


def _may_match_a_record(pattern: Pattern) -> bool:
    return all(term is None or term.value.startswith(NAMESPACE) for term in pattern[:2])


def _each_once(triples: Any) -> Iterator[Any]:
    return iter(dict.fromkeys(triples))
