import re
from fractions import Fraction

import pytest
from support.durative_texts import durative, task_with

import planflex
from planflex.formats.plan.read import parse_plan
from planflex.grounding.instantiate import Operators
from planflex.grounding.timed import checked_schedule, planned
from planflex.model.errors import InputError, InvalidPlanError
from planflex.model.sequence import Call
from planflex.model.state import initial_state

ACTIONS = (
    durative("make", effect="(at end (p))")
    + durative("use", condition="(at start (p))")
    + durative("hold", condition="(over all (p))")
    + durative("spoil", effect="(at start (not (p)))")
    + durative("tune", condition="(at start (not (q)))", effect="(at end (assign (x) 3))")
    + durative("drive", "(= ?duration (/ 20 (x)))")
    + durative("wait", "(and (>= ?duration 2) (<= ?duration (x)))")
    + durative("blink", "(= ?duration 0)", effect="(at end (q))")
    + "(:action gain :effect (increase (x) 1))"
)
TASK = task_with(ACTIONS, "(= (x) 4)")


def schedule(text, task=TASK, tolerance=None):
    return checked_schedule(task, parse_plan(text), tolerance)


def demands(operator):
    return [str(part) for part in operator.precondition.parts]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("0: (make)\n4: (use)", "2: at time 4, the start of (use) cannot happen: (p) is false"),
        ("0: (make)\n5: (use)", "2: at time 5, the start of (use) reads (p), which the end of"),
        ("0: (make)\n5: (spoil)", "1: at time 5, the end of (make) adds (p), which the start of"),
        ("0: (tune)\n0: (tune)", "1: at time 5, the end of (tune) sets (x), which the end of"),
        ("0: (drive)\n0: (gain)", "1: at time 0, the start of (drive) reads (x), which (gain)"),
        (
            "0: (make)\n5: (hold)\n9: (spoil)",
            "2: at time 9, an `over all` condition of (hold) fails after the start of (spoil): "
            "(p) is false, since the start of (spoil) deletes it at time 9",
        ),
        ("0: (make) [5.02]", "1: at time 0, (make) takes 5.02, but must take 5"),
        ("0: (wait) [1]", "1: at time 0, (wait) takes 1, but must take at least 2"),
        ("0: (wait)", "1: at time 0, (wait) needs a [DURATION]"),
        ("0: (blink) [-0.001]", "1: at time 0, (blink) has a negative duration"),
        (
            "0: (gain)\n1: (drive) [5]",
            "2: at time 1, (drive) takes 5, but must take 4: it needs (= ?duration (/ 20 (x))), "
            "and (x) is 5",
        ),
        ("0: (use)\n1: (drive) [9]", "1: at time 0, the start of (use) cannot happen"),
    ],
)
def test_a_failure_names_the_line_the_time_the_event_and_the_condition(plan, message):
    with pytest.raises(InvalidPlanError, match=f"^plan:{re.escape(message)}"):
        schedule(plan)


def test_increases_commute():
    assert schedule("0: (gain)\n0: (gain)\n1: (wait) [6]").starts == (0, 0, 1)


def test_an_instant_is_ordered_so_that_invariants_hold():
    events = schedule("0: (make)\n5: (hold)\n10: (spoil)\n10: (blink)").events
    assert [f"{kind} {number}" for kind, number in events] == [
        *("start 0", "end 0", "start 1", "end 1", "start 2", "start 3", "end 3", "end 2")
    ]


def test_steps_that_must_start_together_are_valid_but_have_no_order():
    one = durative("one", condition="(over all (q))", effect="(at start (p))")
    other = durative("other", condition="(over all (p))", effect="(at start (q))")
    task, plan = task_with(one + other), "0: (one)\n0: (other)"
    assert planflex.check(task, parse_plan(plan))
    with pytest.raises(InputError, match=r"^plan:1: .*\(one\) and .* at the very same instant"):
        schedule(plan, task)


