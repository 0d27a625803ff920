"""The shortest run, and then the most flex."""

from fractions import Fraction

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.durations import is_longer, step_times
from planflex.analysis.measures import input_makespan, makespan
from planflex.analysis.record import Record
from planflex.analysis.timing import in_schedule
from planflex.engine.objective import Objective, Opening, Recipe
from planflex.model.numbers import Number

_WEIGHTS = {"orders": 1, "steps": 5, "schedule": 3}
_RECIPES = (
    Recipe(
        _WEIGHTS, hot=1.5, cold=0.15, thrift=0.6, fine=0.8, overdraft=6, leash=4.5, opening=True
    ),
    Recipe(_WEIGHTS, hot=0.6, cold=0.1, thrift=0.3, fine=0.4, overdraft=6, leash=2, opening=True),
    Recipe(_WEIGHTS, hot=4, cold=0.3, thrift=2, fine=2, overdraft=6, leash=12, opening=True),
)


def _scheduled(record: Record) -> Record:
    """The search's word is not taken for the makespan: it is worked out again."""
    record = in_schedule(record)
    conflicts = Conflicts(record)
    ours = makespan(record.plan.root, conflicts, step_times(record))
    if is_longer(ours, input_makespan(record, conflicts=conflicts)):
        raise AssertionError("planflex made a plan that runs longer than its input")
    return record


def _earliest_end(record: Record) -> Number:
    from planflex.analysis.time.network import Network

    return Network(record).makespan


MAKESPAN = Objective(
    "makespan",
    lambda plan: plan.kernel_lead,
    Opening(_RECIPES, share=Fraction(7, 8)),
    effort=Fraction(2),
    needs_footprints=True,
    needs_durations=True,
    never_above_input=True,
    finish=_scheduled,
    timed_lead=_earliest_end,
)
