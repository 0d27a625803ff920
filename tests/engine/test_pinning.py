"""Pins are sound in every state, support their sequence, and order little."""

import random
from dataclasses import replace
from itertools import compress, product

import pytest
from support.brute import assert_all_valid, failing_linearisation, ordered_pairs
from support.shapes import all_of, bracketed, fact, loosened, operator
from support.tasks import example, make_task, random_adl, random_strips

from planflex.engine.pinning import pin
from planflex.engine.pinning.search import repin
from planflex.model.block import Block, BlockPlan
from planflex.model.logic import TRUE, And, Or, holds
from planflex.model.operator import Effect, Operator
from planflex.model.state import advance, initial_state
from planflex.model.task import Rule
from planflex.verify import blocks, check_blocks, check_plan


def facts(text):
    return frozenset(all_of(text).parts)


def never():
    return False


def deordered(task, pinned):
    """Each need linked to its earliest unthreatened producer; fails if there is none."""
    steps, order = pinned.steps, set()
    for consumer, needs in enumerate([*(step.needs for step in steps), pinned.goal]):
        for need in needs:
            breakers = [n for n, step in enumerate(steps) if need in step.breaks and n != consumer]
            earlier = [n for n in breakers if n < consumer]
            order |= {(consumer, n) for n in breakers if n > consumer}
            if earlier or not holds(need, task.initial):
                since = range(max(earlier, default=0), consumer)
                producer = min(n for n in since if need in steps[n].makes)
                order |= {(n, producer) for n in earlier} | {(producer, consumer)}
    pairs = tuple(pair for pair in order if pair[1] < len(steps))
    return BlockPlan(steps, Block(tuple(range(len(steps))), pairs), pinned.goal)


def most_flexible(task, pinned):
    return repin(task, pinned, lambda other: -deordered(task, other).flex, 50, never)


def pinnings(task, operators, seed):
    """The usual pins, and others that a search for nothing in particular ends at."""
    chance, usual = random.Random(seed), pin(task, operators)
    return dict.fromkeys([usual, repin(task, usual, lambda _: chance.random(), 8, never)])


def every_state(task):
    atoms = [(name,) for name in sorted(task.fluents)]
    for values in product((True, False), repeat=len(atoms)):
        yield initial_state(replace(task, initial=frozenset(compress(atoms, values))))


def assert_sound(task, step, before):
    assert holds(step.operator.precondition, before)
    after = before.copy()
    advance(task, after, step.operator)
    assert all(holds(made, after) for made in step.makes)
    for atom in before ^ after:
        assert atom[0] in task.derived or (atom, atom in before) in step.breaks


@pytest.mark.parametrize(("generate", "seeds"), [(random_strips, 20), (random_adl, 120)])
def test_pins_are_sound_in_every_state(generate, seeds):
    for seed in range(seeds):
        task, operators = generate(seed, 3)
        for pinned, state in product(pinnings(task, operators, seed), every_state(task)):
            assert holds(task.goal, state) or not holds(And(tuple(pinned.goal)), state)
            for step in pinned.steps:
                assert {made.negated() for made in step.makes} <= step.breaks - step.makes
                assert not any(need.atom[0] in task.derived for need in step.needs)
                if holds(And(tuple(step.needs)), state):
                    assert_sound(task, step, state)


def as_strips(task, pinned):
    """The task and operators in which an atom means that a fact is known."""

    def known(pinned_fact, value=True):
        return fact(str(pinned_fact))._replace(value=value)

    def translated(step):
        writes = [*(known(f, False) for f in step.breaks), *map(known, step.makes)]
        effects = tuple(Effect(TRUE, write) for write in writes)
        return Operator("step", (), And(tuple(map(known, step.needs))), effects, 1)

    needs = pinned.goal.union(*(step.needs for step in pinned.steps))
    initial = [known(need).atom for need in needs if holds(need, task.initial)]
    operators = [translated(step) for step in pinned.steps]
    return make_task(operators, initial, And(tuple(map(known, pinned.goal)))), operators


