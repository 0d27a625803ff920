"""`--as-published`: the paper without our changes, and what those changes do."""

from dataclasses import replace
from itertools import product

import pytest
from support import brute
from support.methods import (
    blocks,
    level_of,
    orders,
    outcome_of,
    random_lifts,
    task_of,
    workspace_of,
)
from support.shapes import operator
from support.tasks import example, random_adl, random_strips

import planflex
from planflex.engine.level import Level
from planflex.engine.workspace import Workspace
from planflex.formats.plan.read import parse_plan
from planflex.formats.task import parse_task
from planflex.methods.fibs import block_deordering, removal
from planflex.methods.fibs.remedies import Ordering, remedies_for
from planflex.methods.fibs.removal import remove_ordering
from planflex.methods.fibs.resolve import subtasks
from planflex.methods.fibs.substitution import substitute
from planflex.methods.objectives.flex import FLEX
from planflex.methods.options import Options
from planflex.methods.variant import EXTENDED, PUBLISHED
from planflex.model.operator import plain_step

TASKS = [*product([random_strips, random_adl], range(30)), *product([random_lifts], range(10))]


def actions(plan):
    return " ".join(step.operator.action for step in plan.steps)


def fibs(actions, goal, plan, **options):
    """`actions` has each one's needs, effects and cost."""
    atoms = {atom for needs, makes, _ in actions.values() for atom in f"{needs} {makes}".split()}

    def listed(words):
        return " ".join(f"({word})" for word in words.split())

    schemas = " ".join(
        f"(:action {name} :precondition (and {listed(needs)})"
        f" :effect (and {listed(makes)} (increase (total-cost) {cost})))"
        for name, (needs, makes, cost) in actions.items()
    )
    task = parse_task(
        f"(define (domain d) (:predicates {listed(' '.join(sorted(atoms)))})"
        f" (:functions (total-cost)) {schemas})",
        f"(define (problem p) (:domain d) (:init) (:goal (and {listed(goal)}))"
        " (:metric minimize (total-cost)))",
    )
    steps = parse_plan("\n".join(f"({name})" for name in plan.split()))
    return planflex.relax(task, steps, method="fibs", **options)


def names(result):
    return " ".join(sorted(step.action for step in result.steps))


@pytest.mark.parametrize("method", ["auto", "eog", "md", "mr", "mrr", "mclcp"])
def test_other_methods_refuse_it(method):
    with pytest.raises(planflex.InputError, match='it is for method="bd" and method="fibs"'):
        Options(method, as_published=True)


@pytest.mark.parametrize(("as_published", "taken"), [(False, "a b c2"), (True, "a b2 c")])
def test_the_first_substitution_that_works_is_taken(as_published, taken):
    """`b` and `c` both wait for `a`, and there is one spare resource."""
    steps = [operator("a", "", "x ga"), operator("b", "x", "gb"), operator("c", "x", "gc")]
    steps[2] = replace(steps[2], cost=5)
    spare = [operator("b2", "r", "gb -r"), operator("c2", "r", "gc -r")]
    task = task_of([*steps, *spare], "ga gb gc", "r")
    plan = outcome_of(task, steps, method="fibs", as_published=as_published).plan
    assert sorted(actions(plan).split()) == taken.split()


def test_it_survives_flags_and_a_result_file(tmp_path):
    assert Options("bd", as_published=True).flags() == ["--method", "bd", "--as-published"]
    result = fibs({"a": ("", "g", 1)}, "g", "a", as_published=True)
    result.save(tmp_path / "out.json")
    assert '"as_published": true' in (tmp_path / "out.json").read_text()
    assert planflex.load(tmp_path / "out.json") == result


@pytest.mark.parametrize(
    "options",
    [
        {"method": "bd"},
        {"method": "fibs"},
        {"method": "fibs", "no_blocks": True},
        {"method": "fibs", "objective": "cost", "reduce": "backward"},
        {"method": "bd", "reduce": "greedy"},
        {"method": "bd", "reduce": "minimal"},
    ],
    ids=str,
)
def test_random_plans_stay_valid_and_lose_nothing(options):
    improved = 0
    for generate, seed in TASKS:
        outcome = outcome_of(*generate(seed), as_published=True, **options)
        first, plan = outcome.history.phases[0], outcome.plan
        assert plan.root.ordered_pairs == len(brute.ordered_pairs(plan.root))
        assert plan.cost <= first.cost
        assert plan.flex >= first.flex or "reduce" in options
        improved += (plan.flex, plan.cost) != (first.flex, first.cost)
    assert improved, "these tasks never put the method to work"


@pytest.mark.parametrize("method", ["bd", "fibs"])
def test_the_lifts_blocks_are_formed_and_never_widened(method):
    plan = outcome_of(*example("two-lifts"), method=method, as_published=True).plan
    assert (plan.flex, plan.cost) == (pytest.approx(16 / 36), 9)


def test_every_producer_is_tried_the_nearest_first():
    steps = [
        operator("far", "", "p y"),
        operator("near", "y", "p x"),
        operator("use", "p x", "g"),
        operator("clear", "", "-p h"),
    ]
    ordering = Ordering(level_of(task_of(steps, "g h"), steps), 2, 3)
    assert (remedies_for(ordering, EXTENDED), remedies_for(ordering, PUBLISHED)) == (
        [[1, 2]],
        [[1, 2], [0, 2]],
    )
    assert orders(remove_ordering(ordering, PUBLISHED).plan) == {"far<near", "far<use", "near<use"}


def test_there_is_no_limit_on_the_tries_at_one_ordering(monkeypatch):
    monkeypatch.setattr(removal, "MOST_BLOCKS_TRIED", 1)
    assert outcome_of(*example("two-lifts"), method="bd").plan.flex == 0
    assert outcome_of(*example("two-lifts"), method="bd", as_published=True).plan.flex > 0


