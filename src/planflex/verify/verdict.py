"""What the verifier is told, and what it answers."""

from collections.abc import Collection, Sequence
from typing import Literal

from planflex.model.frozen import frozen
from planflex.model.logic import Fact


@frozen()
class Hints:
    """Facts said to hold before each step, and at the end. None is used before it is proved."""

    needs: Sequence[Collection[Fact]]
    goal: Collection[Fact]


@frozen()
class Verdict:
    """The answer for all linearisations of a block plan.

    `counterexample` is a linearisation that fails, as indices into the operators. An invalid
    plan has none only if its blocks are malformed. `message` counts steps from 1. `doubted` is
    the step that left the plan undecided.
    """

    status: Literal["valid", "invalid", "undecided"]
    message: str
    counterexample: tuple[int, ...] | None = None
    doubted: int | None = None


VALID = Verdict("valid", "every linearisation is a valid plan")
