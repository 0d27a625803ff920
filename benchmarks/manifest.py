"""Manifests: CSV files that list plans, in the columns family, domain, problem and plan."""

import csv
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import fmean

import planflex
from planflex.bench import manifest
from planflex.bench.case import ROLES


@dataclass(frozen=True, eq=False)
class Case:
    """A row of a manifest. `name` is the plan's path as written there."""

    family: str
    name: str
    domain: Path
    problem: Path
    plan: Path
    figures: dict[str, float] = field(default_factory=dict)

    @cached_property
    def steps(self):
        return len(planflex.read_plan(self.plan).calls)


def read_manifest(path, figures=()):
    """The cases, with their numbers in the optional columns `figures`. Exits on a bad manifest."""
    try:
        cases = [
            Case(row.family, row.plan, *(row.root / getattr(row, n) for n in ROLES), row.baselines)
            for row in manifest.read_manifest(path, (), print, optional=figures)
        ]
        for case in cases:  # an unreadable plan should not end a long run half way
            _ = case.steps
    except planflex.PlanflexError as error:
        sys.exit(f"error: {error}")
    return cases


def write_manifest(path, cases):
    with path.open("w", newline="", encoding="utf-8") as lines:
        table = csv.writer(lines)
        table.writerow(manifest.COLUMNS)
        for case in cases:
            files = (getattr(case, name).relative_to(path.parent) for name in ROLES)
            table.writerow([case.family, *files])


def mean_of_families(values):
    """The mean of the families' means, given a value for each case. None if there is none."""
    families = defaultdict(list)
    for case, value in values.items():
        families[case.family].append(value)
    return fmean(map(fmean, families.values())) if families else None
