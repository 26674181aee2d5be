"""Minimal sets of triples and statements from which a goal follows."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, Triples
from rdfreason.diagnosis.minimal import minimal_part
from rdfreason.diagnosis.relevance import by_relevance
from rdfreason.evaluation.facts import FailedCalls, InconsistentError
from rdfreason.model.concepts import Role
from rdfreason.reading.owl.ontology import Statement, reachable_statements
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms, Inference
from rdfreason.reasoner.shortcuts.premises import Premises, premises_of
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.values.spaces import value_of


@dataclass(frozen=True)
class Case:
    """With the `supposed` triples the `conclusion` follows; if there is none, a contradiction does."""

    supposed: tuple[Row, ...] = ()
    conclusion: Row | None = None
    nameless: tuple[int, ...] = ()
    """The individuals of those triples that stand for any element at all."""


CONTRADICTION = (Case(),)


class OutOfTimeError(Exception):
    """A search went past its deadline."""


class Justification(NamedTuple):
    statements: list[Statement]
    rows: list[Row]


def vocabulary(rows: Sequence[Row], terms: Terms) -> set[str]:
    return {terms.name(target) if predicate == TYPE else predicate for _, predicate, target in rows}


def shown(rows: Sequence[Row], inference: Inference) -> list[bool]:
    """Says of each fact whether it is a premise or is inferred. Literals are compared by value."""
    terms, predicates = inference.premises.terms, {predicate for _, predicate, _ in rows}
    triples = inference.premises.triples | inference.triples
    triples = triples.where(lambda name, subjects, _: np.full(len(subjects), name in predicates))
    triples |= inference.equalities.shared(triples, terms)

    def is_spelt_otherwise(subject: int, predicate: str, target: int) -> bool:
        if (wanted := terms.literal(target)) is None:
            return False
        subjects, objects = triples.pairs(predicate)
        literals = filter(None, map(terms.literal, objects[subjects == subject].tolist()))
        return value_of(wanted) in map(value_of, literals)

    return [row in triples or is_spelt_otherwise(*row) for row in rows]


class Justifier:
    """Finds what makes all the cases hold. A contradiction that none asks for raises `InconsistentError`.

    The `given` statements are always there, and are no part of a justification.
    """

    def __init__(
        self,
        whole: CompiledAxioms,
        terms: Terms,
        cases: Sequence[Case],
        deadline: float = math.inf,
        given: Sequence[Statement] = (),
    ) -> None:
        self._terms, self._cases, self._deadline, self._given = terms, cases, deadline, given
        self._wanted = vocabulary([case.conclusion for case in cases if case.conclusion], self._terms)
        self._whole = whole
        # Each of these programs meets a handful of types, so eliminating on demand is the cheaper way.
        self._method = replace(whole.method.for_one_run(), budget=0)
        self._usage = lru_cache(1024)(partial(Usage, asked=whole.usage.asked))
        self._compiled = lru_cache(1024)(self._compile)
        self._reachable = lru_cache(1024)(reachable_statements)
        self._text = cache(Statement.text)
        self._useful: set[Statement] = set()
        """Those of earlier justifications, which the next is likely to need too."""
        self.failed_calls = FailedCalls()

    def search(
        self,
        rows: Iterator[Row],
        go_on: Callable[[int], bool],
        rank: Callable[[Row], int] | None = None,
        without: Set[Statement] = frozenset(),
    ) -> Justification | None:
        """Gives a justification among the first of the rows and `without` some statements, or None.

        It takes ever more of them until the goal follows, while `go_on` allows for the next number.
        Among those it favours the ones of a low `rank`.
        """
        taken = list(islice(rows, 12))
        while not self.holds(Triples.of_rows(taken), without):
            if not go_on(4 * len(taken)) or not (more := list(islice(rows, 3 * len(taken)))):
                return None
            taken += more
        taken = minimal_part(
            sorted(taken, key=rank) if rank else taken,
            lambda part: self.holds(Triples.of_rows(part), without),
        )
        return Justification(self._needed_statements(self._all_but(without), taken), taken)

    def among(self, statements: list[Statement], candidates: Iterable[list[Row]]) -> Iterator[Justification]:
        """Gives a justification within each candidate that has one. The candidates are of one length."""
        found = [rows for rows in candidates if self._follows(statements, rows)]
        if found and self._none_has_a_spare_line(statements, found):
            yield from (Justification(statements, rows) for rows in found)
            return
        for rows in found:
            rows = minimal_part(rows, lambda part: self._follows(statements, part))
            yield Justification(self._needed_statements(statements, rows), rows)

    def holds(self, triples: Triples, without: Set[Statement] = frozenset()) -> bool:
        if without:
            return self._follows_from(self._all_but(without), triples)
        return all(
            self._shows(case, triples, self._whole.usage, lambda _: self._whole) for case in self._cases
        )

    def compiled_for(self, justification: Justification) -> CompiledAxioms:
        usage = self._usage(tuple(justification.statements))
        return self._compiled_for(usage, premises_of(Triples.of_rows(justification.rows), usage, self._terms))

    def _none_has_a_spare_line(self, statements: list[Statement], found: list[list[Row]]) -> bool:
        """Says whether each of the candidates is sure to need all its rows and all the statements.

        What does not follow from all of them together follows from none, so one test serves for all.
        """
        rows, size = [row for each in found for row in each], len(found[0])
        fewer_rows = ((statements, [r for i, r in enumerate(rows) if i % size != k]) for k in range(size))
        fewer_statements = (([s for s in statements if s is not spare], rows) for spare in statements)
        return not any(self._follows(*fewer) for fewer in chain(fewer_rows, fewer_statements))

    def _needed_statements(self, statements: Sequence[Statement], rows: list[Row]) -> list[Statement]:
        """Gives a minimal part of the statements with which the goal follows from the rows.

        They are sorted first, so that the choice among several does not depend on the order of the files.
        """
        triples = Triples.of_rows(rows)
        module = by_relevance(sorted(self._module(statements, triples), key=self._text), self._names(triples))
        candidates = [statement for statement in module if statement not in self._given]
        proven = [statement for statement in candidates if statement in self._useful]
        if not (proven and self._follows(proven, rows)):
            proven += (statement for statement in candidates if statement not in self._useful)
        needed = minimal_part(proven, lambda part: self._follows(part, rows))
        self._useful.update(needed)
        return needed

    def _all_but(self, gone: Set[Statement]) -> Sequence[Statement]:
        statements = self._whole.usage.statements
        return (
            [s for s in statements if s not in gone and s not in self._given]
            if gone or self._given
            else statements
        )

    def _module(self, statements: Sequence[Statement], triples: Triples) -> list[Statement]:
        return self._reachable((*statements, *self._given), self._names(triples))

    def _names(self, triples: Triples) -> frozenset[str]:
        supposed = vocabulary([row for case in self._cases for row in case.supposed], self._terms)
        return frozenset(triples.vocabulary(self._terms) | supposed)

    def _follows(self, statements: list[Statement], rows: list[Row]) -> bool:
        return self._follows_from(statements, Triples.of_rows(rows))

    def _follows_from(self, statements: Sequence[Statement], triples: Triples) -> bool:
        usage = self._usage(tuple(self._module(statements, triples)))
        return all(
            self._shows(case, triples, usage, lambda p: self._compiled_for(usage, p)) for case in self._cases
        )

    def _compiled_for(self, usage: Usage, premises: Premises) -> CompiledAxioms:
        return self._compiled(usage, tuple(sorted(premises.members)), tuple(premises.links))

    def _compile(self, usage: Usage, classes: tuple[str, ...], roles: tuple[Role, ...]) -> CompiledAxioms:
        return CompiledAxioms(usage, classes, roles, self._method, self._whole.supposing, self._whole.opaque)

    def _shows(
        self, case: Case, triples: Triples, usage: Usage, compiled: Callable[[Premises], CompiledAxioms]
    ) -> bool:
        if time.monotonic() > self._deadline:
            raise OutOfTimeError
        triples = triples | Triples.of_rows(case.supposed)
        premises = premises_of(triples, usage, self._terms)
        try:
            if case.conclusion is None:
                compiled(premises).infer(premises, self._wanted)
                return False
            subject, predicate, target = case.conclusion
            ends = np.array([subject] if predicate == TYPE else [subject, target], np.int32)
            premises.individuals.append(ends[self._terms.are_individuals(ends)])
            inference = compiled(premises).infer(premises, self._wanted, np.array(case.nameless, np.int32))
        except InconsistentError:
            if case.conclusion and not case.supposed:
                raise
            return True
        self.failed_calls.update(inference.failed_calls)
        return shown([case.conclusion], inference)[0]
