"""The kernel's annealers, side by side on threads."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from planflex.engine import kernel
from planflex.engine.excerpt import Excerpt
from planflex.engine.level import Level
from planflex.engine.objective import Recipe
from planflex.engine.sketch import Sketch, in_place_of, sketch_of
from planflex.engine.workspace import Workspace

SLICE = 40_000_000
"""The work between two looks at Ctrl-C and the progress line."""


class Move(NamedTuple):
    name: str
    group: str
    share: float
    """Of its group's work."""
    changes_steps: bool


MOVES = [Move(*row) for row in kernel.moves()]


class Found(NamedTuple):
    """A plan that an annealer can start from. The smaller is the better."""

    rank: tuple[float, float, float, int, int]
    """The objective's lead, the ordered share, the cost, the changed steps and the clutter."""
    sketch: Sketch

    def beats(self, other: "Found") -> bool:
        """Whether the objective prefers it, and not just a tie-break."""
        return self.rank[:2] < other.rank[:2]

    def is_within(self, flex: float, other: "Found") -> bool:
        """Whether it has the lead of `other`, and differs from it by no more than `flex`."""
        return self.rank[0] == other.rank[0] and abs(self.rank[1] - other.rank[1]) <= flex


class Annealers:
    """One annealer for each seed. They search the workspace's problem, or an `excerpt` of it."""

    def __init__(
        self,
        space: Workspace,
        seeds: Sequence[int],
        threads: Executor | None = None,
        excerpt: Excerpt | None = None,
    ) -> None:
        self._excerpt = excerpt
        self._threads = threads
        problem = excerpt.problem if excerpt else space.problem
        self._annealers = [kernel.Annealer(problem, space.objective.name, seed) for seed in seeds]

    def set_out(self, origin: Level, given: Sequence[int], original: Sequence[int] = ()) -> None:
        """From now on, look for plans that can take the place of `origin` and cost no more.

        Only the operators `given` may include idle ones. Ties go to the plan nearer to `original`.
        """
        self._origin, self._context, self._given = origin, origin.context, given
        if self._excerpt:
            self._context = self._excerpt.problem.whole
            self._given = [self._excerpt.inward.operators[operator] for operator in given]
        for annealer in self._annealers:
            annealer.stay_close_to(original)

    def found(self, level: Level) -> Found:
        assert level.workspace is self._origin.workspace, "its numbers mean other operators"
        sketch: Sketch = list(sketch_of(level.parts))
        self._start(self._annealers[0], self._excerpt.inward(sketch) if self._excerpt else sketch)
        return Found(*self._annealers[0].best())

    def level(self, found: Found) -> Level:
        sketch = self._excerpt.outward(found.sketch) if self._excerpt else found.sketch
        return in_place_of(self._origin, sketch)

    def anneal(
        self,
        start: Found,
        recipe: Recipe,
        shares: Mapping[str, float],
        work: int,
        stop: kernel.Stop,
        on_slice: Callable[[], None],
    ) -> Found:
        """The best plan of one round. All follow one recipe, so that they take equally long."""
        for annealer in self._annealers:
            self._start(annealer, start.sketch)
        slices = work // SLICE + 1
        cooling = (recipe.cold / recipe.hot) ** (1 / slices)
        prices = recipe.thrift, recipe.fine, recipe.overdraft, recipe.loyalty, recipe.leash
        for done in range(slices):
            hot = recipe.hot * cooling**done
            settings = hot, hot * cooling, *prices, recipe.opening
            self._run(kernel.Round(work // slices, *settings, shares), stop)
            on_slice()
        return min(Found(*annealer.best()) for annealer in self._annealers)

    def _start(self, annealer: kernel.Annealer, sketch: Sketch) -> None:
        annealer.start(self._context, sketch, self._origin.cost, self._given)

    def _run(self, settings: kernel.Round, stop: kernel.Stop) -> None:
        each = self._threads.map if self._threads else map
        list(each(lambda annealer: annealer.anneal(settings, stop), self._annealers))
