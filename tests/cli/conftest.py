import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from planflex.cli import run


class Answer(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def in_two_lifts(tmp_path, monkeypatch):
    """Each test runs in a copy of the two-lifts example."""
    shutil.copytree(Path(__file__).parents[2] / "examples/two-lifts", tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")


@pytest.fixture
def planflex(capsys):
    def call(line):
        try:
            status = run(line.split())
        except SystemExit as stop:
            status = stop.code
        return Answer(status, *capsys.readouterr())

    return call
