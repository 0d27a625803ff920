"""What the library says to its callers: in errors, and in its docstrings."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import planflex
from planflex.api.export import EXPORTS
from planflex.cli import run
from planflex.methods.options import CHOICES

SOURCE = Path(planflex.__file__).parent
GATE = Path(__file__).parents[2] / "examples/gate"
FILES = [GATE / name for name in ("domain.pddl", "problem.pddl", "plan")]
DOMAIN, PROBLEM, PLAN = (path.read_text() for path in FILES)


def relaxed(**options):
    return planflex.relax(
        planflex.parse_task(DOMAIN, PROBLEM), planflex.parse_plan(PLAN), **options
    )


def test_strings_are_read_as_files_are():
    read = planflex.relax(
        planflex.read_task(*FILES[:2]), planflex.read_plan(FILES[2]), method="eog"
    )
    parsed = relaxed(method="eog")
    assert (parsed.steps, parsed.flex) == (read.steps, pytest.approx(1 / 6))


@pytest.mark.parametrize(
    "call, advice",
    [
        (lambda: planflex.read_task(DOMAIN, PROBLEM), "parse_task"),
        (lambda: planflex.read_task(FILES[0], "(define (problem p))"), "parse_task"),
        (lambda: planflex.read_plan(PLAN), "parse_plan"),
        (lambda: planflex.read_plan("(unlock)\n"), "parse_plan"),
        (lambda: planflex.read_plan("0.5: (unlock) [2]"), "parse_plan"),
        (lambda: planflex.check(planflex.read_task(*FILES[:2]), PLAN), "parse_plan"),
        (lambda: planflex.load('{"format": "planflex"}'), "this is text"),
        (lambda: relaxed(durations="unlock=2\nopen=3"), "as a mapping"),
        (lambda: planflex.parse_task("domain.pddl", "problem.pddl"), "read_task"),
        (lambda: planflex.parse_task(*FILES[:2]), "read_task"),
        (lambda: planflex.parse_plan(FILES[2]), "read_plan"),
        (lambda: planflex.read_plan("plan (1)"), "no such file"),
    ],
)
def test_text_for_a_path_or_a_path_for_text_gets_a_short_error(call, advice):
    with pytest.raises(planflex.InputError, match=advice) as raised:
        call()
    assert len(str(raised.value)) < 100


@pytest.mark.parametrize("read", [planflex.read_task, planflex.read_plan, planflex.load])
def test_what_is_no_path_raises_a_type_error_as_in_the_first_release(read):
    with pytest.raises(TypeError, match="PathLike"):
        read(None)


def test_a_file_whose_name_looks_like_a_step_is_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("(a)").write_text(PLAN)
    assert len(planflex.read_plan("(a)").calls) == 4


@pytest.mark.parametrize(
    "options, keywords, words, flags",
    [
        ({"time_limit": -1}, "time_limit is a", "--time-limit=-1", "--time-limit is a"),
        (
            {"keep_actions": True, "reduce": "greedy"},
            'keep_actions=True cannot be used with reduce="greedy"',
            "--keep-actions --reduce greedy",
            "--keep-actions cannot be used with --reduce greedy",
        ),
    ],
)
def test_python_hears_of_keywords_and_the_command_of_flags(options, keywords, words, flags, capsys):
    assert run(["relax", *map(str, FILES), *words.split()]) == 2
    assert flags in capsys.readouterr().err
    with pytest.raises(planflex.InputError, match=keywords):
        relaxed(**options)


def test_an_export_names_its_keywords():
    with pytest.raises(
        planflex.InputError, match='seed cannot be used with to="bt", only with to='
    ):
        relaxed(method="eog").export("bt", seed=1)


def test_no_text_below_the_command_line_spells_a_flag_of_ours():
    keywords = [*planflex.relax.__kwdefaults__, "duration", "to", "separation", "tolerance"]
    flag = re.compile(rf"--({'|'.join(keywords).replace('_', '-')})\b")
    spelt = set()
    for path in SOURCE.rglob("*.py"):
        if path.relative_to(SOURCE).parts[0] not in ("cli", "bench"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
            spelt |= {text for text in texts if isinstance(text, str) and flag.search(text)}
    assert spelt <= {"--method", "--duration"}  # from these two, command lines are built


def test_the_docstrings_explain_every_option_and_choice():
    text = planflex.relax.__doc__
    assert re.findall(r"(?m)^ +([a-z_]+): ", text) == list(
        inspect.signature(planflex.relax).parameters
    )
    assert all(f'"{choice}"' in text for choices in CHOICES.values() for choice in choices)
    assert all(f'"{name}"' in planflex.Result.export.__doc__ for name in EXPORTS)
