"""Temporal plans with their orders derived, and the best of them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.history import History
from planflex.analysis.record import Record
from planflex.analysis.time.conflicts import event_record
from planflex.analysis.time.network import Network
from planflex.engine.objective import Objective
from planflex.methods.metric import bounded
from planflex.methods.temporal.arrangement import Arrangement
from planflex.methods.temporal.deordering import Deordering
from planflex.model.block import Block, BlockPlan, reduced_order
from planflex.model.errors import InputError
from planflex.model.events import Event, EventPlan, TimedPlan
from planflex.model.logic import Fact
from planflex.model.numbers import NoValueError, Number, Values, replaced, value_of
from planflex.model.operator import Cost, Step
from planflex.model.task import TOTAL_TIME, Metric, Task
from planflex.support.spelling import option


class NoScheduleError(InputError):
    """The events of the given plan cannot keep their order with its durations."""


@dataclass(frozen=True)
class Candidate:
    """What an objective may ask of a temporal plan."""

    record: Record

    @property
    def flex(self) -> float:
        return self.record.plan.flex

    @property
    def exact_cost(self) -> Cost:
        return self.record.plan.cost

    @cached_property
    def network(self) -> Network:
        return Network(self.record)


class Candidates:
    """`task` has the input's metric as a goal, with `(total-time)` fixed at the input's."""

    def __init__(self, task: Task, given: TimedPlan, objective: Objective) -> None:
        self._user_task, self._given, self._objective = task, given, objective
        self.input_makespan = max(map(given.end_of, range(len(given.operators))), default=0)
        as_given = Arrangement(given.operators, list(given.events))
        self.task = _bounded_in_time(task, as_given, self.input_makespan)
        first = Deordering(self.task, as_given)
        assert first.root is not None, "it has no blocks"
        self.given_orders = [(first.events[a], first.events[b]) for a, b in first.root.order]
        self.best = self._candidate(as_given, first.events, first.root)
        if not self.best.network.is_feasible:
            raise NoScheduleError(
                "the plan is valid only within the tolerance: with these durations, no schedule "
                f"has its events in order. `check` with {option('tolerance', 0)} shows where"
            )

    def offer(self, arrangement: Arrangement) -> bool:
        """Keep it if it is the best so far. Returns whether it is valid, and in time."""
        if arrangement.last_state(self.task) is None:
            return False
        deordering = Deordering(self.task, arrangement)
        if deordering.root is None:
            return False
        found = self._candidate(arrangement, deordering.events, deordering.root)
        if not found.network.is_feasible or found.network.makespan > self.input_makespan:
            return False
        self.best = min(self.best, found, key=self._rank)
        return True

    def _rank(self, candidate: Candidate) -> tuple[Number | float, ...]:
        """A plan that is safe for any durations comes before all that are not."""
        lead = self._objective.timed_lead
        at_risk = bool(candidate.network.deadlines)
        return at_risk, lead(candidate.record) if lead else 0, -candidate.flex, candidate.exact_cost

    def _candidate(
        self, arrangement: Arrangement, events: tuple[Event, ...], root: Block
    ) -> Candidate:
        """Its steps and its literals are numbered anew, in their order."""
        starts = [event.number for event in events if event.kind == "start"]
        times = [event.number for event in events if event.kind == "literal"]
        step_numbers = {old: new for new, old in enumerate(starts)}
        literal_numbers = {old: new for new, old in enumerate(times)}
        renumbered = tuple(
            Event(kind, (literal_numbers if kind == "literal" else step_numbers)[number])
            for kind, number in events
        )
        plan = EventPlan(renumbered, root, tuple(self.task.literals[old] for old in times))
        nothing: frozenset[Fact] = frozenset()
        steps = tuple(Step(arrangement.steps[old], nothing, nothing, nothing) for old in starts)

        def record_of(plan: EventPlan) -> Record:
            of_steps = BlockPlan(steps, plan.of_steps(), nothing)
            given, times = self._given.operators, self._given.starts
            return Record.of(self._user_task, of_steps, given, History(), events=plan, starts=times)

        record = record_of(plan)
        if len(root.children) == len(events):
            return Candidate(record)
        settled = _settled(root, Conflicts(event_record(record)))
        return Candidate(record_of(replace(plan, root=settled)))


def _settled(block: Block, conflicts: Conflicts) -> Block:
    """An event cannot wait for its turn, so it is ordered with its rival blocks."""
    blocks = sum(1 << p for p, child in enumerate(block.children) if isinstance(child, Block))
    before = []
    for position, rivals in enumerate(conflicts.between(block)):
        other_kind = ~blocks if isinstance(block.children[position], Block) else blocks
        earlier = (1 << position) - 1
        before.append(block.before[position] | (rivals & other_kind & earlier))
    children = (_settled(c, conflicts) if isinstance(c, Block) else c for c in block.children)
    return Block(tuple(children), reduced_order(before))


def _bounded_in_time(task: Task, given: Arrangement, makespan: Number) -> Task:
    if task.metric is None:
        return task
    state = given.last_state(task)
    assert state is not None, "the input was checked"
    if _rewards_time(task.metric, state.values, makespan):
        raise InputError(
            "the metric rewards a longer run, and a result starts each step as early as it can: "
            "take (total-time) out of the metric"
        )
    timeless = replaced(task.metric.expression, lambda f: makespan if f == TOTAL_TIME else f)
    return bounded(replace(task, metric=task.metric._replace(expression=timeless)), state.values)


def _rewards_time(metric: Metric, values: Values, makespan: Number) -> bool:
    try:
        sooner, later = (
            value_of(metric.expression, {**values, TOTAL_TIME: time})
            for time in (Fraction(makespan, 2), makespan)
        )
    except NoValueError:
        return False
    return later > sooner if metric.maximise else later < sooner
