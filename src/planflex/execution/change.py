"""What a run did about a change in the world."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from planflex.execution.steps import NumberedStep

Kind: TypeAlias = Literal["none", "rearranged", "repaired", "stuck"]


@dataclass(frozen=True)
class Change:
    """What a run did about a change in the world.

    Attributes:
        kind: `"none"` if the rest of the plan stands, `"rearranged"` if its own operators are
            enough, `"repaired"` if new steps were needed, or `"stuck"` if nothing was found.
        added: The steps that are new to the run.
        dropped: The steps that were still to do, and no longer are.
        why: The reason, in words, which number the steps from 1.
    """

    kind: Kind
    added: tuple[NumberedStep, ...] = ()
    dropped: tuple[NumberedStep, ...] = ()
    why: str = ""

    def __str__(self) -> str:
        return f"{self.kind}: {self.why}"
