"""What a run has to say. docs/report.md lists the keys."""

import json
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

KINDS_OF_FACT = "types", "links", "values", "same-as"
GATES = "unsatisfiable", "equivalent", "profile", "incomplete"


@dataclass(frozen=True)
class Approximation:
    """Something that was used only in part, so that facts may be missing."""

    axiom: str
    kind: str
    reason: str
    file: str


@dataclass(frozen=True, order=True)
class CitedAxiom:
    """In Manchester syntax. `file` is a graph for an axiom of the store."""

    axiom: str
    file: str


@dataclass(frozen=True, order=True)
class CitedTriple:
    """Its terms are in Turtle syntax. `sources` are the graphs and the files that hold it."""

    subject: str
    predicate: str
    object: str
    sources: tuple[str, ...] = ()


@dataclass(frozen=True, order=True)
class Conflict:
    """Axioms and triples that cannot all be true, though any fewer of them can.

    `also` are further triples that clash with some of these. They are not set aside. Under
    `trust`, neither are those of the `triples` that are more trusted than the others.
    """

    axioms: tuple[CitedAxiom, ...]
    triples: tuple[CitedTriple, ...]
    also: tuple[CitedTriple, ...] = ()


@dataclass(frozen=True)
class Root:
    """A class that can have no instance for a reason of its own, which is these axioms and triples.

    The `derived` classes can have none because of it.
    """

    name: str
    axioms: tuple[CitedAxiom, ...]
    triples: tuple[CitedTriple, ...]
    derived: tuple[str, ...]


@dataclass(frozen=True)
class Breach:
    """An axiom or a triple that OWL 2 DL does not allow."""

    axiom: str
    kind: str
    reason: str
    file: str


@dataclass(frozen=True)
class Count:
    """How many triples of one class or property a result has, and how they differ from the last result's."""

    inferred: int
    added: int
    removed: int


class _Printable:
    """Prints as the commands show it. The code for that loads on first use, since it needs these classes."""

    __slots__ = ()

    def __str__(self) -> str:
        from rdfreason.showing.printed import as_text

        return as_text(self)  # type: ignore[arg-type]

    def _repr_html_(self) -> str:
        from rdfreason.showing.printed import as_html

        return as_html(self)  # type: ignore[arg-type]


class _OfACommand(_Printable):
    """Knows which command's summary to print. That is in a slot, so that it is none of the report's keys."""

    __slots__ = ("_command",)

    @property
    def command(self) -> str | None:
        return getattr(self, "_command", None)

    @command.setter
    def command(self, name: str) -> None:
        self._command = name


@dataclass
class Report(_OfACommand):
    """`consistent` is None if the run ended before it was known.

    `set_aside_axioms` are records in the form of axioms, such as an individual's class expression.
    """

    consistent: bool | None = None
    complete: bool = False
    inferred: int = 0
    added: int = 0
    removed: int = 0
    published: bool = False
    graph: str | None = None
    approximated: list[Approximation] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)
    set_aside: list[CitedTriple] = field(default_factory=list)
    set_aside_axioms: list[CitedAxiom] = field(default_factory=list)
    unsatisfiable: list[str] = field(default_factory=list)
    would_add: list[str] = field(default_factory=list)
    would_remove: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    error: str | None = None
    by_class: dict[str, Count] = field(default_factory=dict)
    by_property: dict[str, Count] = field(default_factory=dict)
    about_ontology: int = 0
    replaced: dict[str, dict[str, int]] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    may_be_missing: list[str] = field(default_factory=list)
    only: list[str] = field(default_factory=list)
    about: str = "all"
    left_behind: list[str] = field(default_factory=list)
    patched: dict[str, dict[str, int]] = field(default_factory=dict)
    state: str | None = None
    ignored_imports: list[str] = field(default_factory=list)
    relations: int | None = None
    roots: list[Root] = field(default_factory=list)
    unsatisfiable_properties: list[str] = field(default_factory=list)
    equivalent: list[list[str]] = field(default_factory=list)
    profile: list[Breach] = field(default_factory=list)
    fail_on: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)

    def has_result(self) -> bool:
        """Whether the run ended with consistent data, if need be by setting conflicts aside."""
        return self.error is None and bool(self.consistent or self.set_aside or self.set_aside_axioms)

    def without_a_root(self) -> list[str]:
        """The unsatisfiable classes that are neither among the roots nor derived from one."""
        traced = {name for root in self.roots for name in (root.name, *root.derived)}
        return [name for name in self.unsatisfiable if name not in traced]

    def conflict_groups(self) -> list[list[Conflict]]:
        """The conflicts by the axioms that they break, the largest group first."""
        groups = defaultdict(list)
        for conflict in self.conflicts:
            groups[conflict.axioms].append(conflict)
        return sorted(groups.values(), key=len, reverse=True)

    def to_json(self) -> str:
        return json.dumps(vars(self), indent=2, ensure_ascii=False, default=vars) + "\n"


