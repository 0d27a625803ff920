"""The robots, trucks or other objects that carry out a plan's steps.

Objects are of one kind if they stand in the same place of one action's arguments. A kind is taken
for a resource if steps change its objects' states, and a few of them take part in many steps.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from planflex.analysis.record import Record
from planflex.model.errors import InputError
from planflex.model.logic import Fact
from planflex.model.names import shown, unknown
from planflex.model.operator import Operator

MOST_RESOURCES = 16
_LEAST_STEPS_EACH = 2
_LEAST_SHARE = 0.3
"""Of all steps, the share that the resources must take part in to be worth showing."""
_PREFERENCE_FOR_FEW = 0.5
"""A kind's merit is divided by its number of objects to this power."""

Kind = frozenset[str]


class Resources:
    """Of the kinds that a step has objects of, the first one listed owns it."""

    def __init__(self, kinds: Sequence[Kind]) -> None:
        self.kinds = kinds

    def owner(self, operator: Operator) -> str | None:
        return next((arg for kind in self.kinds for arg in operator.args if arg in kind), None)


def find_resources(record: Record) -> Resources:
    """The best kind, then the best for the steps that it leaves, and so on. There may be none."""
    operators = _operators(record)
    changing = {name for operator in operators for name in _changed_by(operator)}
    candidates = [kind for kind in _kinds(operators) if kind & changing]
    chosen: list[Kind] = []
    left = operators
    while True:
        room = MOST_RESOURCES - sum(map(len, chosen))
        merits = {kind: _merit(kind, left) for kind in candidates if len(kind) <= room}
        if not any(merits.values()):
            break
        chosen.append(max(merits, key=merits.__getitem__))
        left = [operator for operator in left if chosen[-1].isdisjoint(operator.args)]
    is_telling = len(operators) - len(left) >= _LEAST_SHARE * len(operators)
    return Resources(chosen if is_telling else [])


def named_resources(record: Record, names: Iterable[str]) -> Resources:
    """Each name is a type, or an object that stands for all of its kind."""
    known = {name.lower(): kind for kind in _kinds(_operators(record)) for name in kind}
    known |= {name: frozenset(objects) for name, objects in record.types}
    kinds = []
    for name in names:
        if name.lower() not in known:
            cause = unknown("type or object", name, known)
            raise InputError(f"{cause} ({_choices(record)})")
        kinds.append(known[name.lower()])
    return Resources(kinds)


def _choices(record: Record) -> str:
    if not record.types:
        return "this result has no types, so name one of the objects that should have a lane"
    return f"the steps' types are {', '.join(shown(name) for name, _ in record.types)}"


def _operators(record: Record) -> list[Operator]:
    removed = (record.given[position] for position in record.removed)
    return [*(step.operator for step in record.plan.steps), *removed]


def _kinds(operators: Iterable[Operator]) -> list[Kind]:
    places: dict[tuple[str, int], set[str]] = defaultdict(set)
    for operator in operators:
        for position, arg in enumerate(operator.args):
            places[operator.action, position].add(arg)
    kinds: list[Kind] = []
    for objects in places.values():
        joined = frozenset(objects).union(*(kind for kind in kinds if kind & objects))
        kinds = [*(kind for kind in kinds if not kind & objects), joined]
    return kinds


def _changed_by(operator: Operator) -> set[str]:
    """The objects that lose one fact and gain another, as a truck does and a place does not."""
    events = [operator, operator.span.end] if operator.span else [operator]
    facts = [fact for event in events for fact in _changes(event)]
    gaining = {name for fact in facts if fact.value for name in fact.atom[1:]}
    losing = {name for fact in facts if not fact.value for name in fact.atom[1:]}
    counted = {name for event in events for update in event.updates for name in update.fluent[1:]}
    return (gaining & losing) | counted


def _changes(event: Operator) -> list[Fact]:
    """An atom that is deleted and added at once, as when red is painted red, stays as it is."""
    written = {fact for _, fact in event.effects}
    return [fact for fact in written if fact.negated() not in written]


def _merit(kind: Kind, operators: Iterable[Operator]) -> float:
    """A step with two objects of the kind, such as a start and a destination, counts for less."""
    uses = [objects for operator in operators if (objects := kind.intersection(operator.args))]
    if not uses or len(uses) < _LEAST_STEPS_EACH * len(frozenset().union(*uses)):
        return 0
    return float(sum(1 / len(objects) ** 2 for objects in uses) / len(kind) ** _PREFERENCE_FOR_FEW)
