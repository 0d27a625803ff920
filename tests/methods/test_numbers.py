"""The methods on numeric plans, judged by running every linearisation."""

import pytest
from support.methods import orders
from support.numeric import random_numeric, read_text
from support.tasks import example

from planflex.methods.anneal import recipes
from planflex.methods.options import Options
from planflex.methods.pipeline import solve
from planflex.model.errors import InputError
from planflex.model.sequence import Call, Plan

SEEDS = range(60)


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    monkeypatch.setattr(recipes, "default_work", lambda steps: 1_500_000)


def relaxed(task, operators, **options):
    plan = Plan(tuple(Call(operator.action, operator.args) for operator in operators))
    return solve(task, plan, Options(**options)).plan


def tank(actions, values, goal, plan, metric=""):
    """Each action is a name, a precondition and an effect. It also makes a fact of its name."""
    names = [name for name, _, _ in actions]
    bodies = (
        f"(:action {name} :precondition (and {needs}) :effect (and (did-{name}) {does}))"
        for name, needs, does in actions
    )
    facts = " ".join(f"(did-{name})" for name in names)
    domain = f"(define (domain d) (:predicates {facts}) (:functions (x) (y)) {' '.join(bodies)})"
    problem = f"(define (problem p) (:domain d) (:init {values}) (:goal (and {goal})) {metric})"
    return read_text(domain, problem, "\n".join(f"({name})" for name in plan.split()))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "eog"},
        {"method": "bd"},
        {"method": "fibs"},
        {"objective": "flex"},
        {"objective": "cost"},
        {"objective": "makespan"},
        {"objective": "concurrency"},
    ],
    ids=str,
)
def test_every_order_of_every_result_is_valid_and_no_worse(options):
    freed = 0
    for seed in SEEDS:
        case = random_numeric(seed, plain=seed % 2 == 0)
        plan = relaxed(*case.read(), **options)
        case.assert_all_valid(plan)
        freed += plan.flex > 0
    assert freed >= len(SEEDS) // 10


def test_one_purchase_needs_no_wage():
    plan = relaxed(*example("budget"), method="eog")
    assert plan.flex == pytest.approx(2 / 3)
    assert orders(plan) == {"earn<buy"}


def test_a_large_gain_makes_small_ones_needless():
    actions = [("small", "", "(increase (x) 1)"), ("large", "", "(increase (x) 10)")]
    task = tank([*actions, ("use", "(>= (x) 10)", "")], "(= (x) 0)", "", "small large use")
    assert orders(relaxed(*task, method="eog")) == {"large<use"}


def test_a_strict_bound_is_not_met_by_equality():
    actions = [("look", "(> (x) 0.5)", ""), ("spend", "", "(decrease (x) 0.25)")]
    assert orders(relaxed(*tank(actions, "(= (x) 0.75)", "", "look spend"), method="eog"))
    assert not orders(relaxed(*tank(actions, "(= (x) 0.76)", "", "look spend"), method="eog"))


@pytest.mark.parametrize("method", ["bd", "auto"])
def test_trips_that_end_by_recharging_stand_alone(method):
    actions = [(name, "(>= (x) 7)", "(decrease (x) 7)") for name in ("east", "west")]
    actions.append(("charge", "", "(assign (x) 10)"))
    goal = "(did-east) (did-west) (>= (x) 10)"
    task = tank(actions, "(= (x) 10)", goal, "east charge west charge")
    assert relaxed(*task, method=method).root.ordered_pairs == 2


def test_no_order_is_worse_by_a_metric_that_depends_on_the_order():
    actions = [("fill", "", "(assign (x) 5)"), ("add", "", "(increase (x) 1)")]
    task = tank(actions, "(= (x) 0)", "(did-fill)", "fill add", "(:metric maximize (x))")
    assert orders(relaxed(*task, keep_actions=True)) == {"fill<add"}


def test_long_decimals_are_rounded_safely_where_there_is_slack():
    step = ("spend", "(>= (x) 1)", "(decrease (x) 1.23456789012345678901)")
    assert relaxed(*tank([step], "(= (x) 100)", "", "spend spend spend"), method="eog").flex == 1


def test_long_decimals_keep_their_order_where_there_is_no_slack():
    actions = [("third", "", "(scale-down (x) 3)"), ("other", "(>= (y) 0)", "(increase (y) 1)")]
    task = tank(actions, "(= (x) 1) (= (y) 0)", "(> (x) 0)", "third " * 40 + "other")
    assert relaxed(*task, method="eog").root.ordered_pairs == 40 * 39 // 2


@pytest.mark.parametrize("method", ["eog", "fibs", "auto"])
@pytest.mark.parametrize(
    ("guard", "plan", "order"),
    [("or", "open look", "open<look"), ("and", "look open", "look<open")],
)
def test_a_fact_must_settle_a_guard_whose_constant_is_missing(method, guard, plan, order):
    actions = [("open", "", ""), ("look", "", f"(when ({guard} (did-open) (> (x) 1)) (did-open))")]
    task = tank(actions, "", "(did-open) (did-look)", plan)
    assert orders(relaxed(*task, method=method)) == {order}


@pytest.mark.parametrize("objective", ["flex", "concurrency"])
def test_no_step_stays_only_to_restore_a_pinned_value(objective):
    actions = [
        ("square", "(> (* (x) (x)) 0)", ""),
        ("jump", "", "(increase (x) 5) (increase (y) 1)"),
        ("back", "", "(decrease (x) 1)"),
        ("wait", "(did-jump)", ""),
        ("skip", "", "(did-wait)"),
    ]
    goal, metric = "(did-square) (did-jump) (did-wait)", "(:metric minimize (y))"
    given = "jump wait back back back back back square"
    plan = relaxed(*tank(actions, "(= (x) 1) (= (y) 0)", goal, given, metric), objective=objective)
    names = [step.operator.action for step in plan.steps]
    assert "back" not in names or sorted(names) == sorted(given.split())


def test_the_search_brings_in_new_numeric_steps():
    actions = [("sip", "", "(increase (x) 1)"), ("gulp", "", "(increase (x) 4)")]
    task = tank(actions, "(= (x) 0)", "(>= (x) 4)", "sip sip sip sip")
    assert [str(step) for step in relaxed(*task, objective="cost").steps] == ["(gulp)"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "mr"}, 'method="mr" cannot handle numbers: use method="auto"'),
        ({"start": "md"}, 'start="md" cannot'),
        ({"reduce": "greedy"}, 'reduce="greedy" cannot'),
        ({"method": "fibs", "planner": "lama"}, 'planner="lama" cannot'),
    ],
)
def test_what_cannot_handle_numbers_refuses(options, words):
    with pytest.raises(InputError, match=words):
        relaxed(*example("budget"), **options)
