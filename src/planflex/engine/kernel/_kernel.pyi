"""The C++ kernel. Facts, operators and parts are numbers, and -1 means none."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

_Ids: TypeAlias = Sequence[int]

class Stop:
    """Ends the kernel's long calls: after `seconds`, or on request from any thread."""

    def __init__(self, seconds: float, /) -> None: ...
    def request(self) -> None: ...
    def due(self) -> bool: ...
    def seconds_left(self) -> float: ...

class Schema:
    """A STRIPS action. A pattern is a symbol and its terms, where ~n stands for parameter n."""

    def __init__(
        self,
        name: _Ids,
        domains: Sequence[_Ids],
        required: Sequence[_Ids],
        forbidden: Sequence[_Ids],
        adds: Sequence[_Ids],
        deletes: Sequence[_Ids],
        cost_terms: Sequence[_Ids],
        fixed_cost: float,
        /,
    ) -> None: ...

class Grounder:
    """Collects a problem. Here atom n has the facts 2n (true) and 2n + 1 (false)."""

    def __init__(
        self, atoms: Sequence[_Ids], initial: _Ids, goal: _Ids, with_footprints: bool, /
    ) -> None: ...
    def add_step(
        self, name: _Ids, needs: _Ids, makes: _Ids, breaks: _Ids, cost: float, /
    ) -> None: ...
    def add_footprint(self, atoms: Sequence[_Ids], /) -> None:
        """The atoms that the next step without a footprint reads, adds and deletes."""

    def set_judge(
        self, judge: Callable[[_Ids], tuple[float, Sequence[Sequence[_Ids]]] | None], /
    ) -> None:
        """Ask it of each new operator's name: for its cost and its footprint on the fluents.

        An operator that it has no answer for is left out.
        """

    def ground(
        self,
        schemas: Sequence[Schema],
        fluents: _Ids,
        numbers: Mapping[int, float],
        most_operators: int,
        most_work: int,
        stop: Stop,
        /,
    ) -> bool:
        """Add the reachable operators, and say whether all of them fitted the limits."""

    def finish(self) -> Problem: ...

class Draw:
    """What a part needs of a gauge, and does to it."""

    def __init__(self, gauge: int, least: int | None, change: int, sets: bool) -> None: ...
    @property
    def gauge(self) -> int: ...
    @property
    def needs(self) -> bool: ...
    @property
    def lowers(self) -> bool: ...
    @property
    def may_raise(self) -> bool: ...

_Stock: TypeAlias = tuple[_Ids, Sequence[tuple[int, int]]]

class Context:
    """What a sequence starts from and must reach."""

    def __init__(self, problem: Problem, entry: _Ids, goal: _Ids, stock: _Stock, /) -> None: ...
    @property
    def entry(self) -> list[int]: ...
    @property
    def packed_entry(self) -> bytes: ...
    @property
    def goal(self) -> list[int]: ...

class Problem:
    """Operators over the facts that are needed somewhere and can be false, numbered anew."""

    durations: Sequence[float]
    longest: float
    """The most time that a result may take."""

    @property
    def whole(self) -> Context: ...
    @property
    def facts(self) -> int: ...
    def __len__(self) -> int: ...
    def name(self, operator: int, /) -> list[int]: ...
    def set_durations(self, beginnings: Sequence[tuple[_Ids, float]], usual: float, /) -> None:
        """An operator takes the time of the longest beginning of its name, or `usual`."""

    @property
    def gauges(self) -> int: ...
    def set_gauges(
        self, amounts: _Ids, goal: Sequence[Draw], lists: Sequence[Sequence[Draw]], chosen: _Ids, /
    ) -> None:
        """Each operator draws as `lists` has it at the place that `chosen` names."""

    def find(self, name: _Ids, /) -> int: ...
    def operator(self, operator: int, /) -> tuple[list[int], list[int], list[int], float]:
        """What it needs, makes, breaks and costs."""

    def strike_idle(self, operators: _Ids, context: Context, /) -> list[int]:
        """A valid plan with -1 for each step that action elimination removes."""

class Excerpt:
    """What one independent piece of a plan can use of a problem, numbered anew."""

    def __init__(self, whole: Problem, own: _Ids, others: _Ids, most: int, /) -> None: ...
    @property
    def problem(self) -> Problem: ...
    @property
    def operators(self) -> list[int]:
        """The whole problem's number for each of ours."""

    @property
    def facts(self) -> list[int]: ...
    @property
    def fingerprint(self) -> int:
        """The same for excerpts that differ in names alone."""

def picks_of(ranks: _Ids, /) -> int:
    """Pack, for each need of a part in order, the rank of its producer among those it may have."""

