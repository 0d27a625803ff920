"""Ground actions, and steps as the methods see them."""

from typing import Literal, NamedTuple, TypeAlias

from planflex.model.frozen import field, frozen
from planflex.model.logic import Condition, Fact, comparisons_in, lisp, mentioned
from planflex.model.numbers import Expression, Fluent, Number, fluents_in

Cost: TypeAlias = Number

UpdateKind: TypeAlias = Literal["assign", "increase", "decrease", "scale-up", "scale-down"]


class Effect(NamedTuple):
    """`fact` is written if `when` held before the operator ran."""

    when: Condition
    fact: Fact


class Update(NamedTuple):
    """`fluent` changes if `when` held before the operator ran. `amount` is read then too."""

    when: Condition
    kind: UpdateKind
    fluent: Fluent
    amount: Expression

    @property
    def commutes(self) -> bool:
        return self.kind in ("increase", "decrease")


@frozen(slots=True)
class Operator:
    """A ground action under PDDL's rules: deletes apply before adds.

    `effects` keeps a delete that the operator adds back, since that is still a write.
    If it is `abridged`, the domain's text may name changing atoms that its conditions lack,
    because static facts make them irrelevant.

    With a `span`, the other fields are those of its start, but for the `cost`, which is all of it.
    The precondition then includes what its duration asks of the state.
    """

    action: str
    args: tuple[str, ...]
    precondition: Condition
    effects: tuple[Effect, ...]
    cost: Cost
    abridged: bool = field(default=False, compared=False)
    updates: tuple[Update, ...] = ()
    span: "Span | None" = None

    def conditions(self) -> list[Condition]:
        guarded: tuple[Effect | Update, ...] = (*self.effects, *self.updates)
        return [self.precondition, *(effect.when for effect in guarded)]

    def fluents_read(self) -> set[Fluent]:
        """Those in its conditions and its amounts."""
        comparisons = (found for part in self.conditions() for found in comparisons_in(part))
        read = {fluent for comparison in comparisons for fluent in comparison.fluents()}
        return read.union(*(fluents_in(update.amount) for update in self.updates))

    def __str__(self) -> str:
        return lisp((self.action, *self.args))


class Span(NamedTuple):
    """The rest of a durative step, after its start. `?duration` is replaced by the planned one."""

    duration: Number
    invariant: Condition
    end: Operator


@frozen(slots=True)
class Step:
    """An operator pinned to one way of running, in basic (not derived) facts.

    In any state where `needs` hold, the operator can run, all of `makes` hold afterwards,
    and no fact outside `breaks` turns false. Making a fact breaks its negation.
    """

    operator: Operator
    needs: frozenset[Fact]
    makes: frozenset[Fact]
    breaks: frozenset[Fact]

    def __str__(self) -> str:
        return str(self.operator)


def plain_step(operator: Operator) -> Step:
    """The one way to pin an operator that is STRIPS over basic facts."""
    written = {fact for _, fact in operator.effects}
    makes = frozenset(fact for fact in written if fact.value or fact.negated() not in written)
    breaks = frozenset(fact.negated() for fact in makes)
    return Step(operator, frozenset(mentioned(operator.precondition)), makes, breaks)
