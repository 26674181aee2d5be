"""Find one model: give each kind its default type, and mend the defects by stars and then by regions."""

from collections.abc import Sequence

import numpy as np

from rdfreason.evaluation.columns import distinct, distinct_rows, joined
from rdfreason.evaluation.facts import Column, InconsistentError, Mask
from rdfreason.evaluation.scaled.graph import Graph
from rdfreason.evaluation.scaled.joins import Joiner
from rdfreason.evaluation.scaled.matching import Instance, instance_of
from rdfreason.evaluation.scaled.search import Impossible, Searcher
from rdfreason.evaluation.scaled.sets import EMPTY, per_distinct
from rdfreason.evaluation.scaled.stars import Spokes, StarCover, StarSolver
from rdfreason.evaluation.scaled.theory import Theory

STAR_ROUNDS = 20


def is_own_model(theory: Theory, known: Graph) -> bool:
    """Whether what is known needs no choice at all, as for any Horn program."""
    return (
        all(theory.default_type(kind) == kind for kind in theory.sets.present(known.atoms))
        and not _broken_edges(theory, known).any()
        and all(len(rule.head) < 2 for rule in theory.rules)
    )


def find_model(theory: Theory, spokes: Spokes, known: Graph, avoided: Sequence[int] = ()) -> Graph:
    """One with few of the `avoided` atoms. Raises InconsistentError, with each place that has no model."""
    model = known.copy()
    model.atoms = per_distinct(lambda kind: theory.default_type(kind, avoided), known.atoms)
    model.atoms_of_new_value = lambda node: theory.default_type(known.atoms_of_new_value(node))
    defective = _defective(theory, model)
    for round_ in range(STAR_ROUNDS):
        if not len(defective) or not _mend_by_stars(theory, spokes, known, model, defective, round_, avoided):
            break
        defective = _defective(theory, model)
    _mend_by_regions(theory, known, model, defective)
    return model


def _broken_edges(theory: Theory, model: Graph) -> Mask:
    return (
        per_distinct(theory.is_domino, model.atoms[model.sources], model.labels, model.atoms[model.targets])
        == 0
    )


def _defective(theory: Theory, model: Graph) -> Column:
    functional = sorted(theory.functional & theory.sets.atoms_in(model.labels))
    crowded = (model.shared_targets(role)[0] for role in functional)
    return distinct(joined([model.sources[_broken_edges(theory, model)], *crowded]))


def _mend_by_stars(
    theory: Theory,
    spokes: Spokes,
    known: Graph,
    model: Graph,
    nodes: Column,
    round_: int,
    avoided: Sequence[int],
) -> bool:
    """Move each node to a solution of its star, but only one of two that clash. False if none has one."""
    sets = theory.sets
    cover = StarCover(theory, spokes, known, model, nodes, keep_rules=False)
    types = np.zeros(len(cover), np.int32)
    additions: dict[tuple[int, int], list[int]] = {}
    for number in range(len(cover)):
        star = cover.star(number)
        solver = StarSolver(theory, spokes, star)
        if (solved := solver.solve(avoided=avoided)) is not None:
            types[number] = sets.number(solved)
            additions |= {
                (number, spoke): [*map(sets.number, solver.labels(spoke))] for spoke in set(star.spokes)
            }

    def label(star: int, spoke: int, rank: int, floor: int) -> int:
        return sets.union(floor, additions[star, spoke][rank]) if (star, spoke) in additions else floor

    moving = np.zeros(len(model.atoms), bool)
    moving[nodes] = types[cover.star_of] != EMPTY
    new_types, new_labels = model.atoms.copy(), model.labels.copy()
    new_types[moving] = types[cover.star_of][moving[nodes]]
    new_labels[cover.edges] = per_distinct(
        label, cover.star_of[cover.owner], cover.spoke_of, cover.rank, cover.floors
    )

    priority = np.random.default_rng(round_).permutation(len(moving)) - len(moving) * np.diff(model.starts)
    sources, targets = model.sources[cover.edges], model.targets[cover.edges]
    contested = cover.edges[moving[sources] & moving[targets] & (priority[sources] < priority[targets])]
    sources, targets = model.sources[contested], model.targets[contested]
    agreed = new_labels[contested] == per_distinct(sets.mirror, new_labels[model.reverse(contested)])
    agreed &= (
        per_distinct(theory.is_domino, new_types[sources], new_labels[contested], new_types[targets]) == 1
    )
    moving[sources[~agreed]] = False

    moved = cover.edges[moving[model.sources[cover.edges]]]
    moved = moved[new_labels[moved] != model.labels[moved]]
    model.atoms[moving] = new_types[moving]
    model.relabel(moved, new_labels[moved])
    return bool(moving.any())


def _mend_by_regions(theory: Theory, known: Graph, model: Graph, defective: Column) -> None:
    searcher = Searcher(theory, known, model)
    hopeless: set[int] = set()

    def mend(nodes: list[int], *rules: Instance) -> None:
        if hopeless.isdisjoint(nodes) and isinstance(
            outcome := searcher.change(nodes, rules=rules), Impossible
        ):
            hopeless.update(outcome.nodes)

    for node in defective.tolist():
        if searcher.model.is_defective(node):
            mend([node])
    searcher.model.flush()
    while not hopeless and (violated := _violated_instances(theory, model)):
        known.grow()
        for instance in violated:
            if searcher.model.violates(instance):
                mend([fact.subject for fact in instance.head or instance.body], instance)
        searcher.model.flush()
    if hopeless:
        raise InconsistentError(np.array(sorted(hopeless), np.int32))


def _violated_instances(theory: Theory, model: Graph) -> list[Instance]:
    joiner = Joiner(model)
    return [
        instance_of(rule, dict(zip(bindings, row, strict=True)))
        for rule in theory.model_rules
        for bindings in joiner.unmet(rule)
        for row in distinct_rows(*bindings.values())[1]
    ]
