"""The oracle for small plans: run every linearisation."""

from itertools import chain, combinations, product

from planflex.model.block import Block
from planflex.model.logic import holds
from planflex.model.state import advance, initial_state


def linearisations(root):
    """Every sequence of step numbers that a block allows."""
    if not isinstance(root, Block):
        yield (root,)
        return
    inner = [list(linearisations(child)) for child in root.children]
    for order in _orders(frozenset(range(len(root.children))), root.order):
        for parts in product(*(inner[position] for position in order)):
            yield tuple(chain.from_iterable(parts))


def _orders(left, pairs):
    if not left:
        yield ()
    for first in sorted(left - {second for earlier, second in pairs if earlier in left}):
        for rest in _orders(left - {first}, pairs):
            yield (first, *rest)


def solves(task, operators):
    """Whether a sequence of operators is a valid plan."""
    state = initial_state(task)
    for operator in operators:
        if not holds(operator.precondition, state):
            return False
        advance(task, state, operator)
    return holds(task.goal, state)


def failing_linearisation(task, operators, root):
    """The first linearisation that is no valid plan, or None."""
    for order in linearisations(root):
        if not solves(task, [operators[step] for step in order]):
            return order
    return None


def assert_all_valid(task, plan):
    """A BlockPlan holds each step once, lists them in a valid order, and allows no other kind."""
    operators = [step.operator for step in plan.steps]
    assert sorted(plan.root.steps) == list(range(len(operators)))
    assert solves(task, operators), "the listed order fails"
    failing = failing_linearisation(task, operators, plan.root)
    assert failing is None, f"fails: {[str(operators[step]) for step in failing]}"


def ordered_pairs(root):
    """The pairs of steps that come in the same order in every linearisation."""
    return set.intersection(*(set(combinations(order, 2)) for order in linearisations(root)))
