"""How time, memory and flex change with the plan's length, or with a second core.

    python benchmarks/scale.py [--sizes 100 1000 10000] [--method M]...
    python benchmarks/scale.py --jobs-on MANIFEST

An exponent compares a plan with the next shorter one: 1 is linear growth, and 2 the square.
"""

import argparse
import sys
from collections import defaultdict
from functools import partial
from itertools import combinations, groupby, pairwise
from math import log
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import generators
from manifest import mean_of_families, read_manifest
from tables import print_table
from timing import FLAGS, finished, measure, report_failures, seconds

LONG_SEARCH_SECONDS = 1
GROWING = {
    "seconds": lambda timing: timing.seconds,
    "seconds after start-up": lambda timing: timing.seconds - timing.stages["start-up"],
    "MiB": lambda timing: timing.mebibytes,
}
SEARCHES = {
    "the search phase": lambda timing: timing.phases.get("search", 0.0),
    "all phases, less grounding": lambda timing: timing.stages["search"],
}


def exponent(figure, shorter, longer):
    return log(figure(longer) / figure(shorter)) / log(longer.case.steps / shorter.case.steps)


def ordered_shares(result, part_of):
    """For each part, the share of its pairs of steps that are ordered."""
    parts = defaultdict(list)
    for step in result.steps:
        parts[part_of(step.args)].append(step.index)
    # Steps are listed in a valid order, so the later of two never precedes the earlier.
    return [
        fmean(result.precedes(*pair) for pair in combinations(steps, 2))
        for steps in parts.values()
        if len(steps) > 1
    ]


def print_growth(timings):
    rows = []
    for names, series in groupby(finished(timings), lambda t: (t.method, t.case.family)):
        for shorter, timing in pairwise([None, *series]):
            row = [*names, timing.case.steps, timing.flex]
            for figure in GROWING.values():
                row += [figure(timing), shorter and exponent(figure, shorter, timing)]
            rows.append(row)
    columns = [name for figure in GROWING for name in (figure, "exponent")]
    print_table("Growth", ("method", "family", "steps", "flex", *columns), rows)


def compare_sizes(arguments):
    timings, part_rows = [], []

    def add_parts(method, case, made, result):
        if made.owners:
            shares = ordered_shares(result, made.part_of)
            figures = len(shares), min(shares), fmean(shares), max(shares)
            part_rows.append((method, case.family, case.steps, *figures))

    with TemporaryDirectory() as folder:
        cases = generators.generate(Path(folder), arguments.sizes, arguments.family)
        for method in dict.fromkeys(arguments.method or ("eog", "auto")):
            for case, made in cases.items():
                on_result = partial(add_parts, method, case, made)
                timings.append(measure(case, method, arguments.timeout, on_result=on_result))
        print_growth(timings)
    header = ("method", "family", "steps", "parts", "least", "mean", "most")
    print_table("Share of each independent part's pairs that stay ordered", header, part_rows)
    return timings


def print_jobs(pairs):
    """`pairs` holds each plan's runs with one job and with two."""
    rows = [
        (jobs, len(runs), mean_of_families({timing.case: timing.flex for timing in runs}))
        for jobs, runs in enumerate(zip(*pairs, strict=True), start=1)
    ]
    print_table("Flex, as the mean of the families' means", ("jobs", "plans", "flex"), rows)
    rows = []
    for name, figure in SEARCHES.items():
        long = [(figure(one), figure(two)) for one, two in pairs]
        long = [times for times in long if times[0] > LONG_SEARCH_SECONDS]
        alone, both = (sum((times[side] for times in long), 0.0) for side in (0, 1))
        worst = max((two / one for one, two in long), default=None)
        rows.append((name, len(long), alone, both, both / alone if long else None, worst))
    header = ("time of", "plans", "seconds, 1 job", "seconds, 2 jobs", "ratio", "worst ratio")
    print_table(f"Search time, where one job takes over {LONG_SEARCH_SECONDS} s", header, rows)


def compare_jobs(arguments):
    pairs = [
        [measure(case, "auto", arguments.timeout, jobs=jobs) for jobs in (1, 2)]
        for case in read_manifest(arguments.jobs_on)
    ]
    print_jobs([pair for pair in pairs if finished(pair) == pair])
    return [timing for pair in pairs for timing in pair]


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    generators.add_arguments(parser, sizes=[100, 1000, 10000])
    add("--method", action="append", choices=FLAGS, help="may repeat (default: eog and auto)")
    add("--jobs-on", type=Path, metavar="MANIFEST", help="compare --jobs 2 with --jobs 1 instead")
    add("--timeout", type=seconds, default=600, help="stop a run after this (default: %(default)s)")
    arguments = parser.parse_args()
    if not arguments.jobs_on:
        return report_failures(compare_sizes(arguments))
    if arguments.method or arguments.family or arguments.sizes != parser.get_default("sizes"):
        parser.error("--jobs-on goes with none of --sizes, --family and --method")
    return report_failures(compare_jobs(arguments))


if __name__ == "__main__":
    sys.exit(main())
