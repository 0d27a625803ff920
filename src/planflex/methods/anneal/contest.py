"""Several climbs compete, and only the better ones go on.

Where a climb ends up is mostly settled early, and by luck. It advances in *legs*: runs of short
rounds, each from the best plan of the round before.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice
from typing import NamedTuple

from planflex.engine.annealers import Found


class Heat(NamedTuple):
    climbs: int
    """How many of the best take part. Climbs that are level with each other count as one."""
    legs: int
    """The most that each gets."""
    patience: int
    """It ends sooner after so many legs in a row that gain nothing."""


FIRST_HEAT = Heat(6, legs=1, patience=1)
LATER_HEATS = (Heat(3, legs=2, patience=1), Heat(2, legs=3, patience=2))
FINAL = Heat(1, legs=10, patience=2)

CONFIRMING_FLEX = 0.01
"""A second climb that ends this near the winner suggests that luck did not decide."""


class Contest:
    """The `holder`, who won an earlier contest, goes to the final unless a climb beats it."""

    def __init__(
        self, starts: Sequence[Found], leg: Callable[[Found], Found], holder: Found | None = None
    ) -> None:
        self._climbs = list(islice(cycle(starts), FIRST_HEAT.climbs))
        self._leg, self._holder = leg, holder

    def legs(self) -> Iterator[Found]:
        """Holds the contest, and yields where each leg ends."""
        for place in range(FIRST_HEAT.climbs):
            yield from self._advance(place, FIRST_HEAT)
        for heat in LATER_HEATS:
            for place in self._leaders(heat):
                yield from self._advance(place, heat)
        if self._holder:
            self._climbs.append(self._holder)
        for place in self._leaders(FINAL):
            yield from self._advance(place, FINAL)

    @property
    def is_confirmed(self) -> bool:
        winner, runner_up, *_ = sorted(self._climbs)
        return runner_up.is_within(CONFIRMING_FLEX, winner)

    def _leaders(self, heat: Heat) -> list[int]:
        climbs = self._climbs
        first, *others = sorted(range(len(climbs)), key=climbs.__getitem__)
        leaders = [first]
        for place in others:
            if climbs[leaders[-1]].beats(climbs[place]):
                leaders.append(place)
        return leaders[: heat.climbs]

    def _advance(self, place: int, heat: Heat) -> Iterator[Found]:
        in_vain = 0
        for _ in range(heat.legs):
            before = self._climbs[place]
            reached = self._climbs[place] = self._leg(before)
            yield reached
            in_vain = 0 if reached.beats(before) else in_vain + 1
            if in_vain == heat.patience:
                return
