"""Block structures and ground operators for tests of the verifier and of pinning."""

from itertools import combinations, pairwise

from planflex.model.block import Block
from planflex.model.logic import TRUE, And, Fact
from planflex.model.operator import Effect, Operator


def fact(text):
    """`p` or `-p`."""
    return Fact((text.lstrip("-"),), not text.startswith("-"))


def all_of(text):
    return And(tuple(map(fact, text.split())))


def operator(name, needs="", writes="", when=()):
    """`needs` is a condition or a list of facts, and `when` has pairs of such and a fact."""

    def condition(given):
        return all_of(given) if isinstance(given, str) else given

    effects = [Effect(TRUE, fact(text)) for text in writes.split()]
    effects += [Effect(condition(given), fact(text)) for given, text in when]
    return Operator(name, (), condition(needs), tuple(effects), 1)


def chain(*children):
    return Block(children, tuple(pairwise(range(len(children)))))


def unordered(*children):
    return Block(children, ())


def bracketed(steps, chance):
    """The total order of `steps`, in random nested blocks, with every pair of siblings listed."""
    children = list(steps)
    while len(children) > 2 and chance.random() < 0.55:
        start, end = sorted(chance.sample(range(len(children) + 1), 2))
        children[start:end] = [bracketed(children[start:end], chance)]
    return Block(tuple(children), tuple(combinations(range(len(children)), 2)))


def loosened(block, chance):
    """`block` with one listed pair fewer, at some depth; the same if the block drawn has none."""
    inner = [index for index, child in enumerate(block.children) if isinstance(child, Block)]
    if inner and chance.random() < 0.5:
        children, index = list(block.children), chance.choice(inner)
        children[index] = loosened(children[index], chance)
        return Block(tuple(children), block.order)
    kept = chance.sample(block.order, max(0, len(block.order) - 1))
    return Block(block.children, tuple(sorted(kept)))


def renumbered(block, numbers):
    children = (
        renumbered(child, numbers) if isinstance(child, Block) else numbers[child]
        for child in block.children
    )
    return Block(tuple(children), block.order)
