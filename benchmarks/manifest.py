"""Manifests: CSV files that list plans, in the columns family, domain, problem and plan."""

import csv
import math
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import fmean

import planflex

FILES = ("domain", "problem", "plan")
COLUMNS = ("family", *FILES)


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


def read_manifest(path, root=None, figures=()):
    """The cases, with their numbers in the optional columns `figures`. Exits on a bad manifest.

    Paths start at `root`, by default the manifest's folder.
    """
    try:
        with path.open(newline="", encoding="utf-8-sig") as lines:
            rows = csv.DictReader(lines)
            if missing := [name for name in COLUMNS if name not in (rows.fieldnames or ())]:
                sys.exit(f"error: {path}:1: missing columns: {', '.join(missing)}")
            folder = root or path.parent
            cases = [_case(row, folder, figures, f"{path}:{rows.line_num}") for row in rows]
    except (OSError, UnicodeError, csv.Error) as error:
        sys.exit(f"error: {path}: cannot be read: {error}")
    return cases or sys.exit(f"error: {path}: it lists no plans")


def write_manifest(path, cases):
    with path.open("w", newline="", encoding="utf-8") as lines:
        table = csv.writer(lines)
        table.writerow(COLUMNS)
        for case in cases:
            files = (getattr(case, name).relative_to(path.parent) for name in FILES)
            table.writerow([case.family, *files])


def mean_of_families(values):
    """The mean of the families' means, given a value for each case. None if there is none."""
    families = defaultdict(list)
    for case, value in values.items():
        families[case.family].append(value)
    return fmean(map(fmean, families.values())) if families else None


def _case(row, folder, figures, place):
    try:
        for name in COLUMNS:
            if not row[name]:
                raise ValueError(f"the {name} is empty")
            if name in FILES and not (folder / row[name]).is_file():
                raise ValueError(f"there is no file {folder / row[name]}")
        numbers = {name: float(row[name]) for name in figures if row.get(name)}
        if not all(map(math.isfinite, numbers.values())):
            raise ValueError(f"{' and '.join(numbers)} must be finite")
        case = Case(row["family"], row["plan"], *(folder / row[name] for name in FILES), numbers)
        _ = case.steps  # an unreadable plan should not end a long run half way
    except (ValueError, planflex.PlanflexError) as error:
        sys.exit(f"error: {place}: {error}")
    return case
