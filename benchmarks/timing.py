"""Times one method on one plan, in a process of its own."""

import json
import resource
import signal
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from manifest import Case
from tables import plain, print_table

import planflex

PROBE = Path(__file__).with_name("probe.py")
STAGES = ("start-up", "reading", "grounding", "search", "verifying", "writing", "other")
FLAGS = {
    "eog": ["--method", "eog"],
    "bd": ["--method", "bd"],
    "fibs": ["--method", "fibs"],
    "auto": ["--method", "auto"],
    "lama": ["--method", "fibs", "--planner", "lama"],
}
PEERS = ("lama", "up")
GRACE_SECONDS = 3


@dataclass
class Timing:
    """One run. If it has a `failure`, such as being `stopped`, only its seconds are known."""

    case: Case
    method: str
    seconds: float
    cpu_seconds: float
    stopped: bool = False
    failure: str | None = None
    stages: dict[str, float] = field(default_factory=dict)
    mebibytes: float | None = None
    flex: float | None = None
    phases: dict[str, float] = field(default_factory=dict)


def measure(case, method, timeout, *, jobs=1, time_limit=None, on_result=lambda result: None):
    with TemporaryDirectory() as folder:
        report, output = Path(folder, "report.json"), Path(folder, "result.json")
        files = [path.absolute() for path in (case.domain, case.problem, case.plan)]
        if method == "up":
            words = ["up", *files]
        else:
            words = ["relax", *files, *FLAGS[method], f"--jobs={jobs}", "-o", output]
            words += [] if time_limit is None else [f"--time-limit={time_limit}"]
        cpu_before, began = cpu_of_children(), time.monotonic()
        stopped, failure = _run([sys.executable, PROBE, report, *words], timeout)
        seconds = timeout if stopped else time.monotonic() - began
        timing = Timing(case, method, seconds, cpu_of_children() - cpu_before, stopped, failure)
        if not failure:
            _add_report(timing, json.loads(report.read_text()), began)
            if method != "up":
                _add_result(timing, output, on_result)
    print(plain(f"{method} {case.name}: {timing.failure or f'{seconds:.2f} s'}"), file=sys.stderr)
    return timing


def _run(command, timeout):
    """Whether the command had to be stopped, and why it failed if it did."""
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, **streams) as process:
        try:
            errors = process.communicate(timeout=timeout)[1].decode(errors="replace")
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGINT)  # lets planflex end the planner that it started
            try:
                process.communicate(timeout=GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
            return True, f"stopped at {timeout:g} s"
    if process.returncode == 0:
        return False, None
    lines = [line for line in errors.splitlines() if line[:1].strip()] or ["no message"]
    return False, f"exit {process.returncode}: {lines[-1][:200]}"


def cpu_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _add_report(timing, report, began):
    timing.mebibytes = report["bytes"] / 2**20
    timing.stages = dict.fromkeys(STAGES, 0.0) | report["seconds"]
    timing.stages["start-up"] += report["began"] - began  # the processes share the clock
    timing.stages["other"] += timing.seconds - sum(timing.stages.values())


def _add_result(timing, output, on_result):
    try:
        result = planflex.load(output)
    except planflex.PlanflexError as error:
        timing.failure = error.cause
        return
    timing.flex = result.flex
    timing.phases = {phase.name: phase.seconds for phase in result.phases}
    on_result(result)


def finished(timings):
    return [timing for timing in timings if not timing.failure]


def report_failures(timings):
    """List the runs that did not finish. The exit status is 1 if any was not a peer's."""
    failed = [timing for timing in timings if timing.failure]
    rows = [(timing.method, timing.case.name, timing.failure) for timing in failed]
    print_table("Runs that did not finish", ("method", "plan", "why"), rows)
    return int(any(timing.method not in PEERS for timing in failed))


def seconds(text):
    """A command-line argument that is a length of time."""
    if not 0 < float(text) < 1e6:
        raise ValueError(text)
    return float(text)
