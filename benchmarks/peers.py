"""Other people's figures, and where each comes from."""

import csv
from pathlib import Path

PLANS = Path(__file__).with_name("plans")

_AUTHORS = "[the authors' program](https://github.com/sabah0312/fast-downward-pd)"
_PUBLISHED = (
    "of Noor and Siddiqui's IPC-Solutions, where valid at no higher cost; 30 minutes a plan"
)

# By the manifest's column: the peer's name, and the source of its figures.
FLEX = {
    "mr": ("published MR", f"the flex of the plans in `MR_OPSB/` {_PUBLISHED}"),
    "mrr": ("published MRR", f"the flex of the plans in `MRR_OPSB/` {_PUBLISHED}"),
    "authors_bd": ("authors' BD", f"what {_AUTHORS} reports for block deordering, within 45 s"),
    "authors_fibs": ("authors' FIBS", f"the flex of the result of {_AUTHORS}, within 90 s"),
    "up_flex": ("unified-planning", "the flex of its conversion of the plan, in release 1.3"),
}
MAKESPAN = {
    "up_makespan": ("unified-planning", "its conversion to a temporal network, in release 1.3"),
    "lpg_makespan": ("LPG-td", "its best plan in 5 s from scratch, where the metric is no worse"),
}
INPUT_MAKESPAN = "makespan"
COLUMNS = (*FLEX, *MAKESPAN, INPUT_MAKESPAN)

PAPER = "the paper's FIBS"
PAPER_SOURCE = (
    "its flex after the last phase in Noor and Siddiqui, JAIR 85, article 35, 2026. That is over"
    " all 3,826 of the paper's plans, so not of the same plans as ours"
)


def papers_flex():
    """By family."""
    with (PLANS / "paper-flex.csv").open(encoding="utf-8") as lines:
        return {row["family"]: float(row["flex"]) for row in csv.DictReader(lines)}
