"""Runs the reasoner again and again, until the axioms of OWL Full add nothing."""

from collections.abc import Callable
from typing import NamedTuple

from rdfreason import limits
from rdfreason.errors import LimitError
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.reasoner.inference import Inference, Reasoner
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.conclusions import concluded
from rdfreason.reasoner.owl_full.mirror import mirrored, stand_ins_read
from rdfreason.reasoner.owl_full.puns import may_equate_names
from rdfreason.reasoner.shortcuts.premises import Premises


class LastRound(NamedTuple):
    reasoner: Reasoner
    premises: Premises
    inference: Inference | None = None
    """What follows, if a round had to find that out."""
    is_cut_short: bool = False
    """Whether a contradiction ended the rounds."""


def last_round(
    base: KnowledgeBase,
    compiled: Callable[[set[str]], tuple[Reasoner, Premises]],
    announce: Callable[[], None],
) -> LastRound:
    """Adds all conclusions to `base`. `compiled` compiles it as it stands, for some further vocabulary.

    `announce` is called before each run. There is none if no axiom of OWL Full is reached, and no class or
    property can equal another.
    """
    for _ in range(limits.ROUNDS):
        read = stand_ins_read(base.ontology)
        reasoner, premises = compiled(read)
        usage = reasoner.usage
        if not usage.is_owl_full() and not may_equate_names(base, usage, premises):
            return LastRound(reasoner, premises)
        announce()
        try:
            inference = reasoner.infer(premises)
        except InconsistentError:
            return LastRound(reasoner, premises, is_cut_short=True)
        found = concluded(base, inference.triples)
        if not base.conclude(found | mirrored(base, read, inference.triples | found.premises)):
            return LastRound(reasoner, premises, inference)
    raise LimitError(f"the axioms of OWL Full still give new axioms or types after {limits.ROUNDS} rounds")
