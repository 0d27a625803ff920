"""What precedes or follows each of very many children, in far less than a bit for each pair."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

_STRIP_BYTES = 256
_STRIP_BITS = 8 * _STRIP_BYTES
_MASKS_AT_HAND = 512


class Closure(Sequence[int]):
    """For each of `size` positions, a bit mask of those from which `pairs` lead to it.

    All pairs that lead to a position must be listed before any that leaves it.

    The masks are cut into strips, and equal pieces are kept once. Most are equal: seen from far
    enough, a stretch of a plan precedes one step just as it does the next. A mask is put together
    when it is asked for.
    """

    def __init__(self, size: int, pairs: Sequence[tuple[int, int]]) -> None:
        self._size, self._pairs = size, pairs
        strips = [_strip(size, pairs, start) for start in range(0, size, _STRIP_BITS)]
        rows = list(zip(*strips, strict=True))
        self._mask_at = lru_cache(_MASKS_AT_HAND)(partial(_joined, rows))

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, position: Any) -> Any:
        return self._mask_at(position)

    def __iter__(self) -> Iterator[int]:
        return map(self._mask_at, range(self._size))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Closure, (self._size, self._pairs)


def _strip(size: int, pairs: Sequence[tuple[int, int]], start: int) -> list[bytes]:
    """The bits of each mask that begin at `start`."""
    pieces, end = [0] * size, start + _STRIP_BITS
    for source, target in pairs:
        piece = pieces[source]
        if start <= source < end:
            piece |= 1 << (source - start)
        if piece:
            pieces[target] = pieces[target] | piece if pieces[target] else piece
    kept = {piece: piece.to_bytes(_STRIP_BYTES, "little") for piece in set(pieces)}
    return list(map(kept.__getitem__, pieces))


def _joined(rows: Sequence[tuple[bytes, ...]], position: int) -> int:
    return int.from_bytes(b"".join(rows[position]), "little")
