"""The flags that say how to relax a plan."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from planflex.cli.durations import Given, add_durations
from planflex.cli.parser import listing
from planflex.methods.options import CHOICES, Options
from planflex.methods.table import METHODS, OBJECTIVES, PLANNERS, REDUCTIONS
from planflex.model.frozen import values_of
from planflex.model.names import either
from planflex.support.table import Row

_STARTED = either(name for name, method in METHODS.items() if method.takes_start)
_PLANNING = either(name for name, method in METHODS.items() if method.takes_planner)
_PUBLISHED = either(name for name, method in METHODS.items() if method.takes_as_published)
_PURPOSES = {
    "method": "how to relax the plan",
    "start": f"the plan that {_STARTED} starts from",
    "objective": "what to improve first",
    "reduce": "how to remove needless steps afterwards",
    "planner": f"what finds subplans for {_PLANNING}",
}
_LISTED: dict[str, Mapping[str, Row]] = {
    "methods": METHODS,
    "objectives": OBJECTIVES,
    "reductions remove": REDUCTIONS,
    "planners": PLANNERS,
}


def add_options(parser: ArgumentParser) -> None:
    parser.set_defaults(**values_of(Options()))
    parser.epilog = "\n\n".join(listing(title, rows) for title, rows in _LISTED.items())
    add = parser.add_argument
    for name, purpose in _PURPOSES.items():
        add(f"--{name}", choices=CHOICES[name], help=f"{purpose} (default: %(default)s)")
    add("--keep-actions", action="store_true", help="keep the same steps, and change only order")
    add("--no-blocks", action="store_true", help="give a plain partial order")
    add("--as-published", action="store_true", help=f"run {_PUBLISHED} without our changes to them")
    add("--time-limit", type=float, metavar="SECONDS", help="return the best plan found by then")
    add("--seed", type=int, metavar="N", help="the random seed (default: %(default)s)")
    add("--jobs", type=int, metavar="N", help="searches side by side (default: %(default)s)")
    add_durations(parser)


def options_in(arguments: Namespace, durations: Given) -> Options:
    return Options.of(vars(arguments) | {"durations": durations.kept})
