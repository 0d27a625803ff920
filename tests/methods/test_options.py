"""What EOG, block deordering and FIBS promise under every option, checked by brute force."""

from itertools import pairwise, product

import pytest
from support import brute
from support.methods import blocks, orders, outcome_of, random_lifts, task_of
from support.shapes import operator
from support.tasks import example, random_adl, random_strips

from planflex import verify
from planflex.cli.parser import listing
from planflex.methods.options import Options
from planflex.methods.table import OBJECTIVES
from planflex.model.errors import InputError

METHODS = ["eog", "bd", "fibs"]
OPTIONS = {
    "eog": {"method": "eog"},
    "bd": {"method": "bd"},
    "fibs": {"method": "fibs"},
    "keep-actions": {"method": "fibs", "keep_actions": True},
    "no-blocks": {"method": "fibs", "no_blocks": True},
    "cost": {"method": "fibs", "objective": "cost"},
}
TASKS = [*product([random_strips, random_adl], range(50)), *product([random_lifts], range(15))]


def assert_promises_kept(outcome):
    plan, options = outcome.plan, Options(**outcome.history.options)
    assert plan.root.ordered_pairs == len(brute.ordered_pairs(plan.root))
    assert outcome.history.phases[0].cost == sum(operator.cost for operator in outcome.given)
    assert outcome.history.phases[-1][1:3] == (plan.flex, plan.cost)
    for earlier, later in pairwise(outcome.history.phases):
        assert later.cost <= earlier.cost
        traded = options.objective == "cost" and later.cost < earlier.cost
        assert traded or later.flex >= earlier.flex
    if options.keep_actions or options.method != "fibs":
        assert sorted(map(str, plan.steps)) == sorted(map(str, outcome.given))
    if options.no_blocks or options.method == "eog":
        assert blocks(plan) == []


@pytest.mark.parametrize("name", OPTIONS)
def test_random_plans(name):
    improved = 0
    for generate, seed in TASKS:
        print(generate.__name__, seed)
        outcome = outcome_of(*generate(seed), **OPTIONS[name])
        assert_promises_kept(outcome)
        improved += outcome.history.phases[-1][1:3] != outcome.history.phases[0][1:3]
    assert improved or name == "eog", "these tasks never put the method to work"


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_plan(method):
    plan = outcome_of(task_of([operator("a", "", "-g")], "g", initial="g"), [], method=method).plan
    assert (plan.steps, plan.flex, plan.cost) == ((), 0, 0)


@pytest.mark.parametrize("method", METHODS)
def test_a_plan_of_one_step(method):
    steps = [operator("only", "", "g")]
    plan = outcome_of(task_of(steps, "g"), steps, method=method).plan
    assert (list(map(str, plan.steps)), plan.flex, plan.cost) == (["(only)"], 0, 1)


@pytest.mark.parametrize("method", METHODS)
def test_a_step_with_no_effect_still_waits_for_what_it_needs(method):
    steps = [operator("make", "", "p"), operator("look", "p"), operator("wait")]
    plan = outcome_of(task_of(steps, "p"), steps, method=method).plan
    assert (len(plan.steps), orders(plan)) == (3, {"make<look"})


@pytest.mark.parametrize("method", METHODS)
def test_with_no_time_the_result_is_the_eog_plan(method):
    for name in ("two-lifts", "tray"):
        hurried = outcome_of(*example(name), method=method, time_limit=0)
        assert hurried.plan == outcome_of(*example(name), method="eog").plan
        assert not hurried.history.interrupted


@pytest.mark.parametrize(
    ("method", "phase", "flex"), [("bd", "bd", 0), ("fibs", "bd", 0), ("fibs", "sd2", 0.5)]
)
def test_ctrl_c_keeps_the_best_plan_so_far(method, phase, flex):
    seen = []

    def interrupt(progress):
        seen.append(progress)
        if progress.phase == phase and progress.flex > flex:
            raise KeyboardInterrupt

    outcome = outcome_of(*example("two-lifts"), interrupt, method=method)
    assert outcome.history.interrupted
    assert outcome.plan.flex == max(progress.flex for progress in seen) > flex
    assert outcome.history.phases[-1][:2] == (phase, outcome.plan.flex)


def test_ctrl_c_during_the_proof_loses_neither_the_plan_nor_the_proof(monkeypatch):
    proofs = []

    def interrupted_once(task, plan, check_plan=verify.check_plan):
        proofs.append(plan)
        if len(proofs) == 1:
            raise KeyboardInterrupt
        return check_plan(task, plan)

    monkeypatch.setattr(verify, "check_plan", interrupted_once)
    outcome = outcome_of(*example("two-lifts"), method="bd")
    assert outcome.history.interrupted
    assert outcome.plan.flex == pytest.approx(16 / 36)
    assert proofs == [outcome.plan] * 2


def test_a_refusal_names_the_methods_that_can():
    with pytest.raises(InputError, match=r'with method="fibs": use method="auto"$'):
        Options(method="fibs", objective="makespan")


def test_the_help_keeps_each_name_apart_from_its_text():
    assert [line.split()[0] for line in listing("", OBJECTIVES).splitlines()[1:]] == [*OBJECTIVES]
