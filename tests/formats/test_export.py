from dataclasses import replace
from itertools import combinations
from random import Random
from xml.etree import ElementTree

import networkx
import pytest
from support import brute, readback, shapes
from support.running import Rules, built, random_result, relaxed_example

import planflex
from planflex import InputError, cli
from planflex.formats.plan.read import parse_plan
from planflex.model.block import Block

ODD = "<b>&amp;\"'`**x**_y_{z}#35;-->$$]]>é"


@pytest.mark.parametrize("kind", readback.RUNS)
def test_an_export_allows_no_run_that_the_plan_forbids(kind):
    results = [relaxed_example(name) for name in ("radio", "two-lifts", "tray", "workshop")]
    count = 16 if kind == "dot" else 100  # Graphviz is slow to start
    for seed, result in enumerate(results + [random_result(n) for n in range(count)]):
        rules, chance = Rules(result), Random(seed)
        for _ in range(2):
            flex, events = readback.RUNS[kind](result, chance)
            rules.assert_allows(events)
            assert flex <= result.cflex + 1e-12


def test_a_graph_is_reduced_and_gives_up_only_what_conflicts_force():
    for result in map(random_result, range(200)):
        rules, graph = Rules(result), result.to_networkx()
        assert set(networkx.transitive_reduction(graph).edges) == set(graph.edges)
        closure = networkx.transitive_closure(graph).to_undirected()
        pairs = list(combinations(rules.steps, 2))
        free = {pair for pair in pairs if not closure.has_edge(*pair)}
        assert free <= rules.overlapping()
        assert graph.graph["flex_lost"] == pytest.approx(result.flex - len(free) / len(pairs))
        assert result.cflex < result.flex or graph.graph["flex_lost"] == 0


def ordered_in(element):
    """The pairs that a tree orders, and its steps."""
    if element.tag == "RunStep":
        return set(), [int(element.get("index"))]
    pairs, steps = set(), []
    for inner_pairs, inner in map(ordered_in, element):
        pairs |= inner_pairs | {(a, b) for a in steps for b in inner if element.tag == "Sequence"}
        steps += inner
    return pairs, steps


def free_steps(count, order):
    operators = [shapes.operator(f"a{n}") for n in range(count)]
    return built(operators, Block(tuple(range(count)), tuple(order)))


def test_a_tree_states_its_flex_truly():
    for result in map(random_result, range(200)):
        text = result.export("bt")
        pairs, steps = ordered_in(ElementTree.fromstring(text)[0])
        assert Rules(result).ordered <= pairs
        assert text.flex == pytest.approx(1 - len(pairs) / len(list(combinations(steps, 2))))


def test_a_tree_adds_only_the_order_that_it_must():
    assert free_steps(4, [(0, 2), (1, 2), (1, 3)]).export("bt").flex_lost == pytest.approx(1 / 6)
    assert free_steps(5, [(0, 1), (0, 2), (1, 3), (2, 3)]).export("bt").flex_lost == 0


def test_a_leaf_has_just_the_ports_that_the_tree_declares():
    root = ElementTree.fromstring(relaxed_example("radio").export("bt"))
    declared = {port.get("name") for port in root.find("TreeNodesModel/Action[@ID='RunStep']")}
    assert [set(leaf.attrib) - {"name"} for leaf in root.iter("RunStep")] == [declared] * 4
    assert declared == {"step", "index"}


@pytest.mark.parametrize("run", [readback.run_bt, readback.run_py_trees])
def test_a_tree_stays_shallow_enough_for_its_readers(run):
    comb = [(n, n + step) for n in range(0, 398, 2) for step in (1, 2)]
    _, events = run(free_steps(400, comb), Random(0))
    assert all(events.index(("finish", a)) < events.index(("start", b)) for a, b in comb)


def test_seeds_reach_every_linearisation_and_nothing_else():
    result = relaxed_example("two-lifts")
    orders = brute.linearisations(result._record.plan.root)
    allowed = {tuple(str(result.steps[step]) for step in order) for order in orders}
    texts = {result.export("plan", seed=seed) for seed in range(20)}
    assert {tuple(map(str, parse_plan(text).calls)) for text in texts} == allowed
    assert result.export("plan", seed=3) == result.export("plan", seed=3)
    assert result.export("plan").endswith("\n; cost = 9 (unit cost)\n")


