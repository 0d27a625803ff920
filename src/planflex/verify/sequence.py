"""Run one sequence, and say where and why it fails."""

from collections.abc import Iterable, Iterator, Sequence

from planflex.model.errors import InvalidPlanError, Place
from planflex.model.frozen import frozen
from planflex.model.logic import FALSE, And, Atom, Condition, Fact, comparisons_in, lisp
from planflex.model.numbers import Comparison, NoValueError, Values, value_of, written
from planflex.model.operator import Operator
from planflex.model.state import State, advance, initial_state
from planflex.model.task import Task
from planflex.verify.verdict import Verdict

MOST_SHOWN = 10
_DEEPEST_SHOWN, _PARTS_PER_DEPTH = 3, 2


@frozen()
class Failure:
    """In `state`, the step at `position` of `order` cannot run; past the last, the goal fails.

    `bad_effect` says why an effect has no value, if the precondition holds.
    """

    task: Task
    operators: Sequence[Operator]
    order: Sequence[int]
    position: int
    state: State
    bad_effect: str = ""

    def describe(self, numbered: bool = True) -> str:
        if self.position == len(self.order):
            return self._describe_goal()
        step = self.order[self.position]
        operator = self.operators[step]
        heading = self.heading(step, numbered)
        if self.bad_effect:
            return f"{heading}: {self.bad_effect}"
        first, *others = dict.fromkeys(unmet_parts(operator.precondition, self.state))
        lines = [f"{heading}: {self._complaint(first)}", *self._causes(first)]
        lines += [f"also, {self._complaint(other)}" for other in others[:MOST_SHOWN]]
        return "\n  ".join(lines + _rest(len(others)))

    def name(self, step: int) -> str:
        return name_step(self.operators, step)

    def heading(self, step: int, numbered: bool) -> str:
        return f"{self.name(step) if numbered else self.operators[step]} cannot run"

    def _describe_goal(self) -> str:
        unmet = list(dict.fromkeys(unmet_parts(self.task.goal, self.state)))
        count = "1 goal" if len(unmet) == 1 else f"{len(unmet)} goals"
        lines = [f"the plan ends with {count} unmet"]
        for goal in unmet[:MOST_SHOWN]:
            lines.append(": ".join([self._complaint(goal), *self._causes(goal)]))
        return "\n  ".join(lines + _rest(len(unmet)))

    def _complaint(self, unmet: Condition) -> str:
        return complaint(self.task, self.state, unmet)

    def _causes(self, unmet: Condition) -> list[str]:
        """How a fact came to be missing. A disjunction has no one cause."""
        if not isinstance(unmet, Fact):
            return []
        step = self._last_to_change(unmet.atom)
        if step is None:
            return [f"it is {_actual_value(unmet)} at first and no step changed that"]
        if unmet.atom[0] in self.task.derived:
            did = f"made this derived fact {_actual_value(unmet)}"
        else:
            did = "deleted it" if unmet.value else "added it"
        undid = "restored" if unmet.value else "removed"
        return [f"{self.name(step)} {did} and no later step {undid} it"]

    def _last_to_change(self, atom: Atom) -> int | None:
        state, last = initial_state(self.task), None
        for step in self.order[: self.position]:
            was_true = atom in state
            advance(self.task, state, self.operators[step])
            if was_true != (atom in state):
                last = step
        return last


def check_sequence(
    task: Task,
    operators: Sequence[Operator],
    places: Sequence[Place | None] = (),
    end: Place | None = None,
) -> None:
    """Raise InvalidPlanError, at the failing step's place or at `end`, unless the plan is valid."""
    failure = first_failure(task, operators, range(len(operators)))
    if failure is None:
        return
    if failure.position == len(operators):
        raise InvalidPlanError(failure.describe(), end)
    place = places[failure.position] if failure.position < len(places) else None
    raise InvalidPlanError(failure.describe(numbered=not (place and place.line)), place)


def first_failure(
    task: Task, operators: Sequence[Operator], order: Sequence[int]
) -> Failure | None:
    """Where the operators fail when they run in `order`, if they do."""
    state = initial_state(task)
    for position, step in enumerate(order):
        if not state.satisfies(operators[step].precondition):
            return Failure(task, operators, order, position, state)
        try:
            advance(task, state, operators[step])
        except NoValueError as error:
            return Failure(task, operators, order, position, state, str(error))
    if state.satisfies(task.goal):
        return None
    return Failure(task, operators, order, len(order), state)


def refute(
    task: Task, operators: Sequence[Operator], orders: Iterable[tuple[int, ...]]
) -> Verdict | None:
    """The only way to a counterexample: it is run, and seen to fail."""
    for order in orders:
        if failure := first_failure(task, operators, order):
            return Verdict("invalid", failure.describe(), order)
    return None


def undecided(operators: Sequence[Operator], step: int) -> Verdict:
    """`step` is the one in doubt; past the last, it is the goal."""
    if step == len(operators):
        doubt = "the goal is always reached"
    else:
        doubt = f"{name_step(operators, step)} can always run"
    message = f"found no proof that {doubt}, and no linearisation that fails"
    return Verdict("undecided", message, doubted=step)


def name_step(operators: Sequence[Operator], step: int) -> str:
    """A step as the subject of a sentence."""
    return f"step {step + 1}, {operators[step]},"


def complaint(task: Task, state: State, unmet: Condition) -> str:
    """What is wrong with a condition that is false in `state`."""
    if isinstance(unmet, Fact):
        return f"{lisp(unmet.atom)} is {_actual_value(unmet)}"
    if unmet == FALSE:
        return "a condition on facts that never change is false"
    constants = {f: v for f, v in task.numbers.items() if f[0] not in task.varying}
    if readings := _readings(comparisons_in(unmet), constants | state.values):
        return f"it needs {condition_text(unmet)}, and {', '.join(readings[:MOST_SHOWN])}"
    return f"{condition_text(unmet)} is false"


def unmet_parts(condition: Condition, state: State) -> Iterator[Condition]:
    if isinstance(condition, And):
        for part in condition.parts:
            yield from unmet_parts(part, state)
    elif not state.satisfies(condition):
        yield condition


def _actual_value(unmet: Fact) -> str:
    return "false" if unmet.value else "true"


def _readings(comparisons: Iterable[Comparison], values: Values) -> list[str]:
    """The value of each fluent that they read, or why they have none."""
    readings = []
    for comparison in comparisons:
        try:
            value_of(comparison.left, values)
            value_of(comparison.right, values)
        except NoValueError as error:
            readings.append(str(error))
        else:
            readings += [f"{written(f)} is {written(values[f])}" for f in comparison.fluents()]
    return list(dict.fromkeys(readings))


def condition_text(condition: Condition, depth: int = _DEEPEST_SHOWN) -> str:
    """A condition in PDDL, cut short where it is long or deep."""
    if isinstance(condition, Fact | Comparison):
        return str(condition)
    shown = [
        condition_text(part, depth - 1) for part in condition.parts[: _PARTS_PER_DEPTH * depth]
    ]
    cut = ["..."] if len(shown) < len(condition.parts) else []
    return lisp(("and" if isinstance(condition, And) else "or", *shown, *cut))


def _rest(count: int) -> list[str]:
    return [f"and {count - MOST_SHOWN} more"] if count > MOST_SHOWN else []
