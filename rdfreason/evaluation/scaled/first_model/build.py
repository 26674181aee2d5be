"""Finds one model: each kind gets its default type, and stars and then regions repair the defects."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from rdfreason.columns.arrays import NO_NODES, Column, Mask, distinct, distinct_rows, joined
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.evaluation.scaled.first_model.crowds import with_crowds_merged
from rdfreason.evaluation.scaled.propagation.by_columns import Propagator
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY, per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.rule_joins import Joiner, is_product
from rdfreason.evaluation.scaled.shared.rule_matches import Instance, instance_of
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.region_search import Impossible, Searcher
from rdfreason.evaluation.scaled.solving.stars import Spokes, StarCover

STAR_ROUNDS = 20
MANY_DEFECTS = 32

CROWD = 6
"""A node with this many neighbours, and too few functional roles for them, has them merged in bulk.

A search for which of them to merge can take seconds from this size on, and grows exponentially.
"""


def is_own_model(theory: Theory, known: Graph) -> bool:
    """Says whether what is known needs no choice at all, as for any Horn program."""
    return (
        all(theory.default_type(kind) == kind for kind in theory.sets.present(known.atoms))
        and not _broken_edges(theory, known).any()
        and all(len(rule.head) < 2 for rule in theory.rules)
    )


def find_model(
    theory: Theory,
    spokes: Spokes,
    known: Graph,
    avoided: Sequence[int] = (),
    effort: float = math.inf,
    may_guess: bool = True,
) -> Graph:
    """Gives a model with few of the `avoided` atoms. Its regions may have `effort` nodes in all.

    Raises InconsistentError, with every place found to have no model.
    """
    model, defective = _repaired_by_stars(theory, spokes, known, avoided, theory.first_types[0])
    if len(defective) >= MANY_DEFECTS:
        # Regions are dear, so it pays to see whether other first choices leave fewer defects for them.
        other = _repaired_by_stars(theory, spokes, known, avoided, theory.first_types[1])
        if len(other[1]) < len(defective):
            model, defective = other
            theory.first_types.reverse()
    if may_guess and len(hubs := defective[known.degrees(defective) >= CROWD]):
        crowded = StarCover(theory, spokes, known, model, hubs, keep_rules=False).solutions().crowded
        for alike_only in (False, True) if crowded.any() else ():
            with suppress(InconsistentError):
                supposed = with_crowds_merged(theory, known, hubs, crowded, alike_only)
                return find_model(theory, spokes, supposed, avoided, effort, may_guess=False)
    if may_guess and (linked := _with_chosen_links(theory, known, model)):
        with suppress(InconsistentError):
            return find_model(theory, spokes, linked, avoided, effort, may_guess=False)
    _repair_by_regions(Searcher(theory, known, model, effort), theory, defective)
    # Regions move the known representatives alone, and the nodes behind those must follow.
    model.representative = model.representative[model.representative]
    return model


def _with_chosen_links(theory: Theory, known: Graph, model: Graph) -> Graph | None:
    """Gives what is known if the choices that call for links are facts, where those are many and consistent.

    Each such link would else take a region. Any model of more facts is a model of the known ones.

        ontology:  Order ⊑ ∃currency.{euro, yen}
        types:     choose the euro for a thousand orders, which lack that edge
        supposed:  all of them are in euros
    """
    unmet = list(Joiner(model, list(filter(is_product, theory.rules))).unmet())
    if sum(len(bindings[0]) for _, bindings in unmet) < MANY_DEFECTS:
        return None
    known.grow()
    propagator = Propagator(theory, supposed := known.copy())
    for rule, bindings in unmet:
        for predicate, (variable,) in rule.body:
            propagator.add(predicate, distinct(bindings[variable]), NO_NODES)
    try:
        propagator.run()
    except InconsistentError:
        return None
    return supposed


def _repaired_by_stars(
    theory: Theory,
    spokes: Spokes,
    known: Graph,
    avoided: Sequence[int],
    first_type: Callable[[int, Sequence[int]], int],
) -> tuple[Graph, Column]:
    """Gives what stars make of each kind's `first_type`, and the nodes that still have a defect."""
    model = known.copy()
    model.atoms = per_distinct(lambda kind: first_type(kind, avoided), known.atoms)
    model.atoms_of_new_value = lambda node: theory.default_type(known.atoms_of_new_value(node))
    defective = _defective(theory, model)
    for round_ in range(STAR_ROUNDS):
        if not len(defective):
            break
        cover = StarCover(theory, spokes, known, model, defective, keep_rules=False)
        if not _repair_by_stars(theory, model, cover, round_, avoided):
            break
        defective = _defective(theory, model)
    return model, defective


