"""The parts of a durative action, sorted by the time at which they count."""

from collections.abc import Iterator

from planflex.formats.lisp import Form, head
from planflex.formats.pddl.conditions import END, START, TIMES, Conditions, time_in
from planflex.formats.pddl.effects import Changes, Context, Durative, Effects
from planflex.formats.pddl.vocabulary import Scope, Vocabulary
from planflex.grounding.durations import within_rounding
from planflex.model.numbers import Comparison, Relation, fluents_in
from planflex.model.schema import DURATION, Formula, junction

_MIRRORED: dict[Relation, Relation] = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}
_CONDITIONAL_ON = {
    START: "effects at the start conditional on a later time",
    END: "effects at the end conditional on the start or on `over all`",
}


class Duratives:
    """Reads `:duration`, `:condition` and `:effect`."""

    def __init__(self, names: Vocabulary, conditions: Conditions, effects: Effects) -> None:
        self._report = names.report
        self._conditions = conditions
        self._effects = effects

    def read(self, action: Form, parts: dict[str, Form], scope: Scope) -> Durative:
        limits = list(self._limits(action, parts[":duration"], scope, START))
        timed = list(self._timed_conditions(action, parts[":condition"], scope))
        at_end = (limit for time, limit in limits if time == END)
        timed += [(END, demand) for limit in at_end for demand in within_rounding(limit)]
        changes = {START: Changes([], []), END: Changes([], [])}
        self._read_effect(action, parts[":effect"], Context(scope), set(), changes)
        return Durative(
            tuple(limit for time, limit in limits if time == START),
            {
                wanted: junction(True, [c for time, c in timed if time == wanted])
                for wanted in TIMES
            },
            changes,
        )

    def _limits(
        self, parent: Form, form: Form | str, scope: Scope, time: str
    ) -> Iterator[tuple[str, Comparison]]:
        if isinstance(form, list) and head(form) == "and":
            for part in form[1:]:
                yield from self._limits(form, part, scope, time)
        elif isinstance(form, list) and time_in(form) in (START, END):
            yield from self._limits(form, form[2], scope, time_in(form))
        elif form:
            yield time, self._limit(parent, form, scope)

    def _limit(self, parent: Form, form: Form | str, scope: Scope) -> Comparison:
        limit = self._conditions.read(parent, form, scope) if head(form) in _MIRRORED else None
        if isinstance(limit, Comparison):
            if limit.right == DURATION:
                limit = Comparison(_MIRRORED[limit.relation], limit.right, limit.left)
            if limit.left == DURATION and DURATION not in fluents_in(limit.right):
                return limit
        raise self._report.expected("a duration such as (= ?duration 5)", parent, form)

    def _timed_conditions(
        self, parent: Form, form: Form | str, scope: Scope
    ) -> Iterator[tuple[str, Formula]]:
        if isinstance(form, str):
            raise self._report.expected("a condition in parentheses", parent, form)
        if time := time_in(form):
            yield time, self._conditions.read(form, form[2], scope)
        elif head(form) == "and":
            for part in form[1:]:
                yield from self._timed_conditions(form, part, scope)
        elif head(form) == "forall":
            over, inner = self._conditions.quantified(form, scope)
            for time, condition in self._timed_conditions(form, form[2], inner):
                yield time, junction(True, [condition], over)
        elif head(form) == "preference":
            raise self._report.unsupported("preferences", form)
        elif form:
            raise self._report.expected("(at start ...), (over all ...) or (at end ...)", form)

    def _read_effect(
        self,
        parent: Form,
        form: Form | str,
        context: Context,
        asked_at: set[str],
        changes: dict[str, Changes],
    ) -> None:
        """`asked_at` has the times of the conditions in `context.when`."""
        if isinstance(form, str):
            raise self._report.expected("an effect in parentheses", parent, form)
        scope, when, over = context
        if (time := time_in(form)) in changes:
            if asked_at.union(_times_of_whens(form)) - {time}:
                raise self._report.unsupported(_CONDITIONAL_ON[time], form)
            self._effects.read(form, form[2:], context, changes[time])
        elif head(form) == "and":
            for part in form[1:]:
                self._read_effect(form, part, context, asked_at, changes)
        elif head(form) == "forall":
            variables, inner = self._conditions.quantified(form, scope)
            widened = Context(inner, when, over + variables)
            self._read_effect(form, form[2], widened, asked_at, changes)
        elif head(form) == "when":
            self._conditions.check_length(form, 3, "(when CONDITION EFFECT)")
            timed = list(self._timed_conditions(form, form[1], scope))
            both = junction(True, [when, *(condition for _, condition in timed)]) if timed else when
            times = asked_at.union(time for time, _ in timed)
            self._read_effect(form, form[2], Context(scope, both, over), times, changes)
        elif any("#t" in (word.lower() for word in _words(inner)) for inner in _lists(form)):
            raise self._report.unsupported("continuous effects", form)
        elif form:
            raise self._report.expected("(at start ...) or (at end ...)", form)


def _times_of_whens(effect: Form) -> set[str]:
    guards = [form[1] for form in _lists(effect) if head(form) == "when" and len(form) > 1]
    return {time for form in _lists(guards) if (time := time_in(form))}


def _lists(form: Form) -> Iterator[Form]:
    yield form
    for item in form:
        if isinstance(item, list):
            yield from _lists(item)


def _words(form: Form) -> list[str]:
    return [item for item in form if isinstance(item, str)]
