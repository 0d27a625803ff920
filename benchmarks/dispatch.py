"""The CPU time that it takes to dispatch 5,000 steps, for plans of extreme shapes.

python benchmarks/dispatch.py [RESULT.json]...
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import planflex

STEPS = 5000
TARGET_SECONDS = 1
DOMAIN = """(define (domain shapes) (:predicates (done ?x) (free))
  (:action go :parameters (?x ?y) :precondition (done ?x) :effect (done ?y))
  (:action send :parameters (?y) :precondition (free)
    :effect (and (not (free)) (free) (done ?y))))"""
SHAPES = {
    "one chain": lambda n: f"(go o{n - 1} o{n})",
    "50 chains": lambda n: f"(go o{max(0, n - 50)} o{n})",
    "all at once": lambda n: f"(go o0 o{n})",
    "all in conflict": lambda n: f"(send o{n})",
}


def relaxed(shape):
    objects = " ".join(f"o{n}" for n in range(STEPS + 1))
    problem = f"(define (problem p) (:domain shapes) (:objects {objects}) (:init (done o0) (free))"
    with TemporaryDirectory() as folder:
        task, plan = Path(folder, "task"), Path(folder, "plan")
        task.write_text(f"{DOMAIN}{problem} (:goal (done o{STEPS})))")
        plan.write_text("\n".join(map(shape, range(1, STEPS + 1))))
        return planflex.relax(planflex.read_task(task), planflex.read_plan(plan), method="eog")


def seconds(result):
    began = time.process_time()
    run = planflex.Dispatcher(result)
    while not run.done:
        step = run.ready()[0]
        run.start(step)
        run.finish(step)
    return time.process_time() - began


if __name__ == "__main__":
    times = {name: seconds(relaxed(shape)) for name, shape in SHAPES.items()}
    times |= {path: seconds(planflex.load(path)) for path in sys.argv[1:]}
    for name, taken in times.items():
        print(f"{taken:.2f} s  {name}")
    sys.exit(max(times.values()) >= TARGET_SECONDS)
