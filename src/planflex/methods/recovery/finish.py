"""From a valid course to a flexible plan, with its proof."""

from collections.abc import Sequence
from dataclasses import replace

from planflex import verify
from planflex.analysis.history import History
from planflex.analysis.record import Record
from planflex.engine.objective import Recipe
from planflex.methods.anneal.recipes import LONGEST_WHOLE, SAME_STEPS
from planflex.methods.lean import lean
from planflex.methods.objectives.cost import COST
from planflex.methods.objectives.flex import FLEX
from planflex.methods.options import Options
from planflex.methods.pipeline import if_proved
from planflex.methods.recovery.moment import Course
from planflex.methods.recovery.old_blocks import in_old_blocks
from planflex.methods.recovery.situation import Situation
from planflex.methods.run import Run
from planflex.methods.table import METHODS
from planflex.model.task import Task

WORK_A_STEP = 10_000
MOST_WORK = 1_500_000
"""Of a round of the annealer. A second is about 150 million."""


def relaxed(task: Task, course: Course, situation: Situation) -> tuple[Record, Sequence[int]]:
    """The same steps, less idle ones, under the old plan's objective; and those under way."""
    before = situation.record
    asked = Options.of(before.history.options)
    # The same steps cost the same in any order, which leaves that objective only flex to seek.
    options = Options(
        objective=FLEX.name if asked.objective == COST.name else asked.objective,
        keep_actions=True,
        no_blocks=asked.no_blocks or METHODS[asked.method].makes_blocks == "never",
        seed=asked.seed,
        durations=before.durations,
    )
    run, history = Run(task, options), History(before.history.options)
    # So short a search would gain a long plan nothing.
    searches = len(asked.methods) > 1 and len(course.steps) <= LONGEST_WHOLE
    if task.is_temporal:
        from planflex.methods.recovery.timed import proved_in_time

        improve = _improve_whole_steps if searches else None
        record, carried = proved_in_time(run, course, len(situation.under_way), improve)
        return replace(record, history=history, durations=before.durations), carried
    flat = lean(run.enter(course.steps))
    run.given = tuple(flat.sequence())
    run.keep(flat)
    if in_blocks := in_old_blocks(flat, situation):
        run.offer(in_blocks)
    if searches:
        _anneal(run)
    record = replace(Record.of(task, run.plan, run.given, history), durations=before.durations)
    if run.objective.finish:
        record = run.objective.finish(record)
    return if_proved(record, verify.check_plan(task, record.plan)), ()


def _improve_whole_steps(run: Run) -> None:
    run.keep(run.enter(run.given))
    _anneal(run)


def _anneal(run: Run) -> None:
    """One short round for the objective's lead, if it has an opening, and one for flex."""
    from planflex.methods.anneal.search import Search

    if run.level.steps <= 1:
        return
    work = min(MOST_WORK, WORK_A_STEP * run.level.steps)
    search, opening = Search(run, run.level.workspace, None), run.objective.opening
    rounds: list[Sequence[Recipe]] = [opening.recipes, SAME_STEPS] if opening else [SAME_STEPS]
    for recipes in rounds:
        start = run.level
        run.offer(search.climb(start, recipes[:1], work, start.operators()))
