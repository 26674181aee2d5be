"""The public functions that answer a question, and write nothing."""

from typing import Any, Literal, get_args

import pyoxigraph as ox

from rdfreason.api.arguments import Files, Graphs, Inputs, Names, OnConflict, Prefixes, job_of, refuse
from rdfreason.commands import questions
from rdfreason.interpreter import tuned_interpreter
from rdfreason.progress import Run
from rdfreason.reasoner.inference.compilation import Engine
from rdfreason.report import Answer
from rdfreason.sources.store.opening import Location

Find = Literal["instances", "subclasses", "superclasses"]


@tuned_interpreter()
def ask(
    store: Location | None,
    expression: object,
    tbox: Inputs = None,
    *,
    find: Find = "instances",
    direct: bool = False,
    rules: Files = None,
    data: Inputs = None,
    sources: Graphs = None,
    on_conflict: OnConflict = "fail",
    trust: Graphs = None,
    fetch_imports: bool = False,
    ignore_imports: Names = None,
    wait: float = 0,
    engine: Engine = "scaled",
    unique_names: bool = False,
    prefixes: Prefixes = None,
    fresh: bool = False,
) -> Answer:
    """Finds the instances of a class expression in Manchester syntax, such as `Dish and contains some Nut`.

    It can `find` the subclasses or the superclasses in their place, and with `direct` just the nearest.
    """
    job = job_of(
        store,
        tbox,
        rules,
        data,
        sources,
        on_conflict,
        fetch_imports,
        wait,
        engine,
        unique_names,
        prefixes,
        trust=trust,
        fresh=fresh,
        ignore_imports=ignore_imports,
    )
    require_find(find, direct)
    return questions.ask(job, text_of_class(expression), find, direct, Run())


@tuned_interpreter()
def query(
    store: Location | None,
    sparql: str,
    tbox: Inputs = None,
    *,
    rules: Files = None,
    data: Inputs = None,
    sources: Graphs = None,
    on_conflict: OnConflict = "fail",
    trust: Graphs = None,
    fetch_imports: bool = False,
    ignore_imports: Names = None,
    wait: float = 0,
    engine: Engine = "scaled",
    unique_names: bool = False,
    prefixes: Prefixes = None,
    fresh: bool = False,
) -> Answer:
    """Answers SPARQL under the OWL 2 Direct Semantics regime, as `rdfreason query --entailment` does."""
    job = job_of(
        store,
        tbox,
        rules,
        data,
        sources,
        on_conflict,
        fetch_imports,
        wait,
        engine,
        unique_names,
        prefixes,
        trust=trust,
        fresh=fresh,
        ignore_imports=ignore_imports,
    )
    return questions.query(job, require_text(sparql), "the query", kept_results, Run())


def require_find(find: Find, direct: bool) -> None:
    if find not in get_args(Find):
        refuse(f"find must be one of {', '.join(get_args(Find))}, and is {find!r}")
    if direct and find == "instances":
        refuse("direct is for subclasses and superclasses")


def text_of_term(term: Any) -> str:
    if isinstance(term, bool):
        return str(term).lower()
    return term.n3() if hasattr(term, "n3") else str(term)


def text_of_class(expression: object) -> str:
    is_name = isinstance(expression, ox.NamedNode) or type(expression).__name__ == "URIRef"
    return text_of_term(expression) if is_name else require_text(expression)


def kept_results(results: Any, _: object) -> bool | list[Any]:
    return bool(results) if isinstance(results, ox.QueryBoolean) else list(results)


def require_text(question: object) -> str:
    if not isinstance(question, str):
        refuse(f"the question must be text, and not a {type(question).__name__}")
    return question