class Mark:
    """How many parts a builder had at some moment."""

class Builder:
    """Makes parts, and derives the links and orders among siblings."""

    def __init__(self, problem: Problem, /) -> None: ...
    def step(self, operator: int, /) -> int: ...
    def block(self, children: _Ids, loose: _Ids, /) -> int: ...
    def with_picks(self, part: int, picks: int, /) -> int: ...
    def summary(self, part: int, /) -> tuple[list[int], list[int], list[int], int, float]:
        """What a part needs, makes and breaks, its number of steps and its cost."""

    @property
    def memory(self) -> int:
        """About how many bytes its parts take, the same on every platform."""

    def mark(self) -> Mark: ...
    def drop_since(self, mark: Mark, /) -> None: ...
    def draws(self, part: int, /) -> list[Draw]: ...
    def stock_between(self, context: Context, before: _Ids, after: _Ids, /) -> _Stock:
        """The amounts that the parts `before` leave, and the least that those `after` need."""

    def sealed(self, block: int, /) -> list[int]:
        """The facts that a block surely restores only by an ordering added for that."""

    def order(self, block: int, /) -> list[tuple[int, int]]: ...
    def order_of(self, siblings: _Ids, context: Context, /) -> list[tuple[int, int]]: ...
    def derive(self, siblings: _Ids, context: Context, /) -> tuple[int, bytes, bytes] | None:
        """Ordered pairs of steps, a bit row of each sibling and all before it, and the links."""

    def derive_in_strips(
        self, steps: _Ids, context: Context, /
    ) -> tuple[int, list[tuple[int, int]], bytes] | None:
        """As `derive`, with `order_of` in the place of the closure. For no blocks and no gauges."""

class SubplanSearch:
    def __init__(self, problem: Problem, /) -> None: ...
    @property
    def work(self) -> int: ...
    def find(
        self, subtask: Context, bound: float, plans: int, nodes: int, operators: int, stop: Stop, /
    ) -> list[list[int]]: ...

class Mender:
    """Looks for a plan from the problem's entry that stays close to the operators of `guide`.

    Each of the `goals` is an operator that does nothing, and needs one part of the goal.
    """

    def __init__(
        self, problem: Problem, guide: _Ids, goals: _Ids, banned: _Ids, stop: Stop, /
    ) -> None: ...
    def mend(self, work: int, /) -> list[int] | None: ...
    @property
    def cut_off(self) -> list[int]:
        """The goals that are out of reach even if nothing is deleted."""

    @property
    def exhausted(self) -> bool:
        """Whether `mend` saw every state that can be reached, and none was a goal."""

_Sketch: TypeAlias = Sequence[tuple[int, int, _Ids, int]]

_Rank: TypeAlias = tuple[float, float, float, int, int]

class Nester:
    """Brackets a plan from the top down, around the facts that it keeps returning to."""

    def __init__(self, problem: Problem, seed: int, /) -> None: ...
    def nested(self, context: Context, plan: _Sketch, work: int, stop: Stop, /) -> _Sketch:
        """A plan with the same steps as the valid `plan`, and no more ordered pairs."""

def moves() -> list[tuple[str, str, float, bool]]:
    """Each move's name, its group, its share of that group's work, and whether it changes steps."""

class Objective:
    @staticmethod
    def named(name: str, builder: Builder, /) -> Objective: ...
    def lead(self, builder: Builder, siblings: _Ids, context: Context, /) -> float: ...

class Round:
    """The settings of one round of annealing. `shares` go by the names of moves."""

    def __init__(
        self,
        work: int,
        hot: float,
        cold: float,
        thrift: float,
        fine: float,
        overdraft: float,
        loyalty: float,
        leash: float,
        opening: bool,
        shares: Mapping[str, float],
    ) -> None: ...

class MoveStatistics:
    tried: int
    accepted: int
    gains: int
    work: int

class Annealer:
    """Simulated annealing over bracketed sequences. Each is for one thread at a time."""

    def __init__(self, problem: Problem, objective: str, seed: int, /) -> None: ...
    def stay_close_to(self, operators: _Ids, /) -> None:
        """From now on, of two equally good plans the better one is closer to these operators."""

    def start(self, context: Context, plan: _Sketch, bound: float, given: _Ids, /) -> None: ...
    def anneal(self, settings: Round, stop: Stop, /) -> None: ...
    def best(self) -> tuple[_Rank, _Sketch]: ...
    def current(self) -> tuple[_Rank, _Sketch]:
        """The plan that the search is at, and its rank as worked out move by move."""

    def statistics(self) -> dict[str, MoveStatistics]: ...
