"""The MaxSAT methods as users run them: limits, interrupts, and the solver's process."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from support.tasks import EXAMPLES

import planflex
from planflex.api.relax import Interrupted
from planflex.methods import maxsat
from planflex.methods.maxsat import process
from planflex.model.errors import InputError
from planflex.support import extras

DOMAIN = """(define (domain shop) (:predicates (free ?t) (holds ?t ?j) (done ?j) (job ?j))
  (:action take :parameters (?t ?j) :precondition (and (free ?t) (job ?j))
    :effect (and (not (free ?t)) (holds ?t ?j)))
  (:action finish :parameters (?t ?j) :precondition (holds ?t ?j)
    :effect (and (free ?t) (not (holds ?t ?j)) (done ?j))))"""


@pytest.fixture
def shop(tmp_path):
    """Jobs that all use the first of three tools. With 15, the best sharing is hard to prove."""

    def read(count):
        jobs = [f"j{n}" for n in range(count)]
        (tmp_path / "domain").write_text(DOMAIN)
        (tmp_path / "problem").write_text(
            f"""(define (problem p) (:domain shop) (:objects a b c {" ".join(jobs)})
            (:init (free a) (free b) (free c) {" ".join(f"(job {job})" for job in jobs)})
            (:goal (and {" ".join(f"(done {job})" for job in jobs)})))"""
        )
        (tmp_path / "plan").write_text("".join(f"(take a {j})\n(finish a {j})\n" for j in jobs))
        task = planflex.read_task(tmp_path / "domain", tmp_path / "problem")
        return task, planflex.read_plan(tmp_path / "plan")

    return read


@pytest.fixture(autouse=True)
def children(monkeypatch):
    """The solver's processes. Each must have ended by the end of the test."""
    started, start = [], process._start
    monkeypatch.setattr(process, "_start", lambda: started.append(start()) or started[-1])
    yield started
    assert all(child.returncode is not None for child in started)


def test_an_optimum_is_proved_and_is_the_same_from_a_thread(shop):
    relax = partial(planflex.relax, *shop(3), method="mrr")
    result = relax()
    assert (result.flex, result.optimal, result.notes) == (0.8, True, ())
    with ThreadPoolExecutor() as pool:
        assert pool.submit(relax).result().steps == result.steps


@pytest.mark.parametrize(
    ("case", "method", "flex", "doubt"),
    [
        ("gate", "mr", 1 / 6, None),
        ("radio", "md", 2 / 3, None),
        ("tray", "mr", 0.3, "one way of pinning"),
        ("tray", "mrr", 0.3, "kept their arguments"),
    ],
)
def test_no_optimum_is_claimed_beyond_strips(case, method, flex, doubt):
    folder = EXAMPLES / case
    task = planflex.read_task(folder / "domain.pddl", folder / "problem.pddl")
    result = planflex.relax(task, planflex.read_plan(folder / "plan"), method=method)
    assert result.flex == pytest.approx(flex)
    assert result.optimal == (doubt is None)
    assert doubt in result.notes[0] if doubt else not result.notes


def test_a_start_claims_no_optimum(shop):
    result = planflex.relax(*shop(3), method="bd", start="mrr")
    assert result.flex >= 0.8
    assert result.optimal is None
    assert [phase.name for phase in result.phases] == ["eog", "mrr", "bd"]


def test_a_start_leaves_half_of_the_time(shop, monkeypatch):
    allowed = []
    monkeypatch.setattr(maxsat, "call", lambda job, keep, seconds: allowed.append(seconds))
    planflex.relax(*shop(2), method="bd", start="mr", time_limit=1000)
    planflex.relax(*shop(2), method="mr")
    assert 400 < allowed[0] <= 500
    assert allowed[1] == maxsat.DEFAULT_SECONDS


@pytest.mark.parametrize("limit", [0, 1])
def test_the_best_plan_stands_when_time_runs_out(shop, limit):
    result = planflex.relax(*shop(15), method="mrr", time_limit=limit)
    assert (len(result.steps), result.optimal) == (30, False)
    assert result.notes == ("mrr did not prove its plan optimal: time ran out",)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may ignore the limit")
def test_the_best_plan_stands_when_memory_runs_out(shop, monkeypatch):
    monkeypatch.setattr(process, "MOST_MEMORY", 2**20)
    result = planflex.relax(*shop(15), method="mrr")
    assert (len(result.steps), result.optimal) == (30, False)
    assert "out of memory" in result.notes[0]


def test_ctrl_c_keeps_the_best_plan(shop):
    interrupts = [signal.SIGINT]

    def interrupt_once_better(progress):
        if progress.flex > 0 and interrupts:
            signal.raise_signal(interrupts.pop())

    with pytest.raises(Interrupted) as caught:
        planflex.relax(*shop(15), method="mrr", on_progress=interrupt_once_better)
    assert caught.value.result.flex > 0
    assert caught.value.result.optimal is False


def test_the_solver_ends_when_its_parent_is_gone(shop, children):
    """A parent that is killed cannot clean up. All that the child sees is its pipe closing."""

    def hang_up(progress):
        if progress.flex > 0:
            children[0].stdin.close()
            assert children[0].wait(60) == 0

    result = planflex.relax(*shop(15), method="mrr", on_progress=hang_up)
    assert "killed" in result.notes[0]


def test_a_script_needs_no_main_guard(shop, tmp_path):
    shop(3)
    (tmp_path / "script.py").write_text(
        "import planflex\n"
        "task, plan = planflex.read_task('domain', 'problem'), planflex.read_plan('plan')\n"
        "print(planflex.relax(task, plan, method='mrr').flex)\n"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, env=environment)
    assert printed.split() == [b"0.8"]


def test_a_long_plan_is_refused(shop, children):
    with pytest.raises(InputError, match=r'up to 2,000 steps.* has 2,002: use method="auto"'):
        planflex.relax(*shop(1001), method="mr")
    assert not children


def test_a_missing_extra_is_named(shop, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'method="md" needs an extra.*\[maxsat\]'):
        planflex.relax(*shop(1), method="md")
