"""The default method, as `relax` runs it."""

from collections import Counter
from itertools import pairwise

import pytest
from support.brute import assert_all_valid
from support.methods import level_of
from support.optimum import fewest_ordered_pairs
from support.shapes import all_of, operator
from support.tasks import example, make_task, random_adl, random_strips

from planflex.formats.plan.read import parse_plan
from planflex.formats.task import parse_task
from planflex.methods import anneal
from planflex.methods.anneal import pieces, recipes
from planflex.methods.anneal.search import Search
from planflex.methods.options import Options
from planflex.methods.pipeline import solve
from planflex.methods.reduce import idle_steps
from planflex.model.block import Block
from planflex.model.sequence import Call, Plan


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    monkeypatch.setattr(recipes, "default_work", lambda steps: 3_000_000)


def relax(task, operators, **options):
    plan = Plan(tuple(Call(operator.action, operator.args) for operator in operators))
    return solve(task, plan, Options(**options))


def names(steps):
    return Counter(map(str, steps))


def is_flat(plan):
    return not any(isinstance(child, Block) for child in plan.root.children)


def shuttles(robots, boxes):
    """Robots that each carry their own boxes from a to b, one at a time."""
    domain = """(define (domain shuttle)
      (:predicates (at ?x ?p) (holds ?r ?b) (free ?r) (owns ?r ?b) (way ?p ?q))
      (:action go :parameters (?r ?p ?q) :precondition (and (at ?r ?p) (way ?p ?q) (owns ?r ?r))
        :effect (and (not (at ?r ?p)) (at ?r ?q)))
      (:action take :parameters (?r ?b ?p)
        :precondition (and (owns ?r ?b) (free ?r) (at ?r ?p) (at ?b ?p))
        :effect (and (not (at ?b ?p)) (not (free ?r)) (holds ?r ?b)))
      (:action put :parameters (?r ?b ?p) :precondition (and (holds ?r ?b) (at ?r ?p))
        :effect (and (at ?b ?p) (free ?r) (not (holds ?r ?b)))))"""
    jobs = [(f"r{r}", f"b{r}-{b}") for b in range(boxes) for r in range(robots)]
    fleet = sorted({robot for robot, _ in jobs})
    problem = f"""(define (problem p) (:domain shuttle)
      (:objects a b {" ".join(fleet)} {" ".join(box for _, box in jobs)})
      (:init (way a b) (way b a) {" ".join(f"(at {r} a) (free {r}) (owns {r} {r})" for r in fleet)}
        {" ".join(f"(at {box} a) (owns {robot} {box})" for robot, box in jobs)})
      (:goal (and {" ".join(f"(at {box} b) (at {robot} a)" for robot, box in jobs)})))"""
    steps = (f"(take {r} {b} a)\n(go {r} a b)\n(put {r} {b} b)\n(go {r} b a)\n" for r, b in jobs)
    return parse_task(domain, problem), parse_plan("".join(steps))


def test_it_finds_the_second_lift():
    plan = relax(*example("two-lifts")).plan
    assert plan.flex >= 12 / 21
    assert plan.cost <= 9


@pytest.mark.parametrize(("name", "pairs"), [("radio", 2), ("gate", 5), ("workshop", 6)])
def test_known_answers(name, pairs):
    assert relax(*example(name)).plan.root.ordered_pairs == pairs


@pytest.mark.parametrize("generate", [random_strips, random_adl])
@pytest.mark.parametrize(
    "options", [{}, {"keep_actions": True}, {"no_blocks": True}, {"objective": "cost"}], ids=str
)
def test_every_result_is_valid_honest_and_no_worse_than_eog(generate, options):
    check_random_tasks(generate, options)


def check_random_tasks(generate, options):
    for seed in range(25):
        task, given = generate(seed)
        floor = relax(task, given, method="eog").plan
        plan = relax(task, given, **options).plan
        assert_all_valid(task, plan)
        assert plan.cost <= floor.cost
        assert plan.flex >= floor.flex or ("objective" in options and plan.cost < floor.cost)
        if names(plan.steps) != names(given):
            assert "keep_actions" not in options
            assert not idle_steps(task, [step.operator for step in plan.steps])
        assert is_flat(plan) or "no_blocks" not in options