def _broken_edges(theory: Theory, model: Graph) -> Mask:
    ends = model.atoms[model.sources], model.atoms[model.targets]
    return ~theory.steps.are_dominoes(ends[0], model.labels, ends[1])


def _defective(theory: Theory, model: Graph) -> Column:
    crowded = (nodes for nodes, _, _ in model.shared_targets(theory.functional))
    return distinct(joined([model.sources[_broken_edges(theory, model)], *crowded]))


def _repair_by_stars(
    theory: Theory, model: Graph, cover: StarCover, round_: int, avoided: Sequence[int]
) -> bool:
    """Moves each node to a solution of its star, and says whether any moved. Of two neighbours whose
    solutions disagree, only one moves."""
    types, labels, _ = cover.solutions(avoided)
    moving = np.zeros(len(model.atoms), bool)
    moving[cover.nodes] = types != EMPTY
    new_types, new_labels = model.atoms.copy(), model.labels.copy()
    new_types[moving], new_labels[cover.edges] = types[types != EMPTY], labels

    priority = np.random.default_rng(round_).permutation(len(moving)) - len(moving) * np.diff(model.starts)
    sources, targets = model.sources[cover.edges], model.targets[cover.edges]
    contested = cover.edges[moving[sources] & moving[targets] & (priority[sources] < priority[targets])]
    sources, targets = model.sources[contested], model.targets[contested]
    agreed = new_labels[contested] == per_distinct(theory.sets.mirror, new_labels[model.reverse(contested)])
    agreed &= theory.steps.are_dominoes(new_types[sources], new_labels[contested], new_types[targets])
    moving[sources[~agreed]] = False

    moved = cover.edges[moving[model.sources[cover.edges]]]
    moved = moved[new_labels[moved] != model.labels[moved]]
    model.atoms[moving] = new_types[moving]
    model.relabel(moved, new_labels[moved])
    return bool(moving.any())


def _repair_by_regions(searcher: Searcher, theory: Theory, defective: Column) -> None:
    hopeless: set[int] = set()

    def repair(nodes: list[int], *rules: Instance) -> None:
        outcome = searcher.change(nodes, rules=rules) if hopeless.isdisjoint(nodes) else None
        if isinstance(outcome, Impossible):
            hopeless.update(outcome.nodes)

    for node in defective.tolist():
        if searcher.model.is_defective(node):
            repair([node])
    searcher.model.flush()
    while not hopeless and (violated := _violated_instances(theory, searcher.model.graph)):
        searcher.known.graph.grow()
        for instance in violated:
            if searcher.model.violates(instance):
                repair([fact.subject for fact in instance.head or instance.body], instance)
        searcher.model.flush()
    if hopeless:
        raise InconsistentError(np.array(sorted(hopeless), np.int32))


def _violated_instances(theory: Theory, model: Graph) -> list[Instance]:
    return [
        instance_of(rule, dict(zip(bindings, row, strict=True)))
        for rule, bindings in Joiner(model, theory.model_rules).unmet()
        for row in distinct_rows(*bindings.values())[1]
    ]
