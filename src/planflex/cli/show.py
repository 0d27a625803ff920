"""Draw a result: as a tree on the terminal, as a picture, or as a page to explore.

  planflex show RESULT
  planflex show RESULT -o OUT.html    one page that works offline
  planflex show RESULT -o OUT.svg     or OUT.png, or OUT.dot for Graphviz
  planflex show RESULT -o OUT.png --lanes    time across, and a lane for each resource

In the tree, `after` names the siblings that a step or block directly follows. Siblings that
take turns run in either order, but never at once. A `new` step is one that the input lacks.
"""

import sys
from argparse import ArgumentParser, Namespace

from planflex.api.result import load, record_of
from planflex.cli.durations import add_durations, durations_files, overrides
from planflex.cli.status import Status
from planflex.cli.terminal import encoding_of, say, warn
from planflex.formats.output import check_output
from planflex.model.errors import InputError
from planflex.view.draw import WRITERS, draw, ending_of, writer_for
from planflex.view.tree import to_tree


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT", help="a result file; - is standard input")
    purpose = f"write a file, of the kind that its ending names: {', '.join(WRITERS)}"
    parser.add_argument("-o", "--output", metavar="OUT", help=purpose)
    purpose = "draw the schedule, with a lane for each robot, truck or other resource"
    parser.add_argument("--lanes", action="store_true", help=purpose)
    purpose = (
        "draw a lane for each object of this type, or for this object and each one like it"
        " (default: found from the plan); may be repeated"
    )
    parser.add_argument("--lanes-by", action="append", metavar="TYPE", help=purpose)
    add_durations(parser)


def run(arguments: Namespace) -> Status:
    ending = ending_of(arguments.output or "")
    lanes_by = arguments.lanes_by or ()
    lanes = arguments.lanes or bool(lanes_by)
    if lanes and arguments.output is None:
        raise InputError("lanes are drawn in a file: add -o OUT.png, OUT.svg or OUT.html")
    if (arguments.duration or arguments.durations_file) and not lanes and ending != ".html":
        raise InputError("durations show only in the lanes: add -o OUT.html, or --lanes")
    if arguments.output is None:
        say(to_tree(record_of(load(arguments.result)), encoding_of(sys.stdout)))
        return Status.DONE
    writer_for(arguments.output)  # refuses a wrong ending before a large result is read
    check_output(arguments.output, [arguments.result, *durations_files(arguments)])
    record = record_of(load(arguments.result))
    durations = overrides(arguments, record)
    warn(draw(record, arguments.output, durations=durations, lanes=lanes, lanes_by=lanes_by))
    say(f"wrote {arguments.output}")
    return Status.DONE
