"""The constraint that each functional role of a family leads to one neighbour at most."""

from collections.abc import Sequence

from rdfreason.elimination.sat import FALSE, Solver


def share_out(solver: Solver, neighbours: Sequence[tuple[int, Sequence[int]]]) -> None:
    """Each neighbour is given as a condition, and a literal for each role of the family. The neighbours whose
    conditions hold are all different, so no two of them may take the same role."""
    if len(neighbours) < 2:
        return
    taken = [[_both(solver, condition, slot) for slot in slots] for condition, slots in neighbours]
    by_slot = [[literal for literal in column if literal != FALSE] for column in zip(*taken, strict=True)]
    for takers in by_slot:
        solver.at_most(1, takers)
    if min(len(by_slot), len(neighbours)) > 3:
        # That placed + empty ≤ slots is implied, but clause learning needs exponential time to find it.
        placed = [solver.variable() for _ in taken]
        empty = [solver.variable() for _ in by_slot]
        for is_placed, slots in zip(placed, taken, strict=True):
            for slot in slots:
                solver.add([-slot, is_placed])
        for is_empty, takers in zip(empty, by_slot, strict=True):
            solver.add([is_empty, *takers])
        solver.at_most(len(by_slot), placed + empty)


def _both(solver: Solver, condition: int, literal: int) -> int:
    if literal == FALSE:
        return FALSE
    both = solver.variable()
    solver.add([-condition, -literal, both])
    return both
