"""Checks the arguments of the public functions."""

import os
from collections.abc import Iterable, Mapping, Set
from typing import Any, Literal, NoReturn, TypeAlias, get_args

import pyoxigraph as ox

from rdfreason.commands.job import Job
from rdfreason.errors import InputError
from rdfreason.model.nodes import usable_prefixes
from rdfreason.reading.given_files import File, Input
from rdfreason.reasoner.inference.compilation import Engine, Method
from rdfreason.reasoner.selection import Selection
from rdfreason.report import GATES, Report
from rdfreason.sources.store.opening import Location

Inputs: TypeAlias = "Input | Iterable[Input] | None"
Files = File | Iterable[File] | None
Graphs = str | Iterable[str] | None
Names = str | Iterable[str] | None
Prefixes = Mapping[str, str] | None
OnConflict = Literal["fail", "skip"]
Kind = Literal["types", "direct-types", "links", "values", "same-as"]
Kinds = Kind | Iterable[Kind] | None
About = Literal["all", "data"]
Gate = Literal["unsatisfiable", "equivalent", "profile", "incomplete"]
Gates = Gate | Iterable[Gate] | None


def job_of(
    store: Location | None,
    tbox: Inputs,
    rules: Files,
    data: Inputs,
    sources: Graphs,
    on_conflict: OnConflict,
    fetch_imports: bool,
    wait: float,
    engine: Engine,
    unique_names: bool,
    prefixes: Prefixes = None,
    trust: Graphs = None,
    fresh: bool = False,
    ignore_imports: Names = None,
    patch: Files = None,
) -> Job:
    if on_conflict not in ("fail", "skip"):
        refuse(f'on_conflict must be "fail" or "skip", and is {on_conflict!r}')
    if engine not in ("scaled", "plain"):
        refuse(f'engine must be "scaled" or "plain", and is {engine!r}')
    if not isinstance(store, str | os.PathLike | ox.Store | None):
        refuse(f"the store must be a path, a URL or a pyoxigraph Store, and not a {type(store).__name__}")
    inputs = _listed(tbox), _paths(rules, "rules"), _data(data), _graphs(sources)
    if not isinstance(prefixes, Mapping | None):
        refuse(f"prefixes must map names to namespaces, and is a {type(prefixes).__name__}")
    given = {str(name): str(namespace) for name, namespace in (prefixes or {}).items()}
    for name in sorted(given.keys() - usable_prefixes(given)):
        refuse(f"prefixes must map names to absolute IRIs, and has {name!r}: {given[name]!r}")
    skips = on_conflict == "skip"
    if isinstance(trust, Set) and len(trust) > 1:
        refuse("trust must list its graphs in order, and is a set")
    if (trusted := _graphs(trust)) and not skips:
        refuse('trust needs on_conflict="skip"')
    return Job(
        store,
        *inputs,
        fetch_imports,
        wait,
        skips,
        Method(engine),
        unique_names,
        given,
        patches=_paths(patch, "patches"),
        fresh=fresh,
        trust=trusted,
        ignore_imports=names(ignore_imports),
    )


def selection_of(
    only: Kinds,
    about: About,
    schema: bool,
    for_a_store: bool = False,
    *,
    direct: bool,
    relations: Names = None,
) -> Selection:
    for wrong in (kind for kind in _listed(only) if kind not in get_args(Kind)):
        refuse(f"only takes {', '.join(get_args(Kind))}, and not {wrong!r}")
    if about not in get_args(About):
        refuse(f'about must be "all" or "data", and is {about!r}')
    if not (properties := names(relations)) and direct and not schema:
        refuse("direct needs schema or relations")
    return Selection(tuple(_listed(only)), about, schema, for_a_store, direct, properties)


def gates_of(fail_on: Gates) -> tuple[str, ...]:
    gates = names(fail_on)
    for wrong in (gate for gate in gates if gate not in GATES):
        refuse(f"fail_on takes {', '.join(GATES)}, and not {wrong!r}")
    return gates


def names(given: Names) -> tuple[str, ...]:
    return tuple(map(str, _listed(given)))


def refuse(message: str) -> NoReturn:
    error = InputError(message)
    error.report = Report(error=message)
    raise error


def _paths(given: Files, what: str) -> list[File]:
    listed = _listed(given)
    for wrong in (path for path in listed if not isinstance(path, str | os.PathLike)):
        refuse(f"{what} must be paths, and not a {type(wrong).__name__}")
    return listed


def _graphs(given: Graphs) -> list[str]:
    return ["default" if graph == ox.DefaultGraph() else str(graph) for graph in _listed(given)]


def _data(given: Inputs) -> list[Input]:
    data = _listed(given)
    for other in (each for each in data if not isinstance(each, str | os.PathLike)):
        import rdflib  # It is slow to import, and whoever has a graph has done that.

        if not isinstance(other, rdflib.Graph):
            hint = "; give a store as the first argument" if isinstance(other, ox.Store) else ""
            refuse(f"data must be paths or rdflib graphs, and not a {type(other).__name__}{hint}")
    return data


def _listed(given: Any) -> list[Any]:
    is_one = (
        isinstance(given, str | os.PathLike) or hasattr(given, "triples") or not isinstance(given, Iterable)
    )
    return [] if given is None else [given] if is_one else list(given)
