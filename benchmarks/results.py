"""Fetch the public plans, and make the tables of docs/results.md.

    python benchmarks/results.py [TABLE]... [--data FOLDER] [--runs FOLDER]

The folder of runs keeps each run as it ends, so the same command again does only what is missing.
Give a changed planflex a new folder. Each table is printed, and kept there as TABLE.md. Those by
family replace their sections of docs/results-by-family.md.

Flex, lean flex, makespan and cflex are means of the families' means, and cost saved is the mean of
the plans. Makespan is that of `planflex measure`, as a share of the input's, and `slower` counts
the plans where it is longer. `as listed` is the same share if the result's steps are scheduled as
the input's are: in their order, with no blocks. Seconds are of the whole process.
"""

import argparse
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import peers
import public_data
import summaries
from figures import read_figures

from planflex import PlanflexError
from planflex.bench.manifest import read_manifest

HERE = Path(__file__).parent
BY_FAMILY_OPENING = """\
# Results by family

`make results` writes this page. [Results](results.md) explains the figures and gives their means.
A makespan is a share of the input's, so lower is better.
"""


class Comparison(NamedTuple):
    """Methods, spelt as `planflex bench` records them, on one manifest's plans."""

    title: str
    plans: str
    methods: tuple[str, ...]
    by_family: bool = False
    each_plan: bool = False


class Script(NamedTuple):
    """A script of this folder that prints its own tables, perhaps for a manifest's plans."""

    title: str
    plans: str | None
    command: str


MAKESPAN = "auto --objective makespan"
EXACT = ("md", "mr", "mrr", "mclcp", "fibs --start mr", "fibs --start mrr")
VARIANTS = ("--time-limit 1", "--time-limit 30", "--keep-actions", "--no-blocks")
OBJECTIVES = ("auto --objective cost", "auto --objective concurrency", MAKESPAN)

TABLES = {
    "sample": Comparison("The sample", "sample", ("eog", "bd", "fibs", "auto"), by_family=True),
    "objectives": Comparison("Objectives on the sample", "sample", OBJECTIVES, by_family=True),
    "untuned": Comparison("The untuned sample", "untuned", ("eog", "fibs", "auto"), by_family=True),
    "median": Comparison("The median plans", "median", ("eog", "bd", "fibs", "auto")),
    "long": Comparison("The long plans", "long", ("eog", "auto", MAKESPAN), each_plan=True),
    "half": Comparison("The half", "half", ("eog", "fibs", "auto"), by_family=True),
    "variants": Comparison(
        "Variants of the default", "sample", tuple(f"auto {v}" for v in VARIANTS)
    ),
    "maxsat": Comparison("MaxSAT", "sample", tuple(f"{name} --time-limit 30" for name in EXACT)),
    "published": Comparison("As published", "sample", ("bd --as-published", "fibs --as-published")),
    "numeric": Comparison("Numeric plans", "numeric", ("eog", "auto"), by_family=True),
    "temporal": Comparison("Durative plans", "temporal", ("eog", MAKESPAN, "auto"), by_family=True),
    "speed": Script("Speed beside the peers", "median", "speed.py"),
    "memory": Script(
        "Memory on the long plans", "long", "speed.py --method eog --method auto --each"
    ),
    "executor": Script("What an executor gains", "median", "execution.py"),
    "recovery": Script("Recovery on the median plans", "median", "recovery.py --no-lama"),
    "episodes": Script("Recovery on generated plans", None, "recovery.py --episodes 100"),
    "growth": Script("Growth with a plan's length", None, "scale.py"),
    "longest": Script("The longest plans", None, "longest.py"),
    "optimum": Script("Small plans beside their optimum", None, "optimum.py"),
    "startup": Script("Starting", None, "startup.py"),
    "dispatch": Script("The dispatcher's own time", None, "dispatch.py"),
    "scheduler": Script("The cluster's scheduler", None, "scheduler.py"),
}


def manifest_of(plans, arguments):
    """A manifest whose files are all there. One of ours is copied to stand beside the data."""
    if plans in arguments.manifests:
        return arguments.manifests[plans]
    manifest = Path(shutil.copy(shipped(plans), arguments.runs))
    public_data.provide(cases_in(manifest), arguments.runs, arguments.address)
    return manifest


def shipped(plans):
    return peers.PLANS / f"{plans}.csv"


def cases_in(manifest):
    return read_manifest(manifest, (), print, optional=peers.COLUMNS)


