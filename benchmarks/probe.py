"""Runs one command in this process, and writes down where its time and memory went.

    python probe.py REPORT.json relax ARGUMENT...     the real `planflex relax`
    python probe.py REPORT.json up DOMAIN PROBLEM PLAN

It imports next to nothing that the command would not, since its own start-up counts.
"""

import json
import resource
import sys
import time
from pathlib import Path


class Stopwatch:
    """Charges each moment to one stage: that of the innermost timed call."""

    def __init__(self):
        self.began = self._since = time.monotonic()
        self.seconds = {}
        self._stage = "start-up"

    def switch(self, stage):
        """Returns the stage that has just ended."""
        now, ended = time.monotonic(), self._stage
        self.seconds[ended] = self.seconds.get(ended, 0) + now - self._since
        self._stage, self._since = stage, now
        return ended

    def wrap(self, owner, name, stage):
        """Time a function, which only the main thread may call."""
        function = getattr(owner, name)

        def timed(*args, **keywords):
            outer = self.switch(stage)
            try:
                return function(*args, **keywords)
            finally:
                self.switch(outer)

        setattr(owner, name, timed)


def relax(watch, words):
    from planflex import cli

    with cli.rare_collections():
        time_stages(watch)
        return cli.run(["relax", *words])


def time_stages(watch):
    from planflex.cli import relax as command
    from planflex.engine.encoding import Encoding
    from planflex.grounding import plans
    from planflex.methods import pipeline

    watch.wrap(command, "run", "other")
    watch.wrap(command, "read_inputs", "reading")
    watch.wrap(pipeline, "checked_operators", "grounding")  # the plan's own steps
    watch.wrap(Encoding, "__init__", "grounding")
    watch.wrap(pipeline, "improve", "search")
    watch.wrap(plans, "check_sequence", "verifying")
    watch.wrap(pipeline, "_proved", "verifying")
    watch.wrap(pipeline.Record, "of", "writing")
    watch.wrap(command, "_deliver", "writing")


def up(watch, files):
    from unified_planning.environment import get_environment
    from unified_planning.io import PDDLReader
    from unified_planning.plans import PlanKind

    get_environment().error_used_name = False  # PDDL lets a type and an object share a name
    watch.switch("reading")
    reader = PDDLReader()
    problem = reader.parse_problem(*files[:2])
    plan = reader.parse_plan(problem, files[2])
    watch.switch("search")
    plan.convert_to(PlanKind.PARTIAL_ORDER_PLAN, problem)
    return 0


def peak_bytes():
    """Of this process or its largest child, whichever is more."""
    unit = 1 if sys.platform == "darwin" else 1024
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if sys.platform == "linux":  # where that figure starts from the parent's size
        own = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return unit * max(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)


def main(report, command, *words):
    watch = Stopwatch()
    status = {"relax": relax, "up": up}[command](watch, words)
    watch.switch("other")
    figures = {"began": watch.began, "seconds": watch.seconds, "bytes": peak_bytes()}
    Path(report).write_text(json.dumps(figures))
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
