"""The behaviour trees with locks allow just what the dispatcher does."""

import runpy
from dataclasses import replace
from itertools import product
from random import Random
from xml.etree import ElementTree

import py_trees
import pytest
from support import shapes
from support.locked_trees import CppTree, PyTree, Robots, run_to_the_end
from support.numeric_results import assert_run_succeeds, tight_result
from support.running import built, random_result, relaxed_example
from support.tasks import EXAMPLES
from support.temporal import random_temporal
from support.timed_runs import hand_made, instant, lasting, worked

import planflex
from planflex import InputError, cli
from planflex.model.block import Block

in_both = pytest.mark.parametrize("tree_type", [PyTree, CppTree])


def plain_results():
    names = ("radio", "two-lifts", "tray", "workshop", "warehouse")
    return [*map(relaxed_example, names), *map(random_result, range(120))]


def hand_made_temporal():
    def user(name):
        return lasting(name, 2, needs="free", makes="-free", end_makes="free")

    a, b, c = (lasting(name, 1) for name in "abc")
    records = [
        hand_made([a, b], ["a", "b", "/a", "/b"], "a<b"),
        hand_made([a, b, c], ["a", ["b", "/b", "c", "/c"], "/a"], "b</a"),
        hand_made([user("a"), user("b")], [["a", "/a"], ["b", "/b"]]),
        hand_made([instant("a", makes="p"), lasting("b", 1, makes="-p")], ["a", "b", "/b"]),
    ]
    return [planflex.Result(record) for record in records]


@pytest.fixture(scope="module")
def temporal_results(tmp_path_factory):
    """Those that need no clock."""
    results = [worked("kiln"), *hand_made_temporal()]
    for seed in range(120):
        case = random_temporal(seed, most_steps=7).read(tmp_path_factory.mktemp("case"))
        result = planflex.relax(*case, method="bd" if seed % 2 else "eog")
        if not result.deadlines and not result._record.events.literals:
            results.append(result)
    assert len(results) > 30
    return results


def events_of_a_run(tree_type, result, seed=0):
    robots = Robots(result)
    run_to_the_end(tree_type(robots), robots, Random(seed))
    return robots.events


@in_both
def test_a_tree_starts_what_the_dispatcher_offers_and_nothing_else(tree_type, temporal_results):
    for seed, result in enumerate(plain_results() + temporal_results):
        robots, chance = Robots(result), Random(seed)
        tree = tree_type(robots)
        for _ in range(3):
            run_to_the_end(tree, robots, chance)
            robots.begin_anew()


@in_both
def test_every_numeric_run_succeeds(tree_type):
    for seed in range(80):
        result = tight_result(seed)
        assert_run_succeeds(result._record, events_of_a_run(tree_type, result, seed))


def ways_in(root):
    """For each step, the openings of the blocks around it and then its own branch."""
    ways, openings = {}, []
    for branch in root.children:
        if branch.name.startswith("open"):
            openings.append(branch)
        elif branch.name.startswith("close"):
            openings.pop()
        else:
            ways[branch.children[1].index] = [*openings, branch]
    return ways


def tick_unfinished(branches):
    for branch in branches:
        if branch.status != py_trees.common.Status.SUCCESS:
            branch.tick_once()


def test_the_branches_can_follow_any_run_of_the_dispatcher(temporal_results):
    for seed, result in enumerate(plain_results() + temporal_results):
        robots, chance = Robots(result), Random(seed)
        root, run = PyTree(robots).root, robots.run
        root.initialise()
        ways = ways_in(root)
        while not run.done:
            moves = [*product(["start"], run.ready()), *product(["finish"], run.running())]
            kind, step = chance.choice(moves)
            robots.answer = lambda _, kind=kind: "SUCCESS" if kind == "finish" else "RUNNING"
            tick_unfinished(ways[step.index])
            assert robots.events[-1:] == [(kind, step.index)]
            tick_unfinished(branch for branch in root.children if branch.name.startswith("close"))


@in_both
def test_a_failure_halts_what_runs_and_starts_nothing_more(tree_type):
    for seed, result in enumerate(plain_results()[:70]):
        if not result.steps:
            continue
        robots, chance = Robots(result), Random(seed)
        tree, failing = tree_type(robots), chance.choice(result.steps).index

        def answer(step, failing=failing, chance=chance):
            return chance.choice(["RUNNING", "FAILURE" if step == failing else "SUCCESS"])

        robots.answer = answer
        while (status := tree.tick()) == "RUNNING":
            assert robots.run.running() or robots.run.ready()
        assert status == "FAILURE"
        others = sorted(step.index for step in robots.run.running() if step.index != failing)
        afterwards = robots.events[robots.events.index(("fail", failing)) + 1 :]
        assert sorted(afterwards) == [("halt", step) for step in others]
        robots.begin_anew()
        run_to_the_end(tree, robots, chance)


