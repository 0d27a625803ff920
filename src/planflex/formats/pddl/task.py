"""A domain and a problem, put together as a task."""

from collections.abc import Mapping, Sequence

from planflex.formats.pddl.actions import Actions
from planflex.formats.pddl.conditions import Conditions
from planflex.formats.pddl.costs import classical_schemas
from planflex.formats.pddl.documents import distinct, document_of, unfenced
from planflex.formats.pddl.effects import Effects
from planflex.formats.pddl.expressions import Expressions
from planflex.formats.pddl.initial import Initial
from planflex.formats.pddl.metric import StatedMetric, read_metric
from planflex.formats.pddl.report import Report
from planflex.formats.pddl.sections import definitions
from planflex.formats.pddl.vocabulary import Signature, Vocabulary
from planflex.formats.text import Source
from planflex.grounding.expand import Expander, TooLargeError
from planflex.grounding.numbers import Constants
from planflex.model.frozen import replace
from planflex.model.numbers import fluents_in
from planflex.model.schema import LiftedUpdate, junction
from planflex.model.task import TOTAL_TIME, Metric, Statement, Task

_TICK = LiftedUpdate("increase", TOTAL_TIME, 1)


def parse_pddl(sources: Sequence[Source]) -> Task:
    sources = [unfenced(source) for source in distinct(sources)]
    documents = [document_of(source) for source in sources]
    report = Report(documents)
    domain, problem = definitions(documents, report)
    names = Vocabulary(domain, problem, report)
    expressions = Expressions(names)
    conditions = Conditions(names, expressions)
    effects = Effects(names, conditions, expressions)

    derivations = []
    if rules := domain.all(":derived"):
        from planflex.formats.pddl.abbreviations import abbreviations
        from planflex.formats.pddl.derived import read_derivations

        every = read_derivations(rules, names, conditions)
        conditions.abbreviations = abbreviations(every, report)
        derivations = [d for d in every if d.predicate.lower() not in conditions.abbreviations]
    derived = frozenset(derivation.predicate for derivation in derivations)
    reader = Actions(names, expressions, conditions, effects)
    actions = list(map(reader.read, [*domain.all(":action"), *domain.all(":durative-action")]))

    stated = Initial(names, conditions, expressions)
    for section in problem.all(":init"):
        stated.read(section)
    literals = stated.literals()
    is_temporal = bool(literals or domain.all(":durative-action"))
    stated.settle_repeats(is_temporal)
    (section,) = problem.all(":goal")
    if len(section) != 2:
        report.warn(":goal takes one condition; read as if inside `and`", section)
    goal = junction(True, [conditions.read(section, part, {}) for part in section[1:]])
    metric = read_metric(problem, names, effects.functions)

    numbers, varying = stated.numbers, frozenset[str]()
    fluents = frozenset(effects.predicates).union(f.atom[0] for x in literals for f in x.facts)
    schemas = None
    if not (is_temporal or effects.has_numeric_guards):
        schemas = classical_schemas(actions, metric, numbers, expressions.functions_read, names)
    is_numeric = schemas is None
    if schemas is None:
        varying = frozenset(effects.functions)
        is_measured = metric is not None and names.total_cost in fluents_in(metric.expression)
        if is_measured or names.total_cost[0] in varying | expressions.functions_read:
            numbers.setdefault(names.total_cost, 0)
        ticks = []
        if metric and metric.counts_steps and is_temporal:
            numbers.pop(TOTAL_TIME, None)
        elif metric and metric.counts_steps:
            ticks, numbers[TOTAL_TIME], varying = [_TICK], 0, varying | {TOTAL_TIME[0]}
        schemas = tuple(a.schema(1, updates=(*a.changes.updates, *ticks)) for a in actions)

    objects = tuple(names.objects.values())
    equal = [("=", name, name) for name in objects] if conditions.has_equality else []
    initial = frozenset([atom for atom, value in stated.values.items() if value] + equal)
    constants = Constants(numbers, varying)
    expander = Expander(initial, derived | fluents, constants=constants)
    try:
        ground_goal = expander.requirement(goal, {})
    except TooLargeError as error:
        raise report.error(f"the goal's quantifiers {error}", section) from None
    task = Task(
        name=problem.name,
        schemas=schemas,
        initial=initial,
        goal=ground_goal,
        fluents=fluents,
        derived=derived,
        numbers=numbers,
        warnings=(*(w for source in sources for w in source.warnings), *report.warnings),
        objects=objects,
        types=names.type_members(),
        varying=varying,
        literals=literals,
        is_temporal=is_temporal,
        has_numeric_guards=effects.has_numeric_guards,
        statement=Statement(
            goal,
            (),
            _arities(names.predicates),
            _arities(names.functions),
            abbreviated=frozenset(conditions.abbreviations),
        ),
    )
    if is_numeric and metric:
        task = replace(task, metric=_ground_metric(metric, constants, task))
    if not derived:
        return task
    from planflex.formats.pddl.derived import with_rules

    return with_rules(derivations, task, report)


def _arities(signatures: Mapping[str, Signature]) -> frozenset[tuple[str, int]]:
    return frozenset((signature.name, signature.arity) for signature in signatures.values())


def _ground_metric(stated: StatedMetric, constants: Constants, task: Task) -> Metric:
    from planflex.grounding.costs import is_total_cost

    metric = Metric(constants.folded(stated.expression, {}), stated.maximise)
    return metric._replace(is_total_cost=is_total_cost(metric, task))
