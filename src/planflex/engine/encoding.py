"""Turns a task into the kernel's numbers, and the kernel's operators back into calls."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product, zip_longest
from math import lcm
from typing import TYPE_CHECKING

from planflex.analysis.conflicts import Footprint
from planflex.analysis.durations import DEFAULT_DURATION
from planflex.analysis.record import bodies_of, reads_of
from planflex.engine import kernel
from planflex.engine.part import NONE
from planflex.engine.schemas import kernel_schema, other_schemas, plain_schemas
from planflex.engine.vocabulary import Numbering, Vocabulary
from planflex.model.logic import Fact
from planflex.model.names import shown
from planflex.model.numbers import Fluent
from planflex.model.operator import Operator, Step
from planflex.model.schema import Schema
from planflex.model.sequence import Call
from planflex.model.task import Task

if TYPE_CHECKING:
    from planflex.engine.numbers.judge import Judge
    from planflex.engine.numbers.pins import NumericPins
    from planflex.engine.numbers.quantities import Quantities

MOST_OPERATORS = 400_000
MOST_GROUNDING_WORK = 60_000_000
_LARGEST_COST_SCALE = 10**100
"""An observed value can be so small that the exact scale would overflow a float."""
FINEST_TIME = 10**9
"""Parts of a unit of time."""
TICKS = 10**4
"""Parts of a unit of time, for the durations of a temporal task."""


class Encoding:
    """The kernel's problem. Its first operators are the distinct `steps`, in their order.

    Given a `stop`, the rest of the task is ground as well, and `limit` says what was left out.
    The kernel grounds the STRIPS actions. The others come as spare steps, at the end of `steps`.
    Costs are multiplied by `scale`, which makes them whole. `given` has each step's operator.
    """

    def __init__(
        self,
        task: Task,
        steps: Sequence[Step],
        goal: frozenset[Fact],
        stop: kernel.Stop | None = None,
        with_footprints: bool = False,
        pins: NumericPins | None = None,
        with_spares: bool = True,
    ) -> None:
        self.time_scale = 1
        distinct: Numbering[tuple[Step, Quantities | None]] = Numbering()
        self.given = [distinct[key] for key in zip_longest(steps, pins.steps if pins else ())]
        self.rounded: set[Fluent] = set()
        self.limit: str | None = None
        self._vocabulary = vocabulary = Vocabulary()
        schemas = list(plain_schemas(task, with_numbers=pins is not None)) if stop else []
        judge = _judge(task, schemas, pins) if stop and pins else None
        pinned = list(distinct)
        self.lacks_spares = bool(stop) and len(schemas) < len(task.schemas) and not with_spares
        if stop and len(schemas) < len(task.schemas) and with_spares:
            from planflex.engine.spares import spare_steps

            spares = spare_steps(task, other_schemas(task, schemas), steps, goal, stop, judge)
            pinned += spares.steps
            self.limit = spares.limit
        self.has_spares = len(pinned) > len(distinct)
        self.steps = [step for step, _ in pinned]
        self._quantities = [own for _, own in pinned if own is not None]
        costs = [step.operator.cost for step in self.steps] + [s.fixed_cost for s in schemas]
        denominators = {cost.denominator for cost in (*costs, *task.numbers.values())}
        self.scale = min(_LARGEST_COST_SCALE, lcm(*denominators))

        grounder = self._grounder(task, goal, stop is not None, with_footprints)
        if stop:
            numbers = {vocabulary.atoms[t]: float(n * self.scale) for t, n in task.numbers.items()}
            fluents = [vocabulary.symbols[name] for name in sorted(task.fluents)]
            lifted = [kernel_schema(schema, vocabulary, self.scale) for schema in schemas]
            self._words = list(vocabulary.symbols)
            if judge:
                self._hand_over(judge, grounder)
            if not grounder.ground(
                lifted, fluents, numbers, MOST_OPERATORS, MOST_GROUNDING_WORK, stop
            ):
                self.limit = "only the operators nearest to the plan were ground"
            elif judge and judge.refused and not self.limit:
                names = ", ".join(map(shown, sorted(judge.refused)))
                self.limit = f"only the plan's own steps were used where amounts vary: {names}"
        self.problem = grounder.finish()
        self._words = list(vocabulary.symbols)
        if pins:
            self._install_numbers(task, pins)

    def call(self, operator: int) -> Call:
        action, *args = (self._words[symbol] for symbol in self.problem.name(operator))
        return Call(action, tuple(args))

    def set_durations(self, durations: Sequence[tuple[str, float]]) -> None:
        """They are multiplied by `time_scale`, so that equal sums are equal in the kernel too."""
        if not durations:
            return
        from fractions import Fraction

        exact = {key: Fraction(time).limit_denominator(FINEST_TIME) for key, time in durations}
        self.time_scale = min(FINEST_TIME, lcm(*(time.denominator for time in exact.values())))
        spellings = defaultdict(list)
        for word, symbol in self._vocabulary.symbols.items():
            spellings[word.lower()].append(symbol)
        beginnings = [
            (symbols, float(time * self.time_scale))
            for key, time in exact.items()
            for symbols in product(*(spellings[word] for word in key.split()))
        ]
        self.problem.set_durations(beginnings, DEFAULT_DURATION * self.time_scale)

    def numbers(self, operators: Iterable[Operator]) -> list[int]:
        """For each operator the first of its name, if the problem has one."""
        names = (
            self._vocabulary.terms((operator.action, *operator.args)) for operator in operators
        )
        return [number for number in map(self.problem.find, names) if number != NONE]

    def _install_numbers(self, task: Task, pins: NumericPins) -> None:
        from planflex.engine.numbers.gauges import Gauges
        from planflex.engine.numbers.quantities import ELAPSED

        gauges = Gauges(self._quantities, pins.goal, task.numbers)
        gauges.install(self.problem)
        self.rounded = gauges.rounded
        if ELAPSED in task.numbers:
            self.time_scale = TICKS
            distinct = {id(own): own for own in self._quantities}
            ticks = {key: round(own.duration * TICKS) for key, own in distinct.items()}
            self.problem.durations = [ticks[id(own)] for own in self._quantities]

    def _hand_over(self, judge: Judge, grounder: kernel.Grounder) -> None:
        answers: dict[int, tuple[float, list[list[list[int]]]]] = {}

        def answer(name: Sequence[int]) -> tuple[float, list[list[list[int]]]] | None:
            judged = judge(*(self._words[symbol] for symbol in name))
            if judged is None:
                return None
            self._quantities.append(judged.quantities)
            if id(judged) not in answers:
                touched = [
                    list(map(self._vocabulary.terms, sorted(way))) for way in judged.footprint
                ]
                answers[id(judged)] = float(judged.operator.cost * self.scale), touched
            return answers[id(judged)]

        grounder.set_judge(answer)

    def _grounder(
        self, task: Task, goal: frozenset[Fact], whole_task: bool, with_footprints: bool
    ) -> kernel.Grounder:
        vocabulary = self._vocabulary
        steps = [
            (
                vocabulary.facts(step.needs),
                vocabulary.facts(step.makes),
                vocabulary.facts(step.breaks),
            )
            for step in self.steps
        ]
        wanted = vocabulary.facts(goal)
        footprints = list(self._footprints(task)) if with_footprints else []
        if whole_task:
            for atom in (*sorted(task.initial), *task.numbers):
                vocabulary.atoms.setdefault(atom, len(vocabulary.atoms))
        initial = [number for atom, number in vocabulary.atoms.items() if atom in task.initial]
        atoms = [vocabulary.terms(atom) for atom in vocabulary.atoms]
        grounder = kernel.Grounder(atoms, initial, wanted, with_footprints)
        for step, facts in zip(self.steps, steps, strict=True):
            operator = step.operator
            name = vocabulary.terms((operator.action, *operator.args))
            grounder.add_step(name, *facts, float(operator.cost * self.scale))
        for footprint in footprints:
            grounder.add_footprint(footprint)
        return grounder

    def _footprints(self, task: Task) -> Iterator[list[list[int]]]:
        bodies = bodies_of(task.rules)
        for step in self.steps:
            footprint = Footprint.of(step.operator, reads_of(step.operator, bodies))
            yield [[self._vocabulary.atoms[atom] for atom in sorted(atoms)] for atoms in footprint]


def _judge(task: Task, schemas: Sequence[Schema], pins: NumericPins) -> Judge:
    from planflex.engine.numbers.judge import Judge

    return Judge(task, schemas, pins)
