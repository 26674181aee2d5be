"""What `urn:rdfreason:meta` says of runs, loads and prefixes. docs/store.md gives the format."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, TypeVar

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.sources.store.checksums import Total
from rdfreason.sources.store.names import META, NAMESPACE, name_for_users

FORMAT_VERSION = 1
_SOURCES_RECORDED = 50

DataGraph = ox.NamedNode | ox.DefaultGraph
_DEFAULT = ox.NamedNode(NAMESPACE + "default")
_DATE_TIME = ox.NamedNode("http://www.w3.org/2001/XMLSchema#dateTime")


@dataclass(frozen=True)
class Entry(ABC):
    """A resource of the meta graph. Of several on one topic, the one with the highest `number` stands."""

    KIND: ClassVar[str]

    iri: str
    number: int

    @classmethod
    @abstractmethod
    def of_values(cls, iri: str, values: dict[str, str]) -> Self: ...

    @abstractmethod
    def values(self) -> dict[str, Any]:
        """Gives the term for each of its properties."""

    def topic(self) -> str | None:
        """Gives the predicate and object that name its graph, if it is about one."""
        return None

    def quads(self) -> Iterator[ox.Quad]:
        values = {"formatVersion": ox.Literal(FORMAT_VERSION), "number": ox.Literal(self.number)}
        for key, value in (values | self.values()).items():
            yield ox.Quad(ox.NamedNode(self.iri), ox.NamedNode(NAMESPACE + key), value, ox.NamedNode(META))


@dataclass(frozen=True)
class Record(Entry):
    """One run of `materialize`."""

    KIND = "run"

    graph: str
    time: str
    ontology_hash: str
    complete: bool
    triples: int
    checksum: str
    set_aside: int = 0
    idle: bool = False
    """Whether the ontology had no axiom, or matched nothing in the data."""
    unfinished: bool = False
    """Whether `clear` has begun to remove the graph."""
    prefixes: dict[str, str] = field(default_factory=dict, compare=False)
    """Those that the ontology's files declare."""
    only: tuple[str, ...] = ()
    about: str = "all"
    sources: tuple[str, ...] = ()
    """The first of the graphs that it read, each as `--from` takes it."""
    source_count: int = 0
    loads: str | None = None
    """A digest of the records of the loads as the run left them."""
    part_of: str | None = None
    """The inferred graph that this one switches with."""

    @property
    def total(self) -> Total:
        return Total(self.triples, int(self.checksum, 16))

    def having_read(self, graphs: Iterable[DataGraph | ox.BlankNode]) -> Self:
        names = sorted(map(name_for_users, graphs))
        return replace(self, sources=tuple(names[:_SOURCES_RECORDED]), source_count=len(names))

    @classmethod
    def of_values(cls, iri: str, values: dict[str, str]) -> Self:
        return cls(
            iri,
            int(values["number"]),
            values["graph"],
            values["time"],
            values["ontologyHash"],
            values["complete"] == "true",
            int(values["triples"]),
            f"{int(values['checksum'], 16):016x}",
            int(values["setAside"]),
            idle="idle" in values,
            unfinished="unfinished" in values,
            prefixes=_prefixes_among(values),
            only=tuple(values.get("only", "").split()),
            about=values.get("about", "all"),
            sources=tuple(values.get("sources", "").split()),
            source_count=int(values.get("sourceCount", 0)),
            loads=values.get("loads"),
            part_of=values.get("partOf"),
        )

    def values(self) -> dict[str, Any]:
        unusual: dict[str, str | int | None] = {
            "idle": self.idle,
            "only": " ".join(self.only),
            "about": self.about != "all" and self.about,
            "sources": " ".join(self.sources),
            "sourceCount": self.source_count,
            "loads": self.loads,
            "partOf": self.part_of,
        }
        return {
            "graph": ox.NamedNode(self.graph),
            "time": ox.Literal(self.time, datatype=_DATE_TIME),
            "ontologyHash": ox.Literal(self.ontology_hash),
            "complete": ox.Literal(self.complete),
            "triples": ox.Literal(self.triples),
            "checksum": ox.Literal(self.checksum),
            "setAside": ox.Literal(self.set_aside),
            **_prefix_values(self.prefixes),
        } | {key: ox.Literal(value) for key, value in unusual.items() if value}

    def topic(self) -> str:
        return f"<{NAMESPACE}graph> <{self.graph}>"

    def unfinished_mark(self) -> str:
        return f"GRAPH <{META}> {{ <{self.iri}> <{NAMESPACE}unfinished> true }}"


