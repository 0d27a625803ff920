"""A run's figures, in words."""

from collections.abc import Iterator
from math import comb

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.counting import count_at_a_glance
from planflex.analysis.durations import Durations, is_longer, step_times
from planflex.analysis.measures import cflex, critical_path, input_cflex, input_makespan, makespan
from planflex.analysis.metric import input_metric, plan_metric
from planflex.analysis.record import Record
from planflex.analysis.replacements import replacements
from planflex.methods.options import Options
from planflex.methods.table import METHODS, NO_REDUCTION
from planflex.model.names import counted
from planflex.model.operator import Cost

MOST_STEPS_LISTED = 20
MOST_STEPS_PAIRED = 200
MOST_STEPS_COUNTED = 500
MOST_STEPS_MEASURED = 20_000


def summary(record: Record) -> str:
    lines = [*_phases(record), "", *_changes(record), *_quick_measures(record)]
    return "\n".join([*lines, *flex_and_cost(record), *deadlines(record, MOST_STEPS_LISTED)])


def concurrency(record: Record, durations: Durations | None = None) -> Iterator[str]:
    """Makespan and cflex, beside those of the input with each step waiting only for its rivals."""
    root, conflicts, times = record.plan.root, Conflicts(record), step_times(record, durations)
    after, before = makespan(root, conflicts, times), input_makespan(record, durations, conflicts)
    if record.events is None:
        longest = sum(times[step] for step in critical_path(root, times))
        bounds = f"the critical path takes {longest:.12g}, and one step at a time {sum(times):.12g}"
    else:
        bounds = "the earliest schedule for the planned durations"
    yield f"makespan {after:.12g}: {bounds} (the input: makespan {before:.12g})"
    if is_longer(after, before):
        remedy = "" if record.scheduled else f": {_makespan_flags(record)} seeks the shortest run"
        yield f"  this plan runs slower than its input{remedy}"
    elif record.events is not None and Options.of(record.history.options).objective != "makespan":
        yield f"  {_makespan_flags(record)} seeks a shorter one"
    if record.events is not None:
        yield from _remarks_on_time(record)
    yield (
        f"cflex {cflex(root, conflicts):.3f}: the share of pairs of steps that may overlap"
        f" (the input: cflex {input_cflex(conflicts):.3f})"
    )


def _remarks_on_time(record: Record) -> Iterator[str]:
    from planflex.analysis.time.dispatched import dispatched_time
    from planflex.analysis.time.network import Network

    network, options = Network(record), Options.of(record.history.options)
    if (dispatched := dispatched_time(network)) != network.makespan:
        causes = ["starts are held back for safety"] if network.control.holds else []
        if network.turns and not network.deadlines:
            causes.append("turns go to whoever is ready first")
        yield f"  a dispatched run takes {float(dispatched):.12g}, since {' and '.join(causes)}"
    counts_steps = record.metric is None and all(step.cost == 1 for step in record.given)
    if counts_steps and options.objective == "makespan" and not options.keep_actions:
        yield (
            "  with no :metric the plan may not grow by a step:"
            " `(:metric minimize (total-time))` allows that"
        )


def _makespan_flags(record: Record) -> str:
    method = METHODS[Options.of(record.history.options).method]
    flags = "" if "makespan" in method.objectives else f"--method {Options.method} "
    return f"`{flags}--objective makespan`"


def deadlines(record: Record, most: int | None = None) -> Iterator[str]:
    """Those of a temporal plan, the tightest first."""
    if record.events is None:
        return
    from planflex.analysis.time.network import Network

    found = sorted(Network(record).deadlines, key=lambda deadline: deadline.slack)
    if not found:
        yield "no deadlines: the dispatcher reaches the goal however long each step takes"
        return
    yield f"{counted(len(found), 'deadline')}, which no waiting can ensure:"
    yield from (f"  {deadline}" for deadline in found[:most])
    if most is not None and len(found) > most:
        yield f"  {len(found) - most:,} more, which `planflex measure` lists"


