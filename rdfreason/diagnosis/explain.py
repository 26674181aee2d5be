"""The explanation of one triple."""

from rdfreason.columns.triples import Triples
from rdfreason.diagnosis.goals import Goal
from rdfreason.diagnosis.justify import Justification, Justifier
from rdfreason.diagnosis.neighbourhood import Neighbourhoods
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.inference import Reasoner
from rdfreason.reasoner.shortcuts.premises import Premises, premises_of

_NEARBY = 1_000
"""Past this many triples, one run on all the data says whether to search on."""


def justify(goal: Goal, reasoner: Reasoner, triples: Triples) -> Justification | None:
    """Gives a minimal set of statements and triples that entails the goal, or None if there is none.

    It raises `InconsistentError` if the triples that it looks at have no model.
    """
    terms = reasoner.terms
    subject, predicate, target = row = goal.row(terms)
    if row in triples and not goal.is_of_schema():
        return Justification([], [row])
    justifier = Justifier(reasoner, goal.cases(terms))
    ends = [subject] if predicate == TYPE else [subject, target]
    near = [] if goal.is_of_schema() else ends
    far = sorted(map(terms.of_name, sorted(reasoner.usage.individuals)))
    is_certain = False

    def go_on(size: int) -> bool:
        nonlocal is_certain
        is_certain = is_certain or (size > _NEARBY and justifier.holds(triples))
        return is_certain or size <= _NEARBY

    found = justifier.search(Neighbourhoods(triples).around(near, far), go_on)
    if found:  # under a supposition, a contradiction counts as a proof, but must not be the data's own
        reasoner.check(premises_of(Triples.of_rows(found.rows), reasoner.usage, terms))
    return found


def supposing(goal: Goal, reasoner: Reasoner, triples: Triples) -> tuple[Reasoner, Premises]:
    """Gives the reasoner and the premises for a schema triple, which is tested on supposed individuals."""
    usage, terms = reasoner.usage, reasoner.terms
    supposed = Triples.of_rows(row for case in goal.cases(terms) for row in case.supposed)
    premises = premises_of(triples | supposed, usage, terms)
    return Reasoner(usage, terms, premises.members, premises.links, reasoner.method, supposing=True), premises
