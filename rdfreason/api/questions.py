"""The public functions that answer a question, and write nothing."""

from typing import Any, Literal, get_args

import pyoxigraph as ox

from rdfreason.api.arguments import Files, Graphs, OnConflict, Prefixes, Tboxes, job_of, refuse
from rdfreason.commands import ask as asking
from rdfreason.commands import query as querying
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.reasoner.compilation import Engine
from rdfreason.report import Answer
from rdfreason.sources.store.opening import Location

Find = Literal["instances", "subclasses", "superclasses"]


@tuned_interpreter()
def ask(
    store: Location | None,
    expression: str,
    tbox: Tboxes = None,
    *,
    find: Find = "instances",
    direct: bool = False,
    rules: Files = None,
    data: Files = None,
    sources: Graphs = None,
    on_conflict: OnConflict = "fail",
    fetch_imports: bool = False,
    wait: float = 0,
    engine: Engine = "scaled",
    unique_names: bool = False,
    prefixes: Prefixes = None,
) -> Answer:
    """Finds the instances of a class expression in Manchester syntax, such as `Dish and contains some Nut`.

    It can `find` the subclasses or the superclasses in their place, and with `direct` just the nearest.
    """
    job = job_of(
        store, tbox, rules, data, sources, on_conflict, fetch_imports, wait, engine, unique_names, prefixes
    )
    if find not in get_args(Find):
        refuse(f"find must be one of {', '.join(get_args(Find))}, and is {find!r}")
    if direct and find == "instances":
        refuse("direct is for subclasses and superclasses")
    return asking.ask(job.asking(_require_text(expression)), expression, find, direct, Run())


@tuned_interpreter()
def query(
    store: Location | None,
    sparql: str,
    tbox: Tboxes = None,
    *,
    rules: Files = None,
    data: Files = None,
    sources: Graphs = None,
    on_conflict: OnConflict = "fail",
    fetch_imports: bool = False,
    wait: float = 0,
    engine: Engine = "scaled",
    unique_names: bool = False,
    prefixes: Prefixes = None,
) -> Answer:
    """Answers SPARQL under the OWL 2 Direct Semantics regime, as `rdfreason query --entailment` does."""
    job = job_of(
        store, tbox, rules, data, sources, on_conflict, fetch_imports, wait, engine, unique_names, prefixes
    )
    return querying.query(job.asking(_require_text(sparql)), sparql, "the query", _kept, Run())


def _kept(results: Any, _: object) -> bool | list[Any]:
    return bool(results) if isinstance(results, ox.QueryBoolean) else list(results)


def _require_text(question: object) -> str:
    if not isinstance(question, str):
        refuse(f"the question must be text, and not a {type(question).__name__}")
    return question
