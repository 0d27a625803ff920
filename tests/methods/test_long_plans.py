"""How the default method treats plans that are too long to search whole."""

import math
from collections import Counter
from itertools import pairwise

import pytest
from support.brute import assert_all_valid
from support.methods import level_of, random_lifts
from support.shapes import all_of, operator
from support.tasks import make_task, random_adl, random_strips

from planflex.engine import scratch
from planflex.engine.nesting import nestings
from planflex.engine.stop import Stop
from planflex.formats.plan.read import parse_plan
from planflex.formats.task import parse_task
from planflex.methods import anneal
from planflex.methods.anneal import recipes
from planflex.methods.options import Options
from planflex.methods.pipeline import solve
from planflex.methods.pruning import prune
from planflex.model.block import Block
from planflex.model.sequence import Call, Plan


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    monkeypatch.setattr(recipes, "default_work", lambda steps: 1_000_000)


@pytest.fixture
def every_plan_is_long(monkeypatch):
    monkeypatch.setattr(anneal, "LONGEST_WHOLE", 0)
    monkeypatch.setattr(recipes, "LONGEST_WHOLE", 0)


def tour(places):
    """A task to see all `places`, and the steps that walk along them."""
    ways = list(pairwise(places))
    steps = {
        (here, there): operator(
            f"go-{here}-{there}", f"at-{here}", f"-at-{here} at-{there} seen-{there}"
        )
        for here, there in ways
    }
    goal = all_of(" ".join(f"seen-{place}" for place in sorted(set(places[1:]))))
    return make_task(list(steps.values()), [(f"at-{places[0]}",)], goal), [steps[w] for w in ways]


def star(hub, depth, arm):
    """A walk with three loops from `hub`, each of which passes the hub of a smaller star."""
    places = [hub]
    for loop in "abc" if depth else "":
        places += [f"{hub}{loop}-{number}" for number in range(arm)]
        places += [*star(hub + loop, depth - 1, arm), hub]
    return places