def test_whatever_the_pins_allow_is_valid_and_proved_without_search(monkeypatch):
    monkeypatch.setattr(blocks, "SEARCH_WORK", 0)
    for seed in range(120):
        chance, (task, operators) = random.Random(seed), random_adl(seed, 5)
        for pinned in pinnings(task, operators, seed):
            strips, root = as_strips(task, pinned), bracketed(range(5), chance)
            for _ in range(12):
                if failing_linearisation(*strips, looser := loosened(root, chance)) is None:
                    root = looser
            for plan in deordered(task, pinned), BlockPlan(pinned.steps, root, pinned.goal):
                assert_all_valid(task, plan)
                assert check_plan(task, plan).status == "valid"
                assert check_blocks(task, operators, plan.root).status == "valid"


@pytest.mark.parametrize(
    ("name", "pairs"), [("radio", 2), ("gate", 5), ("tray", 7), ("workshop", 6)]
)
def test_the_examples(name, pairs):
    task, operators = example(name)
    pinned = pin(task, operators)
    for plan in deordered(task, pinned), deordered(task, most_flexible(task, pinned)):
        assert_all_valid(task, plan)
        assert len(ordered_pairs(plan.root)) == pairs


def test_repin_mends_the_worse_pin_of_workshop():
    task, (repair, mains, saw, *rest) = example("workshop")
    pinned = pin(task, [repair, saw, mains, *rest])
    assert deordered(task, pinned).root.ordered_pairs == 7
    assert deordered(task, most_flexible(task, pinned)).root.ordered_pairs == 6


def pin_all(operators, initial="", goal="", rules=()):
    task = make_task(operators, [(name,) for name in initial.split()], all_of(goal), rules)
    return task, pin(task, operators)


def test_a_strips_step():
    _, pinned = pin_all([operator("a", "p -q", "p -p -r s")], "p")
    (step,) = pinned.steps
    assert (step.needs, step.makes, step.breaks) == (
        facts("p -q"),
        facts("p -r s"),
        facts("-p r -s"),
    )


def test_an_effect_that_serves_nothing_is_only_a_possible_write():
    _, pinned = pin_all([operator("a", "", "p"), operator("b", when=[("p", "q")])])
    step = pinned.steps[1]
    assert (step.needs, step.makes, step.breaks) == (facts(""), facts(""), facts("-q"))


def test_an_effect_that_only_its_own_atom_guards_needs_no_pin():
    _, pinned = pin_all([operator("a", when=[("p", "-p"), ("-q", "q")])], "p", "-p q")
    assert (pinned.steps[0].needs, pinned.steps[0].makes) == (facts(""), facts("-p q"))


def test_a_disjunction_prefers_facts_that_are_needed_anyway_or_never_broken():
    choice = Or((fact("p"), fact("q"), fact("r")))
    uses = [operator("a", choice), operator("b", And((choice, fact("q"))))]
    _, pinned = pin_all([*uses, operator("c", "", "-p -q")], "p q r")
    assert [step.needs for step in pinned.steps[:2]] == [facts("r"), facts("q")]


def test_an_effect_that_can_never_fire_threatens_nothing():
    harmless = operator("b", when=[("q", "-p"), ("r", "q")])
    task, pinned = pin_all([operator("a", "p"), harmless], "p")
    assert deordered(task, pinned).flex == 1


def test_repin_pins_an_effect_off_where_that_orders_less():
    operators = [operator(f"use{n}", "p") for n in range(3)]
    operators += [operator("risk", when=[("q", "-p")]), operator("arm", "", "q")]
    task, pinned = pin_all(operators, "p")
    assert deordered(task, pinned).root.ordered_pairs == 3
    assert deordered(task, most_flexible(task, pinned)).root.ordered_pairs == 1


def test_a_derivation_longer_than_the_stack():
    links = [Rule((f"d{n}",), fact(f"d{n - 1}")) for n in range(1, 1200)]
    rules = [(Rule(("d0",), Or((fact("d1199"), fact("p")))), *links)]
    operators = [operator("a", "-d1199"), operator("b", "", "p")]
    task, pinned = pin_all(operators, "", "d1199", rules)
    assert (pinned.steps[0].needs, pinned.goal) == (facts("-p"), facts("p"))
    assert check_plan(task, deordered(task, pinned)).status == "valid"


@pytest.mark.parametrize(("name", "stopped"), [("two-lifts", False), ("workshop", True)])
def test_repin_scores_nothing_without_a_choice_or_once_stopped(name, stopped):
    task, operators = example(name)
    pinned = pin(task, operators)
    assert repin(task, pinned, lambda _: pytest.fail("scored"), 50, lambda: stopped) is pinned