@dataclass
class UpdateReport(Report):
    """`came` and `went` are the inferred triples that an edit has brought and taken away, as pyoxigraph's.

    `published` says whether the edit was made.
    """

    came: list[Any] = field(default_factory=list)
    went: list[Any] = field(default_factory=list)

    def to_json(self) -> str:
        came, went = ([f"{triple} ." for triple in side] for side in (self.came, self.went))
        return Report.to_json(replace(self, came=came, went=went))


@dataclass(frozen=True)
class Answer(_Printable):
    """`results` is a list of pyoxigraph's terms, solutions or triples, or a `bool` for ASK.

    It is None if the data is inconsistent. `report.complete` says whether no result can be missing.
    """

    results: Any
    report: Report
    variables: list[str] = field(default_factory=list)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Gives the term of each variable in each result, with None where it is unbound."""
        if not isinstance(self.results, list):
            return []
        return [dict(zip(self.variables, self._terms_of(each), strict=True)) for each in self.results]

    def _terms_of(self, result: Any) -> list[Any]:
        match type(result).__name__:  # The command line starts quicker if this module imports no library.
            case "QuerySolution":
                return [result[name] for name in self.variables]
            case "Triple":
                return list(result)
        return [result]


@dataclass(frozen=True)
class Grounds:
    """Axioms and triples from which something follows, each in order from its subject to its conclusion."""

    axioms: tuple[CitedAxiom, ...]
    triples: tuple[CitedTriple, ...]


@dataclass(frozen=True)
class Explanation(_Printable):
    """If the fact `follows`, it does so from these axioms and triples, and from no fewer of them.

    If it does not, `report` says whether that is certain (`complete`), or that the data is inconsistent.
    A fact that follows may be explained without a look at all the data, which leaves `consistent` None.
    """

    fact: CitedTriple | None
    follows: bool
    axioms: tuple[CitedAxiom, ...]
    triples: tuple[CitedTriple, ...]
    report: Report
    axiom: str | None = None
    """What was asked about in the place of a `fact`."""
    others: tuple[Grounds, ...] = ()

    def all_grounds(self) -> list[Grounds]:
        return [Grounds(self.axioms, self.triples), *self.others] if self.follows else []

    def is_moot(self) -> bool:
        """Whether the search met a contradiction, from which anything follows."""
        return not self.follows and not self.report.has_result()

    def to_json(self) -> str:
        return _json_of(self)


@dataclass(frozen=True)
class Verdict(_Printable):
    """Whether all of so many `tested` axioms and facts follow. It is true only if they do.

    `follows` is None if the data is inconsistent, or if some are `undecided` and the others follow.
    """

    follows: bool | None
    tested: int
    not_entailed: tuple[CitedAxiom, ...]
    undecided: tuple[CitedAxiom, ...]
    report: Report

    def __bool__(self) -> bool:
        return bool(self.follows)

    def to_json(self) -> str:
        return _json_of(self)


def _json_of(result: Explanation | Verdict) -> str:
    shown = {key: value for key, value in vars(result).items() if key != "report"}
    keys = "consistent", "complete", "approximated", "conflicts", "warnings", "labels"
    shown |= {key: getattr(result.report, key) for key in keys}
    return json.dumps(shown, indent=2, ensure_ascii=False, default=vars) + "\n"