def pairs_of_star(depth, arm):
    """Its steps, and the pairs that are ordered if all loops from one hub are unordered."""
    if depth == 0:
        return 0, 0
    inner, pairs = pairs_of_star(depth - 1, arm)
    own = arm + 2
    return 3 * (own + inner), 3 * (pairs + own * inner + own * (own - 1) // 2)


def nested(task, steps, seed=0):
    flat = level_of(task, steps)
    return [flat, *nestings(flat, seed, Stop(math.inf))][-1]


def relax(task, steps, **options):
    plan = Plan(tuple(Call(step.action, step.args) for step in steps))
    return solve(task, plan, Options(**options)).plan


def test_loops_within_loops_are_all_unordered():
    plan = relax(*tour(star("h", depth=3, arm=20)))
    assert len(plan.steps) > recipes.LONGEST_WHOLE
    assert (len(plan.steps), plan.root.ordered_pairs) == pairs_of_star(depth=3, arm=20)


def test_a_loop_moves_to_the_shorter_excursion():
    # The loop x p q r s x comes in the first excursion from h, and the second passes x too.
    task, steps = tour(list("habcdexpqrsxhyxh"))
    level = nested(task, steps)
    assert [part.steps for part in level.parts] in ([7, 8], [8, 7])
    assert level.ordered_pairs == 21 + 28
    assert_all_valid(task, level.plan)


def test_a_loop_stays_in_the_excursion_that_supplies_it():
    task, steps = tour(list("habcdexpqrsxhyxh"))
    steps[6] = operator("unlock", "at-x seen-e", "-at-x at-p seen-p")
    task = make_task(steps, [("at-h",)], task.goal)
    level = nested(task, steps)
    assert sorted(part.steps for part in level.parts) == [3, 12]
    assert_all_valid(task, level.plan)


@pytest.mark.parametrize("generate", [random_strips, random_adl, random_lifts])
def test_nesting_keeps_the_steps_and_the_plan_valid(generate):
    gains = 0
    for seed in range(60):
        task, steps = generate(seed, 8)
        flat, level = level_of(task, steps), nested(task, steps, seed)
        assert Counter(level.operators()) == Counter(flat.operators())
        assert_all_valid(task, level.plan)
        gains += level.ordered_pairs < flat.ordered_pairs
    assert gains


def test_nesting_is_repeatable_and_heeds_a_stop():
    flat = level_of(*tour(star("h", depth=2, arm=3)))
    first, second = ([level.plan for level in nestings(flat, 1, Stop(math.inf))] for _ in range(2))
    assert first == second != []
    assert list(nestings(flat, 1, Stop(0))) == []


def test_a_loop_does_not_move_ahead_of_the_fuel_that_it_needs(every_plan_is_long):
    domain = """(define (domain fuel) (:requirements :numeric-fluents)
      (:predicates (at ?p) (seen ?p) (way ?p ?q)) (:functions (fuel) (gain ?p))
      (:action go :parameters (?p ?q) :precondition (and (at ?p) (way ?p ?q) (>= (fuel) 1))
        :effect (and (not (at ?p)) (at ?q) (seen ?q) (increase (fuel) (gain ?q)))))"""
    places = "hyxhabcdexpqrsxh"
    ways, names = list(pairwise(places)), sorted(set(places))
    gains = {"e": 6}
    problem = f"""(define (problem p) (:domain fuel) (:objects {" ".join(names)})
      (:init (at h) (= (fuel) 8) {" ".join(f"(way {p} {q})" for p, q in ways)}
        {" ".join(f"(= (gain {p}) {gains.get(p, -1)})" for p in names)})
      (:goal (and {" ".join(f"(seen {p})" for p in names)})))"""
    plan = parse_plan("".join(f"(go {p} {q})\n" for p, q in ways))
    task = parse_task(domain, problem)
    found = solve(task, plan, Options(keep_actions=True)).plan
    sequence = [step.operator.args[1] for step in found.steps]
    assert sequence.index("e") < sequence.index("s")


def test_a_long_plan_gets_no_blocks_if_none_are_wanted():
    plan = relax(*tour(star("h", depth=3, arm=20)), no_blocks=True)
    assert not any(isinstance(child, Block) for child in plan.root.children)


def test_pruning_gives_back_the_memory_of_its_trials(monkeypatch):
    def growth():
        level = nested(*tour(star("h", depth=3, arm=2)))
        space = level.workspace
        needless = level.with_parts([space.block(level.parts)])
        before = space.builder.memory
        pruned = prune(needless)
        assert pruned.plan == level.plan
        return space.builder.memory - before

    unlimited = growth()
    monkeypatch.setattr(scratch, "SPARE_BYTES", 0)
    assert growth() < unlimited / 10


@pytest.mark.parametrize("generate", [random_strips, random_adl, random_lifts])
@pytest.mark.parametrize("objective", ["flex", "cost", "makespan", "concurrency"])
def test_the_search_of_a_long_plan_is_valid(every_plan_is_long, monkeypatch, generate, objective):
    monkeypatch.setattr(recipes, "default_work", lambda steps: 100_000)
    monkeypatch.setattr(anneal, "is_in_pieces", lambda level: False)
    for seed in range(10):
        task, steps = generate(seed)
        plan = relax(task, steps, objective=objective)
        assert_all_valid(task, plan)
        assert plan.cost <= sum(step.cost for step in steps)


@pytest.mark.parametrize("outward", [True, False])
def test_a_trip_takes_in_what_is_done_for_it_at_the_hub(outward):
    def trip(number):
        loads = [
            operator(f"load-{h}{number}", f"{source} free-{h}", f"-free-{h} has-{h}{number}")
            for h in "lr"
        ]
        unloads = [
            operator(
                f"unload-{h}{number}",
                f"{target} has-{h}{number}",
                f"free-{h} -has-{h}{number} done-{h}{number}",
            )
            for h in "lr"
        ]
        return [*loads, go, *unloads, back] if outward else [go, *loads, back, *unloads]

    source, target = ("home", "away") if outward else ("away", "home")
    go, back = operator("go", "home", "-home away"), operator("back", "away", "-away home")
    steps = [step for number in range(5) for step in trip(number)]
    goal = all_of("home " + " ".join(f"done-{h}{number}" for h in "lr" for number in range(5)))
    task = make_task(list(dict.fromkeys(steps)), [("home",), ("free-l",), ("free-r",)], goal)
    all_but_the_two_hands = 15 - 2
    assert nested(task, steps).ordered_pairs == 5 * all_but_the_two_hands
