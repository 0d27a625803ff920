"""The default method's settings: which moves it makes, how warm it runs, and for how long."""

from planflex.engine.annealers import MOVES
from planflex.engine.objective import Recipe
from planflex.methods.options import Options

LONGEST_WHOLE = 450
"""A longer plan is searched piece by piece, and a longer piece in windows."""

DEORDERING_WORK = 600_000
"""What block deordering may spend on a start for the search."""


def _weights(blocks: float, steps: float, undoing: float = 0) -> dict[str, float]:
    return {"blocks": blocks, "orders": 1, "steps": steps, "undoing": undoing}


SAME_STEPS = (Recipe(_weights(blocks=1, steps=0), hot=0.5, cold=0.03),)

FOR_FLEX = (
    Recipe(_weights(1, steps=10), hot=0.6, cold=0.15, thrift=0.15, fine=1, overdraft=3, leash=2),
    Recipe(_weights(1, steps=3), hot=0.25, cold=0.03, fine=0.6, leash=0.8),
    Recipe(_weights(1, steps=10), hot=0.4, cold=0.08, thrift=0.1, fine=0.2, leash=1.2),
    Recipe(_weights(1, steps=2), hot=1.1, cold=0.05, thrift=0.15, fine=1, leash=3.5),
)

FOR_LONG_PLANS = (
    Recipe(_weights(blocks=1, steps=2), hot=0.5, cold=0.02, thrift=0.3, fine=1),
    Recipe(_weights(blocks=1, steps=2), hot=0.2, cold=0.02, thrift=0.1, fine=1),
)
"""Each is one slow cooling. A long plan never settles, so new starts would only waste work."""

_UNDOING = Recipe(_weights(blocks=0.4, steps=1, undoing=1), 0, 0, thrift=0.1, fine=2)
FOR_UNDOING = (
    _UNDOING._replace(hot=0.01, cold=0.01, loyalty=0.3),
    _UNDOING._replace(hot=0.15, cold=0.02, loyalty=0.1, weights=_weights(1, 1, undoing=1)),
    _UNDOING._replace(hot=0.002, cold=0.002, loyalty=0.004),
)


def shares(recipe: Recipe, options: Options) -> dict[str, float]:
    """Each move's share of a round's work; none for the moves that `options` forbid."""
    return {
        move.name: move.share * recipe.weights.get(move.group, 0)
        for move in MOVES
        if not (options.no_blocks and move.group == "blocks")
        and not (options.keep_actions and move.changes_steps)
    }


def default_work(steps: int) -> int:
    """A plan's effort, which contests stretch or cut short. A second is about 250 million."""
    for_short_plans = 30_000_000 + 2_120_000 * steps
    for_long_plans = 600_000_000 + 600_000 * steps
    for_any_plan = 1_300_000_000
    return min(for_short_plans, for_long_plans, for_any_plan)