def test_a_timed_plan_leaves_a_gap_between_steps_that_interfere():
    text = relaxed_example("radio").export("timed", durations={"send": 2.5})
    assert text.splitlines() == [
        "0.000: (measure soil) [1.000]",
        "0.000: (measure air) [1.000]",
        "1.010: (send soil) [2.500]",
        "3.520: (send air) [2.500]",
    ]
    assert text.flex == pytest.approx(1 / 6)


def timed_starts(result, **options):
    return [line.partition(":")[0] for line in result.export("timed", **options).splitlines()]


@pytest.mark.parametrize(
    ("finish", "second_start"),
    [
        (":precondition (forall (?y) (imply (needs ?x ?y) (ready ?y))) :effect (done ?x)", "0.010"),
        (":precondition (or (not (needs ?x b)) (ready b)) :effect (done ?x)", "0.010"),
        (":precondition (not (blocked ?x)) :effect (done ?x)", "0.010"),
        (":effect (when (imply (needs ?x b) (ready b)) (done ?x))", "0.010"),
        (":precondition (forall (?y) (imply (needs ?x ?y) (= ?x ?y))) :effect (done ?x)", "0.000"),
        (":precondition (not (ready ?x)) :effect (done ?x)", "0.000"),
    ],
)
def test_a_step_starts_alone_if_static_facts_hide_what_val_counts_as_read(
    finish, second_start, tmp_path
):
    domain, problem, saved = tmp_path / "domain", tmp_path / "problem", tmp_path / "out.json"
    domain.write_text(f"""(define (domain d) (:requirements :adl) (:constants a b)
      (:predicates (needs ?x ?y) (ready ?x) (done ?x) (blocked ?x))
      (:derived (blocked ?x) (and (needs ?x b) (ready b)))
      (:action prepare :parameters (?x) :effect (ready ?x))
      (:action finish :parameters (?x) {finish}))""")
    problem.write_text("(define (problem p) (:domain d) (:init) (:goal (and (done a) (ready b))))")
    task = planflex.read_task(domain, problem)
    planflex.relax(task, parse_plan("(finish a)\n(prepare b)")).save(saved)
    result = planflex.load(saved)
    assert timed_starts(result) == ["0.000", second_start]
    assert result.export("timed").flex == result.cflex == 1


def test_a_delayed_start_delays_what_follows():
    starts = timed_starts(relaxed_example("workshop", "eog"))
    assert starts == ["0.000", "0.010", "1.020", "1.020", "2.030", "2.040"]


def test_mermaids_limits_get_a_warning(tmp_path, capsys):
    def chain(edges):
        return free_steps(edges + 1, [(n, n + 1) for n in range(edges)])

    assert chain(500).export("mermaid").warnings == ()
    chain(501).save(tmp_path / "out.json")
    assert cli.run(["export", str(tmp_path / "out.json"), "--to", "mermaid"]) == 0
    assert "warning: the graph has 501 edges" in capsys.readouterr().err
    wordy = built([shapes.operator("a" * 50_000)], shapes.chain(0))
    (warning,) = wordy.export("mermaid").warnings
    assert "maxTextSize" in warning


def test_names_stay_text():
    operator = replace(shapes.operator("Sequence"), args=(ODD, "direction", "LR", "\x1b"))
    result, name = built([operator], shapes.chain(0)), f"(Sequence {ODD} direction LR \\x1b)"
    assert ElementTree.fromstring(result.export("bt")).find(".//RunStep").get("step") == name
    assert networkx.parse_graphml(result.export("graphml")).nodes["s1"]["label"] == name
    mermaid = result.export("mermaid")
    assert readback.mermaid_graph(mermaid).nodes["s1"]["label"] == f"1: {name}"
    assert not set("<>&`*_{$").intersection(mermaid)
    assert "direction LR" not in mermaid
    assert list(readback.dot_graph(result.export("dot"))) == ["s1"]


@pytest.mark.parametrize("kind", readback.RUNS)
def test_an_empty_plan(kind):
    assert readback.RUNS[kind](free_steps(0, []), Random(0)) == (0, [])


def test_wrong_calls_are_refused():
    radio = relaxed_example("radio")
    with pytest.raises(InputError, match="one of plan, timed"):
        radio.export("pdf")
    with pytest.raises(InputError, match='only with to="plan"'):
        radio.export("bt", seed=1)
    with pytest.raises(InputError, match='only with to="timed"'):
        radio.export("dot", durations={})
    with pytest.raises(InputError, match="should be a Behaviour"):
        radio.to_py_trees(str)
