"""Three robots share one narrow aisle. Red is first in the plan, but is held up on its way.

python examples/warehouse/run.py
"""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import planflex

HERE = Path(__file__).parent
STEP_SECONDS = 0.1
DELAYS = {"(drive-to-racks red)": 0.7}

task = planflex.read_task(HERE / "domain.pddl", HERE / "problem.pddl")
result = planflex.relax(task, planflex.read_plan(HERE / "plan"), keep_actions=True)
print(result.why("enter-aisle red", "enter-aisle green"), end="\n\n")


def act(step):
    """A real robot would be told what to do here. This returns when it has done it."""
    note = "  (delayed)" if str(step) in DELAYS else ""
    print(f"{time.monotonic() - began:4.1f} s  {step}{note}\n", end="")
    time.sleep(STEP_SECONDS + DELAYS.get(str(step), 0))


began = time.monotonic()
with ThreadPoolExecutor(max_workers=3) as robots:
    planflex.execute(result, act, robots)

in_sequence = STEP_SECONDS * len(result.steps) + sum(DELAYS.values())
print(f"\ndone in {time.monotonic() - began:.1f} s; the sequence takes {in_sequence:.1f} s")
