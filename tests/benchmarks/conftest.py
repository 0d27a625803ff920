import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return import_module


@pytest.fixture(scope="session")
def script():
    def run(name, *words, status=0):
        command = [sys.executable, BENCHMARKS / f"{name}.py", *words]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def tables():
    """Reads Markdown tables: for the first word of each title, the rows by column name."""

    def read(text):
        found = {}
        for section in text.split("## ")[1:]:
            lines = [line[2:-2].split(" | ") for line in section.splitlines() if line[:1] == "|"]
            rows = [dict(zip(lines[0], line, strict=True)) for line in lines[2:]]
            found[section.split()[0].strip(",")] = rows
        return found

    return read


@pytest.fixture
def manifest(module, tmp_path):
    """One plan of six steps."""
    path = tmp_path / "manifest.csv"
    module("manifest").write_manifest(path, module("generators").generate(tmp_path, [6], ["balls"]))
    return path
