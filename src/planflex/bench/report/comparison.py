"""Methods beside each other, and beside the baselines."""

from collections import Counter
from collections.abc import Iterator
from statistics import geometric_mean
from typing import get_args

from planflex.bench.records import Figures, Status, plan_of
from planflex.bench.report.families import Column, by_family, count, seconds
from planflex.bench.report.parts import Number, Part, Row, Table
from planflex.bench.report.significance import STARS, pairwise
from planflex.bench.report.study import Study


def parts(study: Study) -> Iterator[Part]:
    yield _coverage(study)
    flex = {method: values for method in study.runs if (values := study.flex(method))}
    if not flex:
        return
    columns = [
        Column(method, values, rivals=[other for other in flex.values() if other is not values])
        for method, values in flex.items()
    ]
    caption = (
        "Mean flex. A failed run is given the flex of EOG, and a plan on which all runs failed is"
        " left out. A method has stars where it leads each of the others, on the plans that both"
        f" were given. {STARS}"
    )
    yield by_family("flex", caption, columns)
    times = [seconds(method, study.seconds(method)) for method in flex]
    yield by_family("time", "Mean seconds of the whole process, failed runs included.", times)
    baselines = {f"{name} (baseline)": values for name, values in study.baselines.items()}
    if (tests := pairwise("flex-tests", "flex", {**baselines, **flex})).rows:
        yield tests
    for number, (name, theirs) in enumerate(baselines.items(), 1):
        columns = [count("plans", dict.fromkeys(theirs, 1)), Column(name, theirs)]
        for method, values in flex.items():
            same_plans = {plan: value for plan, value in values.items() if plan in theirs}
            columns.append(Column(method, same_plans, rivals=[theirs]))
        caption = f"Mean flex on the plans that {name} has a figure for, with stars for a lead."
        yield by_family(f"baseline-{number}", caption, columns)


def failures(study: Study) -> Iterator[Part]:
    rows: list[Row] = [
        [run["family"], run["plan"], method, run["status"], " ".join(run["message"].split())]
        for method, runs in study.runs.items()
        for run in runs.values()
        if run["status"] != "done"
    ]
    if rows:
        header = ["family", "plan", "method", "status", "message"]
        yield Table("failures", "Each run that gave no result.", header, rows)
    hashes = {(plan_of(record), record["inputs"]) for record in study.records if record["inputs"]}
    versions = Counter(plan for plan, _ in hashes)
    if mixed := [[plan.family, plan.plan] for plan in study.plans if versions[plan] > 1]:
        caption = "These plans' files changed between runs: run every method on them again."
        yield Table("changed-inputs", caption, ["family", "plan"], mixed)


def _coverage(study: Study) -> Table:
    seen = {"done", *(record["status"] for record in study.records)}
    statuses = [status for status in get_args(Status) if status in seen]
    rows: list[Row] = []
    for method, runs in study.runs.items():
        ended = Counter[str](record["status"] for record in runs.values())
        exact = [
            run["optimal"] for run in study.done[method].values() if run["optimal"] is not None
        ]
        share = Number(100 * ended["done"] / len(runs), ".1f")
        counts = (ended[status] for status in statuses)
        above = sum(run["flex"] > study.eog(plan) for plan, run in study.done[method].items())
        rows.append([method, len(runs), *counts, share, above, sum(exact) if exact else None])
    header = ["method", "runs", *statuses, "coverage %", "above EOG", "proved optimal"]
    caption = "How the runs ended. A MaxSAT method that finds nothing is done, with EOG's plan."
    return Table("coverage", caption, header, rows)


def cost_saved(study: Study) -> Iterator[Part]:
    """The cost that each reduction saves."""
    for_others = set(study.unreduced()) - set(study.methods(objective="cost"))
    for_cost = study.methods(method="mclcp")
    methods = [
        method for method in study.methods() if method in for_cost or method not in for_others
    ]
    saved = {
        method: {**dict.fromkeys(study.flex(method), 0), **study.figure(method, percent_saved)}
        for method in methods
    }
    if not saved:
        return
    columns = [
        Column(method, ours, ".2f", rivals=[other for other in saved.values() if other is not ours])
        for method, ours in saved.items()
    ]
    caption = (
        "Mean per cent of a plan's cost saved, which is none if the run failed. A method has stars"
        f" where it leads each of the others. {STARS}"
    )
    if any("metric" in figures for figures in study.inputs.values()):
        caption += " For a numeric task with a metric, this is how much better that became."
    costs = {plan: _input_cost(study.inputs[plan]) for ours in saved.values() for plan in ours}
    yield by_family("cost-saved", caption, [Column("input cost", costs, ".0f"), *columns])
    columns = [
        Column(method, {plan: cut for plan, cut in ours.items() if cut > 0}, ".2f", geometric_mean)
        for method, ours in saved.items()
    ]
    if any(column.values for column in columns):
        caption = "The same as a geometric mean, over the plans that became cheaper."
        yield by_family("cost-saved-geometric", caption, columns)
    if (tests := pairwise("cost-tests", "per cent of cost saved", saved)).rows:
        yield tests


def _input_cost(figures: Figures) -> float:
    return figures["metric"]["input"] if "metric" in figures else figures["input_cost"]


def percent_saved(figures: Figures) -> float:
    if metric := figures.get("metric"):
        rise = metric["value"] - metric["input"]
        gain = rise if metric["maximise"] else -rise
        return 100 * gain / abs(metric["input"]) if metric["input"] else 0
    return 100 * (1 - figures["cost"] / figures["input_cost"]) if figures["input_cost"] else 0
