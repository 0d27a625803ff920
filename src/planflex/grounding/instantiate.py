"""From the name of a step to its operator, without grounding the rest of the task."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial

from planflex.grounding.expand import Expander, TooLargeError
from planflex.grounding.merge import merge
from planflex.grounding.numbers import Constants
from planflex.model.errors import InputError, InvalidPlanError
from planflex.model.frozen import replace
from planflex.model.limits import STEP_EXPANSION
from planflex.model.logic import Fact, comparisons_in, lisp
from planflex.model.names import counted, shown, unknown
from planflex.model.numbers import Comparison, Number, simplest
from planflex.model.operator import Cost, Operator, Span, Update
from planflex.model.schema import Binding, Formula, Schema, substitute
from planflex.model.sequence import Call
from planflex.model.task import Task


class Operators:
    """A task's operators, each made when it is first asked for.

    The quantifiers of one may expand to `expansion` conditions and effects.
    """

    def __init__(self, task: Task, expansion: int = STEP_EXPANSION) -> None:
        self._task = task
        self._expansion = expansion
        self._constants = Constants(task.numbers, task.varying)
        changing = task.fluents | task.derived
        self._expander = Expander(task.initial, changing, constants=self._constants)
        self._objects = {name.lower(): name for name in task.objects}
        self._made: dict[str, Operator] = {}
        self._lasting: dict[tuple[str, Number], Operator] = {}
        # A schema that came ground is filed under its whole name, any other under its action.
        self._schemas: dict[str, list[Schema]] = {}
        for schema in task.schemas:
            constants = () if schema.parameters else schema.args
            self._schemas.setdefault(_key(schema.action, constants), []).append(schema)
            if not task.objects:
                for parameter in schema.parameters:
                    self._objects.update((name.lower(), name) for name in parameter.objects)

    @property
    def last_expansion(self) -> int:
        """How many conditions and effects were spelt out for the operator last made."""
        return self._expander.spent

    def get(self, call: Call) -> Operator:
        """The operator that `call` names in any letter case, spelt as the task declares it.

        A durative one can start wherever its duration is right but for rounding. If `call` has
        none, it takes the least allowed, which must not depend on the state.
        """
        if self._task.is_temporal and (limits := self.limits(call)) is not None:
            from planflex.grounding.durations import demanding, least_duration, rounded_demands

            duration = least_duration(call, limits, {}) if call.duration is None else call.duration
            return demanding(self.lasting(call, duration), rounded_demands(call, duration, limits))
        key = _key(call.action, call.args)
        if key not in self._made:
            self._made[key] = self._make(call)
        return self._made[key]

    def limits(self, call: Call) -> tuple[Comparison, ...] | None:
        """Those on the duration of `call`, ground. None if its action is not durative."""
        (schema, *others), args = self._named(call)
        if others and any(named.timing for named in (schema, *others)):
            cause = "names several actions, and one is durative: rename them"
            raise InputError(f"{shown(str(call))} {cause}", call.place)
        if schema.timing is None:
            return None
        binding = _binding(schema, args)
        return tuple([self._constants.comparison(x, binding) for x in schema.timing.limits])

    def lasting(self, call: Call, duration: Number) -> Operator:
        """The durative operator of `call`. The caller must hold `duration` against its `limits`."""
        if duration < 0:
            from planflex.grounding.durations import DurationError

            raise DurationError(call, "has a negative duration")
        key = (_key(call.action, call.args), duration)
        if key not in self._lasting:
            self._lasting[key] = self._make(call, duration)
        return self._lasting[key]

    def _named(self, call: Call) -> tuple[list[Schema], tuple[str, ...]]:
        """The schemas that `call` may mean, and its arguments as they were declared."""
        named = self._schemas.get(_key(call.action, call.args), []) if call.args else []
        args = tuple([self._objects.get(arg.lower(), arg) for arg in call.args])
        if not named:
            schemas = self._schemas.get(call.action.lower(), [])
            named = [schema for schema in schemas if self._misfit(schema, args) is None]
            if not named:
                cause = self._misfit(schemas[0], args) if schemas else self._unknown(call)
                raise InvalidPlanError(f"{shown(str(call))}: {cause}", call.place)
        return named, args

    def _make(self, call: Call, duration: Number = 0) -> Operator:
        named, args = self._named(call)
        self._expander.allow(self._expansion)
        try:
            if named[0].timing:
                return self._durative(named[0], args, call, duration)
            variants = [self._instantiate(schema, args, call) for schema in named]
        except TooLargeError as error:
            raise InputError(f"the quantifiers of {shown(str(call))} {error}", call.place) from None
        if len(variants) > 1:
            variants = list(filter(self._passes_constants, variants)) or variants[:1]
        if any(variant.cost != variants[0].cost for variant in variants):
            raise InputError(
                f"{shown(str(call))} names several operators that differ in cost: rename them",
                call.place,
            )
        return merge(variants)

    def _passes_constants(self, operator: Operator) -> bool:
        """A comparison of constants stays in a precondition only if it makes that false."""
        return all(map(self._constants.varies, comparisons_in(operator.precondition)))

    def _durative(
        self, schema: Schema, args: tuple[str, ...], call: Call, duration: Number
    ) -> Operator:
        from planflex.grounding.durations import with_duration

        schema = with_duration(schema, duration)
        assert schema.timing
        start, end = (self._instantiate(part, args, call) for part in schema.ends)
        invariant = self._expander.requirement(schema.timing.invariant, _binding(schema, args))
        abridged = start.abridged or end.abridged or self._may_lose_atoms(schema.timing.invariant)
        return replace(
            start,
            cost=self._cost_of((*start.updates, *end.updates)),
            abridged=abridged,
            span=Span(duration, invariant, replace(end, cost=0, abridged=abridged)),
        )

    def _instantiate(self, schema: Schema, args: tuple[str, ...], call: Call) -> Operator:
        binding = _binding(schema, args)
        conditions = [schema.precondition, *(effect.when for effect in schema.effects)]
        updates: tuple[Update, ...] = ()
        if self._task.is_numeric:
            conditions += [update.when for update in schema.updates]
            updates = tuple(self._expander.updates(schema.updates, binding))
            cost = self._cost_of(updates)
        else:
            cost = self._cost(schema, binding, call)
        return Operator(
            schema.action,
            args if schema.parameters else schema.args,
            self._expander.requirement(schema.precondition, binding),
            tuple(self._expander.effects(schema.effects, binding)),
            cost,
            abridged=any(map(self._may_lose_atoms, conditions)),
            updates=updates,
        )

    def _may_lose_atoms(self, formula: Formula, in_disjunction: bool = False) -> bool:
        """Whether grounding can drop a changing atom: from a disjunction, or from a rule."""
        if isinstance(formula, Fact):
            predicate = formula.atom[0]
            is_optional = in_disjunction and predicate in self._task.fluents
            return is_optional or predicate in self._task.derived
        if isinstance(formula, Comparison):
            return in_disjunction and self._constants.varies(formula)
        in_disjunction = in_disjunction or not formula.every
        return any(self._may_lose_atoms(part, in_disjunction) for part in formula.parts)

    @cached_property
    def _cost_of(self) -> Callable[[Iterable[Update]], Cost]:
        """For a task with numbers or time."""
        from planflex.grounding.costs import cost_of, metric_weights

        return partial(cost_of, weights=metric_weights(self._task.metric))

    def _cost(self, schema: Schema, binding: Binding, call: Call) -> Cost:
        cost = schema.fixed_cost
        for term in schema.cost_terms:
            term = substitute(term, binding)
            if term not in self._task.numbers:
                raise InvalidPlanError(
                    f"{shown(str(call))} has no cost: :init gives {shown(lisp(term))} no value",
                    call.place,
                )
            cost += self._task.numbers[term]
        return simplest(cost)

    def _misfit(self, schema: Schema, args: tuple[str, ...]) -> str | None:
        """Why `args` do not suit `schema`, if they do not."""
        if len(args) != len(schema.parameters):
            takes = counted(len(schema.parameters), "argument")
            return f"{shown(schema.action)} takes {takes}, not {len(args)}"
        for arg, (variable, objects) in zip(args, schema.parameters, strict=True):
            if arg not in self._expander.ranks(objects):
                if arg.lower() not in self._objects:
                    return unknown("object", arg, objects or self._objects.values())
                return f"{shown(arg)} is of the wrong type for {shown(variable)}"
        return None

    def _unknown(self, call: Call) -> str:
        alike = [s for s in self._task.schemas if s.action.lower() == call.action.lower()]
        if alike:
            names = (lisp((schema.action, *schema.args)) for schema in alike)
            return unknown("operator", str(call), names)
        return unknown("action", call.action, (schema.action for schema in self._task.schemas))


def _binding(schema: Schema, args: tuple[str, ...]) -> Binding:
    return dict(zip(schema.args, args, strict=True)) if schema.parameters else {}


def _key(action: str, args: tuple[str, ...]) -> str:
    return " ".join((action, *args)).lower()
