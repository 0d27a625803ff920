"""Finding the objects that carry out a plan."""

import json
from dataclasses import replace

import pytest
from support.drawing import chains, lifts, relaxed
from support.tasks import example, make_task

import planflex
from planflex.analysis.resources import find_resources, named_resources
from planflex.api.result import record_of
from planflex.model.logic import TRUE, And, Fact
from planflex.model.operator import Effect, Operator


def warehouse():
    return relaxed(*example("warehouse"))


def test_robots_are_found_and_not_their_crates():
    assert find_resources(warehouse()).kinds == [{"red", "green", "blue"}]


def test_a_lift_is_found_and_not_its_floors():
    assert find_resources(lifts("eog")).kinds[0] == {"e1"}


def test_objects_whose_state_never_changes_are_no_resources():
    assert find_resources(chains(3, 4)).kinds == []


def test_a_value_that_replaces_itself_is_no_resource():
    def painting(part):
        red = Fact(("colour", part, "red"))
        effects = (Effect(TRUE, red.negated()), Effect(TRUE, red))
        return Operator("paint", (part, "red"), TRUE, effects, 1)

    operators = [painting(part) for part in ("door", "wall", "roof")]
    goal = And(tuple(operator.effects[1].fact for operator in operators))
    assert find_resources(relaxed(make_task(operators, [], goal), operators)).kinds == []


def test_the_first_type_named_owns_a_step():
    record = warehouse()
    resources = named_resources(record, ["CRATE", "robot"])
    owners = {str(step): resources.owner(step.operator) for step in record.plan.steps}
    assert (owners["(pick red bolts)"], owners["(enter-aisle red)"]) == ("bolts", "red")


def test_an_object_stands_for_its_kind():
    assert named_resources(warehouse(), ["nuts"]).kinds == [{"bolts", "nuts", "gears"}]


def test_an_unknown_name_is_refused_with_the_choices():
    with pytest.raises(planflex.InputError, match=r"did you mean robot\?.*types are robot, crate"):
        named_resources(warehouse(), ["robt"])
    with pytest.raises(planflex.InputError, match="has no types, so name one of the objects"):
        named_resources(replace(warehouse(), types=()), ["robot"])


def test_a_result_file_keeps_the_types_and_opens_without_them(tmp_path):
    path, record = tmp_path / "result.json", warehouse()
    planflex.Result(record).save(path)
    assert dict(record_of(planflex.load(path)).types)["robot"] == ("red", "green", "blue")
    document = json.loads(path.read_text())
    del document["task"]["types"]
    path.write_text(json.dumps(document))
    older = record_of(planflex.load(path))
    assert (older.types, older.plan) == ((), record.plan)
