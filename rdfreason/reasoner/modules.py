"""The statements that data over some vocabulary can reach, compiled once and kept while they serve.

A module that was made for a wider vocabulary gives the same facts, since the further statements never apply.
It can differ in its gaps and in how it spells a value, so `is_exact_for` and `covers` say when it may serve.
"""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from functools import cached_property
from typing import Any, TypeVar

from rdfreason.model.axioms import Axiom, Domain, Range, Rule, Unsupported, basic_names, parts_of
from rdfreason.model.concepts import Class, Datatype, Role
from rdfreason.model.locality import Locality
from rdfreason.reading.owl.ontology import Ontology, Statement, axioms_of, reachable_statements
from rdfreason.reasoner.inference.compilation import Method
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.reasoner.shortcuts.usage import Usage

T = TypeVar("T")

_KEPT = 4
"""So many results of one kind are kept, which lets the rounds of OWL Full find theirs again."""


class Module:
    def __init__(
        self, ontology: Ontology, statements: Sequence[Statement], vocabulary: Set[str], asked: Set[str]
    ) -> None:
        """`statements` are those of the ontology that are not set aside."""
        self._classes, self._properties = ontology.classes, ontology.properties
        self.candidates, self.vocabulary = statements, vocabulary
        self.usage = Usage(self._reachable(), asked)
        self._compiled: CompiledAxioms | None = None

    def compiled_for(self, premises: Premises, method: Method) -> CompiledAxioms:
        if (earlier := self._compiled) is None or earlier.is_bloated():
            self._compiled = CompiledAxioms.for_premises(self.usage, premises, method)
        elif not earlier.covers(premises):
            roles = dict.fromkeys([*earlier.roles, *premises.links])
            classes, opaque = {*earlier.classes, *premises.members}, earlier.opaque | premises.opaque
            self._compiled = CompiledAxioms(self.usage, classes, roles, method, opaque=opaque)
        assert self._compiled is not None
        return self._compiled

    def covers(self, vocabulary: Set[str]) -> bool:
        """Says whether it has all that the vocabulary can reach, and nothing more about data values."""
        if self._mentioned_among(vocabulary - self.vocabulary) - self._signature:
            return False
        if not self._mentioned_among(self.vocabulary - vocabulary) or not self._about_values:
            return True
        return self._about_values <= self._locality.module(vocabulary)

    def is_exact_for(self, vocabulary: Set[str]) -> bool:
        return not self._mentioned_among(self.vocabulary ^ vocabulary)

    def _reachable(self) -> Sequence[Statement]:
        return reachable_statements(self.candidates, self.vocabulary)

    def _mentioned_among(self, names: Set[str]) -> Set[str]:
        return {n for n in names if n in self._classes or n in self._properties or n in self._triggers}

    @cached_property
    def _signature(self) -> Set[str]:
        return self.usage.classes | {role.name for role in self.usage.roles}

    @cached_property
    def _triggers(self) -> Set[str]:
        axioms = (axiom for statement in self.candidates for axiom in statement.axioms)
        return {name for axiom in axioms if type(axiom) is Unsupported for name in axiom.triggers}

    @cached_property
    def _axioms(self) -> list[Axiom]:
        return axioms_of(self.usage.statements)

    @cached_property
    def _locality(self) -> Locality:
        return Locality(self._axioms)

    @cached_property
    def _about_values(self) -> set[int]:
        """Gives the places of the rules, and of the axioms with a data property, in the widest module."""

        def is_about_values(axiom: Axiom) -> bool:
            match axiom:
                case Domain(Role(), Class()) | Range(Role(), Datatype(_, ())):
                    return False  # These name no value, and have no caveat while their property is empty.
            parts = () if basic_names(axiom) else parts_of(axiom)
            return isinstance(axiom, Rule) or any(isinstance(part, Role) and part.data for part in parts)

        places = {place for place, axiom in enumerate(self._axioms) if is_about_values(axiom)}
        return places and places & self._locality.module(self.vocabulary)


class WholeModule(Module):
    """All the statements. What is first compiled for the data also serves to suppose an instance of each
    class, and of the fresh classes that the `probes` define."""

    def __init__(
        self, ontology: Ontology, statements: Sequence[Statement], probes: Mapping[str, Statement]
    ) -> None:
        super().__init__(ontology, statements, ontology.classes | ontology.properties, frozenset())
        self._probes = probes
        self.usage.axioms += axioms_of(probes.values())

    def compiled_for(self, premises: Premises, method: Method) -> CompiledAxioms:
        if self._compiled is None:
            names = {*self._classes, *self._probes, *premises.members}, premises.links
            self._compiled = CompiledAxioms(self.usage, *names, method, True, premises.opaque)
        return super().compiled_for(premises, method)

    def is_of(self, statements: Sequence[Statement], probes: Mapping[str, Statement]) -> bool:
        return self.candidates == statements and self._probes == probes

    def compiled_for_supposing(self, classes: Set[str]) -> CompiledAxioms | None:
        """Gives None if there are caveats that further names of the data may have brought."""
        compiled = self._compiled
        if not (compiled and compiled.supposing and classes == self._classes):
            return None
        has_more = len(compiled.classes) > len(classes) + len(self._probes) or compiled.roles
        return None if (has_more or compiled.opaque) and compiled.caveats() else compiled

    def _reachable(self) -> Sequence[Statement]:
        return self.candidates


class Workshop:
    """Keeps what knowledge bases that derive from each other can share. All of it may be thrown away."""

    def __init__(self, method: Method, whole: WholeModule | None = None) -> None:
        self.method, self.whole = method, whole
        self._modules: deque[Module] = deque(maxlen=_KEPT)
        self._made: dict[Hashable, deque[tuple[Any, Any]]] = {}

    def start_with(self, whole: WholeModule) -> None:
        self.whole = whole
        self._modules.append(whole)

    def module(
        self, ontology: Ontology, statements: Sequence[Statement], vocabulary: Set[str], asked: Set[str]
    ) -> Module:
        for module in self._modules:
            if module.usage.asked == asked and module.candidates == statements:
                self._modules.remove(module)
                if not module.covers(vocabulary):
                    if module is self.whole:
                        break
                    # The old names stay in, or a class that comes and goes would be compiled for each time.
                    module = Module(ontology, statements, wider := module.vocabulary | vocabulary, asked)
                    if wider != vocabulary and not module.covers(vocabulary):
                        break
                self._modules.appendleft(module)
                return module
        self._modules.appendleft(module := Module(ontology, statements, vocabulary, asked))
        return module

    def forget_results(self) -> None:
        """Keeps just the modules, which are the same over any terms."""
        self._made.clear()
        vars(self).pop("for_questions", None)

    def is_used(self) -> bool:
        return bool(self._modules)

    def made(self, kind: str, inputs: tuple[object, ...], make: Callable[[], T]) -> T:
        """Gives what `make` has made before from equal inputs, or else calls it."""
        kept = self._made.setdefault(kind, deque(maxlen=_KEPT))
        for earlier, result in kept:
            if earlier == inputs:
                return result
        kept.appendleft((inputs, result := make()))
        return result

    @cached_property
    def for_questions(self) -> "Workshop":
        """Gives another, so that no question can push out what the data needs."""
        return Workshop(self.method.for_one_run())
