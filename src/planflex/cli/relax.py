"""Make a sequential or timed plan as flexible as possible, at no higher cost.

  planflex relax DOMAIN PROBLEM [PLAN] -o OUT.json
  planflex relax TASK.sas PLAN -o OUT.json

Ctrl-C or SIGTERM ends the search and keeps the best plan so far.
"""

import sys
import time
from argparse import ArgumentParser, Namespace

from planflex.analysis.durations import check_names
from planflex.analysis.record import Record
from planflex.cli.durations import durations_files, given_in
from planflex.cli.interrupts import patient_ctrl_c
from planflex.cli.options import add_options, options_in
from planflex.cli.progress import progress_line
from planflex.cli.status import Status
from planflex.cli.summary import summary
from planflex.cli.terminal import STANDARD_OUTPUT, is_terminal, say, send, tell, warn
from planflex.formats.inputs import read_inputs
from planflex.model.errors import InputError, Place


def configure(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [-o OUT.json] [options]"
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="the task and the plan; - is standard input")
    add("-o", "--output", metavar="OUT.json", help="write the result here; - prints it")
    add_options(parser)


def run(arguments: Namespace) -> Status:
    started = time.monotonic()
    durations = given_in(arguments)
    options = options_in(arguments, durations)
    output = "-" if arguments.output in STANDARD_OUTPUT else arguments.output
    if output not in (None, "-"):
        from planflex.formats.output import check_output, names_a_drawing

        check_output(output, [*arguments.files, *durations_files(arguments)])
        if names_a_drawing(output):
            warn([f"{output} will hold JSON: `planflex show` draws a result"])
    inputs = read_inputs(arguments.files)
    if inputs.result:
        cause = "this is a result, and `relax` takes a sequential plan"
        raise InputError(cause, Place(inputs.result.name))
    warn(inputs.task.warnings + (inputs.plan.warnings if inputs.plan else ()))
    check_names(inputs.task, durations.all)

    from planflex.methods.pipeline import solve

    with patient_ctrl_c() as ignore_ctrl_c:
        with progress_line(started) as on_progress:
            record = solve(inputs.task, inputs.plan, options, on_progress, started)
            ignore_ctrl_c()
        _deliver(record, output)
    return Status.INTERRUPTED if record.history.interrupted else Status.DONE


def _deliver(record: Record, output: str | None) -> None:
    warn(record.history.notes)
    if record.history.interrupted:
        tell("interrupted: this is the best plan so far")
    if output is None:
        say(summary(record))
        if is_terminal(sys.stderr):
            tell("nothing was saved: add -o OUT.json to keep the result")
    else:
        _write(record, output)


def _write(record: Record, output: str) -> None:
    from planflex.formats.output import write_output
    from planflex.formats.result.write import write_record

    if output == "-":
        send(write_record(record))
        if is_terminal(sys.stderr):
            tell(summary(record))
    else:
        write_output(output, write_record(record))
        say(f"{summary(record)}\nwrote {output}")
