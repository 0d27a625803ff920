"""Durations, from `relax` to the commands that use its result, and in the summary."""

import json
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
from support import shapes
from support.running import built

from planflex import InputError, load, read_plan, read_task, relax
from planflex.api.result import record_of
from planflex.cli.summary import summary
from planflex.model.block import Block

RELAX = "relax domain.pddl problem.pddl plan -o out.json"


def document():
    return json.loads(Path("out.json").read_text())


def in_python(**options):
    return relax(read_task("domain.pddl", "problem.pddl"), read_plan("plan"), **options)


def test_the_result_keeps_them_for_every_command(planflex):
    Path("times").write_text("board: 9\nBoard P1: 2.5\n")
    out = planflex(f"{RELAX} --method eog --durations times --duration BOARD=2").out
    assert "makespan 11.5: " in out and "(the input: makespan 11.5)" in out
    assert document()["durations"] == load("out.json").durations == {"board": 2, "board p1": 2.5}
    assert "makespan 11.5: " in planflex("measure out.json").out
    assert "makespan 12.5: " in planflex("measure out.json --duration board=3").out
    assert "(board p1 n2 e1) [2.500]" in planflex("export out.json --to timed").out
    for flags, makespan in (("", 11.5), ("--durations times", 18.5)):
        assert planflex(f"show out.json -o out.html {flags}").status == 0
        assert f"Result: ends at {makespan}\\u003c" in Path("out.html").read_text()
    assert "-o OUT.html" in planflex("show out.json --duration board=1").err


def test_python_takes_a_mapping_or_a_path():
    Path("times").write_text("board p1=3\n")
    for durations in ({"Board  P1": 3}, "times", Path("times")):
        result = in_python(method="eog", durations=durations)
        assert (result.durations, result.makespan()) == ({"board p1": 3}, 11)
    result.save("out.json")
    assert load("out.json") == result
    for wrong in ({"bord": 1}, {"board": -1}, {"board": "3"}, {"": 1}, [3], "absent"):
        with pytest.raises(InputError):
            in_python(durations=wrong)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("bord=1", "unknown action bord; did you mean board?"),
        ("board p11=1", "after board, unknown object p11; did you mean p1?"),
        ("board e1=1", "after board, unknown object e1"),
        ("board p1 n2 e1 e1=1", "board takes 3 arguments"),
    ],
)
def test_relax_refuses_a_key_that_fits_no_step(planflex, line, said):
    Path("times").write_text(f"move_up e2=2\n{line}\n")
    status, _, err = planflex(f"{RELAX} --durations times")
    assert status == 2 and "times:2: " in err and said in err
    assert not Path("out.json").exists()


def test_the_file_of_durations_is_not_overwritten(planflex):
    Path("out.json").write_text('{"board": 2}')
    assert planflex(f"{RELAX} --durations out.json").status == 2
    assert document() == {"board": 2}


def test_the_optional_keys_are_written_only_when_set(planflex):
    planflex(RELAX)
    assert not {"durations", "scheduled"} & document().keys()
    planflex(f"{RELAX} --objective makespan --duration board=2")
    assert document()["scheduled"] and record_of(load("out.json")).scheduled
    schema = json.loads((files("planflex.formats.result") / "schema.json").read_text())
    jsonschema.validate(document(), schema)


@pytest.mark.parametrize(
    "damage",
    [
        {"durations": []},
        {"durations": {"a": -1}},
        {"durations": {"a": 1, "A": 2}},
        {"scheduled": 1},
    ],
)
def test_damaged_keys_are_refused(planflex, damage):
    planflex(f"{RELAX} --method eog")
    Path("out.json").write_text(json.dumps(document() | damage))
    with pytest.raises(InputError, match=f"damaged result: {next(iter(damage))}"):
        load("out.json")


@pytest.mark.parametrize("objective", ["flex", "cost", "makespan", "concurrency"])
def test_the_summary_compares_with_the_input(planflex, objective):
    out = planflex(f"{RELAX} --objective {objective}").out
    assert f"makespan {load('out.json').makespan()}: " in out
    assert "(the input: makespan 9)" in out and "(the input: cflex 0.000)" in out
    assert "slower" not in out


@pytest.mark.parametrize(("method", "flags"), [("auto", "`"), ("bd", "`--method auto ")])
def test_a_slower_plan_names_the_objective_that_helps(method, flags):
    record = record_of(
        built([shapes.operator("a"), shapes.operator("b")], Block((0, 1), ((0, 1),)))
    )
    history = replace(record_of(in_python(method="eog")).history, options={"method": method})
    text = summary(replace(record, history=history))
    assert f"runs slower than its input: {flags}--objective makespan`" in text
