"""What follows from a knowledge base. Each command asks a `Reasoner`, and each answer has its findings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from rdfreason.columns.triples import Triples
from rdfreason.reasoner.audit.warnings import name_warnings, ontology_warnings
from rdfreason.reasoner.citing import cited_axioms
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.inference.compiled_axioms import Inference
from rdfreason.reasoner.knowledge_base import KnowledgeBase, SetAside
from rdfreason.reasoner.saturation import ContradictionError, saturate
from rdfreason.reasoner.shortcuts.wanted import Wanted
from rdfreason.report import KINDS_OF_FACT, CitedTriple
from rdfreason.values.origins import Origin


class Diagnosis(NamedTuple):
    """Some conflicts, as findings and as what to set aside. If it `suffices`, the rest has a model."""

    findings: Findings
    set_aside: SetAside
    cited: tuple[CitedTriple, ...]
    """The triples to set aside, as a report has them."""
    suffices: bool


Diagnose = Callable[[KnowledgeBase, bool], Diagnosis]
"""Finds the conflicts of a knowledge base that has no model: all, or else those found in good time."""


@dataclass(frozen=True)
class Entailment:
    base: KnowledgeBase
    """With its conclusions, and without what was set aside."""
    facts: Triples | None
    """The entailed facts that the data lacks, or None if it is inconsistent and is to stay so."""
    origins: Mapping[str, Origin] = field(default_factory=dict)
    """For each property that built-ins compute values for, where its values can come from."""
    inference: Inference | None = None
    """Is kept only for a reasoner that stays."""


Known = Callable[[], Qualified[Entailment]]
"""Gives all the facts of a knowledge base without a run."""


class Reasoner:
    """If it `skips` conflicts, it answers from the rest of the data."""

    def __init__(
        self, base: KnowledgeBase, diagnose: Diagnose, skips: bool, known: Known | None = None
    ) -> None:
        self.base, self._diagnose, self.skips, self._known = base, diagnose, skips, known

    def knowing(self, known: Known) -> "Reasoner":
        return Reasoner(self.base, self._diagnose, self.skips, known)

    def over(self, base: KnowledgeBase) -> "Reasoner":
        return Reasoner(base, self._diagnose, self.skips)

    def entailment(self, wanted: Wanted = None, thorough: bool = False) -> Qualified[Entailment]:
        """Gives the `wanted` facts, and perhaps others.

        If `thorough`, it finds every conflict and goes on without them, even if it does not skip them.
        """
        base, found, goes_on = self.base, Findings(), thorough or self.skips
        if self._known and (not thorough or self.skips or self._known().findings.consistent):
            return self._known()
        triples: tuple[CitedTriple, ...] = ()
        while True:
            try:
                saturated = saturate(base, wanted)
                break
            except ContradictionError as error:
                diagnosis, found = self._diagnose(error.base, goes_on), found | error.findings
            base, found = base.without(diagnosis.set_aside), found | diagnosis.findings
            triples += diagnosis.cited
            if not (goes_on and diagnosis.suffices):
                return Qualified(Entailment(base, None), found | _warnings(base, Triples))
        if self.skips and found.conflicts:
            axioms = cited_axioms(base.set_aside.statements)
            found = replace(found, set_aside=triples, set_aside_axioms=axioms)
        return saturated.then(partial(_entailment, wanted)).also(found | Findings(consistent=True))


def _entailment(wanted: Wanted, saturated: tuple[KnowledgeBase, Inference]) -> Qualified[Entailment]:
    base, inference = saturated
    facts = base.new_facts(inference.triples, inference.equalities, wanted)

    def unselected() -> Triples:
        """Gives facts of every kind, since a warning must not depend on which kinds are written."""
        if wanted is None or wanted.isdisjoint(KINDS_OF_FACT):
            return facts
        whole = inference.compiled.infer(inference.premises)
        return base.new_facts(whole.triples, whole.equalities, None)

    kept = inference if inference.engine_state else None
    return Qualified(Entailment(base, facts, inference.compiled.origins, kept), _warnings(base, unselected))


def _warnings(base: KnowledgeBase, facts: Callable[[], Triples]) -> Findings:
    return Findings(warnings=tuple(ontology_warnings(base)), of_names=tuple(name_warnings(base, facts)))
