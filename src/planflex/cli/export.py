"""Write a result for another tool.

ROSPlan and PlanSys2 derive their own orders from a timed plan, which may be
unsafe: see docs/how-to/ros.md. In a graph, steps with no path between them may
overlap.

An export never allows more than the plan. If it allows less, it says how much.
"""

from argparse import ArgumentParser, Namespace

from planflex.api.export import EXPORTS, export, exports_taking
from planflex.api.result import load, record_of
from planflex.cli.durations import add_durations, durations_files, overrides
from planflex.cli.parser import add_result, listing
from planflex.cli.status import Status
from planflex.cli.terminal import STANDARD_OUTPUT, say, send, tell, warn
from planflex.formats.output import check_output, write_output
from planflex.support.spelling import spelt_as_flags

_LEAST_SHOWN = 0.001


def configure(parser: ArgumentParser) -> None:
    parser.epilog = listing("formats", EXPORTS)
    add_result(parser)
    add = parser.add_argument
    add("--to", choices=tuple(EXPORTS), required=True, help="the format")
    add("-o", "--output", default="-", metavar="OUT", help="write here, not to standard output")
    add(
        "--seed",
        type=int,
        metavar="N",
        help=f"with {_formats_taking('seed')}: pick a random linearisation",
    )
    add(
        "--separation",
        type=float,
        metavar="TIME",
        help=f"with {_formats_taking('separation')}, for a temporal result: "
        "the gap between events that depend on each other (default: 0.001)",
    )
    add_durations(parser)


def _formats_taking(keyword: str) -> str:
    with spelt_as_flags():  # the manual builds this help outside any command
        return exports_taking(keyword)


def run(arguments: Namespace) -> Status:
    to_file = arguments.output not in STANDARD_OUTPUT
    if to_file:
        check_output(arguments.output, [arguments.result, *durations_files(arguments)])
    result = load(arguments.result)
    record = record_of(result)
    durations = overrides(arguments, record)
    text = export(record, arguments.to, arguments.seed, durations, arguments.separation)
    if to_file:
        write_output(arguments.output, text.encode())
        say(f"wrote {arguments.output}")
    else:
        send(text.encode())
    warn(text.warnings)
    if text.flex_lost:
        lost = (
            f"{text.flex_lost:.3f}" if text.flex_lost >= _LEAST_SHOWN else f"under {_LEAST_SHOWN}"
        )
        tell(f"flex lost: {lost} (the plan has {result.flex:.3f}, this export {text.flex:.3f})")
    return Status.DONE