def compare(table, manifest, arguments):
    """The text of the table, and whether every run is in it."""
    folder = arguments.runs / table.plans
    words = [f"--method={method}" for method in table.methods]
    words += [f"--workers={arguments.workers}"] if arguments.workers else []
    run_python(["-m", "planflex", "bench", manifest, "-o", folder, *words], stdout=sys.stderr)
    cases = cases_in(manifest)
    runs = read_figures(cases, table.methods, folder)
    details = {
        "Peers' flex": summaries.beside_peers(cases, runs),
        "Peers' makespan": summaries.peers_makespans(cases),
        "Each plan": summaries.each_plan(cases, runs) if table.each_plan else "",
    }
    parts = [summaries.overall(runs)]
    parts += [f"### {title}\n\n{text}" for title, text in details.items() if text]
    failed = sum(len(cases) - len(ours) for ours in runs.values())
    warning = f"Left out: {failed} of the runs, which failed.\n\n" if failed else ""
    if table.by_family:
        families = summaries.by_family(cases, runs, with_paper=table.plans == "half")
        replace_section(arguments.page, table.title, warning + families)
    return warning + "\n".join(parts), not failed


def measure(script, manifest):
    name, *words = script.command.split()
    printed = run_python([HERE / name, *([manifest] if manifest else []), *words], subprocess.PIPE)
    return re.sub(r"(?m)^## ", "### ", printed)


def run_python(words, stdout):
    done = subprocess.run([sys.executable, *words], stdout=stdout, text=True, check=False)
    if done.returncode:
        print(done.stdout or "", end="")
        sys.exit(done.returncode)
    return done.stdout


def replace_section(page, title, text):
    """The page's other sections stay, so that its tables can be made one at a time."""
    old = page.read_text(encoding="utf-8") if page.exists() else ""
    sections = dict(re.findall(r"(?ms)^## (.*?)\n\n(.*?)(?=\n## |\Z)", old)) | {title: text}
    titles = [table.title for table in TABLES.values() if table.title in sections]
    parts = [BY_FAMILY_OPENING, *(f"## {title}\n\n{sections[title]}" for title in titles)]
    page.write_text("\n".join(parts), encoding="utf-8")


def make(name, arguments):
    """Print a table and keep it. False if a run of it failed."""
    table, kept = TABLES[name], arguments.runs / f"{name}.md"
    if isinstance(table, Script) and kept.exists():
        print(kept.read_text(encoding="utf-8"))
        return True
    manifest = manifest_of(table.plans, arguments) if table.plans else None
    if isinstance(table, Script):
        text, is_whole = measure(table, manifest), True
    else:
        text, is_whole = compare(table, manifest, arguments)
    section = f"## {table.title}\n\n{text}"
    kept.write_text(section, encoding="utf-8")
    print(section, flush=True)
    return is_whole


def named_manifest(text):
    name, _, path = text.partition("=")
    names = sorted({table.plans for table in TABLES.values() if table.plans})
    if name not in names or not path:
        raise argparse.ArgumentTypeError(f"expected NAME=MANIFEST, for one of {', '.join(names)}")
    return name, Path(path)


def read_arguments():
    listing = "".join(f"\n  {name:12}{table.title}" for name, table in TABLES.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"tables:{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help="default: all whose plans can be had")
    add("--data", type=Path, metavar="FOLDER", help=f"a copy of {public_data.NAME}: fetch nothing")
    add("--address", default=public_data.ADDRESS, help="from where git fetches it otherwise")
    add("--runs", type=Path, default=HERE.parent / "build/results", metavar="FOLDER")
    purpose = "a manifest of your own in place of plans/NAME.csv; may be repeated"
    add("--plans", type=named_manifest, action="append", metavar="NAME=MANIFEST", help=purpose)
    add("--workers", type=int, metavar="N", help="runs side by side (default: one a core)")
    add("--page", type=Path, default=HERE.parent / "docs/results-by-family.md", metavar="FILE")
    arguments = parser.parse_args()
    arguments.manifests = dict(arguments.plans or ())
    possible = [name for name, table in TABLES.items() if has_plans(table, arguments.manifests)]
    for name in arguments.tables:
        if name not in TABLES:
            parser.error(f"there is no table {name}: the tables are {', '.join(TABLES)}")
        if name not in possible:
            parser.error(
                f"the plans of {name} are in no public data set: add --plans {name}=MANIFEST"
            )
    arguments.tables = arguments.tables or possible
    return arguments


def has_plans(table, manifests):
    return table.plans is None or table.plans in manifests or shipped(table.plans).exists()


def main():
    arguments = read_arguments()
    try:
        arguments.runs.mkdir(parents=True, exist_ok=True)
        if arguments.data:
            public_data.link(arguments.data, arguments.runs)
        are_whole = [make(name, arguments) for name in arguments.tables]
    except (PlanflexError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted: the same command goes on from here")
    return 0 if all(are_whole) else 1


if __name__ == "__main__":
    sys.exit(main())
