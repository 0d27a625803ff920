from pathlib import Path

import pytest

from planflex import InputError
from planflex.bench.folders import find_cases
from planflex.bench.manifest import read_manifest

CLEAN = "family,domain,problem,plan,mr\ncafé,a/d.pddl,a/p.pddl,a/plan,0.25\nb,d,p,plan,\n"


def read(content, baselines=("mr",), warn=print):
    Path("m.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    cases = read_manifest(Path("m.csv"), baselines, warn)
    return [(c.family, c.domain, c.problem, c.plan, c.baselines) for c in cases]


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace("0.25", "0,25"),
        "sep=;\r\n" + CLEAN.replace(",", ";"),
        "My plans, June,,,\n\n" + CLEAN + ",,,,\n",
        CLEAN.replace(",", " , ").replace("family", "Family"),
        CLEAN.replace("/", "\\").replace("0.25", "25%"),
        CLEAN.replace("café", '"café"').replace("plan,\n", "plan\n"),
        CLEAN + "b,d,p,plan,NA\n",
    ],
)
def test_a_manifest_reads_the_same_however_it_was_saved(saved):
    assert read(saved) == [
        ("café", "a/d.pddl", "a/p.pddl", "a/plan", {"mr": 0.25}),
        ("b", "d", "p", "plan", {}),
    ]


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ("", "m.csv: the manifest has no column family"),
        (CLEAN.replace("problem", "task"), "m.csv:1: the manifest has no column problem"),
        (CLEAN.replace("mr", "plan"), "m.csv:1: 2 columns are called plan"),
        (CLEAN.splitlines()[0], "m.csv: this manifest lists no plans"),
        (CLEAN.replace("a/plan", ""), "m.csv:2: the plan is empty"),
        (CLEAN.replace("0.25", "0,25"), "m.csv:2: this row has 6 cells, and the header 5"),
        (CLEAN.replace("0.25", "inf"), "m.csv:2: mr should be a number or empty, not inf"),
        (CLEAN.replace("0.25", "25"), "m.csv:2: mr is a flex, such as 0.45 or 45%, not 25"),
        (CLEAN + "b,d,p,plan,1\n", "m.csv:4: an earlier row lists this plan"),
    ],
)
def test_a_bad_manifest_is_refused_at_its_line(saved, message):
    with pytest.raises(InputError, match=message):
        read(saved)


def test_a_guessed_code_page_is_owned_up_to():
    warnings = []
    read(CLEAN.encode("cp1252"), warn=warnings.append)
    assert "Windows-1252" in warnings[0]


def found(*files, tasks=None):
    for file in map(Path, files):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    warnings = []
    cases = find_cases(Path("set"), tasks and Path(tasks), warnings.append)
    return [(case.family, case.domain, case.problem, case.plan) for case in cases], warnings


@pytest.mark.parametrize(
    "files",
    [
        ("domain.pddl", "instance-1.pddl", "instance-1/sas_plan.2.lama"),
        ("domain-1.pddl", "instance-1.pddl", "instance-1/sas_plan.1.lama"),
        ("domain-p05.pddl", "p05.pddl", "05/sas_plan.1.lama"),
        ("domain.pddl", "p01.pddl", "p01.plan"),
        ("domain.pddl", "p01.pddl", "p01.pddl.soln"),
        ("domain.pddl", "p01.pddl", "plans/p01.plan.3"),
        ("p01-domain.pddl", "p01-airport1.pddl", "p01-airport1.sas_plan"),
        ("domain_p01.pddl", "p01.pddl", "p01.plan"),
        ("domain.pddl", "problem.pddl", "plan"),
    ],
)
def test_a_plan_finds_its_task(files):
    others = "set/ipc7/f/domain.pddl", "set/ipc7/f/planets.pddl", "set/.git/f/p01.plan"
    cases, warnings = found(*(f"set/ipc7/f/{file}" for file in files), *others)
    assert (cases, warnings) == ([("f", *(f"ipc7/f/{file}" for file in files))], [])


def test_tasks_in_another_folder_are_told_apart_by_contest():
    tasks = [
        f"pddl/ipc-{year}/domains/f/{file}"
        for year in (2011, 2014)
        for file in ("domains/domain-3.pddl", "instances/instance-3.pddl")
    ]
    plans = [f"set/ipc{number}/f/instance-3/sas_plan.1.lama" for number in (6, 8)]
    cases, (warning,) = found(*tasks, *plans, tasks="pddl")
    assert cases == [("f", f"../{tasks[2]}", f"../{tasks[3]}", plans[1].removeprefix("set/"))]
    assert plans[0] in warning


@pytest.mark.parametrize(
    ("file", "message"),
    [("set/f/p01.plan", "name it with --tasks"), ("set/a", "named like a plan")],
)
def test_a_folder_without_cases_says_what_it_lacks(file, message):
    with pytest.raises(InputError, match=message):
        found(file)
