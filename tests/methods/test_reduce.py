from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

import pytest
from support.brute import assert_all_valid, solves
from support.methods import workspace_of
from support.tasks import EXAMPLES, example, make_task, random_adl, random_strips

from planflex import cli
from planflex.engine.level import Level
from planflex.methods.options import Options
from planflex.methods.pipeline import solve
from planflex.methods.reduce import cheapest, greedy, idle_steps, reducer
from planflex.methods.run import Run
from planflex.model.logic import TRUE, And, Fact, holds
from planflex.model.operator import Effect, Operator
from planflex.model.sequence import Call, Plan
from planflex.model.state import advance, initial_state

QUICK = ["inverse", "backward", "greedy", "gae"]
KINDS = [*QUICK, "minimal"]
GENERATORS = pytest.mark.parametrize("generate", [random_strips, random_adl])


def relaxed(task, operators, kind, method="eog", **options):
    plan = Plan(tuple(Call(operator.action, operator.args) for operator in operators))
    return solve(task, plan, Options(method=method, reduce=kind, **options))


def left(case, kind, **options):
    steps = relaxed(*case, kind, **options).plan.steps
    return " ".join(step.operator.action for step in steps)


def facts(words):
    return [Fact((word.lstrip("-"),), word[0] != "-") for word in words.split()]


def action(name, needs, effects, cost=1):
    written = tuple(Effect(TRUE, fact) for fact in facts(effects))
    return Operator(name, (), And(tuple(facts(needs))), written, cost)


def case(initial, goal, *plan):
    return make_task(plan, [(atom,) for atom in initial.split()], And(tuple(facts(goal)))), plan


def size(operators):
    return sum(operator.cost for operator in operators), len(operators)


def size_of(outcome):
    return size([step.operator for step in outcome.plan.steps])


def smallest_subsequence(task, plan):
    every = (kept for count in range(len(plan) + 1) for kept in combinations(plan, count))
    return min(size(kept) for kept in every if solves(task, kept))


def action_elimination(task, plan):
    kept = list(range(len(plan)))
    for dropped in range(len(plan)):
        state, ran = initial_state(task), []
        for position in kept:
            if position != dropped and holds(plan[position].precondition, state):
                advance(task, state, plan[position])
                ran.append(position)
        if holds(task.goal, state):
            kept = ran
    return set(range(len(plan))) - set(kept)


ROUND_TRIP = case(
    "a",
    "done",
    action("there", "a", "-a b"),
    action("further", "b", "-b c"),
    action("return", "c", "-c b"),
    action("back", "b", "-b a"),
    action("wave", "", "waved"),
    action("work", "a", "done"),
)
CYCLE = case(
    "a",
    "done",
    action("ab", "a", "-a b"),
    action("bc", "b", "-b c"),
    action("ca", "c", "-c a"),
    action("work", "a", "done"),
)
TWO_WAYS = case(
    "", "p", action("cheap", "", "p", Fraction(1, 3)), action("dear", "", "p", Fraction(1, 2))
)
DEAR_PAIR = case(
    "", "p q", action("p", "", "p", 2), action("q", "", "q", 2), action("both", "", "p q", 3)
)


def test_inverse_removes_nested_pairs_and_nothing_else():
    assert left(ROUND_TRIP, "inverse") == "wave work"
    assert left(CYCLE, "inverse") == "ab bc ca work"


def test_inverse_keeps_a_pair_that_serves_a_step_between():
    there, back = action("there", "a", "-a b"), action("back", "b", "-b a")
    errand = case("a", "a done", there, action("work", "b", "done"), back)
    assert left(errand, "inverse") == "there work back"


def test_backward_removes_a_detour_only_once_it_is_a_block():
    assert left(ROUND_TRIP, "backward") == "there further return back work"
    assert left(ROUND_TRIP, "backward", method="bd") == "work"


