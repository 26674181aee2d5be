"""From axioms to clauses and rules: the reductions of §6, and those that take them on to OWL 2 DL.

bound:   an at-most restriction
seated:  said of a witness whose slot is fixed, which breaks the symmetry between the slots
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rdfreason.clauses.program import Caveat, Program
from rdfreason.clauses.reduction import Reduction
from rdfreason.model.axioms import Axiom
from rdfreason.model.concepts import Role


class Clausified(NamedTuple):
    program: Program
    caveats: dict[Axiom, Caveat]


def clausify(axioms: Sequence[Axiom], classes: Iterable[str], roles: Iterable[Role]) -> Clausified:
    """Gives the program for facts over these classes and roles, before any data has called for more."""
    reduction = Reduction(axioms, classes, roles)
    return Clausified(reduction.program(), reduction.caveats())
