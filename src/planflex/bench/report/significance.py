"""Paired Wilcoxon signed-rank tests."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations
from statistics import fmean

from scipy.stats import wilcoxon

from planflex.bench.report.parts import Number, Row, Table
from planflex.bench.report.study import Values

STARS = "Stars are from a two-sided Wilcoxon signed-rank test: * is p < 0.05, and ** is p < 0.001."

_ROUNDING = 1e-6
"""Baselines come with six decimals."""


def differences(ours: Values, theirs: Values) -> list[float]:
    """On the plans that both have."""
    gaps = (value - theirs[plan] for plan, value in ours.items() if plan in theirs)
    return [round(gap, 12) if abs(gap) > _ROUNDING else 0 for gap in gaps]


def p_value(gaps: Sequence[float]) -> float:
    """Plans with no difference are left out, as in Wilcoxon's own test."""
    unequal = [gap for gap in gaps if gap]
    return float(wilcoxon(unequal).pvalue) if unequal else 1


def stars(ours: Values, rivals: Sequence[Values]) -> str:
    gaps = [gap for theirs in rivals if (gap := differences(ours, theirs))]
    if not gaps or min(map(sum, gaps)) <= 0:
        return ""
    return _marks(max(map(p_value, gaps)))


def pairwise(name: str, figure: str, values: Mapping[str, Values]) -> Table:
    rows: list[Row] = []
    for second, first in combinations(values, 2):
        if gaps := differences(values[first], values[second]):
            signs = sum(gap > 0 for gap in gaps), gaps.count(0), sum(gap < 0 for gap in gaps)
            p = p_value(gaps)
            lead, chance = Number(fmean(gaps), "+.4f"), Number(p, ".2g", _marks(p))
            rows.append([first, second, len(gaps), *signs, lead, chance])
    header = ["method", "against", "plans", "higher", "equal", "lower", "mean lead", "p"]
    return Table(name, f"Each pair's {figure}, on the plans that both have. {STARS}", header, rows)


def _marks(p: float) -> str:
    return "**" if p < 0.001 else "*" if p < 0.05 else ""
