"""The summary says what an exact search proved."""

from dataclasses import replace

import pytest
from support.running import relaxed_example

from planflex.cli.summary import summary
from planflex.model.options import Options

OF_MR = "among those that --method mr can give"
OF_COST = "the cost, among the plans that only leave steps out"


@pytest.mark.parametrize(
    ("method", "reduce", "optimal", "line"),
    [
        ("mr", "none", True, f"proved optimal: this plan, {OF_MR}"),
        ("mr", "none", False, f"not proved optimal: this plan, {OF_MR}"),
        ("mr", "minimal", True, f"proved optimal: the plan before reduction, {OF_MR}"),
        ("fibs", "minimal", True, f"proved optimal: {OF_COST}"),
        ("eog", "none", None, "cost 4: 4 steps, 0 blocks"),
    ],
)
def test_the_last_line(method, reduce, optimal, line):
    record = relaxed_example("gate")._record
    outcome = replace(record.outcome, options=Options(method, reduce=reduce), optimal=optimal)
    assert summary(replace(record, outcome=outcome)).splitlines()[-1] == line
