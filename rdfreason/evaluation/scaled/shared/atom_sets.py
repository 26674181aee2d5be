"""Sets of atoms, interned so that a column can hold them."""

from collections.abc import Callable
from functools import cache
from itertools import chain

import numpy as np

from rdfreason.clauses.program import NOTHING, Atoms, mirrored
from rdfreason.columns import arrays
from rdfreason.columns.arrays import (
    Column,
    Mask,
    Pairs,
    distinct,
    distinct_rows,
    factorize_runs,
    matching,
    pack,
    run_lengths,
    run_starts,
    slices,
    unpack,
)

EMPTY = 0

_FEW = 200


class SetTable:
    """Gives each set of atoms a number. It holds kinds, types and labels alike."""

    def __init__(self) -> None:
        self.sets: list[Atoms] = [NOTHING]
        self._numbers = {NOTHING: EMPTY}
        self._mirrors: dict[int, int] = {}
        self._masks: dict[int, Mask] = {}

    def __getitem__(self, number: int) -> Atoms:
        return self.sets[number]

    def number(self, atoms: Atoms) -> int:
        number = self._numbers.setdefault(atoms, len(self.sets))
        if number == len(self.sets):
            self.sets.append(atoms)
        return number

    def union(self, first: int, second: int) -> int:
        return self.number(self.sets[first] | self.sets[second])

    def mirror(self, label: int) -> int:
        if label not in self._mirrors:
            self._mirrors[label] = self.number(mirrored(self.sets[label]))
        return self._mirrors[label]

    def has(self, atom: int, numbers: Column) -> Mask:
        mask = self._masks.get(atom, np.empty(0, bool))
        if (unseen := len(self.sets) - len(mask)) > _FEW and len(numbers) < 50 * unseen:
            # A search leaves many sets behind that no column holds any more.
            sparse = np.zeros(len(self.sets), bool)
            sparse[[number for number in self.present(numbers) if atom in self.sets[number]]] = True
            return sparse[numbers]
        if unseen:
            more = np.array([atom in atoms for atoms in self.sets[len(mask) :]], bool)
            mask = self._masks[atom] = np.concatenate([mask, more])
        return mask[numbers]

    def rows_by_atom(self, numbers: Column, wanted: Atoms) -> dict[int, Column]:
        """Gives, for each wanted atom that some row's set has, those rows in order."""
        held = self.present(numbers)
        owned = [self.sets[number] & wanted for number in held]
        atoms = np.fromiter(chain.from_iterable(owned), np.int32)
        # A pass for each atom is quicker than a sort only if the rows are far more than their sets.
        if len(found := distinct(atoms)) <= min(_FEW, len(numbers) // (len(held) + 1)):
            return {atom: np.flatnonzero(self.has(atom, numbers)).astype(np.int32) for atom in found.tolist()}
        order = np.argsort(numbers, kind="stable")
        which, places = matching(numbers[order], np.repeat(held, [len(each) for each in owned]))
        keys, rows = unpack(np.sort(pack(atoms[which], order[places])))
        starts = run_starts(keys)
        return dict(zip(keys[starts].tolist(), np.split(rows, starts[1:]), strict=True))

    def present(self, numbers: Column) -> list[int]:
        return np.flatnonzero(np.bincount(numbers)).tolist()

    def atoms_in(self, numbers: Column) -> Atoms:
        return NOTHING.union(*map(self.sets.__getitem__, self.present(numbers)))

    def repeated_atoms(self, numbers: Column) -> set[int]:
        """Gives the atoms that are in the sets of two rows or more."""
        counts, seen, repeated = np.bincount(numbers), set[int](), set[int]()
        for number in np.flatnonzero(counts).tolist():
            repeated |= self.sets[number] if counts[number] > 1 else self.sets[number] & seen
            seen |= self.sets[number]
        return repeated

    def union_by_key(self, keys: Column, numbers: Column) -> Pairs:
        """Gives the distinct keys in order, and the union of the sets under each."""
        order = np.argsort(keys, kind="stable")
        keys, numbers = keys[order], numbers[order]
        del order
        if len(keys) <= arrays.BATCH:
            return self._union_of_runs(keys, numbers)
        # Each piece ends with a run, and its result overwrites rows that have been read.
        start = done = 0
        while start < len(keys):
            end = start + int(keys[start:].searchsorted(keys[start : start + arrays.BATCH][-1], "right"))
            firsts, unions = self._union_of_runs(keys[start:end], numbers[start:end])
            keys[done : done + len(firsts)], numbers[done : done + len(firsts)] = firsts, unions
            start, done = end, done + len(firsts)
        return keys[:done], numbers[:done]

    def _union_of_runs(self, keys: Column, numbers: Column) -> Pairs:
        starts = run_starts(keys)
        lengths = run_lengths(starts, len(keys))
        unions, several = numbers[starts], lengths > 1
        if several.any():
            items, sizes = numbers[np.repeat(several, lengths)], lengths[several]
            firsts = np.cumsum(sizes) - sizes
            runs, examples = factorize_runs(items, firsts)
            made = [
                self.number(
                    NOTHING.union(*map(self.sets.__getitem__, set(items[first : first + size].tolist())))
                )
                for first, size in zip(firsts[examples].tolist(), sizes[examples].tolist(), strict=True)
            ]
            unions[several] = np.array(made, np.int32)[runs]
        return keys[starts], unions


def per_distinct(function: Callable[..., object], *columns: Column | Mask) -> Column:
    """Gives `function` of each row, and calls it once for each distinct row. It may return a number, a truth
    value or a tuple of them."""
    if len(columns[0]) > arrays.BATCH:
        once = cache(function)
        pieces = ([column[rows] for column in columns] for rows in slices(len(columns[0])))
        return np.concatenate([per_distinct(once, *piece) for piece in pieces])
    numbers, rows = distinct_rows(*columns)
    return np.array([function(*row) for row in rows], np.int32)[numbers]
