"""The facts between the bounds: true in one model, but not known.

No other fact needs deciding, since an entailed fact holds in every model, and so in the first model.

    known:      Student(ann), with Student ⊑ Undergraduate ⊔ Graduate
    the model:  Student(ann) and Graduate(ann)
    candidate:  Graduate(ann); the model has already refuted Undergraduate(ann)
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rdfreason.clauses.program import FORWARD, SAME, is_role, predicate_of
from rdfreason.columns.arrays import (
    Classes,
    Column,
    Mask,
    distinct,
    distinct_rows,
    factorize,
    is_in,
    joined,
    pack,
)
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.paths import RolePairs
from rdfreason.evaluation.scaled.shared.rule_joins import holds
from rdfreason.evaluation.scaled.shared.theory import Theory


@dataclass(frozen=True)
class Candidates:
    """A row for each fact. A concept has its one node twice."""

    predicates: Column
    subjects: Column
    targets: Column

    def __len__(self) -> int:
        return len(self.predicates)

    def are_links(self) -> Mask:
        """Marks the facts of a role or of ≈."""
        return (self.predicates & FORWARD) != 0

    def take(self, rows: Column | Mask) -> "Candidates":
        return Candidates(self.predicates[rows], self.subjects[rows], self.targets[rows])

    def among(self, graph: Graph) -> "Candidates":
        """Gives the same facts, about the graph's representatives."""
        return Candidates(
            self.predicates, graph.representative[self.subjects], graph.representative[self.targets]
        )

    def distinct(self) -> "Candidates":
        return self.take(factorize(*self.columns())[1])

    def are_in(self, others: "Candidates") -> Mask:
        numbers, _ = factorize(*map(joined, zip(self.columns(), others.columns(), strict=True)))
        return np.isin(numbers[: len(self)], numbers[len(self) :])

    def columns(self) -> tuple[Column, Column, Column]:
        return self.predicates, self.subjects, self.targets

    def by_predicate(self) -> Iterator[tuple[int, Column]]:
        order = np.argsort(self.predicates, kind="stable")
        predicates = distinct(self.predicates)
        groups = np.split(order, np.searchsorted(self.predicates[order], predicates[1:]))
        return zip(predicates.tolist(), groups, strict=False)

    def hold_in(self, theory: Theory, graph: Graph) -> Mask:
        found, here = np.zeros(len(self), bool), self.among(graph)
        links = RolePairs(theory.paths, graph, distinct(self.predicates).tolist())
        for predicate, rows in self.by_predicate():
            if predicate in theory.paths:
                found[rows] = is_in(pack(here.subjects[rows], here.targets[rows]), pack(*links.of(predicate)))
            else:
                found[rows] = holds(graph, predicate, here.subjects[rows], here.targets[rows])
        return found


def between(theory: Theory, known: Graph, model: Graph) -> Candidates:
    """Gives the equalities and the facts of `theory.answers` that hold in the model and are not known."""
    sets, nodes = theory.sets, known.nodes()
    classes = Classes(model.representative, nodes)
    left, right = classes.equal_pairs()
    found = [(SAME, left[left < right], right[left < right])]

    types = model.atoms[model.representative[nodes]]
    unknown = {
        atom
        for kind, type_ in distinct_rows(known.atoms[nodes], types)[1]
        for atom in sets[type_] - sets[kind]
    }
    for atom in sorted(unknown & theory.answers):
        members = nodes[sets.has(atom, types) & ~sets.has(atom, known.atoms[nodes])]
        found.append((atom, members, members))

    merged = np.zeros(len(model.atoms), bool)
    merged[model.representative[left]] = True
    known_labels = np.where(merged[model.sources] | merged[model.targets], 0, known.labels_at(model.keys))
    gained = {
        role for old, new in distinct_rows(known_labels, model.labels)[1] for role in sets[new] - sets[old]
    }
    gained |= unknown
    if len(left):  # Two paths that end at equal nodes are one path.
        gained |= {step.predicate for step in theory.paths.steps_of(*theory.paths.chained)}
    changed = [
        role
        for role in sorted(filter(is_role, theory.answers))
        if not gained.isdisjoint(
            [role, *(predicate_of(step.predicate) for step in theory.paths.steps_of(role))]
        )
    ]
    in_model, in_known = (RolePairs(theory.paths, graph, changed) for graph in (model, known))
    for role in changed:
        subjects, targets = classes.pairs(*in_model.of(role))
        new = ~is_in(pack(subjects, targets), pack(*in_known.of(role)))
        found.append((role, subjects[new], targets[new]))
    predicates = joined(np.full(len(subjects), predicate, np.int32) for predicate, subjects, _ in found)
    return Candidates(predicates, joined(row[1] for row in found), joined(row[2] for row in found))
