"""Proves what a node gains from a long enumeration, whichever member it takes.

A region would have to hold all the members. But what is known of an individual holds of its stand-ins too,
so the types alone can show it.

    ontology:  Order ⊑ ∃currency.{euro, yen, …},  ∃currency.Traded ⊑ Payable
    known:     each of those currencies is Traded
    proved:    each order is Payable
"""

import numpy as np

from rdfreason.columns.arrays import Mask
from rdfreason.evaluation.scaled.decision.candidates import Candidates
from rdfreason.evaluation.scaled.shared.atom_sets import per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.theory import Theory


def prove_by_lists(theory: Theory, known: Graph, candidates: Candidates) -> Mask:
    sets, kinds = theory.sets, known.atoms[candidates.subjects]
    listed = [kind for kind in sets.present(kinds) if not theory.long_lists.isdisjoint(sets[kind])]
    proved = np.isin(kinds, listed) & ~candidates.are_links()
    if proved.any():
        types, asked = theory.types_knowing(known.atoms), frozenset(candidates.predicates[proved].tolist())

        def follows(kind: int, atom: int) -> bool:
            return atom in (types.entailed(sets[kind], asked) or ())

        proved[proved] = per_distinct(follows, kinds[proved], candidates.predicates[proved])
    return proved
