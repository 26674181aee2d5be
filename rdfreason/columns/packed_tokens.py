"""Tokens end to end in one buffer. Each takes 16 bytes beside its text, where in a dict it takes 130."""

from array import array
from collections.abc import Sequence
from itertools import accumulate, islice

import numpy as np
from numpy.typing import NDArray

from rdfreason.columns.arrays import Column, slices

_HASH_BITS = np.int64(-(2**32))
_NUMBER_BITS = np.int64(2**32 - 1)


class PackedTokens:
    """Holds many tokens in one text, and numbers them in the order in which they were added."""

    def __init__(self) -> None:
        self._text, self._bounds = bytearray(), array("q", [0])
        self._index: NDArray[np.int64] = np.empty(0, np.int64)
        """For each token, half of its hash above its number, sorted."""

    def __len__(self) -> int:
        return len(self._index)

    def __getitem__(self, number: int) -> bytes:
        return bytes(self._text[self._bounds[number] : self._bounds[number + 1]])

    def take(self, numbers: Column) -> list[bytes]:
        bounds, text = np.frombuffer(self._bounds, np.int64), memoryview(self._text)
        spans = map(slice, bounds[numbers].tolist(), bounds[numbers + 1].tolist())
        return list(map(memoryview.tobytes, map(text.__getitem__, spans)))

    def since(self, number: int) -> tuple[bytearray, Column]:
        """Gives the whole text, and the bounds in it of the tokens from this one on."""
        return self._text, np.array(self._bounds[min(number, len(self)) :], np.int64)

    def extend(self, tokens: Sequence[bytes]) -> None:
        """Adds the tokens, none of which may be there already."""
        entries = _hashes(tokens) | np.arange(len(self), len(self) + len(tokens))
        self._bounds.extend(islice(accumulate(map(len, tokens), initial=len(self._text)), 1, None))
        for rows in slices(len(tokens)):
            self._text += b"".join(tokens[rows])
        self._index = np.concatenate([self._index, entries])
        self._index.sort()

    def find(self, tokens: Sequence[bytes]) -> Column:
        """Gives the number of each token, or -1. A hash finds the candidates, and the text decides."""
        hashes, found = _hashes(tokens), np.full(len(tokens), -1, np.int32)
        rows = np.argsort(hashes)  # in this order the search stays in the processor's cache
        places = np.searchsorted(self._index, hashes[rows])
        while len(rows):
            rows, places = rows[places < len(self)], places[places < len(self)]
            is_alike = self._index[places] & _HASH_BITS == hashes[rows]
            rows, places = rows[is_alike], places[is_alike]
            numbers = self._index[places] & _NUMBER_BITS
            bounds, text = np.frombuffer(self._bounds, np.int64), self._text
            spans = zip(rows.tolist(), bounds[numbers].tolist(), bounds[numbers + 1].tolist(), strict=True)
            is_equal = np.array([text[start:end] == tokens[row] for row, start, end in spans], bool)
            found[rows[is_equal]] = numbers[is_equal]
            rows, places = rows[~is_equal], places[~is_equal] + 1
        return found


def _hashes(tokens: Sequence[bytes]) -> NDArray[np.int64]:
    return np.fromiter(map(hash, tokens), np.int64, len(tokens)) & _HASH_BITS
