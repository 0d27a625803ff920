"""Many counters that change together."""

from __future__ import annotations


class Tally:
    """A counter for each bit position. One call changes any set of them in a few operations."""

    def __init__(self) -> None:
        self._digits: list[int] = []  # the k-th mask holds the k-th binary digit of each counter

    def add(self, mask: int) -> None:
        for place, digit in enumerate(self._digits):
            if not mask:
                return
            self._digits[place] = digit ^ mask
            mask &= digit
        if mask:
            self._digits.append(mask)

    def remove(self, mask: int) -> None:
        """Undo an earlier `add` of the same mask."""
        place = 0
        while mask:
            self._digits[place] ^= mask
            mask &= self._digits[place]
            place += 1

    @property
    def positive(self) -> int:
        """The positions whose counters are above zero, as a mask."""
        found = 0
        for digit in self._digits:
            found |= digit
        return found