def test_the_limit_of_work_still_ends_block_deordering_with_a_note(monkeypatch):
    monkeypatch.setattr(block_deordering, "MOST_DERIVED_PARTS", 0)
    outcome = outcome_of(*example("two-lifts"), method="bd", as_published=True)
    assert "reached its limit of work" in outcome.history.notes[0]


def test_blocks_still_nest():
    steps = [
        operator("open", "p", "-p x"),
        operator("borrow", "x q", "-q y"),
        operator("return", "y", "q a"),
        operator("read", "x q", "b"),
        operator("close", "a b", "p g"),
        operator("use", "p", "h"),
    ]
    plan = outcome_of(task_of(steps, "g h", "p q"), steps, method="bd", as_published=True).plan
    assert blocks(plan) == ["borrow close open read return", "borrow return"]


def test_a_block_gains_no_ordering_that_its_goal_does_not_need():
    steps = [operator("use", "p", "g"), operator("clear", "", "-p h"), operator("fix", "", "p i")]
    space = workspace_of(task_of(steps, "g h i", "p"), steps)
    use, *pair = map(space.step, space.given)
    assert "clear<fix" in orders(Level.of(space, [use, space.block(pair)]).plan)
    assert "clear<fix" in orders(Level.of(space, [use, space.plain_block(pair, use.needs)]).plan)
    assert "clear<fix" not in orders(Level.of(space, [use, space.plain_block(pair, ())]).plan)


def test_only_the_papers_subtask_is_posed():
    steps = [operator("a", "p", "x"), operator("b", "x", "g -p")]
    level = level_of(task_of(steps, "g", "p"), steps)
    _, papers = subtasks(level, 1, 0, EXTENDED)
    assert list(subtasks(level, 1, 0, PUBLISHED)) == [papers]


@pytest.mark.parametrize(("breaker_needs", "fits"), [("", False), ("a", True)])
def test_a_producer_must_be_ordered_with_each_breaker(breaker_needs, fits):
    steps = [
        operator("make", "", "v a"),
        operator("break", breaker_needs, "-v g"),
        operator("old", "", "h"),
        operator("new", "v", "h"),
    ]
    task = task_of(steps, "g h")
    space = Workspace(task, list(map(plain_step, steps)), frozenset(task.goal.parts), FLEX)
    *parts, new = map(space.step, space.given)
    level = Level.of(space, parts)
    assert substitute(level, 2, new, variant=EXTENDED)
    assert bool(substitute(level, 2, new, variant=PUBLISHED)) == fits


def test_the_empty_subplan_replaces_a_step_that_supplies_nothing():
    task = {"a": ("", "x g", 1), "junk": ("x", "y", 1), "b": ("", "h", 1)}
    assert names(fibs(task, "g h", "a junk b")) == "a b junk"
    assert names(fibs(task, "g h", "a junk b", as_published=True)) == "a b"


LONGER = {
    "a": ("", "x ga", 1),
    "b": ("x", "y", 3),
    "b1": ("", "z", 1),
    "b2": ("z", "y", 1),
    "c": ("y", "gc", 1),
    "u": ("", "w", 1),
    "v": ("w", "gv", 1),
    "v2": ("", "gv", 1),
}


def test_fibs_says_why_it_removed_an_idle_step():
    result = fibs(LONGER, "ga gc gv", "a b c u v")
    assert names(result) == "a b1 b2 c v2"
    assert "removed 1 idle step that substitution left behind" in " ".join(result.notes)


def test_as_published_it_leaves_the_idle_step_and_says_so():
    result = fibs(LONGER, "ga gc gv", "a b c u v", as_published=True)
    assert (names(result), result.flex) == ("a b1 b2 c u v2", pytest.approx(0.8))
    assert "idle steps raise this flex" in " ".join(result.notes)


JUNK_IN_A_BLOCK = [
    operator("take-a", "free", "ha -free"),
    operator("junk", "ha", "ma"),
    operator("put-a", "ha", "free ga -ha"),
    operator("take-b", "free", "hb -free"),
    operator("put-b", "hb", "free gb -hb"),
]


@pytest.mark.parametrize(("as_published", "cost"), [(False, 4), (True, 5)])
def test_backward_justification_enters_blocks_unless_as_published(as_published, cost):
    task = task_of(JUNK_IN_A_BLOCK, "ga gb", "free")
    options = {"method": "bd", "reduce": "backward", "as_published": as_published}
    assert outcome_of(task, JUNK_IN_A_BLOCK, **options).plan.cost == cost


def test_removing_an_outer_step_does_not_expose_an_inner_one():
    steps = [*JUNK_IN_A_BLOCK[:4], operator("undo-b", "hb", "free -hb")]
    task = task_of(steps, "ga", "free")
    plan = outcome_of(task, steps, method="bd", reduce="backward", as_published=True).plan
    assert actions(plan) == "take-a junk put-a"


def test_an_inner_step_that_keeps_its_block_from_being_a_threat_is_justified():
    steps = [operator("take", "p", "-p x g"), operator("give", "x", "p"), operator("use", "p", "h")]
    plan = outcome_of(task_of(steps, "g h", "p"), steps, method="bd", reduce="backward").plan
    assert (blocks(plan), plan.cost) == (["give take"], 3)


def test_backward_justification_inside_blocks_keeps_random_plans_valid():
    shrunk = 0
    for generate, seed in TASKS:
        outcome = outcome_of(*generate(seed), method="bd", reduce="backward")
        shrunk += len(outcome.plan.steps) < len(outcome.given)
    assert shrunk