@pytest.mark.parametrize("seed", range(40))
def test_with_the_same_steps_it_reaches_the_enumerated_optimum(seed):
    task, given = random_strips(seed, steps=6 if seed < 4 else 5)
    plan = relax(task, given, keep_actions=True).plan
    assert plan.root.ordered_pairs == fewest_ordered_pairs(task, given)


def test_a_step_is_not_split_only_to_add_unordered_pairs():
    def costing(cost, *description):
        made = operator(*description)
        return type(made)(made.action, made.args, made.precondition, made.effects, cost)

    whole = costing(2, "whole", "", "done")
    halves = [costing(1, "begin", "", "half"), costing(1, "end", "half", "done")]
    chain = [operator("a", "", "p"), operator("b", "p", "q"), operator("c", "q", "r")]
    task = make_task([whole, *halves, *chain], [], all_of("done r"))
    assert names(relax(task, [whole, *chain]).plan.steps) == names([whole, *chain])


@pytest.mark.parametrize("seed", range(4))
def test_a_saving_is_spent_on_going_back_to_a_hub(seed):
    """The detour by x pays for a return to h, so that the two visits may come in either order."""
    domain = """(define (domain visits) (:predicates (at ?p) (way ?p ?q) (seen ?p))
      (:action go :parameters (?p ?q) :precondition (and (at ?p) (way ?p ?q))
        :effect (and (not (at ?p)) (at ?q)))
      (:action look :parameters (?p) :precondition (at ?p) :effect (seen ?p)))"""
    ways = " ".join(f"(way {p} {q})" for p, q in ("ha", "ah", "hb", "bh", "ab", "hx", "xa"))
    problem = f"""(define (problem p) (:domain visits) (:objects h a b x)
      (:init (at h) {ways}) (:goal (and (seen a) (seen b) (at h))))"""
    plan = parse_plan("(go h x)\n(go x a)\n(look a)\n(go a b)\n(look b)\n(go b h)\n")
    found = solve(parse_task(domain, problem), plan, Options(seed=seed)).plan
    assert (len(found.steps), found.root.ordered_pairs) == (6, 6)


def test_cost_first_takes_a_cheaper_plan_with_less_flex():
    first, second = operator("first", "", "p"), operator("second", "", "q")
    task = make_task([first, second, operator("both", "", "p q")], [], all_of("p q"))
    assert relax(task, [first, second]).plan.flex == 1
    assert relax(task, [first, second], objective="cost").plan.cost == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_repeats_exactly(jobs):
    task, plan = shuttles(2, 4)
    first, second = (solve(task, plan, Options(jobs=jobs, seed=7)).plan for _ in range(2))
    assert first == second


def test_changes_that_buy_nothing_are_undone():
    """Three jobs share one tool, and five are spare. One job can keep its tool."""
    domain = """(define (domain tools) (:predicates (free ?t) (holds ?j ?t) (done ?j) (suits ?j ?t))
      (:action take :parameters (?j ?t) :precondition (and (free ?t) (suits ?j ?t))
        :effect (and (not (free ?t)) (holds ?j ?t)))
      (:action finish :parameters (?j ?t) :precondition (holds ?j ?t)
        :effect (and (free ?t) (done ?j) (not (holds ?j ?t)))))"""
    jobs, tools = "abc", [f"t{number}" for number in range(6)]
    problem = f"""(define (problem p) (:domain tools) (:objects a b c {" ".join(tools)})
      (:init {" ".join(f"(free {t}) (suits {j} {t})" for t in tools for j in jobs)})
      (:goal (and (done a) (done b) (done c))))"""
    plan = parse_plan("".join(f"(take {job} t0)\n(finish {job} t0)\n" for job in jobs))
    for seed in range(8):
        outcome = solve(parse_task(domain, problem), plan, Options(seed=seed, no_blocks=True))
        assert outcome.plan.root.ordered_pairs == 3
        assert (names(outcome.plan.steps) - names(outcome.given)).total() == 4


def test_a_block_that_buys_no_flex_is_dissolved():
    task, plan = shuttles(3, 1)
    assert is_flat(solve(task, plan, Options()).plan)


