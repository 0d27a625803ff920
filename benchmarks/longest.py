"""Time and peak memory of `relax --method eog -o`, and of `check`, on the longest plans allowed.

    python benchmarks/longest.py [--steps 100000] [--shape S]...

Beside the classical families there are three extreme shapes. The target is 2 GiB and 60 seconds.
"""

import argparse
import os
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from generators import CLASSICAL, PART_STEPS, Generated
from tables import print_table

from planflex.model.limits import PLAN_STEPS

TOUR = """(define (domain tour) (:requirements :strips :typing) (:types cell)
  (:predicates (in ?c - cell) (next ?c ?d - cell) (seen ?c - cell) (rested))
  (:action walk :parameters (?c ?d - cell) :precondition (and (in ?c) (next ?c ?d) (rested))
    :effect (and (not (in ?c)) (not (rested)) (in ?d) (seen ?d)))
  (:action rest :parameters (?c - cell) :precondition (in ?c) :effect (rested)))
"""
CROWD = """(define (domain crowd) (:requirements :strips :typing) (:types guest)
  (:predicates (open) (shut) (outside ?g - guest) (inside ?g - guest))
  (:action unlock :parameters () :precondition (shut) :effect (and (not (shut)) (open)))
  (:action enter :parameters (?g - guest) :precondition (and (open) (outside ?g))
    :effect (and (not (outside ?g)) (inside ?g)))
  (:action lock :parameters () :precondition (open) :effect (and (not (open)) (shut))))
"""
MEETINGS = """(define (domain meetings) (:requirements :strips :typing) (:types agent)
  (:predicates (idle ?a - agent) (talk ?a ?b - agent))
  (:action meet :parameters (?a ?b - agent) :precondition (and (idle ?a) (idle ?b))
    :effect (and (not (idle ?a)) (not (idle ?b)) (talk ?a ?b)))
  (:action part :parameters (?a ?b - agent) :precondition (talk ?a ?b)
    :effect (and (not (talk ?a ?b)) (idle ?a) (idle ?b))))
"""


def tour(steps):
    """One chain, in which every step touches the same fact."""
    cells = [f"cell{number}" for number in range(steps // 2 + 1)]
    made = Generated("tour", TOUR, dict.fromkeys(cells, "cell"), [f"in {cells[0]}", "rested"])
    made.initial += [f"next {here} {there}" for here, there in pairwise(cells)]
    made.goal += [f"seen {cell}" for cell in cells[1:]]
    made.strands.append([[f"walk {c} {d}", f"rest {d}"] for c, d in pairwise(cells)])
    return made


def crowd(steps):
    """As wide as can be: all steps are unordered but the first and the last."""
    guests = [f"guest{number}" for number in range(steps - 2)]
    made = Generated("crowd", CROWD, dict.fromkeys(guests, "guest"), ["shut"], ["shut"])
    made.initial += [f"outside {guest}" for guest in guests]
    made.goal += [f"inside {guest}" for guest in guests]
    made.strands.append([["unlock", *(f"enter {guest}" for guest in guests), "lock"]])
    return made


def meetings(steps):
    """Agents meet in random pairs, which gives an order with no pattern."""
    agents = [f"agent{number}" for number in range(2 + steps // PART_STEPS)]
    made = Generated("meetings", MEETINGS, dict.fromkeys(agents, "agent"))
    made.initial = made.goal = [f"idle {agent}" for agent in agents]
    chance = Random(0)
    pairs = (" ".join(chance.sample(agents, 2)) for _ in range(steps // 2))
    made.strands.append([[f"meet {pair}", f"part {pair}"] for pair in pairs])
    return made


SHAPES = CLASSICAL | {"tour": tour, "crowd": crowd, "meetings": meetings}


def measured(*words):
    """A command's seconds, CPU seconds and peak MiB."""
    began = time.monotonic()
    command = [sys.executable, "-m", "planflex", *words]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"planflex {words[0]} ended with {process.returncode}")
    mebibytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.monotonic() - began, usage.ru_utime + usage.ru_stime, mebibytes


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--steps", type=int, default=PLAN_STEPS, help="default: %(default)s")
    parser.add_argument("--shape", action="append", choices=SHAPES, help="may repeat")
    arguments = parser.parse_args()
    rows = []
    for shape in arguments.shape or SHAPES:
        with TemporaryDirectory() as folder:
            # Rounding to whole parts must not pass the limit.
            case = SHAPES[shape](min(arguments.steps, PLAN_STEPS - 2)).write(Path(folder))
            task, result = (case.domain, case.problem), Path(folder, "result.json")
            relax = measured("relax", *task, case.plan, "--method", "eog", "-o", result)
            rows.append((shape, case.steps, *relax, *measured("check", *task, result)))
    figures = [f"{name}: {unit}" for name in ("relax", "check") for unit in ("s", "CPU s", "MiB")]
    print_table("The longest plans", ("shape", "steps", *figures), rows)


if __name__ == "__main__":
    main()