@in_both
def test_a_halted_tree_keeps_no_lock(tree_type):
    robots = Robots(tool_users(2))
    tree = tree_type(robots)
    tree.tick()
    tree.halt()
    assert robots.events == [("start", 0), ("halt", 0)]
    robots.begin_anew()
    run_to_the_end(tree, robots, Random(0))


def test_a_behaviour_with_no_valid_status_fails_the_tree():
    robots = Robots(tool_users(2))
    robots.answer = lambda _: "INVALID"
    assert PyTree(robots).tick() == "FAILURE"
    assert robots.events == [("start", 0), ("fail", 0)]


def test_no_flex_is_lost():
    for result in plain_results():
        text, root = result.export("bt-locks"), PyTree(Robots(result)).root
        assert (text.flex, text.flex_lost) == (root.flex, root.flex_lost) == (result.flex, 0)


def test_a_start_that_is_held_back_counts_as_flex_lost():
    overlapping, held, *_ = hand_made_temporal()
    assert overlapping.export("bt-locks").flex == 1
    assert held.export("bt-locks").flex_lost == pytest.approx(2 / 3)
    assert worked("kiln").export("bt-locks").flex_lost == 1


@pytest.mark.parametrize(("name", "cause"), [("torch", "a deadline"), ("shop", "timed literal")])
def test_a_plan_that_needs_a_clock_is_refused(name, cause):
    with pytest.raises(InputError, match=f'{cause}.*to="timed"'):
        worked(name).export("bt-locks")
    with pytest.raises(InputError, match=f'{cause}.*to="timed"'):
        PyTree(Robots(worked(name)))
    assert worked(name).export("timed")


def tool_users(count):
    operators = [shapes.operator(f"a{n}", "tool", "tool -tool") for n in range(count)]
    return built(operators, shapes.unordered(*range(count)))


def readers_and_writers(count):
    uses = [("p", ""), ("", "p"), ("", "-p")]
    operators = [shapes.operator(f"a{n}", *uses[n % 3]) for n in range(count)]
    return built(operators, shapes.unordered(*range(count)))


def two_stages(count):
    order = product(range(count // 2), range(count // 2, count))
    operators = [shapes.operator(f"a{n}") for n in range(count)]
    return built(operators, Block(tuple(range(count)), tuple(order)))


def deeply_nested(count):
    block = shapes.unordered(0)
    for step in range(1, count):
        block = shapes.unordered(block, step)
    return built([shapes.operator(f"a{n}", "tool", "tool -tool") for n in range(count)], block)


@pytest.mark.parametrize("shape", [tool_users, readers_and_writers, two_stages, deeply_nested])
def test_twice_the_steps_take_twice_the_text(shape):
    assert len(shape(120).export("bt-locks")) < 2.1 * len(shape(60).export("bt-locks"))


def one_against_all(count):
    operators = [shapes.operator(f"a{n}", "", f"p{n}") for n in range(count)]
    operators.append(shapes.operator("all", " ".join(f"p{n}" for n in range(count))))
    return built(operators, shapes.unordered(*range(count + 1)))


@in_both
@pytest.mark.parametrize(("shape", "count"), [(deeply_nested, 130), (one_against_all, 300)])
def test_the_readers_take_deep_blocks_and_many_locks(tree_type, shape, count):
    robots = Robots(shape(count))
    robots.answer = lambda _: "SUCCESS"
    assert tree_type(robots).tick() == "SUCCESS"
    assert robots.run.done


@in_both
def test_an_empty_plan(tree_type):
    assert events_of_a_run(tree_type, tool_users(0)) == []


def test_names_stay_text():
    operator = replace(shapes.operator("Script"), args=('"/><x', "{lock_1}", "a:=1;"))
    root = ElementTree.fromstring(built([operator], shapes.chain(0)).export("bt-locks"))
    assert root.find(".//RunStep").get("step") == '(Script "/><x {lock_1} a:=1;)'


def test_the_command_reports_no_loss(tmp_path, capsys):
    relaxed_example("radio").save(tmp_path / "out.json")
    assert cli.run(["export", str(tmp_path / "out.json"), "--to", "bt-locks"]) == 0
    assert capsys.readouterr() == (relaxed_example("radio").export("bt-locks"), "")


def test_in_the_example_the_others_overtake_the_slow_robot(capsys):
    runpy.run_path(EXAMPLES / "behaviour-trees/run.py")
    lines = capsys.readouterr().out.splitlines()
    assert lines.index("start (enter-aisle green)") < lines.index("start (enter-aisle red)")
    assert lines[-1] == "SUCCESS"