def test_greedy_removes_a_cycle():
    assert left(CYCLE, "greedy") == "work"


def test_greedy_removes_an_inner_block_of_which_no_step_can_go_first():
    detour = action("a", "", "-p k"), action("b", "", "p -q"), action("c", "k", "q")
    task, plan = case("p q", "p q done", *detour, action("work", "", "done"))
    assert left((task, plan), "greedy") == "a b c work"
    space = workspace_of(task, plan)
    *inner, work = map(space.step, space.given)
    run = Run(task, Options(method="bd"))
    run.keep(Level.of(space, [space.block([space.block(inner), work])]))
    greedy(run)
    assert [str(step) for step in run.plan.steps] == ["(work)"]


def test_gae_removes_the_dearest_set_first():
    assert left(TWO_WAYS, "greedy") == "dear"
    assert left(TWO_WAYS, "gae") == "cheap"


def test_minimal_beats_gae():
    assert left(DEAR_PAIR, "gae") == "p q"
    assert left(DEAR_PAIR, "minimal") == "both"


@pytest.mark.parametrize("kind", ["backward", "greedy", "gae", "minimal"])
def test_a_later_part_stands_in(kind):
    plan = case("", "q r", action("p", "", "p"), action("use", "p", "r"), action("pq", "", "p q"))
    assert left(plan, kind, method="bd") == "pq use"
    assert left(plan, kind, method="eog") == "p use pq"


def test_removal_may_change_which_conditional_effects_fire():
    effects = (
        Effect(Fact(("on",)), Fact(("done",))),
        Effect(Fact(("on",), False), Fact(("done",))),
    )
    plan = case("", "done", action("switch", "", "on"), Operator("work", (), TRUE, effects, 1))
    assert left(plan, "greedy") == "work"


@GENERATORS
def test_idle_steps_are_those_of_action_elimination(generate):
    found = 0
    for seed in range(200):
        task, plan = generate(seed, steps=10)
        idle = idle_steps(task, plan)
        assert idle == action_elimination(task, plan), seed
        found += len(idle)
    assert found > 200


@GENERATORS
def test_minimal_equals_enumeration_and_greedy_outdoes_action_elimination(generate):
    for seed in range(80):
        task, plan = generate(seed, steps=8)
        best = relaxed(task, plan, "minimal")
        assert (size_of(best), best.history.optimal) == (smallest_subsequence(task, plan), True), (
            seed
        )
        idle = action_elimination(task, plan)
        busy = [operator for position, operator in enumerate(plan) if position not in idle]
        assert size_of(relaxed(task, plan, "greedy")) <= size(busy), seed


@GENERATORS
def test_the_exact_search_needs_no_seed_and_widens(generate, monkeypatch):
    monkeypatch.setattr(reducer, "QUICK_REDUCTIONS", ())
    monkeypatch.setattr(cheapest, "FIRST_WIDTH", 1)
    for seed in range(100, 180):
        task, plan = generate(seed, steps=8)
        assert size_of(relaxed(task, plan, "minimal")) == smallest_subsequence(task, plan), seed


@GENERATORS
@pytest.mark.parametrize("method", ["eog", "bd", "fibs"])
def test_every_order_is_valid_and_minimal_is_never_dearer(generate, method):
    for seed in range(30):
        task, plan = generate(seed, steps=6)
        outcomes = {kind: relaxed(task, plan, kind, method) for kind in KINDS}
        for outcome in outcomes.values():
            assert_all_valid(task, outcome.plan)
            assert size_of(outcomes["minimal"]) <= size_of(outcome), seed


def test_two_lifts_loses_its_idle_step():
    plan = relaxed(*example("two-lifts"), "greedy", "fibs").plan
    assert (plan.cost, plan.root.ordered_pairs) == (7, 9)


