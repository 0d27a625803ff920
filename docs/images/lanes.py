"""Draw the README's picture again: python docs/images/lanes.py"""

from pathlib import Path

import planflex
from planflex.api.result import record_of
from planflex.view.lanes.svg import LanesPicture
from planflex.view.png import to_png

HERE = Path(__file__).parent
EXAMPLE = HERE.parents[1] / "examples/warehouse"
README_WIDTH = 1160
"""Narrower than `planflex show --lanes`, so that the text stays legible in a README's column."""

task = planflex.read_task(EXAMPLE / "domain.pddl", EXAMPLE / "problem.pddl")
result = planflex.relax(task, planflex.read_plan(EXAMPLE / "plan"))
(HERE / "lanes.png").write_bytes(to_png(LanesPicture(record_of(result), width=README_WIDTH)))
