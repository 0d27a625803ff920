"""The worked cases with time: their measures, explanations, pictures and exports."""

import json
from fractions import Fraction
from itertools import combinations
from random import Random

import networkx
import py_trees
import pytest
from support.durative import NAMES, WHOLE, files, relaxed, task_of

import planflex
from planflex.cli import run
from planflex.formats.plan.read import parse_plan

GAP = Fraction(1, 50)


def eog(name):
    return relaxed(name, method="eog")


def quickest(name):
    return relaxed(name, objective="makespan")


@pytest.fixture
def saved(tmp_path):
    def save(result):
        result.save(tmp_path / "out.json")
        return str(tmp_path / "out.json")

    return save


@pytest.mark.parametrize(
    ("name", "makespan", "deadlines"),
    [
        ("couriers", 14, 0),
        ("greenhouse", 15, 0),
        ("kiln", 10, 0),
        ("torch", 8, 2),
        ("shop", 13, 1),
        ("tuning", 10, 0),
        ("durative-robot", 7, 0),
    ],
)
def test_the_shortest_run(name, makespan, deadlines):
    result = quickest(name)
    assert (result.makespan(), len(result.deadlines)) == (makespan, deadlines)
    assert planflex.check(task_of(name), parse_plan(result.export("timed")), tolerance=0.001)


def test_two_robots_are_independent():
    result = relaxed("durative-robot")
    assert (result.flex, result.cflex) == pytest.approx((2 / 3, 2 / 3))
    assert result.linearisations.count == 70  # two chains of four events


def test_demand_never_rises_before_supply():
    said = eog("supply").why("add-supply", "add-demand")
    assert "the end of step 2 (add-supply) comes before the end of step 3 (add-demand)" in said
    assert "step 1 (serve) has a condition on (demand) and (offered) throughout" in said


def test_total_time_is_the_makespan():
    result = quickest("couriers")
    assert (result.metric, result.input_metric) == (14, Fraction("34.006"))


def test_a_metric_counts_the_ends_of_steps(tmp_path):
    domain, problem, plan = files("supply")
    metric = "(:metric minimize (+ (total-time) (* 100 (offered)))))"
    (tmp_path / "problem").write_text(problem.read_text().rstrip()[:-1] + metric)
    task = planflex.read_task(domain, tmp_path / "problem")
    result = planflex.relax(task, planflex.read_plan(plan), method="eog")
    assert (result.metric, result.input_metric) == (120, 120)


@pytest.mark.parametrize(
    ("name", "path"), [("shop", ["buy"]), ("kiln", ["fire"]), ("tuning", ["tune", "drive"])]
)
def test_the_critical_path_leads_through_events(name, path):
    assert [step.action for step in eog(name).critical_path()] == path


def test_steps_that_take_turns_as_wholes_do_not_overlap():
    result = relaxed("greenhouse", objective="flex")
    fills = [step for step in result.steps if step.action == "fill"]
    assert "unordered, but may not overlap" in result.why(*fills)
    pairs = list(combinations(result.steps, 2))
    said = [result.why(*pair).splitlines()[0] for pair in pairs]
    overlapping = sum("may overlap" in line or "must overlap" in line for line in said)
    assert result.flex > result.cflex == pytest.approx(overlapping / len(pairs))


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("kiln", ["their events are ordered", "(laid) true, which the end of step 2 needs"]),
        ("torch", ["must overlap", "step 2 needs (lit) throughout", "deadline: ", "(slack 3)"]),
        ("shop", ["must end before", "the timed literal (open) at 10", "(slack 7)"]),
        ("tuning", ["the end of step 1 sets (speed) to 4"]),
    ],
)
def test_why_speaks_of_events(name, phrases):
    said = eog(name).why(1, 0)
    assert [phrase for phrase in phrases if phrase not in said] == []


def test_the_summary_has_makespans_deadlines_and_the_way_to_finish_sooner(capsys):
    assert run(["relax", *map(str, files("shop"))]) == 0
    said = capsys.readouterr().out
    assert "makespan 13: " in said
    assert "(the input: makespan 18)" in said
    assert "`--objective makespan` seeks a shorter one" in said
    assert "1 deadline, " in said
    assert "(slack 7)" in said
    assert run(["relax", *map(str, files("kiln")), "--objective", "makespan"]) == 0
    said = capsys.readouterr().out
    assert "no deadlines" in said
    assert "sooner" not in said


