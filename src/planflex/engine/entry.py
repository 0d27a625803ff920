"""The one way into the engine. `Level.plan` is the way out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from planflex.engine import kernel
from planflex.engine.level import Level
from planflex.engine.objective import Objective
from planflex.engine.part import ENTRY, Part
from planflex.engine.pinning import pin
from planflex.engine.workspace import Workspace
from planflex.model.block import Block, BlockPlan, has_bit, in_sequence
from planflex.model.frozen import replace
from planflex.model.logic import Atom
from planflex.model.numbers import Fluent
from planflex.model.operator import Operator
from planflex.model.task import Task


def enter(
    task: Task,
    state: frozenset[Atom],
    plan: BlockPlan | Sequence[Operator],
    objective: Objective,
    ground_until: kernel.Stop | None = None,
    brackets: Block | None = None,
    with_spares: bool = True,
) -> Level:
    """A plan that is valid from `state`, in its blocks and with the orders that EOG gives it.

    Only the plan's own steps can be used from here on, unless the task is ground as well.
    `brackets` gives blocks to a plan that is only a sequence. Grounding leaves out the actions
    beyond STRIPS unless it is `with_spares`.
    """
    if state != task.initial:
        task = replace(task, initial=state)
    if isinstance(plan, BlockPlan):
        operators, brackets = [step.operator for step in plan.steps], plan.root
    else:
        operators, brackets = list(plan), brackets or in_sequence(range(len(plan)))
    if task.is_numeric:
        return _enter_numeric(task, operators, brackets, objective, ground_until, with_spares)
    if not isinstance(plan, BlockPlan):
        plan = replace(pin(task, operators), root=brackets)
    space = Workspace(task, plan.steps, plan.goal, objective, ground_until, None, with_spares)
    level = Level.of(space, _parts(space, plan.root.children))
    assert level, "pinning keeps a valid sequence valid"
    has_blocks = len(plan.root.children) < len(plan.steps)
    if has_blocks or plan.root.is_sequence or level.ordered_pairs <= plan.root.ordered_pairs:
        return level
    # The plan relies on other producers than the earliest.
    picks = _picks(level, plan.root.before)
    picked = level.with_parts(map(space.with_picks, level.parts, picks))
    return picked if picked and objective.prefers(picked, level) else level


def _enter_numeric(
    task: Task,
    operators: Sequence[Operator],
    brackets: Block,
    objective: Objective,
    stop: kernel.Stop | None,
    with_spares: bool,
) -> Level:
    """A plan does not keep the pins of its numbers, so it is pinned anew."""
    from planflex.engine.numbers.pins import pin_numbers

    opaque: frozenset[Fluent] = frozenset()
    while True:
        pinned, numbers = pin_numbers(task, operators, opaque)
        space = Workspace(task, pinned.steps, pinned.goal, objective, stop, numbers, with_spares)
        if level := Level.of(space, _parts(space, brackets.children)):
            return level
        assert space.encoding.rounded - opaque, "only rounding can make a pinned sequence fail"
        opaque |= space.encoding.rounded


def _parts(space: Workspace, children: Iterable[int | Block]) -> Iterator[Part]:
    for child in children:
        if isinstance(child, Block):
            yield from space.block_or_children(list(_parts(space, child.children)))
        else:
            yield space.step(space.given[child])


def _picks(level: Level, before: Sequence[int]) -> Iterator[int]:
    """For each need of each position, the first producer that `before` keeps safe."""
    producers = defaultdict(list, {fact: [ENTRY] for fact in level.entry})
    breakers: dict[int, int] = defaultdict(int)

    def first_safe(fact: int, consumer: int) -> int:
        for rank, maker in enumerate(producers[fact]):
            if maker == ENTRY:
                return rank
            if has_bit(before[consumer], maker) and not breakers[fact] & ~before[maker]:
                return rank
        return 0

    for position, part in enumerate(level.parts):
        yield kernel.picks_of([first_safe(fact, position) for fact in sorted(part.needs)])
        for fact in part.breaks:
            producers[fact] = []
            breakers[fact] |= 1 << position
        for fact in part.makes:
            producers[fact].append(position)
