"""What the user is told about a sequence that fails."""

import pytest
from support.shapes import all_of, fact, operator
from support.tasks import example, make_task

from planflex.model.errors import InvalidPlanError, Place
from planflex.model.logic import FALSE, TRUE, Or
from planflex.verify import check_sequence


def complaint(task, operators):
    places = [Place("plan", line + 1) for line in range(len(operators))]
    with pytest.raises(InvalidPlanError) as raised:
        check_sequence(task, operators, places, Place("plan"))
    return str(raised.value).splitlines()


@pytest.mark.parametrize("name", ["two-lifts", "radio", "gate", "tray", "workshop"])
def test_an_example_is_valid_and_needs_its_last_step(name):
    task, operators = example(name)
    check_sequence(task, operators)
    assert complaint(task, operators[:-1])[0].startswith("plan: the plan ends with")


def test_the_last_deleter_is_named():
    operators = [operator("a", "p", "-p"), operator("b", "", "p")]
    operators += [operator("c", "", "-p"), operator("d", "", "-p"), operator("e", "p q")]
    assert complaint(make_task(operators, [("p",)], TRUE), operators) == [
        "plan:5: (e) cannot run: (p) is false",
        "  step 3, (c), deleted it and no later step restored it",
        "  also, (q) is false",
    ]


def test_a_negative_precondition():
    task, operators = example("workshop")
    assert complaint(task, [operators[1], operators[1]]) == [
        "plan:2: (switch-on mains) cannot run: (on mains) is true",
        "  step 1, (switch-on mains), added it and no later step removed it",
    ]


def test_a_derived_fact():
    task, operators = example("workshop")
    assert complaint(task, [*operators[1:3], operators[0]]) == [
        "plan:3: (repair saw) cannot run: (powered saw) is true",
        "  step 2, (switch-on saw), made this derived fact true and no later step removed it",
    ]


def test_a_conditional_effect_can_be_the_deleter():
    task, operators = example("tray")
    assert complaint(task, operators[1:]) == [
        "plan: the plan ends with 1 goal unmet",
        "  (at knife kitchen) is false: "
        "step 3, (carry kitchen hall), deleted it and no later step restored it",
    ]


@pytest.mark.parametrize(
    ("precondition", "cause"),
    [
        (Or((fact("p"), all_of("q -r"))), "(or (p) (and (q) (not (r)))) is false"),
        (FALSE, "a condition on facts that never change is false"),
    ],
)
def test_conditions_that_are_no_fact(precondition, cause):
    operators = [operator("a", precondition)]
    task = make_task(operators, [], TRUE)
    assert complaint(task, operators) == [f"plan:1: (a) cannot run: {cause}"]


def test_many_unmet_goals_are_cut_short():
    lines = complaint(make_task([], [], all_of(" ".join(f"g{n}" for n in range(25)))), [])
    assert lines[0] == "plan: the plan ends with 25 goals unmet"
    assert lines[1] == "  (g0) is false: it is false at first and no step changed that"
    assert lines[11:] == ["  and 15 more"]


def test_a_step_without_a_line_is_numbered():
    operators = [operator("a", "p")]
    with pytest.raises(InvalidPlanError, match=r"^step 1, \(a\), cannot run"):
        check_sequence(make_task(operators, [], TRUE), operators)
