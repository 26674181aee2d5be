"""Statements compiled for a vocabulary, ready to be run on any premises over it."""

from collections.abc import Iterable, Set
from dataclasses import dataclass
from functools import cached_property, partial

from rdfreason.clauses.program import NAMED, THING, Atoms, Program
from rdfreason.columns.arrays import NO_NODES, Column
from rdfreason.columns.triples import Triples
from rdfreason.elimination.sat import Solver
from rdfreason.evaluation.facts import Consequences, Facts, FailedCalls, InconsistentError
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import reachable
from rdfreason.reading.owl.vocabulary import SAME_AS
from rdfreason.reasoner.inference.compilation import Compilation, Method
from rdfreason.reasoner.inference.duration_types import with_duration_types
from rdfreason.reasoner.inference.encoding import Encoding
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.reasoner.shortcuts.sharing import Equalities
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.reasoner.shortcuts.wanted import Wanted, answers_for, has_equalities
from rdfreason.values.origins import computed_properties

NO_FACTS: Set[str] = frozenset()
"""To want the facts of no name is to ask only whether there is a model, and who is equal to whom."""


@dataclass(frozen=True)
class Inference:
    """What follows from the `premises` by the `compiled` axioms. `audit.gaps` says what it may lack."""

    compiled: "CompiledAxioms"
    premises: Premises
    triples: Triples
    equalities: Equalities
    equalities_in_models: list[Equalities]
    """Those of some models. There are none if there is a model with just the entailed ones."""
    failed_calls: FailedCalls
    engine_state: tuple[Encoding, Consequences] | None
    """What it takes to keep the triples up to date, if the method `stays`."""


class CompiledAxioms(Compilation):
    """With `supposing`, an individual may be `supposed`: it stands for any element, and no rule binds it."""

    def __init__(
        self,
        usage: Usage,
        classes: Iterable[str],
        roles: Iterable[Role],
        method: Method,
        supposing: bool = False,
        opaque: Set[str] = frozenset(),
    ) -> None:
        self.usage, self.classes, self.roles = usage, sorted(classes), list(roles)
        self.method, self.supposing, self.opaque = method, supposing, opaque
        self.origins = computed_properties(usage.axioms)
        super().__init__(usage.axioms, self.classes, self.roles, method, supposing, opaque)

    @staticmethod
    def for_premises(
        usage: Usage, premises: Premises, method: Method, supposing: bool = False
    ) -> "CompiledAxioms":
        return CompiledAxioms(usage, premises.members, premises.links, method, supposing, premises.opaque)

    def covers(self, premises: Premises) -> bool:
        """Says whether the program has all the clauses that these premises can fire."""
        return (
            self.program.classes.keys() >= premises.members.keys()
            and (self.program.roles.keys() >= premises.links.keys())
            and self.opaque >= premises.opaque
        )

    def is_exact_for(self, premises: Premises) -> bool:
        names = set(self.classes), set(self.roles), self.opaque
        return names == (set(premises.members), set(premises.links), premises.opaque)

    def infer(self, premises: Premises, wanted: Wanted = None, supposed: Column = NO_NODES) -> Inference:
        """Gives the `wanted` facts, and perhaps others. To want fewer is quicker.

        Raises `InconsistentError`, with its sites as term numbers.
        """
        if len(sites := premises.different_from_themselves()):
            raise InconsistentError(sites)
        encodings: list[Encoding] = []

        def encoded(program: Program) -> Facts:
            encodings[:] = [Encoding(program, self.usage, premises, supposed)]
            return encodings[0].facts

        try:
            consequences = self.evaluate(encoded, partial(answers_for, wanted))
        except InconsistentError as error:
            raise InconsistentError(encodings[0].terms_of(error.sites)) from None
        (encoding,) = encodings
        if not (self.method.stays and wanted is None):
            consequences = consequences._replace(maintainer=None)  # That frees the engine's graph.
        triples, equalities = encoding.decode(consequences)
        if has_equalities(wanted):
            triples.add(SAME_AS, *equalities.pairs())
        return Inference(
            self,
            premises,
            self.finished(triples, premises),
            equalities,
            encoding.equalities_in_models(consequences),
            encoding.facts.values.failed_calls,
            (encoding, consequences) if consequences.maintainer else None,
        )

    def finished(self, decoded: Triples, premises: Premises) -> Triples:
        """Gives an engine's triples with their durations respelt, and with those that bypassed it."""
        triples = with_duration_types(decoded, premises.links, self.origins, premises.terms)
        triples.update(premises.copies)
        return triples

    @cached_property
    def touches_everyone(self) -> bool:
        """Says whether it can matter that an individual exists, when nothing else is known of it."""
        types, known, answers = self.engine.types, frozenset([THING, NAMED]), self.program.answers()
        if (bare := types.default(known)) and not bare.isdisjoint(answers):
            bare = types.solve_avoiding(types.unknown(Solver(), known), sorted(bare & answers))
        if bare is None or not bare.isdisjoint(answers) or self._has_a_stand_in(bare):
            return True
        for rule in self.program.rules:
            particular = {v for predicate, arguments in rule.body if predicate not in bare for v in arguments}
            if any(v not in particular for _, arguments in rule.body for v in arguments):
                return True
        return False

    def _has_a_stand_in(self, good: Atoms) -> bool:
        """Says whether the type or one in its trees is a nominal, so that later clauses may give it facts."""
        checker, nominals = self.engine.types.checker, self.program.nominals

        def children(x: Atoms) -> list[Atoms]:
            return [domino.neighbour for domino in checker.dominoes(x)] if nominals.isdisjoint(x) else []

        below = reachable([good], children) if nominals else []
        return any(not nominals.isdisjoint(type_) for type_ in below)