@dataclass(frozen=True)
class Load(Entry):
    """All that our loads have put into one graph."""

    KIND = "load"

    graph: DataGraph
    triples: int
    checksum: int
    relabelled: frozenset[str] = frozenset()
    """The digests of the files whose blank nodes may be there under other labels than a reader gives them."""

    @property
    def total(self) -> Total:
        return Total(self.triples, self.checksum)

    @classmethod
    def of_values(cls, iri: str, values: dict[str, str]) -> Self:
        named = ox.NamedNode(values["loadedInto"])
        graph = ox.DefaultGraph() if named == _DEFAULT else named
        total = int(values["triples"]), int(values["checksum"], 16)
        return cls(iri, int(values["number"]), graph, *total, frozenset(values.get("relabelled", "").split()))

    def values(self) -> dict[str, Any]:
        return {
            "loadedInto": name_of(self.graph),
            "triples": ox.Literal(self.triples),
            "checksum": ox.Literal(f"{self.checksum:016x}"),
        } | ({"relabelled": ox.Literal(" ".join(sorted(self.relabelled)))} if self.relabelled else {})

    def topic(self) -> str:
        return f"<{NAMESPACE}loadedInto> {name_of(self.graph)}"


@dataclass(frozen=True)
class Prefixes(Entry):
    """The prefixes of all the files that were loaded."""

    KIND = "prefixes"

    namespaces: dict[str, str]

    @classmethod
    def of_values(cls, iri: str, values: dict[str, str]) -> Self:
        return cls(iri, int(values["number"]), _prefixes_among(values))

    def values(self) -> dict[str, Any]:
        return _prefix_values(self.namespaces)


@dataclass(frozen=True)
class LastPatch(Entry):
    """The last patch with an id that the store has taken."""

    KIND = "patch"

    id: str
    is_chained: bool
    """Whether it named the one before it, as the next then must."""

    @classmethod
    def of_values(cls, iri: str, values: dict[str, str]) -> Self:
        return cls(iri, int(values["number"]), values["id"], values["chained"] == "true")

    def values(self) -> dict[str, Any]:
        return {
            "patched": ox.Literal(True),
            "id": ox.Literal(self.id),
            "chained": ox.Literal(self.is_chained),
        }

    def topic(self) -> str:
        return f"<{NAMESPACE}patched> true"


def name_of(graph: DataGraph | ox.BlankNode) -> ox.NamedNode:
    return graph if isinstance(graph, ox.NamedNode) else _DEFAULT


def _prefixes_among(values: dict[str, str]) -> dict[str, str]:
    return {key.removeprefix("prefix:"): value for key, value in values.items() if key.startswith("prefix:")}


def _prefix_values(prefixes: dict[str, str]) -> dict[str, ox.Literal]:
    return {f"prefix:{name}": ox.Literal(namespace) for name, namespace in prefixes.items()}


E = TypeVar("E", bound=Entry)


def entry_iri(kind: type[Entry], run: str) -> str:
    return f"{NAMESPACE}{kind.KIND}:{run}"


def next_number(earlier: Iterable[Entry]) -> int:
    return max((entry.number for entry in earlier), default=0) + 1


def entries_query(kind: type[Entry]) -> str:
    is_of_kind = f'STRSTARTS(STR(?s), "{entry_iri(kind, "")}")'
    return f"SELECT ?s ?p ?o {{ GRAPH <{META}> {{ ?s ?p ?o }} FILTER({is_of_kind}) }}"


def entries_from(kind: type[E], rows: Iterable[Any]) -> list[E]:
    """Gives the entries in the answer to `entries_query`, oldest first."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for subject, predicate, value in rows:
        if isinstance(subject, ox.NamedNode) and not isinstance(value, ox.Triple):
            found[subject.value][predicate.value.removeprefix(NAMESPACE)] = value.value
    return sorted((_entry(kind, *item) for item in found.items()), key=lambda entry: entry.number)


def insertion(entries: Iterable[Entry]) -> str:
    text = "".join(f"{quad.triple} .\n" for entry in entries for quad in entry.quads())
    return f"INSERT DATA {{ GRAPH <{META}> {{ {text} }} }}"


def amendment(old: Entry, new: Entry) -> str:
    before, after = old.values(), new.values()

    def only_in(one: dict[str, Any], other: dict[str, Any]) -> str:
        lines = (
            f"<{new.iri}> <{NAMESPACE}{k}> {value} ." for k, value in one.items() if other.get(k) != value
        )
        return f"{{ GRAPH <{META}> {{ {' '.join(lines)} }} }}"

    return f"DELETE DATA {only_in(before, after)} ; INSERT DATA {only_in(after, before)}"


def deletion(entries: Iterable[Entry]) -> str:
    triples, iris = f"GRAPH <{META}> {{ ?s ?p ?o }}", " ".join(f"<{entry.iri}>" for entry in entries)
    return f"DELETE {{ {triples} }} WHERE {{ VALUES ?s {{ {iris} }} {triples} }}"


def _entry(kind: type[E], iri: str, values: dict[str, str]) -> E:
    try:
        if int(values["formatVersion"]) > FORMAT_VERSION:
            raise InputError(
                f"<{META}> is in format {values['formatVersion']}, and this release reads up to "
                f"{FORMAT_VERSION}; upgrade rdfreason"
            )
        return kind.of_values(iri, values)
    except (KeyError, ValueError):
        advice = "delete it and the graph it names" if kind is Record else "delete it"
        raise InputError(f"the record <{iri}> in <{META}> is damaged; {advice}") from None
