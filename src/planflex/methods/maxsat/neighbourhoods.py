"""Sets of steps worth freeing together, as bit masks."""

from __future__ import annotations

from random import Random

from planflex.methods.maxsat.encoding import arrange
from planflex.model.block import BlockPlan


def window(plan: BlockPlan, size: int, chance: Random) -> int:
    """Steps that are listed next to each other."""
    start = chance.randint(-size // 2, len(plan.steps) - size // 2)
    return (1 << size) - 1 << max(0, min(start, len(plan.steps) - size))


def sharing(plan: BlockPlan, size: int, chance: Random) -> int:
    """The steps that touch one atom or object after another, the nearest to some step first."""
    topics = [
        {*step.operator.args, *(str(fact.atom) for fact in step.needs | step.makes)}
        for step in plan.steps
    ]
    centre = chance.randrange(len(topics))
    nearest = sorted(range(len(topics)), key=lambda step: abs(step - centre))
    chosen = {centre: None}
    for _ in range(4 * size):
        if of_one := sorted(topics[chance.choice(list(chosen))]):
            topic = chance.choice(of_one)
            chosen |= dict.fromkeys(step for step in nearest if topic in topics[step])
        if len(chosen) >= size:
            break
    return sum(1 << step for step in list(dict.fromkeys([*chosen, *nearest]))[:size])


def scattered(plan: BlockPlan, size: int, chance: Random) -> int:
    return sum(1 << step for step in chance.sample(range(len(plan.steps)), size))


def relisted(plan: BlockPlan, chance: Random) -> BlockPlan:
    """The same plan, with its steps listed in a random one of its linearisations."""
    times = [chance.random() for _ in plan.steps]
    for first, second in sorted(plan.root.order):
        times[second] = max(times[second], times[first] + chance.random() ** 2 + 1e-6)
    listed = sorted(range(len(times)), key=times.__getitem__)
    return arrange(plan, {step: plan.steps[step] for step in listed}, plan.root.before)
