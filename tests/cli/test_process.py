"""What shows only in a real process: pipes, terminals, signals and imports."""

import os
import pty
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import planflex

FILES = ["domain.pddl", "problem.pddl", "plan"]
PLANFLEX = [sys.executable, "-m", "planflex"]
RELAX = [*PLANFLEX, "relax", *FILES, "--method", "eog"]


def call(words, environment=None, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(words, env=os.environ | (environment or {}), timeout=120, **streams)


def test_the_version_and_the_commands():
    assert call([*PLANFLEX, "--version"]).stdout.decode() == f"planflex {planflex.__version__}\n"
    bare = call(PLANFLEX)
    assert bare.returncode == 2
    assert b"relax" in bare.stderr


def test_the_plan_may_come_from_standard_input_but_is_not_overwritten():
    words = [*PLANFLEX, "relax", *FILES[:2], "-", "--method", "eog"]
    assert b"9 steps" in call(words, input=Path("plan").read_bytes()).stdout
    with Path("plan").open() as plan:
        assert b"would overwrite an input" in call([*words, "-o", "plan"], stdin=plan).stderr


def test_a_closed_pipe_changes_no_exit_code_and_prints_nothing():
    reader, writer = os.pipe()
    os.close(reader)
    buffered = {"PYTHONUNBUFFERED": ""}
    done = call([*RELAX, "-o", "-"], buffered, stdout=writer)
    assert (done.returncode, done.stderr) == (0, b"")
    Path("plan").write_text("(leave p1 n3 e1)")
    done = call([*PLANFLEX, "check", *FILES], buffered, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_the_kernel_is_freed_at_exit():
    for method in ("eog", "fibs", "auto", "mr"):
        done = call([*PLANFLEX, "relax", *FILES, "--method", method])
        assert done.returncode == 0
        assert b"leaked" not in done.stderr


def test_names_that_the_terminal_cannot_show_are_spelt_out():
    done = call([*RELAX, "-o", "é\x1b[2J.json"], {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert done.stdout.endswith(rb"wrote \xe9\x1b[2J.json" + b"\n")


def test_a_terminal_gets_a_progress_line():
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(RELAX, stdout=subprocess.PIPE, stderr=terminal, env=environment) as child:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux reports that the terminal's other end has closed
            while chunk := os.read(screen, 4096):
                shown += chunk
        os.close(screen)
        assert b"flex 0.000  cost 9" in shown
        assert b"\x1b" not in child.stdout.read()


def test_a_piped_run_does_not_import_rich():
    imports = call(RELAX, {"PYTHONPROFILEIMPORTTIME": "1"}).stderr.decode().split()
    assert "planflex.methods.pipeline" in imports
    assert "rich" not in imports


def test_a_small_classical_run_loads_only_what_it_needs():
    program = "import sys; from planflex import cli; cli.run(sys.argv[1:]); print(*sys.modules)"
    words = [sys.executable, "-c", program, "relax", *FILES, "--method", "eog"]
    loaded = set(call(words).stdout.decode().split())
    at_start = call([sys.executable, "-c", "import sys; print(*sys.modules)"]).stdout.decode()
    assert "planflex.methods.eog" in loaded
    python = {"dataclasses", "fractions", "json", "pathlib", "random", "weakref", "graphlib"}
    assert not python & loaded - set(at_start.split())
    ours = [
        "api.result",
        "execution",
        "view",
        "bench",
        "formats.result.write",
        "formats.sas",
        "formats.pddl.durative",
        "formats.pddl.derived",
        "grounding.costs",
        "analysis.links",
        "analysis.time",
        "model.events",
        "model.linear",
        "verify.numbers",
        "verify.search",
        "engine.numbers",
        "engine.pinning.pinner",
        "methods.anneal",
    ]
    assert all(find_spec(f"planflex.{name}") for name in ours)
    assert not {f"planflex.{name}" for name in ours} & loaded


def test_the_public_names_are_there_before_they_are_loaded():
    program = """import planflex
assert set(planflex.__all__) <= set(dir(planflex)) and not hasattr(planflex, "no_such_name")
from planflex import *
assert Result.__module__ == "planflex.api.result"
"""
    assert call([sys.executable, "-c", program]).stderr == b""


def test_importing_planflex_leaves_out_the_methods_and_the_kernel():
    loaded = call(
        [sys.executable, "-c", "import planflex, sys; print(*sys.modules)"]
    ).stdout.split()
    assert b"planflex" in loaded
    assert not {b"planflex.methods.pipeline", b"planflex.engine", b"planflex.cli"}.intersection(
        loaded
    )
