"""The exact fact behind a triple that `materialize` has written with a rounded value."""

from rdfreason.columns.rounding import rounded
from rdfreason.columns.triples import Triples
from rdfreason.diagnosis.goals import Goal
from rdfreason.model.concepts import Literal
from rdfreason.reasoner.inference import Reasoner
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.values.spaces import value_of


def unrounded(goal: Goal, reasoner: Reasoner, premises: Premises, stated: Triples) -> Goal | None:
    """Gives an entailed fact that a store would hold as the goal, if there is one."""
    if not isinstance(goal.target, Literal) or goal.predicate not in reasoner.origins:
        return None
    terms, (subject, predicate, _) = reasoner.terms, goal.row(reasoner.terms)
    subjects, objects = reasoner.asking_for({predicate}).infer(premises).triples.pairs(predicate)
    for number in sorted(objects[subjects == subject].tolist(), key=terms.text):
        fact = Triples.of_rows([(subject, predicate, number)])
        for _, _, written in rounded(fact, reasoner.origins, lambda: stated, terms).facts.rows():
            exact, short = terms.literal(number), terms.literal(written)
            if exact and short and value_of(short) == value_of(goal.target):
                return goal._replace(target=exact)
    return None
