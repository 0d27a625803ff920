"""Reading what `planflex bench` wrote."""

import csv
import json
import time
from pathlib import Path


def records(folder="out"):
    path = Path(folder, "records.jsonl")
    lines = path.read_bytes().split(b"\n")[:-1] if path.exists() else []
    return [json.loads(line) for line in lines]


def table(name, folder="out"):
    """The rows by their first cell, and their cells by column."""
    with Path(folder, "tables", f"{name}.csv").open(newline="", encoding="utf-8") as lines:
        return {next(iter(row.values())): row for row in csv.DictReader(lines)}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found