def linearisations_heading(record: Record) -> str:
    return "linearisations" if record.events is None else "linearisations of the events"


def cost_text(cost: Cost) -> str:
    if cost.denominator == 1:
        return str(cost)
    from decimal import Decimal

    return f"{Decimal(cost.numerator) / cost.denominator:.12g}"


def _phases(record: Record) -> Iterator[str]:
    rows = [["phase", "flex", "cost", "seconds"]]
    for name, flex, cost, seconds in record.history.phases:
        rows.append([name, f"{flex:.3f}", cost_text(cost), f"{seconds:.2f}"])
    if _only_time_counts(record):
        rows = [[*before, last] for *before, _cost, last in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *figures in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])


def _only_time_counts(record: Record) -> bool:
    return record.events is not None and record.metric is not None and record.metric.is_time_alone


def _changes(record: Record) -> Iterator[str]:
    removed = [record.given[position] for position in record.removed]
    added = [record.plan.steps[number].operator for number in record.added]
    partners = replacements(removed[:MOST_STEPS_PAIRED], added[:MOST_STEPS_PAIRED])
    stand_ins = set(partners.values())
    changes = {
        "replaced": [f"{removed[old]} with {added[partners[old]]}" for old in sorted(partners)],
        "removed": [str(step) for old, step in enumerate(removed) if old not in partners],
        "added": [str(step) for new, step in enumerate(added) if new not in stand_ins],
    }
    for verb, names in changes.items():
        yield from (f"{verb:7} {name}" for name in names[:MOST_STEPS_LISTED])
        if len(names) > MOST_STEPS_LISTED:
            yield f"{verb:7} {len(names) - MOST_STEPS_LISTED} more, which the result file lists"
    if removed or added:
        yield ""


def _quick_measures(record: Record) -> Iterator[str]:
    """Those that add no noticeable time to a run."""
    plan = record.plan
    if max(len(plan.steps), len(record.given)) > MOST_STEPS_MEASURED:
        yield "makespan, cflex and linearisations: see `planflex measure`"
        return
    yield from concurrency(record)
    root = (record.events or plan).root
    count = count_at_a_glance(root) if len(root.steps) <= MOST_STEPS_COUNTED else None
    yield f"{linearisations_heading(record)}: {count or 'see `planflex measure`'}"


def flex_and_cost(record: Record) -> Iterator[str]:
    history, plan = record.history, record.plan
    steps = len(plan.steps)
    blocks = sum(1 for block in plan.root.blocks() if block is not plan.root)
    pairs = comb(steps, 2)
    free = pairs - plan.root.ordered_pairs
    yield f"flex {plan.flex:.3f}: {free:,} of {counted(pairs, 'pair')} of steps unordered"
    given_cost, given_steps = sum(step.cost for step in record.given), len(record.given)
    line = f"{counted(steps, 'step')}, {counted(blocks, 'block')}"
    given = counted(given_steps, "step")
    if not _only_time_counts(record):
        line = f"cost {cost_text(plan.cost)}: {line}"
        given = f"cost {cost_text(given_cost)}, {given}"
    is_same = (given_cost, given_steps) == (plan.cost, steps)
    yield line if is_same else f"{line} (the input: {given})"
    yield from _metric(record)
    if history.optimal is not None:
        proved = "proved" if history.optimal else "not proved"
        yield f"{proved} optimal: {_claim(Options.of(history.options))}"


def _metric(record: Record) -> Iterator[str]:
    if record.metric is not None:
        after, before = (
            "undefined" if value is None else cost_text(value)
            for value in (plan_metric(record), input_metric(record))
        )
        better = "higher" if record.metric.maximise else "lower"
        yield f"metric {after}: {better} is better (the input: metric {before})"


def _claim(options: Options) -> str:
    """What `History.optimal` speaks of."""
    if not METHODS[options.method].exact:
        return "the cost, among the plans that only leave steps out"
    plan = "this plan" if options.reduce == NO_REDUCTION else "the plan before reduction"
    return f"{plan}, among those that --method {options.method} can give"
