"""Keeps flex honest: steps that serve nothing would raise it, and help nobody."""

from collections.abc import Iterator
from contextlib import contextmanager

from planflex.engine.level import Level
from planflex.engine.pinning import is_plain
from planflex.methods.run import Run
from planflex.model.names import counted
from planflex.support.spelling import option


def lean(level: Level) -> Level:
    """The level without its idle steps."""
    while idle := idle_steps(level):
        from planflex.methods.reduce.rebuild import without

        level = without(level, idle)
    return level


def idle_steps(level: Level) -> set[int]:
    """The positions that action elimination removes, under PDDL's rules."""
    space = level.workspace
    pinned = space.encoding.steps  # the kernel's other operators are STRIPS
    operators = [pinned[n].operator for n in set(level.operators()) if n < len(pinned)]
    if space.task.is_numeric or is_plain(space.task, operators):
        return level.idle_steps()
    # Pinned steps can hide that another way of running would do without a step.
    from planflex.methods import reduce

    return reduce.idle_steps(space.task, level.sequence())


@contextmanager
def without_numeric_padding(run: Run) -> Iterator[None]:
    """After a search, drop the steps that only its pins needed. This is too slow for each offer."""
    with_given_steps: Level | None = None

    def remember(level: Level) -> None:
        nonlocal with_given_steps
        if run.has_given_steps(level):
            with_given_steps = level

    run.on_keep = remember
    yield
    best = leaner = run.level
    if with_given_steps is None or run.has_given_steps(best):
        return
    from planflex.methods.reduce import numeric
    from planflex.methods.reduce.rebuild import without

    while idle := numeric.idle_steps(run.task, leaner.sequence(), run.overdue):
        leaner = without(leaner, idle)
    if leaner is not best:
        run.keep(with_given_steps)
        run.offer(leaner)


def own_up_to_idle_steps(given: Level, run: Run) -> None:
    """The paper's methods may leave a step without a purpose, which inflates flex."""
    best = run.level
    if run.overdue() or run.has_given_steps(best):
        return
    idle = len(idle_steps(best))
    if idle <= len(idle_steps(given)):
        return
    if best.steps > given.steps and run.variant.refuses_padding:
        with run.phase("reduce"):
            run.keep(lean(best))
            run.note(
                f"removed {counted(best.steps - run.level.steps, 'idle step')} that substitution "
                "left behind: the plan had grown longer than the input, and idle steps inflate "
                "its flex"
            )
    else:
        remedy = option("reduce", "greedy")
        run.note(f"idle steps raise this flex ({idle} of them): {remedy} removes them")
