"""What qualifies an answer. It travels with the answer, so that no caller can take one without the other."""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from functools import reduce
from typing import Generic, TypeVar

from rdfreason.report import KINDS_OF_FACT, Approximation, CitedAxiom, CitedTriple, Conflict, Report

T = TypeVar("T", covariant=True)
U = TypeVar("U")


@dataclass(frozen=True)
class Findings:
    """The fields are those of a `Report`. No answer is complete unless it `is_audited` and has no gap."""

    gaps: tuple[Approximation, ...] = ()
    may_be_missing: Set[str] = frozenset()
    is_audited: bool = False
    warnings: tuple[str, ...] = ()
    of_names: tuple[str, ...] = ()
    """The warnings that depend on which names the data uses."""
    consistent: bool | None = None
    conflicts: tuple[Conflict, ...] = ()
    set_aside: tuple[CitedTriple, ...] = ()
    set_aside_axioms: tuple[CitedAxiom, ...] = ()

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(
            (*self.gaps, *other.gaps),
            self.may_be_missing | other.may_be_missing,
            self.is_audited or other.is_audited,
            (*self.warnings, *other.warnings),
            (*self.of_names, *other.of_names),
            other.consistent if self.consistent is None else self.consistent,
            (*self.conflicts, *other.conflicts),
            (*self.set_aside, *other.set_aside),
            (*self.set_aside_axioms, *other.set_aside_axioms),
        )

    def note_in(self, report: Report) -> None:
        """Adds them to the report, which lists each axiom and each warning once."""
        first = {(gap.axiom, gap.file): gap for gap in reversed([*report.approximated, *self.gaps])}
        report.approximated = sorted(first.values(), key=lambda gap: (gap.kind, gap.file, gap.axiom))
        report.complete = (report.complete or self.is_audited) and not report.approximated
        kinds = {*report.may_be_missing, *self.may_be_missing}
        report.may_be_missing = [kind for kind in KINDS_OF_FACT if kind in kinds]
        report.warnings = list(dict.fromkeys([*report.warnings, *self.of_names, *self.warnings]))
        if self.consistent is not None:
            report.consistent, report.conflicts = self.consistent, sorted(self.conflicts)
            report.set_aside, report.set_aside_axioms = sorted(self.set_aside), sorted(self.set_aside_axioms)


def together(several: Iterable[Findings]) -> Findings:
    """Gives the findings of many answers, which may share one object."""
    return reduce(Findings.__or__, {id(each): each for each in several}.values(), Findings())


def of_gaps(gaps: list[Approximation], may_be_missing: Set[str] = frozenset(KINDS_OF_FACT)) -> Findings:
    """Gives the findings of an audit, which may have found nothing."""
    return Findings(tuple(gaps), may_be_missing if gaps else frozenset(), is_audited=True)


@dataclass(frozen=True)
class Qualified(Generic[T]):
    """An answer, which is had only by putting its findings into a report or into a further answer."""

    _value: T
    findings: Findings

    def into(self, report: Report) -> T:
        self.findings.note_in(report)
        return self._value

    def then(self, step: "Callable[[T], Qualified[U]]") -> "Qualified[U]":
        following = step(self._value)
        return Qualified(following._value, self.findings | following.findings)

    def map(self, change: Callable[[T], U]) -> "Qualified[U]":
        return Qualified(change(self._value), self.findings)

    def also(self, findings: Findings) -> "Qualified[T]":
        return Qualified(self._value, self.findings | findings)