def test_a_long_plan_is_searched_in_windows(monkeypatch):
    monkeypatch.setattr(anneal, "LONGEST_WHOLE", 20)
    monkeypatch.setattr(anneal, "WINDOW", 16)
    monkeypatch.setattr(recipes, "DEORDERING_WORK", 0)
    monkeypatch.setattr(anneal, "is_in_pieces", lambda level: False)
    monkeypatch.setattr(recipes, "default_work", lambda steps: 40_000_000)
    task, plan = shuttles(5, 3)
    within_each_trip = 5 * 3 * 6
    assert solve(task, plan, Options()).plan.root.ordered_pairs == within_each_trip


def test_pieces_that_differ_only_in_names_share_one_search(monkeypatch):
    searches = []
    monkeypatch.setattr(pieces, "Search", lambda *a: searches.append(Search(*a)) or searches[-1])
    outcome = solve(*shuttles(40, 3), Options())
    assert [phase.name for phase in outcome.history.phases] == ["eog", "bd", "pieces"]
    assert outcome.plan.root.ordered_pairs == 40 * 3 * 6
    assert len(searches) == 1


def test_only_one_of_two_pieces_gets_a_spare_that_both_would_use_up(monkeypatch):
    monkeypatch.setattr(anneal, "LONGEST_WHOLE", 3)
    given, spares = [], []
    for name in "ab":
        start, middle = operator(f"{name}1", "", f"{name}p"), f"{name}q"
        given += [start, operator(f"{name}2", f"{name}p", middle)]
        spares.append(operator(f"{name}3", "spare", f"{middle} -spare"))
    task = make_task([*given, *spares], [("spare",)], all_of("ap aq bp bq"))
    plan = relax(task, given).plan
    assert_all_valid(task, plan)
    assert plan.root.ordered_pairs == 1


def test_a_piece_leaves_alone_the_goals_that_others_reach(monkeypatch):
    monkeypatch.setattr(anneal, "LONGEST_WHOLE", 3)
    given = [operator("g", "", "g")]
    for name in "ab":
        given += [
            operator(f"{name}1", "", f"{name}p"),
            operator(f"{name}2", f"{name}p", f"{name}q"),
        ]
    others = [operator("a3", "", "aq -g"), operator("b3", "", "bq")]
    outcome = relax(make_task([*given, *others], [], all_of("g ap aq bp bq")), given)
    assert outcome.history.phases[-1].name == "pieces"
    assert outcome.plan.root.ordered_pairs == 1


def test_a_step_that_could_supply_another_is_in_its_piece():
    given = [operator("a", "", "p"), operator("b", "p", "q"), operator("c", "", "p r")]
    given.append(operator("d", "", "s"))
    task = make_task(given, [], all_of("q r s"))
    level = level_of(task, given)
    assert list(map(len, pieces.independent_pieces(level))) == [3, 1]


@pytest.mark.parametrize("generate", [random_strips, random_adl])
@pytest.mark.parametrize("options", [{}, {"keep_actions": True}, {"no_blocks": True}], ids=str)
def test_a_search_by_pieces_is_valid_and_honest(monkeypatch, generate, options):
    monkeypatch.setattr(anneal, "LONGEST_WHOLE", 0)
    monkeypatch.setattr(anneal, "is_in_pieces", lambda level: True)
    check_random_tasks(generate, options)


def test_each_improvement_is_reported_and_recorded():
    task, plan = shuttles(1, 4)
    seen = []
    outcome = solve(task, plan, Options(), on_progress=seen.append)
    assert len(outcome.history.improvements) > 1
    assert all(
        a.flex <= b.flex and a.seconds <= b.seconds
        for a, b in pairwise(outcome.history.improvements)
    )
    assert {event.flex for event in outcome.history.improvements} <= {event.flex for event in seen}
    assert outcome.history.improvements[-1].flex == outcome.plan.flex


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_keeps_the_best_plan(jobs):
    def interrupt(event):
        if event.phase == "search":
            raise KeyboardInterrupt

    task, plan = shuttles(1, 4)
    outcome = solve(task, plan, Options(jobs=jobs), on_progress=interrupt)
    assert outcome.history.interrupted
    assert outcome.plan.flex > 0.5


@pytest.mark.parametrize("start", ["md", "mr", "mrr"])
def test_it_can_start_from_a_maxsat_result(start):
    task, given = example("two-lifts")
    plan = relax(task, given, start=start).plan
    assert plan.flex >= 16 / 36
    assert not idle_steps(task, [step.operator for step in plan.steps])
