"""A relaxed plan, as users of the library see it."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from planflex.analysis.history import Phase
from planflex.analysis.metric import input_metric, plan_metric
from planflex.analysis.record import Record
from planflex.api.blocks import NumberedBlock, numbered_blocks
from planflex.api.export import export
from planflex.execution.steps import NumberedStep, index_in, numbered
from planflex.formats.output import names_a_drawing, write_output
from planflex.formats.result.proof import fault_in
from planflex.formats.result.read import read_record
from planflex.formats.result.write import write_record
from planflex.formats.text import Source, read_source, refuse_text
from planflex.methods.options import Options
from planflex.model.errors import InputError, Place
from planflex.model.numbers import Number
from planflex.model.operator import Cost
from planflex.support.arguments import require

if TYPE_CHECKING:
    from networkx import DiGraph
    from py_trees.behaviour import Behaviour

    from planflex.analysis.conflicts import Conflicts
    from planflex.analysis.counting import Linearisations
    from planflex.analysis.durations import Durations
    from planflex.analysis.time.deadlines import Deadline
    from planflex.formats.export.text import ExportedText

_OF_THE_METHODS_CALLER = 3


@dataclass(frozen=True, repr=False)
class Result:
    """A flexible plan: steps and blocks under a partial order, valid in every linearisation.

    It comes from `relax` or `load`, and never changes. Where a method takes a step, an int is an
    *index* into `steps`, from 0. Messages, pictures and commands *number* the steps from 1, so
    "step 3" is `steps[2]`.
    """

    _record: Record

    @property
    def flex(self) -> float:
        """The share of pairs of steps that may run in either order."""
        return self._record.plan.flex

    @cached_property
    def cflex(self) -> float:
        """The share of pairs of steps that may also overlap in time."""
        from planflex.analysis.measures import cflex

        return cflex(self._record.plan.root, self._conflicts)

    @cached_property
    def linearisations(self) -> Linearisations:
        """How many sequences the plan allows: `count`, which is an estimate unless `exact`.

        Those of a temporal plan are of its events, whatever their durations.
        """
        from planflex.analysis.counting import count_linearisations

        return count_linearisations((self._record.events or self._record.plan).root)

    @property
    def cost(self) -> Cost:
        """The sum of the steps' costs, exactly: an int or a Fraction."""
        return self._record.plan.cost

    @cached_property
    def metric(self) -> Number | None:
        """A numeric task's metric after `steps`, exactly; None if it has none."""
        return plan_metric(self._record)

    @cached_property
    def input_metric(self) -> Number | None:
        """A numeric task's metric after the input plan, exactly; None if it has none."""
        return input_metric(self._record)

    @cached_property
    def deadlines(self) -> tuple[Deadline, ...]:
        """The orderings that no waiting can ensure. Only a temporal plan can have any."""
        if self._record.events is None:
            return ()
        from planflex.analysis.time.network import Network

        return Network(self._record).deadlines

    @cached_property
    def steps(self) -> tuple[NumberedStep, ...]:
        """The steps, in a valid order. Each `index` is the step's place here, from 0."""
        steps = self._record.plan.steps
        return tuple(numbered(index, step.operator) for index, step in enumerate(steps))

    @cached_property
    def blocks(self) -> tuple[NumberedBlock, ...]:
        """The blocks, each before those that it holds. A plain partial order has none."""
        return numbered_blocks(self._record.plan.root, self.steps)

    @property
    def added(self) -> tuple[NumberedStep, ...]:
        """Those of `steps` that the input lacks."""
        return tuple(self.steps[index] for index in self._record.added)

    @property
    def removed(self) -> tuple[NumberedStep, ...]:
        """The input's steps that this plan lacks. Each `index` is a place in the input, from 0."""
        given = self._record.given
        return tuple(numbered(index, given[index]) for index in self._record.removed)

    @property
    def durations(self) -> dict[str, float]:
        """Those that `relax` was given, by an action or a step's first words, in lower case."""
        return dict(self._record.durations)

    @property
    def phases(self) -> tuple[Phase, ...]:
        """Each phase's name, the flex and cost that it ended with, and the seconds it took."""
        return self._record.history.phases

    @property
    def optimal(self) -> bool | None:
        """Whether an exact method proved its optimum; None if no exact method ran."""
        return self._record.history.optimal

    @property
    def notes(self) -> tuple[str, ...]:
        """What limited the run, in words."""
        return self._record.history.notes

    def precedes(self, first: NumberedStep | int, second: NumberedStep | int) -> bool:
        """Whether `first` runs before `second` in every linearisation.

        Each is one of `steps`, or its index there, from 0.
        """
        return self._record.precedes(index_in(self.steps, first), index_in(self.steps, second))

    def why(self, first: NumberedStep | int | str, second: NumberedStep | int | str) -> str:
        """Why two steps are ordered, or else whether they may overlap.

        Each is one of `steps`; or an int, which is its index there, from 0; or a string, as
        `planflex why` takes it: a name, its first words, or a number from 1. The answer numbers the
        steps from 1, so `why(2, 8)` and `why("3", "9")` both speak of step 3 and step 9.
        """
        from planflex.analysis.explain import explain
        from planflex.analysis.naming import find_step

        def index(step: NumberedStep | int | str) -> int:
            if isinstance(step, str):
                return find_step(self._record.plan, step)
            return index_in(self.steps, step)

        if self._record.events is None:
            return explain(self._record, index(first), index(second))
        from planflex.analysis.explain_events import explain_events

        return explain_events(self._record, index(first), index(second))

    def makespan(self, durations: Durations | None = None) -> float:
        """How long a run takes if no step waits needlessly.

        Args:
            durations: How long plain steps take, by an action or a step's first words, such as
                `{"move": 2.5, "pick red": 3}`. They override those that `relax` was given, and
                other steps take 1. A name that fits no step gets a `UserWarning`.
        """
        from planflex.analysis.durations import step_times
        from planflex.analysis.measures import makespan

        times = step_times(self._record, durations)
        _warn(self._misfits(durations))
        return makespan(self._record.plan.root, self._conflicts, times)

    def critical_path(self, durations: Durations | None = None) -> tuple[NumberedStep, ...]:
        """The chain of ordered steps that takes longest. No run is shorter.

        Args:
            durations: How long plain steps take, as for `makespan`.
        """
        from planflex.analysis.measures import critical_steps

        path = critical_steps(self._record, durations)
        _warn(self._misfits(durations))
        return tuple(self.steps[index] for index in path)

    def export(
        self,
        to: str,
        *,
        seed: int | None = None,
        durations: Durations | None = None,
        separation: float | Number | None = None,
    ) -> ExportedText:
        """The plan as text for another tool, as `planflex export` writes it.

        Args:
            to: `"plan"` for a linearisation, `"timed"` for a schedule, `"bt"` or `"bt-locks"` for a
                behaviour tree, or `"dot"`, `"mermaid"` or `"graphml"` for a graph.
            seed: With `"plan"`, pick a random linearisation.
            durations: With `"timed"`, how long plain steps take, as for `makespan`.
            separation: With `"timed"` and a temporal plan, the gap between events that depend on
                each other. It is 0.001 by default.

        Returns:
            A string that also has `flex`, `flex_lost` and `warnings`. An export never allows more
            than the plan, and `flex_lost` says how much less it allows.
        """
        text = export(self._record, to, seed, durations, separation)
        _warn(self._misfits(durations))
        return text

    def to_networkx(self) -> DiGraph[int]:
        """A graph of step indices, from 0. Steps with no path between them may overlap."""
        from planflex.formats.export.graphs import to_networkx

        return to_networkx(self._record)

    def to_py_trees(
        self, behaviour: Callable[[NumberedStep], Behaviour], *, locks: bool = False
    ) -> Behaviour:
        """The root of a behaviour tree, whose leaves `behaviour` makes from the steps.

        With `locks`, it allows all that the dispatcher does.
        """
        from planflex.formats.export.trees import to_py_trees

        return to_py_trees(self._record, lambda index: behaviour(self.steps[index]), locks)

    def draw(
        self,
        path: str | os.PathLike[str],
        *,
        durations: Durations | None = None,
        lanes: bool = False,
        lanes_by: str | Sequence[str] = (),
    ) -> None:
        """Write a picture or the page, as `planflex show -o` does.

        Args:
            path: Its ending names the kind: `.svg` or `.png` for a picture, `.html` for a page
                that works offline, or `.dot` for Graphviz.
            durations: How long steps take in the lanes, as for `makespan`.
            lanes: Draw the schedule instead of the graph, with a lane for each robot, truck or
                other resource. The page always has both.
            lanes_by: Draw a lane for each object of this type, or of these types. An object's
                name stands for all that are like it. By default they are found from the plan.
        """
        from planflex.view.draw import draw

        require(path, str | os.PathLike, "draw takes the path of the file to write")
        if isinstance(lanes, Sequence):
            raise InputError("lanes is True or False: lanes_by takes the name of a type")
        names = [lanes_by] if isinstance(lanes_by, str) else lanes_by
        wanted = "lanes_by is the name of a type, or a list of such names"
        require(names, Sequence, wanted)
        for name in names:
            require(name, str, wanted)
        remarks = draw(
            self._record, os.fspath(path), durations=durations, lanes=lanes, lanes_by=names
        )
        _warn([*self._misfits(durations), *remarks])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result file, which is JSON and which `load` reads. For a picture, see `draw`.

        An older file at `path` stays whole if writing fails.
        """
        name = os.fspath(path)
        if names_a_drawing(name):
            _warn([f"{name} will hold JSON: result.draw({name!r}) draws a result"])
        write_output(name, write_record(self._record))

    def __repr__(self) -> str:
        return f"<Result: {len(self.steps)} steps, flex {self.flex:.3f}, cost {self.cost}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """How a notebook draws the result."""
        from planflex.view import notebook

        return notebook(self._record)

    @cached_property
    def _conflicts(self) -> Conflicts:
        from planflex.analysis.conflicts import Conflicts

        return Conflicts(self._record)

    def _misfits(self, durations: Durations | None) -> list[str]:
        from planflex.analysis.durations import listed, misfits

        return [f"durations: {cause}" for _, cause in misfits(self._record, listed(durations))]


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, UserWarning, stacklevel=_OF_THE_METHODS_CALLER)


def record_of(result: Result) -> Record:
    """For planflex's own front ends. A member would be public, and the record's form is not."""
    return result._record


def load(path: str | os.PathLike[str]) -> Result:
    """Read a result file that `Result.save` or `planflex relax -o` wrote, and prove it again.

    Raises:
        InputError: The file cannot be read, is no result, or is damaged.
    """
    refuse_text(path, "load reads what Result.save wrote")
    return result_of(read_source(path))


def result_of(source: Source) -> Result:
    """The plan is proved against what the file says of its task, since it may be executed next."""
    record = read_record(source.text, source.name)
    try:
        known = asdict(Options.of(record.history.options))
    except InputError as error:
        raise InputError(
            f"damaged result: its options are wrong: {error}", Place(source.name)
        ) from None
    if fault := fault_in(record):
        raise InputError(f"damaged result: {fault}", Place(source.name))
    options = {name: value for name, value in record.history.options.items() if name in known}
    return Result(replace(record, history=replace(record.history, options=options)))
