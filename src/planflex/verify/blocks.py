"""The verdict on all linearisations of a block plan."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest

from planflex.model.block import Block, BlockPlan
from planflex.model.logic import Fact, comparisons_in, mentioned
from planflex.model.numbers import Comparison, Values
from planflex.model.operator import Operator
from planflex.model.state import advance, initial_state
from planflex.model.task import Task
from planflex.verify.action import actions_of
from planflex.verify.proof import Proof
from planflex.verify.sequence import refute, undecided
from planflex.verify.tree import MalformedError, Tree
from planflex.verify.truth import Definitions
from planflex.verify.verdict import VALID, Hints, Verdict

SEARCH_WORK = 5_000_000
TRIAL_WORK = 1_000_000
FEWEST_TRIALS, MOST_TRIALS = 5, 200


def check_plan(task: Task, plan: BlockPlan) -> Verdict:
    """Judge a plan of our own: its pins are hints, and the order of its list must be valid too."""
    operators = [step.operator for step in plan.steps]
    hints = Hints([step.needs for step in plan.steps], plan.goal)
    verdict = check_blocks(task, operators, plan.root, hints)
    listed = tuple(range(len(operators)))
    if verdict == VALID and plan.root.steps != listed:
        return refute(task, operators, [listed]) or VALID
    return verdict


def check_blocks(
    task: Task, operators: Sequence[Operator], root: Block, hints: Hints | None = None
) -> Verdict:
    """Prove every linearisation valid, or find one that fails. STRIPS is never left undecided."""
    try:
        tree = Tree(root, len(operators))
    except MalformedError as error:
        return Verdict("invalid", str(error))
    if not (task.is_numeric or any(operator.updates for operator in operators)):
        check = _Check(task, operators, tree)
        if check.is_plain or not _has_comparisons(task, operators):
            return check.verdict(hints)
    from planflex.verify.numbers.check import check_numbers

    def check_facts(task: Task, operators: Sequence[Operator]) -> Verdict:
        return _Check(task, operators, tree).verdict(hints)

    return check_numbers(task, operators, tree, check_facts)


def worst_case(
    task: Task, operators: Sequence[Operator], root: Block, step: int, comparison: Comparison
) -> Values | None:
    """The values of the comparison's fluents before `step`, in a linearisation that breaks it.

    The goal is step `len(operators)`. A fluent with no value is left out, and the preconditions of
    earlier steps are not asked. None if no such linearisation is found.
    """
    from planflex.verify.numbers.worst import breaking_values

    return breaking_values(task, operators, Tree(root, len(operators)), step, comparison)


def _has_comparisons(task: Task, operators: Sequence[Operator]) -> bool:
    """Even where no number varies, one that is undefined leaves its comparisons behind."""
    conditions = chain([task.goal], *(operator.conditions() for operator in operators))
    return any(any(comparisons_in(condition)) for condition in conditions)


class _Check:
    def __init__(self, task: Task, operators: Sequence[Operator], tree: Tree) -> None:
        self.task, self.operators, self.tree = task, operators, tree
        self.definitions = Definitions(task)
        self.actions = actions_of(task, operators, self.definitions)
        self.is_plain = all(action.is_plain for action in self.actions)

    def verdict(self, hints: Hints | None) -> Verdict:
        if self.is_plain:
            proof = self._prove(mentioned(action.condition) for action in self.actions)
            if not proof.doubted:
                return VALID
        elif hints and len(hints.needs) == len(self.operators) and self._follows(hints):
            return VALID
        listed = self.tree.linearise({})
        if refuted := self._refute([listed]):
            return refuted
        if not self.is_plain:
            proof = self._prove(self._observed(listed))
        return self._resolve_doubts(proof) if proof.doubted else VALID

    def _prove(self, claims: Iterable[Iterable[Fact]]) -> Proof:
        return Proof(self.tree, self.task.initial, self.definitions, self.actions, claims)

    def _follows(self, hints: Hints) -> bool:
        claims = (
            [fact for fact in facts if fact.atom[0] not in self.task.derived]
            for facts in (*hints.needs, hints.goal)
        )
        return not self._prove(claims).doubted

    def _observed(self, order: Sequence[int]) -> list[list[Fact]]:
        """What each step reads in one linearisation. Whatever holds in all of them is among it."""
        state = initial_state(self.task)
        claims: list[list[Fact]] = [[] for _ in self.actions]
        for step in (*order, self.tree.goal):
            claims[step] = [Fact(atom, atom in state) for atom in self.actions[step].reads]
            if step != self.tree.goal:
                advance(self.task, state, self.operators[step])
        return claims

    def _resolve_doubts(self, proof: Proof) -> Verdict:
        from planflex.verify.search import Budget, OutOfWorkError, Search

        size = sum(1 + len(action.reads) + len(action.writes) for action in self.actions)
        size += len(self.actions) * sum(map(len, self.task.rules))
        trials = min(MOST_TRIALS, FEWEST_TRIALS + TRIAL_WORK // size)
        if refuted := self._refute(islice(self._along_threats(proof), trials)):
            return refuted
        budget = Budget(SEARCH_WORK)
        for step in proof.doubted:
            try:
                order = Search(proof, step, budget).failing_order()
            except OutOfWorkError:
                shuffled = islice(self.tree.shuffled(), trials)
                return self._refute(shuffled) or undecided(self.operators, step)
            if order is not None:
                return self._refute([self.tree.complete(order)]) or undecided(self.operators, step)
        return VALID

    def _along_threats(self, proof: Proof) -> Iterator[tuple[int, ...]]:
        """Linearisations that carry out the threats, a turn for each doubted step."""
        turns = zip_longest(*(proof.threats[step] for step in proof.doubted))
        for threat in dict.fromkeys(filter(None, chain.from_iterable(turns))):
            yield threat.linearisation(self.tree)

    def _refute(self, orders: Iterable[tuple[int, ...]]) -> Verdict | None:
        return refute(self.task, self.operators, orders)
