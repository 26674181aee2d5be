"""Axioms compiled for an engine, and compiled further whenever a run shows that nominals need it."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from rdfreason.clauses.caveats import nominal_caveats
from rdfreason.clauses.program import Atoms, Caveat, Clause, Program
from rdfreason.clauses.reduction import Reduction
from rdfreason.elimination.ahead import DEFAULT_BUDGET, eliminate, is_worth_eliminating
from rdfreason.evaluation.facts import Consequences, Facts
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.model.axioms import Axiom
from rdfreason.model.concepts import Role
from rdfreason.reasoner.inference.bending import Bending

if TYPE_CHECKING:
    from rdfreason.evaluation.plain import PlainEngine

_SPARE_TYPES = 5_000

Engine = Literal["scaled", "plain"]


@dataclass(frozen=True)
class Method:
    """An engine and a budget. Every method gives the same answers."""

    engine: Engine = "scaled"
    budget: float = DEFAULT_BUDGET
    stays: bool = False
    """Whether a run keeps what it takes to follow edits."""

    def for_one_run(self) -> "Method":
        return replace(self, stays=False)


class _OutdatedError(Exception):
    """The draft has gained clauses that the running program lacks."""


class Compilation:
    """`clauses` is the program before type elimination, and `program` the one that the engine runs."""

    def __init__(
        self,
        axioms: Sequence[Axiom],
        classes: Iterable[str],
        roles: Iterable[Role],
        method: Method,
        supposing: bool = False,
        opaque: Set[str] = frozenset(),
    ) -> None:
        self._axioms, self._method = axioms, method
        self._reduction = Reduction(axioms, classes, roles, supposing, opaque)
        self.is_past_the_limit = self.has_run = False
        self._first_size = 0
        self._learned: list[Clause] = []
        self._compile()

    @cached_property
    def engine(self) -> "PlainEngine | ScaledEngine":
        if self._method.engine == "scaled":
            return ScaledEngine(self.program)
        from rdfreason.evaluation.plain import PlainEngine  # The scaled engine starts sooner without clingo.

        return PlainEngine(self.program)

    def caveats(self) -> dict[Axiom, Caveat]:
        """Gives the axioms that the runs so far have used only in part."""
        return (nominal_caveats(self._axioms) if self.is_past_the_limit else {}) | self._caveats

    def evaluate(
        self, facts: Callable[[Program], Facts], answers: Callable[[Program], Atoms]
    ) -> Consequences:
        """Gives what follows from the facts that were made last. Both callables get the program of each run.

        Raises `InconsistentError`.
        """
        self.has_run = True
        while True:
            self._reduction.chains.want(wanted := answers(self.program))
            with suppress(_OutdatedError):
                consequences = self.engine.evaluate(facts(self.program), wanted, self._checkpoint)
                self._checkpoint(consequences.known_of_nominals)
                self._first_size = self._first_size or self._cache_size()
                return consequences

    def is_bloated(self) -> bool:
        """Says whether the engine remembers far more types than its first run met, most of them in vain."""
        return self.has_run and self._cache_size() > _SPARE_TYPES + 4 * self._first_size

    def _cache_size(self) -> int:
        return len(self.engine.types.checker.accepted)

    def mend(self, known_of_nominals: Mapping[int, Atoms]) -> bool:
        """Compiles further if the types so far call for more clauses, and says whether they did."""
        if not self.program.nominals:
            return False
        if not self._bending.mend(known_of_nominals):
            self.is_past_the_limit |= self._bending.is_past_the_limit
            return False
        self._learned += self.engine.types.checker.learned
        self._reduction.settle()
        self._compile()
        return True

    def _checkpoint(self, known_of_nominals: Mapping[int, Atoms]) -> None:
        """Ends a run whose program is out of date, since it must be repeated anyway."""
        if self.mend(known_of_nominals):
            raise _OutdatedError

    def _compile(self) -> None:
        self.clauses = program = self._reduction.program()
        program = replace(program, type_clauses=[*program.type_clauses, *self._learned])
        self.program = eliminate(program, self._method.budget) if is_worth_eliminating(program) else program
        for outdated in "engine", "_bending", "_caveats":
            vars(self).pop(outdated, None)

    @cached_property
    def _bending(self) -> Bending:
        return Bending(self._reduction, self.program, self.engine.types.checker)

    @cached_property
    def _caveats(self) -> dict[Axiom, Caveat]:
        return self._reduction.caveats()
