"""The kernel's moves, watched in the middle of a search that accepts nearly anything."""

import math

import pytest
from support.brute import assert_all_valid, ordered_pairs
from support.methods import level_of
from support.tasks import example, random_adl, random_strips

from planflex.engine import annealers, kernel
from planflex.engine.sketch import parts_of, sketch_of

MOVES = [move for move in annealers.MOVES if move.group != "schedule"]
STEP_MOVES = [move.name for move in MOVES if move.group == "steps"]


def annealer_at(level):
    annealer = kernel.Annealer(level.workspace.problem, "flex", 0)
    annealer.start(level.context, list(sketch_of(level.parts)), level.cost, level.operators())
    return annealer


def stroll(annealer, moves, leash=math.inf, work=4000):
    settings = kernel.Round(work, 5, 5, 0, 0, 3, 0, leash, False, dict.fromkeys(moves, 1))
    annealer.anneal(settings, kernel.Stop(math.inf))


def walk(task, operators, moves, stops):
    """Each plan that the search is at, with the ordered share that it believes the plan has."""
    level = level_of(task, operators, ground=True)
    annealer = annealer_at(level)
    annealer.stay_close_to(level.operators() if "undo" in moves else [])
    for _ in range(stops):
        stroll(annealer, moves)
        (_, share, *_), sketch = annealer.current()
        yield share, level.with_parts(parts_of(sketch, level.workspace)).plan


@pytest.mark.parametrize("generate", [random_strips, random_adl])
def test_after_any_moves_the_plan_is_valid_and_its_score_equals_a_recount(generate):
    shapes = set()
    for seed in range(40):
        task, operators = generate(seed)
        moves = [move.name for move in MOVES if seed % 2 or not move.changes_steps]
        for share, plan in walk(task, operators, moves, stops=8):
            assert_all_valid(task, plan)
            assert plan.root.ordered_pairs == len(ordered_pairs(plan.root))
            assert share == pytest.approx(1 - plan.flex)
            shapes.add(plan.root)
    assert len(shapes) > 100


@pytest.mark.parametrize("move", STEP_MOVES)
def test_each_step_move_reaches_other_valid_steps(move):
    task, operators = example("two-lifts")
    seen = set()
    for _, plan in walk(task, operators, [move], stops=30):
        assert_all_valid(task, plan)
        seen.add(tuple(map(str, plan.steps)))
    assert seen - {tuple(map(str, operators))}


def test_only_the_moves_named_are_tried_and_each_keeps_its_own_count():
    annealer = annealer_at(level_of(*example("two-lifts"), ground=True))
    stroll(annealer, ["bracket", "vary"])
    tried = {name: own for name, own in annealer.statistics().items() if own.tried}
    assert tried.keys() == {"bracket", "vary"}
    assert all(own.gains <= own.accepted <= own.tried < own.work for own in tried.values())


def test_a_leash_brings_the_search_back_to_its_best_plan():
    def share_after_one_more_move(leash):
        annealer = annealer_at(level_of(*example("two-lifts")))
        stroll(annealer, ["bracket", "unbracket", "grow", "shrink"], work=2_000_000)
        stroll(annealer, ["unbracket"], work=40_000)
        stroll(annealer, ["relink"], leash, work=1)
        return annealer.current()[0][1], annealer.best()[0][1]

    strayed, best = share_after_one_more_move(math.inf)
    assert strayed > best
    assert share_after_one_more_move(0) == (best, best)
