"""No result may be worse than its input by the task's own metric."""

from collections.abc import Sequence

from planflex.model.frozen import replace
from planflex.model.logic import combine
from planflex.model.numbers import Comparison, NoValueError, Values, value_of
from planflex.model.operator import Operator
from planflex.model.state import advance, initial_state
from planflex.model.task import Task


def bounded_by(given: Sequence[Operator], task: Task) -> Task:
    if task.metric is None:
        return task
    state = initial_state(task)
    for operator in given:
        advance(task, state, operator)
    return bounded(task, state.values)


def bounded(task: Task, reached: Values) -> Task:
    """The task with one more goal, to do no worse than this, unless the costs stand for that."""
    metric = task.metric
    if metric is None or metric.is_total_cost:
        return task
    try:
        value = value_of(metric.expression, reached)
    except NoValueError:
        return task
    bound = Comparison(">=" if metric.maximise else "<=", metric.expression, value)
    return replace(task, goal=combine(True, [task.goal, bound]))
