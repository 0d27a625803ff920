"""The verifier's verdict on randomly bracketed and loosened plans is that of brute force."""

import random
from collections import Counter

import pytest
from support.brute import failing_linearisation, linearisations, solves
from support.long_plans import as_if_long
from support.shapes import bracketed, loosened, renumbered
from support.tasks import random_adl, random_strips

from planflex.model.logic import Fact
from planflex.verify import Hints, blocks, check_blocks

STEPS = 6


def trials(generate, seeds):
    """Plans on both sides of the edge of validity, listed in any order, and the true verdict."""
    for seed in seeds:
        chance = random.Random(seed)
        task, plan = generate(seed, STEPS)
        numbers = chance.sample(range(STEPS), STEPS)
        operators = [plan[numbers.index(number)] for number in range(STEPS)]
        root = renumbered(bracketed(range(STEPS), chance), numbers)
        for _ in range(6):
            looser = loosened(loosened(loosened(root, chance), chance), chance)
            is_valid = failing_linearisation(task, operators, looser) is None
            yield task, operators, looser, "valid" if is_valid else "invalid"
            if is_valid:
                root = looser


def assert_verdict(verdict, task, operators, root, expected):
    assert verdict.status == expected
    if expected == "invalid":
        assert verdict.counterexample in linearisations(root)
        assert not solves(task, [operators[step] for step in verdict.counterexample])


def assert_exact(cases):
    seen = Counter()
    for task, operators, root, expected in cases:
        assert_verdict(check_blocks(task, operators, root), task, operators, root, expected)
        seen[expected] += 1
    assert min(seen["valid"], seen["invalid"]) > seen.total() / 5


def test_strips_needs_no_search(monkeypatch):
    monkeypatch.setattr(blocks, "SEARCH_WORK", 0)
    monkeypatch.setattr(blocks, "MOST_TRIALS", 1)
    assert_exact(trials(random_strips, range(250)))


def test_orders_kept_in_strips_are_judged_as_strictly(monkeypatch):
    as_if_long(monkeypatch)
    assert_exact(trials(random_strips, range(100)))
    assert_exact(trials(random_adl, range(50)))


def test_small_adl_plans_are_decided():
    assert_exact(trials(random_adl, range(200)))


def test_the_search_alone_finds_every_failure(monkeypatch):
    monkeypatch.setattr(blocks, "MOST_TRIALS", 0)
    assert_exact(trials(random_adl, range(200, 350)))


def test_without_the_search_it_may_be_undecided_but_never_wrong(monkeypatch):
    monkeypatch.setattr(blocks, "SEARCH_WORK", 0)
    seen = Counter()
    for task, operators, root, expected in trials(random_adl, range(350, 450)):
        verdict = check_blocks(task, operators, root)
        seen[verdict.status] += 1
        if verdict.status != "undecided":
            assert_verdict(verdict, task, operators, root, expected)
    assert 0 < seen["undecided"] < seen.total() / 5


@pytest.mark.parametrize("share", [0.3, 1.0])
def test_wrong_hints_change_no_verdict(share):
    chance = random.Random(0)
    for task, operators, root, expected in trials(random_adl, range(450, 500)):
        names = sorted(task.fluents | task.derived)
        *needs, goal = (
            [Fact((name,), chance.random() < 0.5) for name in names if chance.random() < share]
            for _ in range(STEPS + 1)
        )
        verdict = check_blocks(task, operators, root, Hints(needs, goal))
        assert_verdict(verdict, task, operators, root, expected)
