"""Of the triples `A r B` that stand for `A SubClassOf r some B`, those that the others do not imply.

A triple is implied by one with a higher subject, a lower property or a lower object, and by a path of
triples along a transitive property or a chain. Equivalent names count as one, and each gets the triple.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import product

from rdfreason.clauses.chains.automata import Automata
from rdfreason.clauses.draft import Draft
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row, Triples
from rdfreason.model.axioms import Axiom, basic_names
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.reading.owl.vocabulary import SUB_CLASS
from rdfreason.reasoner.classification.direct import above_each
from rdfreason.reasoner.classification.order import Order


def direct_relations(
    relations: Triples, hierarchy: Triples, axioms: Sequence[Axiom], terms: Terms
) -> Triples:
    """`relations` and the class `hierarchy` must have all that is entailed."""
    roles, names = RoleHierarchy(axioms), relations.predicates()
    classes = Order(above_each(hierarchy, SUB_CLASS))
    properties = Order({p: {q for q in names if Role(q) in roles.above(Role(p))} for p in names})

    def first(number: int) -> int:
        return min(classes.group(number), key=terms.text)

    kept = {
        (first(subject), min(properties.group(name)), first(target))
        for subject, name, target in _not_inherited(relations, classes, properties)
    }
    stated = {
        (
            first(terms.of_name(basic[0].name)),
            min(properties.group(basic[2].name)),
            first(terms.of_name(basic[1].name)),
        )
        for axiom in axioms
        if (basic := basic_names(axiom)) and len(basic) == 3 and not basic[2].inverse
    }
    paths = _Paths(kept, classes, roles)
    # In a cycle there is a choice. A loop goes first, and a triple that an axiom states goes last.
    for row in sorted(
        kept, key=lambda r: (r in stated, r[0] != r[2], terms.text(r[0]), r[1], terms.text(r[2]))
    ):
        if paths.imply(row):
            kept.remove(row)
    return Triples.of_rows(
        row for s, p, o in kept for row in product(classes.group(s), properties.group(p), classes.group(o))
    )


def _not_inherited(relations: Triples, classes: Order[int], properties: Order[str]) -> Iterator[Row]:
    """Gives the triples that follow from no single other one."""
    targets = {name: above_each(relations, name) for name in relations.predicates()}
    for name, of_subject in targets.items():
        of_children = [targets[child] for child in targets if name in properties.parents(child)]
        for subject, found in of_subject.items():
            own = found.difference(
                *(of_subject.get(parent, ()) for parent in classes.parents(subject)),
                *(of_child.get(subject, ()) for of_child in of_children),
            )
            yield from ((subject, name, target) for target in classes.lowest(own))


class _Paths:
    """Walks the triples that are still `kept`, by the automaton of a property. It may go up the class
    hierarchy at any point."""

    def __init__(self, kept: Set[Row], classes: Order[int], roles: RoleHierarchy) -> None:
        self._kept, self._classes, self._automata = kept, classes, Automata(draft := Draft(), roles)
        self._from: dict[int, list[Row]] = defaultdict(list)
        for row in kept:
            for subject in classes.group(row[0]):
                self._from[subject].append(row)
        self._letters: Mapping[str, set[int]] = {
            name: set(map(draft.role, roles.above(Role(name)))) for name in {name for _, name, _ in kept}
        }

    def imply(self, row: Row) -> bool:
        """Says whether a path without the triple leads from its subject to its object."""
        subject, name, target = row
        if (start := self._automata.start.get(Role(name))) is None:
            return False
        goal, seen, pending = self._classes.group(target), {(subject, start)}, [(subject, start)]
        for node, state in pending:
            accepts, steps = self._automata.states[state]
            if accepts and node in goal:
                return True
            following = [(parent, state) for parent in self._classes.parents(node)]
            for other in self._from.get(node, ()):
                if other != row and other in self._kept:
                    following += (
                        (other[2], after) for letter, after in steps if letter in self._letters[other[1]]
                    )
            for place in following:
                if place not in seen:
                    seen.add(place)
                    pending.append(place)
        return False
