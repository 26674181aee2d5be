"""Which classes have a good type, found with far fewer tests than there are classes.

A good type shows every class in it to be satisfiable. So only the lowest classes need a test, and neighbours
in the hierarchy can share one, which derives what they have in common just once.

    ontology:  Cat ⊑ Pet,  Dog ⊑ Pet,  Pet ⊑ ∃owner.Person
    one test:  {Cat, Dog} has a good type, and that has Pet too
"""

from collections import defaultdict
from collections.abc import Iterable, Set
from itertools import islice

from rdfreason.clauses.program import THING, Clause
from rdfreason.elimination.types import Types

_MOST_TOGETHER = 2_048


def inhabited(atoms: Set[int], clauses: Iterable[Clause], types: Types) -> set[int]:
    """Gives the atoms of good types. Among them are all those of `atoms` that have one."""
    found, pending = set[int](), _lowest_first(atoms, clauses)[::-1]
    size, alone, patience = 2, 0, 1
    while pending:
        if (atom := pending.pop()) in found:
            continue
        if alone:
            alone -= 1
            found.update(types.default(frozenset([THING, atom])) or ())
        elif together := types.checker.least_type(
            frozenset([THING, atom, *islice(reversed(pending), size - 1)])
        ):
            found |= together
            size, patience = min(2 * size, _MOST_TOGETHER), max(1, patience // 2)
        else:
            pending.append(atom)
            if size == 2:
                # Where most classes are disjoint or need a choice, joint tests are tried ever more seldom.
                alone, patience = patience, 2 * patience
            size = max(2, size // 4)
    return found


def _lowest_first(atoms: Set[int], clauses: Iterable[Clause]) -> list[int]:
    """Gives the atoms with siblings side by side, and a parent after the children that it is given."""
    below: dict[int, list[int]] = defaultdict(list)
    for body, head in clauses:
        if len(body) == len(head) == 1 and body <= atoms and head <= atoms:
            below[min(head)] += body
    lower = set[int]().union(*below.values())
    order: dict[int, None] = {}
    pending = sorted(atoms, key=lambda atom: (atom not in lower, atom))
    while pending:
        if (atom := pending.pop()) not in order:
            order[atom] = None
            pending += below.get(atom, ())
    return list(reversed(order))
