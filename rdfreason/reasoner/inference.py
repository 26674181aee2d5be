"""Statements compiled for a vocabulary, ready to be run on any triples over it."""

from collections.abc import Iterable, Mapping, Set
from copy import copy
from typing import NamedTuple

from rdfreason.clauses.program import NAMED, THING, Atoms, Caveat, Program
from rdfreason.columns.arrays import NO_NODES, Column
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.elimination.sat import Solver
from rdfreason.evaluation.facts import Facts, InconsistentError
from rdfreason.model.axioms import Axiom
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import reachable
from rdfreason.reasoner.compilation import Compilation, Method
from rdfreason.reasoner.duration_types import with_duration_types
from rdfreason.reasoner.encoding import Encoding
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.reasoner.shortcuts.sharing import Equalities
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.values.origins import computed_properties


class Inference(NamedTuple):
    triples: Triples
    equalities: Equalities
    equalities_in_models: list[Equalities]
    """Those of some models. There are none if there is a model with just the entailed ones."""
    known_of_nominals: Mapping[int, Atoms]
    """Atoms of the program that each nominal is entailed to have, as far as the engine tells."""


class Reasoner:
    """Infers triples from premises. With `supposing`, some individuals may be `supposed`. Those stand for any
    element at all, so no rule or key binds them."""

    def __init__(
        self,
        usage: Usage,
        terms: Terms,
        classes: Iterable[str],
        roles: Iterable[Role],
        method: Method,
        supposing: bool = False,
    ) -> None:
        self.usage, self.terms, self.method, self.supposing = usage, terms, method, supposing
        self.compilation = Compilation(usage.axioms, sorted(classes), roles, method, supposing)
        self.origins = computed_properties(usage.axioms)
        self._wanted: Set[str] | None = None
        self.undecided: dict[str, str] = {}
        """For each built-in that has left a call unanswered in some run, the reason."""
        self.unanswered: dict[tuple[str, str], str] = {}
        """For a built-in and a reason why it did not hold in some run, one such call."""

    @property
    def program(self) -> Program:
        return self.compilation.program

    @property
    def caveats(self) -> dict[Axiom, Caveat]:
        return self.compilation.caveats()

    def asking_for(self, wanted: Set[str]) -> "Reasoner":
        """Gives a reasoner that looks for the facts of just these classes and properties, which is
        quicker."""
        narrow = copy(self)
        narrow._wanted = wanted
        return narrow

    def infer(self, premises: Premises, supposed: Column = NO_NODES) -> Inference:
        """Gives what follows from the premises. Raises `InconsistentError`, with its sites as term
        numbers."""
        self_different = premises.different[0][premises.different[0] == premises.different[1]]
        if len(self_different):
            raise InconsistentError(self_different)
        encodings: list[Encoding] = []

        def encoded(program: Program) -> Facts:
            encodings[:] = [encoding := Encoding(program, self.usage, self.terms, premises, supposed)]
            encoding.facts.values.undecided = self.undecided
            encoding.facts.values.unanswered = self.unanswered
            return encoding.facts

        try:
            consequences = self.compilation.evaluate(encoded, self._answers)
        except InconsistentError as error:
            raise InconsistentError(encodings[0].terms_of(error.sites)) from None
        triples, equalities = encodings[0].decode(consequences)
        triples = with_duration_types(triples, premises.links, self.origins, self.terms)
        triples.update(premises.copies)
        possible = encodings[0].equalities_in_models(consequences)
        return Inference(triples, equalities, possible, consequences.known_of_nominals)

    def check(self, premises: Premises) -> None:
        """Raises `InconsistentError` unless the premises have a model."""
        self.infer(premises)

    def touches_everyone(self) -> bool:
        """Says whether it can matter that an individual exists, when nothing else is known of it."""
        types, known, answers = (
            self.compilation.engine.types,
            frozenset([THING, NAMED]),
            self.program.answers(),
        )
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
        checker, nominals = self.compilation.engine.types.checker, self.program.nominals
        below = reachable([good], lambda x: (d.neighbour for d in checker.dominoes(x))) if nominals else []
        return any(not nominals.isdisjoint(type_) for type_ in below)

    def _answers(self, program: Program) -> Atoms:
        if (wanted := self._wanted) is None:
            return program.answers()
        answers = [atom for name, atom in program.classes.items() if name in wanted]
        answers += (variable for role, variable in program.roles.items() if role.name in wanted)
        answers += (atom for atom, (role, _) in program.value_facts.items() if role.name in wanted)
        return frozenset(answers)
