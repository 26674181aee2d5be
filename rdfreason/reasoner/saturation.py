"""Runs an engine on a knowledge base, and again on each refinement that its result calls for."""

from collections.abc import Callable

from rdfreason import limits
from rdfreason.columns.arrays import distinct, joined
from rdfreason.errors import LimitError
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.progress import begin
from rdfreason.reasoner.audit.gaps import audited
from rdfreason.reasoner.audit.warnings import value_warnings
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.inference.compiled_axioms import Inference
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.conclusions import concluded
from rdfreason.reasoner.owl_full.mirror import mirrored
from rdfreason.reasoner.owl_full.puns import pun_warnings
from rdfreason.reasoner.shortcuts.sharing import hidden_gains
from rdfreason.reasoner.shortcuts.wanted import Wanted, wanted_among

Refinement = Callable[[KnowledgeBase, Inference, Wanted], KnowledgeBase | None]
"""Gives the knowledge base with more axioms, facts or names to ask about, or None if it needs none."""


class ContradictionError(Exception):
    """`base` has no model, with the conclusions that had been drawn by then."""

    def __init__(self, base: KnowledgeBase, findings: Findings) -> None:
        self.base, self.findings = base, findings


def saturate(base: KnowledgeBase, wanted: Wanted) -> Qualified[tuple[KnowledgeBase, Inference]]:
    """Gives the last refinement, with the `wanted` facts. Raises `ContradictionError`."""
    given, was_used = base, base.workshop.is_used()
    for _ in range(limits.ROUNDS):
        compiled, premises = base.posed()
        is_exact = base.module.is_exact_for(base.vocabulary) and compiled.is_exact_for(premises)
        had_run = compiled.has_run
        begin("evaluate")
        try:
            inference = compiled.infer(premises, None if base.usage.is_owl_full() else wanted)
        except InconsistentError:
            findings = Findings(warnings=tuple(value_warnings(base, compiled, premises)))
            raise ContradictionError(base if is_exact else base.from_scratch(), findings) from None
        if refined := next(filter(None, (refine(base, inference, wanted) for refine in _REFINEMENTS)), None):
            base = refined
            continue
        findings = audited(base, compiled, premises, inference.failed_calls)
        has_own_gaps = len(findings.gaps) > len(base.files.missing)
        if has_own_gaps and was_used and (not is_exact or (had_run and compiled.is_past_the_limit)):
            # What was compiled for other data may have gaps that this data would not.
            return saturate(given.from_scratch(), wanted)
        return Qualified(
            (base, inference), findings | Findings(warnings=tuple(pun_warnings(base, inference.equalities)))
        )
    raise LimitError(f"the axioms of OWL Full still give new axioms or types after {limits.ROUNDS} rounds")


def _by_owl_full(base: KnowledgeBase, inference: Inference, _: Wanted) -> KnowledgeBase | None:
    """Gives back as input what has been concluded about the words of OWL, and about equal classes."""
    if not base.usage.is_owl_full() and not len(inference.equalities.individuals):
        return None
    found = concluded(base, inference.triples, inference.equalities)
    found |= mirrored(base, inference.triples | found.premises)
    is_new = (
        len(found.premises - base.conclusions.premises) or found.axioms - base.ontology.graph.sources.keys()
    )
    return base.concluding(found) if is_new or len(found.facts - base.conclusions.facts) else None


def _by_cases(base: KnowledgeBase, inference: Inference, wanted: Wanted) -> KnowledgeBase | None:
    """Where individuals may be equal by cases, asks about the triples that the engine was spared."""
    if not (possible := inference.equalities_in_models) or wanted == set():
        return None
    individuals = distinct(joined(equalities.individuals for equalities in possible))
    around = (base.source.read_around(individuals) - base.set_aside.triples) | inference.premises.triples
    around = wanted_among(around | inference.premises.copies, wanted, base.terms)
    gains = hidden_gains(around, inference.equalities, possible, base.usage, base.terms)
    return base.asking_about(gains) if gains - base.asked else None


_REFINEMENTS: tuple[Refinement, ...] = _by_owl_full, _by_cases
