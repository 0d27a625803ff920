"""Print a result's flex, cflex, makespan, number of linearisations and critical path.

planflex measure RESULT --duration drive=12 --duration load=2.5
"""

from argparse import ArgumentParser, Namespace

from planflex.analysis.measures import critical_steps
from planflex.api.result import load, record_of
from planflex.cli.durations import add_durations, overrides
from planflex.cli.parser import add_result
from planflex.cli.status import Status
from planflex.cli.summary import concurrency, deadlines, flex_and_cost, linearisations_heading
from planflex.cli.terminal import say


def configure(parser: ArgumentParser) -> None:
    add_result(parser)
    add_durations(parser)


def run(arguments: Namespace) -> Status:
    result = load(arguments.result)
    record = record_of(result)
    durations = overrides(arguments, record)
    lines = [*flex_and_cost(record), *concurrency(record, durations)]
    lines.append(f"{linearisations_heading(record)}: {result.linearisations}")
    lines += [*deadlines(record), "", "critical path:"]
    width = len(str(len(result.steps)))
    path = critical_steps(record, durations)
    lines += (f"  {index + 1:{width}}  {result.steps[index]}" for index in path)
    say("\n".join(lines))
    return Status.DONE
