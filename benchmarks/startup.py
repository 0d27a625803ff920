"""How many times as long as `python -c pass` a whole run on examples/two-lifts takes.

    python benchmarks/startup.py [--runs 40]

The commands take turns, so that a slow spell of the machine hits them all.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from speed import warn_of_missing_bytecode
from tables import print_table
from timing import cpu_of_children

EXAMPLE = Path(__file__).parents[1] / "examples" / "two-lifts"
FILES = [EXAMPLE / name for name in ("domain.pddl", "problem.pddl", "plan")]
EOG = ["relax", *FILES, "--method", "eog"]
COMMANDS = {
    "python -c pass": [sys.executable, "-c", "pass"],
    "planflex relax --method eog": [Path(sys.executable).with_name("planflex"), *EOG],
    "python -m planflex relax --method eog": [sys.executable, "-m", "planflex", *EOG],
}


def milliseconds(command):
    """By the clock, and of CPU time."""
    cpu_before, began = cpu_of_children(), time.monotonic()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return 1000 * (time.monotonic() - began), 1000 * (cpu_of_children() - cpu_before)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=40, help="of each (default: %(default)s)")
    runs = max(1, parser.parse_args().runs)
    warn_of_missing_bytecode()
    rounds = [list(map(milliseconds, COMMANDS.values())) for _ in range(runs)]
    rows = []
    for name, times in zip(COMMANDS, zip(*rounds, strict=True), strict=True):
        rows.append([name, *map(median, zip(*times, strict=True))])
    _, bare_clock, bare_cpu = rows[0]
    rows = [(name, clock, clock / bare_clock, cpu, cpu / bare_cpu) for name, clock, cpu in rows]
    print_table(f"Medians of {runs} runs", ("command", "ms", "ratio", "CPU ms", "CPU ratio"), rows)


if __name__ == "__main__":
    main()