def test_the_goal_is_judged_when_the_last_step_ends():
    task = task_with(ACTIONS, "(at 6 (q)) (at 8 (not (q)))", "(q)")
    assert schedule("1: (make)", task).events[-1] == ("literal", 1)
    for start in (0, 3):
        with pytest.raises(InvalidPlanError, match=f"ends at time {start + 5} with 1 goal unmet"):
            schedule(f"{start}: (make)", task)


@pytest.mark.parametrize(("start", "advice"), [("5.0009", "0.001"), ("5.00009", "0")])
def test_too_small_a_separation_names_the_tolerance_that_accepts_it(start, advice):
    plan = parse_plan(f"0: (make)\n{start}: (use)")
    assert planflex.check(TASK, plan).message.endswith(f"valid with tolerance={advice}")
    assert planflex.check(TASK, plan, tolerance=float(advice))
    assert checked_schedule(TASK, plan).starts == (0, Fraction(start))


def test_the_default_tolerance_forgives_what_falls_within_one_instant():
    plan = "0: (make)\n4.9995: (hold)"
    assert schedule(plan).events[1:3] == (("end", 0), ("start", 1))
    assert not planflex.check(TASK, parse_plan(plan), tolerance=0)


@pytest.mark.parametrize("tolerance", [-1, "soon", float("nan"), True, "1e999999"])
def test_a_tolerance_must_be_a_number(tolerance):
    with pytest.raises(InputError, match="the tolerance should be"):
        planflex.check(TASK, parse_plan(""), tolerance=tolerance)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("(make) [5.004]", []),
        ("(drive) [5.004]", ["(= (/ 20 (x)) 5)"]),
        ("(wait) [3]", ["(<= 3 (x))"]),
        ("(wait) [4.004]", ["(= (x) 4)"]),
    ],
)
def test_the_printed_duration_is_kept_with_what_it_asks_of_the_state(line, expected):
    (step,) = schedule(f"0: {line}").operators
    assert step.span.duration == parse_plan(line).calls[0].duration
    assert demands(step) == expected


def test_a_plan_without_times_runs_one_step_after_another():
    plan = schedule("(tune)\n(drive)\n(wait)\n(blink)")
    assert [step.span.duration for step in plan.operators] == [5, Fraction("6.666667"), 2, 0]
    assert plan.starts[:3] == (0, Fraction("5.01"), Fraction("11.686667"))
    with pytest.raises(InputError, match=r"plan:2: \(use\) has no time"):
        schedule("0: (make)\n(use)")


def new_step(duration):
    task = task_with(durative("go", duration, effect="(at end (assign (x) 1))"), "(= (x) 3)")
    return planned(task, Operators(task), Call("go", ()), initial_state(task))


@pytest.mark.parametrize(
    ("limit", "duration"),
    [
        ("(= ?duration (/ 1 (x)))", "0.333333"),
        ("(>= ?duration (/ 1 (x)))", "0.333334"),
        ("(and (> ?duration (x)) (>= ?duration 1))", "3.000001"),
    ],
)
def test_a_new_step_takes_the_least_time_allowed(limit, duration):
    assert new_step(limit).span.duration == Fraction(duration)


@pytest.mark.parametrize(
    "limit",
    [
        "(<= ?duration 4)",
        "(= ?duration 0)",
        "(= ?duration (- (x)))",
        "(= ?duration (y))",
        "(and (>= ?duration 4) (<= ?duration (x)))",
    ],
)
def test_a_new_step_needs_a_positive_duration(limit):
    with pytest.raises(InvalidPlanError):
        new_step(limit)


def test_without_a_state_a_step_asks_for_its_duration_within_rounding():
    drive = Operators(TASK).get(Call("drive", (), duration=5))
    assert demands(drive) == ["(>= (/ 20 (x)) 4.99)", "(<= (/ 20 (x)) 5.01)"]
    with pytest.raises(InvalidPlanError, match="takes 6, but must take 5"):
        Operators(TASK).get(Call("make", (), duration=6))