@pytest.mark.parametrize(
    ("options", "blocks"),
    [({"method": "bd"}, 2), ({"method": "eog"}, 0), ({"method": "fibs", "no_blocks": True}, 0)],
)
def test_what_is_left_has_blocks_only_if_the_method_makes_them(options, blocks):
    def errand(name):
        return action("take", "free", "-free held"), action(name, "held", f"-held free {name}")

    plan = case("free", "x y", *errand("x"), action("wave", "", "waved"), *errand("y"))
    reduced = relaxed(*plan, "greedy", **options).plan
    assert (len(reduced.steps), len(list(reduced.root.blocks())) - 1) == (4, blocks)


def test_every_step_may_go():
    assert left(case("p", "p", action("wave", "", "waved")), "minimal", method="bd") == ""


@pytest.mark.parametrize("kind", QUICK)
def test_quick_reductions_run_when_the_time_is_up(kind):
    assert left(ROUND_TRIP, kind, time_limit=0) == left(ROUND_TRIP, kind)


def test_minimal_says_when_it_was_cut_short(monkeypatch):
    monkeypatch.setattr(reducer, "MINIMAL_WORK", 0)
    outcome = relaxed(*DEAR_PAIR, "minimal")
    assert outcome.history.optimal is False
    assert "a cheaper subsequence may exist" in outcome.history.notes[0]


def test_minimal_respects_the_time_limit(monkeypatch):
    monkeypatch.setattr(reducer, "GRACE_SECONDS", -1)
    outcome = relaxed(*DEAR_PAIR, "minimal", time_limit=0)
    assert outcome.history.optimal is False
    assert "reached the time limit" in outcome.history.notes[0]


def slowed(monkeypatch, name):
    """The calls of `name`. Each takes a second on the reducer's clock, and nothing else does."""
    calls, function = [], getattr(reducer, name)

    def slow(*arguments):
        calls.append(arguments)
        return function(*arguments)

    monkeypatch.setattr(reducer, name, slow)
    monkeypatch.setattr(reducer, "time", SimpleNamespace(monotonic=lambda: len(calls)))
    return calls


def test_the_stages_of_minimal_share_one_grace_period(monkeypatch):
    rebuilt = slowed(monkeypatch, "without")
    assert relaxed(*ROUND_TRIP, "minimal", time_limit=0).plan.cost < len(ROUND_TRIP[1])
    assert len(rebuilt) == 1


@pytest.mark.parametrize("kind", KINDS)
def test_slow_landmarks_leave_time_to_remove_steps(monkeypatch, kind):
    slowed(monkeypatch, "Landmarks")
    there, back = action("there", "a", "-a b"), action("back", "b", "-b a")
    plan = case("a", "x", action("get", "", "x"), there, back)
    assert left(plan, kind, time_limit=0) == "get"


def test_minimal_says_when_only_its_quick_stages_were_cut_short(monkeypatch):
    monkeypatch.setattr(reducer, "QUICK_WORK", 0)
    assert (
        'reduce="minimal" reached its limit before' in relaxed(*CYCLE, "minimal").history.notes[0]
    )


def test_a_quick_reduction_says_when_it_was_cut_short(monkeypatch):
    monkeypatch.setattr(reducer, "QUICK_WORK", 0)
    assert 'reduce="gae" reached its limit' in relaxed(*CYCLE, "gae").history.notes[0]


def test_a_long_plan_is_reduced_without_recursion():
    there, back = action("there", "a", "-a b"), action("back", "b", "-b a")
    plan = case("a", "done", *[there, back] * 1500, action("work", "a", "done"))
    assert left(plan, "greedy") == left(plan, "inverse") == "work"


def test_the_command_lists_the_removed_steps(capsys):
    files = [str(EXAMPLES / "two-lifts" / name) for name in ("domain.pddl", "problem.pddl", "plan")]
    assert cli.run(["relax", *files, "--method", "fibs", "--reduce", "greedy"]) == 0
    assert "removed (move_down e1 n3 n2)" in capsys.readouterr().out
