"""EOG, against Algorithm 1 spelt out."""

from itertools import combinations

import pytest
from support import brute
from support.methods import orders, outcome_of, random_lifts, task_of
from support.shapes import operator
from support.tasks import example, random_strips

from planflex.model.logic import mentioned


def algorithm_1(task, operators):
    """The ordered pairs of a STRIPS plan. The initial state is position -1, the goal the last."""
    count = len(operators)

    def leaves(position, atom):
        """The value that a position gives to `atom`, or None. An add wins over a delete."""
        if position < 0:
            return atom in task.initial
        effects = operators[position].effects
        return max((fact.value for _, fact in effects if fact.atom == atom), default=None)

    pairs = set()
    for consumer, condition in enumerate([*(o.precondition for o in operators), task.goal]):
        for atom, value in mentioned(condition):
            deleters = [at for at in range(count) if leaves(at, atom) == (not value)]
            producer = min(
                at
                for at in range(-1, consumer)
                if leaves(at, atom) == value and not any(at < d < consumer for d in deleters)
            )
            pairs.add((producer, consumer))
            pairs.update((deleter, producer) for deleter in deleters if deleter < producer)
            pairs.update((consumer, deleter) for deleter in deleters if deleter > consumer)
    for middle in range(count):
        for first, last in combinations(range(count), 2):
            if {(first, middle), (middle, last)} <= pairs:
                pairs.add((first, last))
    return pairs & set(combinations(range(count), 2))


@pytest.mark.parametrize(("generate", "seeds"), [(random_strips, 150), (random_lifts, 20)])
def test_the_orders_are_those_of_algorithm_1(generate, seeds):
    for seed in range(seeds):
        task, operators = generate(seed)
        plan = outcome_of(task, operators, method="eog").plan
        assert [str(step) for step in plan.steps] == list(map(str, operators)), seed
        assert brute.ordered_pairs(plan.root) == algorithm_1(task, operators), seed


def test_a_need_is_linked_to_its_earliest_producer():
    plan = [operator("early", "", "p"), operator("late", "", "p"), operator("use", "p", "g")]
    assert orders(outcome_of(task_of(plan, "g"), plan, method="eog").plan) == {"early<use"}


def test_a_deleter_stays_on_its_side_of_a_link():
    plan = [
        operator("before", "", "-p"),
        operator("make", "", "p"),
        operator("use", "p", "g"),
        operator("after", "", "-p"),
    ]
    assert outcome_of(task_of(plan, "g"), plan, method="eog").plan.flex == 0


def test_a_delete_that_breaks_no_link_orders_nothing():
    plan = [operator("make", "", "p g"), operator("clear", "", "-p h")]
    assert outcome_of(task_of(plan, "g h"), plan, method="eog").plan.flex == 1


@pytest.mark.parametrize(
    ("name", "pairs", "flex"),
    [
        ("two-lifts", 36, 0),
        ("radio", 2, 2 / 3),
        ("gate", 5, 1 / 6),
        ("tray", 7, 0.3),
        ("workshop", 6, 0.6),
    ],
)
def test_the_examples(name, pairs, flex):
    plan = outcome_of(*example(name), method="eog").plan
    assert len(brute.ordered_pairs(plan.root)) == pairs
    assert plan.flex == pytest.approx(flex)
