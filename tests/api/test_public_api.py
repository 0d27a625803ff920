"""The public API is released: these tests may gain names and keywords, but never lose them."""

import inspect
import re
import shutil
import signal
from dataclasses import asdict
from pathlib import Path

import pytest

import planflex
from planflex.methods.options import Options

ROOT = Path(__file__).parents[2]
SIGNATURES = {
    "read_task": "(*paths)",
    "read_plan": "(path)",
    "parse_task": "(*texts)",
    "parse_plan": "(text, name='plan')",
    "load": "(path)",
    "check": "(task, plan, *, tolerance=None)",
    "execute": "(plan, function, executor, *, save_to=None, clock=None, time_scale=1,"
    " workers=None, on_failure='stop', attempts=3, task=None, time_limit=None)",
    "execute_async": "(plan, function, *, save_to=None, clock=None, time_scale=1, workers=None,"
    " on_failure='stop', attempts=3, task=None, time_limit=None)",
    "Observed": "(true=(), false=(), values=None)",
    "StepFailedError": "(cause='the step failed', observed=None)",
    "Dispatcher": "(result, clock=None, *, time_scale=1, task=None)",
    "relax": "(task, plan=None, *, method='auto', start='eog', objective='flex', reduce='none',"
    " keep_actions=False, no_blocks=False, planner='builtin', time_limit=None, seed=0, jobs=1,"
    " as_published=False, durations=None, on_progress=None)",
}
VALUES = {"Task", "Plan", "Result", "Verdict", "Change"}
ERRORS = {"PlanflexError", "InputError", "InvalidPlanError", "NoPlanError", "Interrupted"}
ERRORS |= {"NotReadyError", "DeadlineMissedError", "StuckError"}
MEMBERS = {
    planflex.Result: {
        **dict.fromkeys(["flex", "cflex", "cost", "steps", "linearisations"]),
        **dict.fromkeys(["phases", "optimal", "notes", "added", "removed", "durations"]),
        **dict.fromkeys(["metric", "input_metric", "deadlines", "blocks"]),
        "precedes": "(self, first, second)",
        "why": "(self, first, second)",
        "makespan": "(self, durations=None)",
        "critical_path": "(self, durations=None)",
        "export": "(self, to, *, seed=None, durations=None, separation=None)",
        "draw": "(self, path, *, durations=None, lanes=False, lanes_by=())",
        "to_networkx": "(self)",
        "to_py_trees": "(self, behaviour, *, locks=False)",
        "save": "(self, path)",
    },
    planflex.Dispatcher: {
        **dict.fromkeys(["done", "wakes_at", "missed", "stuck", "steps", "result"]),
        **dict.fromkeys(["ready", "running"], "(self)"),
        **dict.fromkeys(["start", "possible_without"], "(self, step)"),
        **dict.fromkeys(
            ["finish", "fail"], "(self, step, *, true=(), false=(), values=None, time_limit=None)"
        ),
        "observe": "(self, true=(), false=(), values=None, time_limit=None)",
        "forbid": "(self, object_or_step, time_limit=None)",
        "save": "(self, path)",
        "resume": "(result, path, clock=None, *, time_scale=1, task=None)",
    },
}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def example(name):
    folder = ROOT / "examples" / name
    task = planflex.read_task(folder / "domain.pddl", folder / "problem.pddl")
    return task, planflex.read_plan(folder / "plan")


def test_the_names_and_signatures():
    assert set(planflex.__all__) == SIGNATURES.keys() | VALUES | ERRORS
    assert {name: signature(getattr(planflex, name)) for name in SIGNATURES} == SIGNATURES
    for kind, expected in MEMBERS.items():
        members = {name: getattr(kind, name) for name in dir(kind) if not name.startswith("_")}
        assert {n: signature(m) if callable(m) else None for n, m in members.items()} == expected


def test_relax_takes_every_option():
    defaults = asdict(Options()) | {"durations": None}
    assert defaults.items() <= planflex.relax.__kwdefaults__.items()


def test_steps_and_their_order():
    result = planflex.relax(*example("two-lifts"), method="bd")
    first = result.steps[0]
    assert (first.index, first.action, first.cost) == (0, "move_down", 1)
    assert str(first) == "(move_down e1 n3 n2)"
    assert sum(result.precedes(a, b) for a in range(9) for b in range(a + 1, 9)) == 36 - 16
    assert not any(result.precedes(b, a) for a in range(9) for b in range(a, 9))
    with pytest.raises(planflex.InputError, match="no step 9"):
        result.precedes(0, 9)


@pytest.mark.parametrize("name", ["gate", "radio", "tray", "two-lifts", "workshop"])
def test_check_proves_a_plan_a_result_and_their_files(name, tmp_path):
    task, plan = example(name)
    result = planflex.relax(task, plan)
    result.save(tmp_path / "out.json")
    for subject in (plan, result, tmp_path / "out.json", str(ROOT / "examples" / name / "plan")):
        verdict = planflex.check(task, subject)
        assert verdict
        assert verdict.status == "valid"


def test_an_invalid_plan_gives_a_false_verdict_and_cannot_be_relaxed():
    task, plan = example("gate")
    short = planflex.Plan(plan.calls[:1])
    verdict = planflex.check(task, short)
    assert not verdict
    assert verdict.status == "invalid"
    with pytest.raises(planflex.InvalidPlanError):
        planflex.relax(task, short)


def test_a_path_in_place_of_a_value_is_explained():
    task, plan = example("gate")
    with pytest.raises(planflex.InputError, match="read_plan"):
        planflex.relax(task, "sas_plan")
    with pytest.raises(planflex.InputError, match="read_task"):
        planflex.check("domain.pddl", plan)


def test_ctrl_c_keeps_the_best_plan_so_far():
    task, plan = example("two-lifts")
    pressed = []

    def press_once(progress):
        if not pressed:
            pressed.append(progress)
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as raised:
        planflex.relax(task, plan, method="fibs", on_progress=press_once)
    assert isinstance(raised.value, planflex.Interrupted)
    assert raised.value.result.flex >= pressed[0].flex
    assert planflex.check(task, raised.value.result)


def test_the_manuals_example_runs(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples/two-lifts", tmp_path / "examples/two-lifts")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/reference/python-api.md").read_text()
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], {})
    assert "waits for [0" in capsys.readouterr().out


@pytest.mark.parametrize(("page", "printed"), [("execution", "(lock)"), ("export", "SUCCESS")])
def test_the_manuals_on_using_a_result_run(page, printed, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples/shop", tmp_path / "examples/shop")
    monkeypatch.chdir(tmp_path)
    result = planflex.relax(*example("gate"), method="eog")
    result.save("out.json")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / f"docs/how-to/{page}.md").read_text(), re.S)
    exec("\n".join(blocks), {"result": result})
    assert printed in capsys.readouterr().out


def test_a_result_draws_itself_in_a_notebook():
    result = planflex.relax(*example("gate"), method="eog")
    assert "unlock" in result._repr_mimebundle_(include=None, exclude=None)["image/svg+xml"]


def test_no_module_shadows_a_public_name():
    from pkgutil import iter_modules

    assert not {module.name for module in iter_modules(planflex.__path__)} & set(planflex.__all__)
