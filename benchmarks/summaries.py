"""Tables in Markdown of `runs`: for each method, the `Figures` by case."""

from statistics import fmean, median

import peers
from manifest import mean_of_families
from tables import markdown

_BY_FAMILY = {"flex": "Flex", "lean": "Lean flex", "makespan": "Makespan", "cflex": "Cflex"}
_MEAN = "mean of the families"


def overall(runs):
    header = ["method", "plans", "flex", "lean", "cost saved", "makespan", "slower", "as listed"]
    header += ["cflex", "median s", "mean s", "longest s", "proved optimal"]
    return markdown(header, [_overall_row(method, ours) for method, ours in runs.items() if ours])


def _overall_row(method, ours):
    each = ours.values()
    seconds = [run.seconds for run in each]
    proofs = [run.optimal for run in each if run.optimal is not None]
    return [
        method,
        len(ours),
        *(mean_of_families(_figure(ours, name)) for name in ("flex", "lean")),
        f"{fmean(run.saved for run in each):.1f}%",
        mean_of_families(_figure(ours, "makespan")),
        sum(run.slower for run in each),
        *(mean_of_families(_figure(ours, name)) for name in ("listed", "cflex")),
        *(f"{summary(seconds):.2f}" for summary in (median, fmean, max)),
        sum(proofs) if proofs else None,
    ]


def beside_peers(cases, runs):
    """Each peer, and our methods on just the plans for which it has a figure."""
    rows, sources = [], []
    for name, source, theirs in _peers_flex(cases):
        ours = (_figure(own, "flex", among=theirs) for own in runs.values())
        rows.append([name, len(theirs), *map(mean_of_families, (theirs, *ours))])
        sources.append((name, source))
    return _with_sources(["peer", "plans", "its flex", *runs], rows, sources)


def peers_makespans(cases):
    """Where a peer has no plan, or a longer one, the input counts for it."""
    rows, sources = [], []
    for column, (name, source) in peers.MAKESPAN.items():
        if theirs := _column(cases, column):
            given = _column(cases, peers.INPUT_MAKESPAN).items()
            shares = {case: min(1.0, theirs.get(case, end) / end) for case, end in given if end}
            rows.append([name, len(theirs), mean_of_families(shares)])
            sources.append((name, source))
    return _with_sources(["peer", "plans", "its makespan"], rows, sources)


def each_plan(cases, runs):
    rows = []
    for case in cases:
        for method, ours in runs.items():
            if run := ours.get(case):
                figures = run.flex, run.lean, f"{run.saved:.1f}%", run.makespan, run.cflex
                rows.append([case.family, run.input_steps, method, *figures, f"{run.seconds:.1f}"])
    header = ["family", "steps", "method", "flex", "lean", "cost saved", "makespan", "cflex", "s"]
    return markdown(header, rows)


def by_family(cases, runs, with_paper):
    """A section for each figure, and one for the peers."""
    families = sorted({case.family for case in cases})
    sections = []
    for name, title in _BY_FAMILY.items():
        columns = [_figure(ours, name) for ours in runs.values()]
        if any(columns):
            rows = [[family, *(_mean_in(family, own) for own in columns)] for family in families]
            rows.append([_MEAN, *map(mean_of_families, columns)])
            sections.append(f"### {title}\n\n{markdown(['family', *runs], rows)}")
    if table := _peers_by_family(families, cases, runs, with_paper):
        sections.append(f"### Peers\n\n{table}")
    return "\n".join(sections)


def _peers_by_family(families, cases, runs, with_paper):
    """Each peer stands beside the last of our methods."""
    method, ours = list(runs.items())[-1]
    columns, sources = {}, []
    if with_paper:
        columns[peers.PAPER] = peers.papers_flex()
        sources.append((peers.PAPER, peers.PAPER_SOURCE))
    for name, source, theirs in _peers_flex(cases):
        same = _figure(ours, "flex", among=theirs)
        columns[f"{name} / {method} (plans)"] = {f: _pair(f, theirs, same) for f in families}
        sources.append((name, source))
    rows = [[family, *(column.get(family) for column in columns.values())] for family in families]
    return _with_sources(["family", *columns], rows, sources)


def _pair(family, theirs, ours):
    both = [case for case in ours if case.family == family]
    if not both:
        return None
    means = (f"{fmean(side[case] for case in both):.3f}" for side in (theirs, ours))
    return f"{' / '.join(means)} ({len(both)})"


def _peers_flex(cases):
    for column, (name, source) in peers.FLEX.items():
        if theirs := _column(cases, column):
            yield name, source, theirs


def _with_sources(header, rows, sources):
    if not sources:
        return ""
    return f"{markdown(header, rows)}\n" + "".join(f"- {name}: {how}.\n" for name, how in sources)


def _column(cases, column):
    return {case: case.baselines[column] for case in cases if column in case.baselines}


def _figure(ours, name, among=None):
    values = {case: getattr(run, name) for case, run in ours.items() if not among or case in among}
    return {case: float(value) for case, value in values.items() if value is not None}


def _mean_in(family, values):
    return mean_of_families(
        {case: value for case, value in values.items() if case.family == family}
    )
