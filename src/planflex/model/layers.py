"""The rules of derived predicates, arranged so that a change fires only those that it concerns."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

from planflex.model.logic import Atom, holds, mentioned
from planflex.model.task import Rule, Task


class Layer:
    """One layer's rules, by their heads and by the atoms that their bodies read."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.rules_for: dict[Atom, list[Rule]] = {}
        self._readers: dict[Atom, list[Rule]] = {}
        for rule in rules:
            self.rules_for.setdefault(rule.head, []).append(rule)
            for atom in {fact.atom for fact in mentioned(rule.body)}:
                self._readers.setdefault(atom, []).append(rule)

    def close(self, state: set[Atom], rules: Iterable[Rule]) -> set[Atom]:
        """Fire `rules`, and those that they enable in turn. Returns the atoms added."""
        added = set()
        waiting = list(rules)
        while waiting:
            head, body = waiting.pop()
            if head not in state and holds(body, state):
                state.add(head)
                added.add(head)
                waiting += self._readers.get(head, ())
        return added

    def update(self, state: set[Atom], changed: Iterable[Atom]) -> set[Atom]:
        """Withdraw all that may rest on a changed atom and derive again. Returns what differs."""
        touched = {id(rule): rule for atom in changed for rule in self._readers.get(atom, ())}
        withdrawn = set()
        waiting = list(touched.values())
        while waiting:
            if (head := waiting.pop().head) in state:
                state.remove(head)
                withdrawn.add(head)
                waiting += self._readers.get(head, ())
                touched.update((id(rule), rule) for rule in self.rules_for[head])
        return withdrawn ^ self.close(state, touched.values())


_known_layers: WeakKeyDictionary[Task, list[Layer]] = WeakKeyDictionary()


def layers_of(task: Task) -> list[Layer]:
    if task not in _known_layers:
        _known_layers[task] = [Layer(rules) for rules in task.rules]
    return _known_layers[task]
