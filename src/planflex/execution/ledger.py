"""All that a run knows: its steps and their fates, the plan in force, and the world."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from planflex.analysis.record import Record
from planflex.execution.leg import Leg
from planflex.execution.refusals import NotReadyError, at_most_a_few
from planflex.execution.steps import NumberedStep, step_name
from planflex.execution.world import World
from planflex.model.errors import InputError
from planflex.model.numbers import Number
from planflex.model.operator import Operator
from planflex.model.task import Task

if TYPE_CHECKING:
    from planflex.analysis.time.deadlines import Deadline


class Bans(NamedTuple):
    """What no later step may use: objects, and steps as an action with its arguments."""

    objects: frozenset[str] = frozenset()
    steps: frozenset[tuple[str, ...]] = frozenset()

    def cover(self, step: Operator | NumberedStep) -> bool:
        return (step.action, *step.args) in self.steps or not self.objects.isdisjoint(step.args)

    def joined(self, other: Bans) -> Bans:
        return Bans(self.objects | other.objects, self.steps | other.steps)


class Ledger:
    """Steps go by index. The caller holds the run's lock, and checks each move first."""

    def __init__(self, record: Record, steps: tuple[NumberedStep, ...], task: Task | None) -> None:
        self.original = record
        self.steps = steps
        self.operators = {index: step.operator for index, step in enumerate(record.plan.steps)}
        """Those of the steps that are running or in the plan in force, at least."""
        self.leg = Leg(record, steps)
        self.world = World(record, task)
        self.running: dict[int, Number] = {}
        """When each started."""
        self.finished: dict[int, None] = {}
        self.undisturbed: set[int] = set()
        """The running steps that started after the last change, and so can simply be put back."""
        self.doubted: set[int] = set()
        """Steps that a missed deadline may have spoiled, until the caller says what they did."""
        self.bans = Bans()
        self.earlier_misses: list[Deadline] = []
        self.why_stuck: str | None = None
        self.abandoned: Leg | None = None
        """While the run is stuck, the last plan for the whole goal."""
        self.has_changed = False
        """Whether the starts and finishes no longer tell the whole run."""

    @property
    def now(self) -> Number:
        return self.leg.progress.now

    @property
    def in_doubt(self) -> list[int]:
        return sorted(index for index in self.doubted if index in self.finished)

    @property
    def stuck(self) -> bool:
        return self.why_stuck is not None or bool(self.in_doubt)

    @property
    def done(self) -> bool:
        return self.leg.is_over and not (self.running or self.stuck or self.leg.progress.missed)

    @property
    def awaits_in_time(self) -> bool:
        """An awaited step may then come after a literal or an end that was planned to follow it."""
        has_own_steps_only = len(self.running) == len(self.leg.progress.running)
        return self.original.events is not None and not has_own_steps_only

    def advance(self, clock: Callable[[], float]) -> None:
        self.leg.progress.advance(clock)
        if self.world.literals:
            self.world.pass_time(self.now)

    def start(self, index: int) -> None:
        self.leg.progress.start(self.leg.numbers[index])
        self.running[index] = self.now
        self.undisturbed.add(index)
        if (operator := self.operators[index]).span:
            self.world.note(operator, start_of=index)

    def note_end(self, index: int) -> None:
        """The world's side of `finish`."""
        operator = self.operators[index]
        self.world.note(operator.span.end if operator.span else operator)

    def note_failure(self, index: int) -> None:
        """The world's side of `put_back`."""
        if self.operators[index].span:
            self.world.take_back(index)

    def finish(self, index: int) -> None:
        if index in self.leg.numbers:
            self.leg.progress.finish(self.leg.numbers[index])
        else:
            self.leg.release(index)
        del self.running[index]
        self.finished[index] = None

    def put_back(self, index: int) -> None:
        try:
            self.leg.progress.put_back(self.leg.numbers[index])
        except InputError as error:
            raise InputError(self.leg.in_run_words(error.cause)) from None
        del self.running[index]

    def take_back(self, index: int) -> None:
        self.put_back(index)
        self.note_failure(index)

    def needs_thought_after(self, index: int) -> bool:
        """Whether the plan in force may not stand once a running step has finished."""
        if self.original.events is None:
            return False
        return index in self.doubted or self.awaits_in_time or bool(self.misses(index))

    def awaited(self) -> list[int]:
        """The plain steps under way since before the plan in force, which counts on them."""
        return [index for index in self.running if index not in self.leg.numbers]

    def hold_rivals(self) -> None:
        for index in (*self.awaited(), *self.in_doubt):
            self.leg.hold_rivals_of(index, self.world.footprint(self.operators[index]))

    def misses(self, finishing: int | None = None) -> list[Deadline]:
        """The deadlines of the plan in force that are missed, once a step has finished."""
        leg = self.leg
        missed: Sequence[Deadline] = leg.progress.missed
        if finishing in leg.numbers:
            missed = [*missed, *leg.progress.missed_by_finishing(leg.numbers[finishing])]
        return list(map(leg.in_run_terms, missed))

    def require_running(self, index: int, verb: str) -> None:
        if index not in self.running:
            status = "has finished" if index in self.finished else "has not started"
            raise InputError(f"{self.name(index)}, index {index}, cannot {verb}: it {status}")

    def not_ready(self, index: int) -> NotReadyError:
        if index in self.finished:
            status = "has finished"
        elif index in self.running:
            status = "is running"
        elif index not in self.leg.numbers:
            status = "was dropped from the plan"
        else:
            own = self.leg.progress.waits_for(self.leg.numbers[index])
            names = [*map(self.leg.in_run_words, own), *map(self.name, self.leg.holders_of(index))]
            status = f"waits for {' and for '.join(at_most_a_few(names))}"
        return NotReadyError(f"{self.name(index)}, index {index}, cannot start: it {status}")

    def name(self, index: int) -> str:
        return step_name(self.steps[index])