def test_durations_are_the_domain_s(saved, tmp_path, capsys):
    result, path = eog("kiln"), saved(eog("kiln"))
    for method in (result.makespan, result.critical_path):
        with pytest.raises(planflex.InputError, match="the domain's"):
            method({"fire": 3})
    for words in (
        ["relax", *map(str, files("kiln"))],
        ["measure", path],
        ["export", path, "--to", "timed"],
        ["show", path, "-o", str(tmp_path / "page.html")],
    ):
        assert run([*words, "--duration", "fire=3"]) == 2
        assert "the domain's" in capsys.readouterr().err


@pytest.mark.parametrize("name", NAMES)
def test_every_view_takes_it(name, saved, tmp_path, capsys):
    result = relaxed(name)
    path = saved(result)
    for ending in ("html", "svg", "png", "dot"):
        assert run(["show", path, "-o", str(tmp_path / f"picture.{ending}")]) == 0
    for command in ("show", "measure"):
        assert run([command, path]) == 0
        said = capsys.readouterr().out
        assert all(str(deadline) in said for deadline in result.deadlines)


def test_a_picture_owns_up_to_what_it_leaves_out(saved, tmp_path):
    for ending in ("svg", "dot"):
        picture = tmp_path / f"picture.{ending}"
        run(["show", saved(eog("torch")), "-o", str(picture)])
        assert "not drawn: 4 orderings of events" in picture.read_text()


def is_valid(name, result, starts):
    lines = (
        f"{float(start):.3f}: {result.steps[step]} [{float(result.steps[step].duration):.3f}]"
        for step, start in sorted(starts.items(), key=lambda item: item[1])
    )
    return planflex.check(task_of(name), parse_plan("\n".join(lines)))


@pytest.mark.parametrize("objective", ["flex", "makespan"])
@pytest.mark.parametrize("name", WHOLE)
def test_any_run_of_the_graph_is_valid(name, objective):
    result, chance = relaxed(name, objective=objective), Random(0)
    graph = result.to_networkx()
    for _ in range(20):
        starts = {}
        for step in networkx.topological_sort(graph):
            ends = (starts[s] + result.steps[s].duration + GAP for s in graph.predecessors(step))
            starts[step] = max(ends, default=0) + chance.choice([0, 0, 1, 3, 10])
        assert is_valid(name, result, starts)


@pytest.mark.parametrize("name", WHOLE)
def test_a_listed_plan_is_valid_one_step_after_another(name):
    result = relaxed(name)
    for seed in (None, *range(8)):
        waiting, starts, now = list(result.steps), {}, 0
        for line in result.export("plan", seed=seed).splitlines()[:-1]:
            waiting.remove(step := next(step for step in waiting if str(step) == line))
            starts[step.index] = now
            now += step.duration + GAP
        assert not waiting
        assert is_valid(name, result, starts)


@pytest.mark.parametrize("to", ["plan", "bt", "dot", "mermaid", "graphml"])
def test_formats_of_whole_steps_order_them_or_refuse(to):
    assert eog("kiln").export(to).flex_lost == 1
    with pytest.raises(planflex.InputError, match=r'\(shine\) and .* must overlap.*to="timed"'):
        eog("torch").export(to)
    with pytest.raises(planflex.InputError, match=r'timed literal \(open\) at 10.*to="timed"'):
        eog("shop").export(to)


def test_so_do_the_libraries():
    def leaf(step):
        return py_trees.behaviours.Success(step.action)

    assert [child.name for child in eog("kiln").to_py_trees(leaf).children] == ["lay-rack", "fire"]
    for export in (eog("torch").to_networkx, lambda: eog("torch").to_py_trees(leaf)):
        with pytest.raises(planflex.InputError, match='to="timed"'):
            export()


def test_a_bench_run_has_the_real_times():
    from planflex.bench.job import Job, run_job

    roles = dict(zip(("domain", "problem", "plan"), files("couriers"), strict=True))
    contents = {role: path.read_bytes() for role, path in roles.items()}
    ending, _ = run_job(Job(contents, ["--method", "eog"], {"seconds": 60, "bytes": 2**32}))
    figures = json.loads(json.dumps(ending))["figures"]
    assert figures["concurrency"]["makespan"] == figures["metric"]["value"] == 34
    assert figures["concurrency"]["input_makespan"] == figures["metric"]["input"] == 34.006
