"""What the axioms of OWL Full have added to a knowledge base."""

from dataclasses import dataclass, field

import numpy as np

from rdfreason.columns.triples import Triples
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Triple

CONCLUDED = "a conclusion of OWL Full"
"""Where such an axiom or triple is said to come from."""


@dataclass(frozen=True)
class Conclusions:
    premises: Triples = field(default_factory=Triples)
    """Types, equalities and differences, and the triples of the stand-ins."""
    facts: Triples = field(default_factory=Triples)
    """The concluded triples that belong in the inferred graph."""
    axioms: frozenset[Triple] = frozenset()

    def __or__(self, other: "Conclusions") -> "Conclusions":
        return Conclusions(
            self.premises | other.premises, self.facts | other.facts, self.axioms | other.axioms
        )


def without_stand_ins(triples: Triples) -> Triples:
    hidden = {*v.WORDS_OF_STAND_INS, v.LIST_CELL, v.LIST_LENGTH}
    if hidden.isdisjoint(triples.predicates()):
        return triples
    return triples.where(lambda name, subjects, _: np.full(len(subjects), name not in hidden))


def under_their_words(triples: Triples) -> Triples:
    """Gives the triples of the stand-ins, with the words of OWL for their predicates."""
    plain = Triples()
    for stand_in in v.WORDS_OF_STAND_INS.keys() & triples.predicates():
        plain.add(v.WORDS_OF_STAND_INS[stand_in], *triples.pairs(stand_in))
    return plain
