"""`make results`, on a small stand-in for the public data set."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support.tasks import EXAMPLES

import planflex
from planflex.cli.bench import _method

HEADER = "family,domain,problem,plan,mr\n"


def row(family, figure=""):
    files = (f"IPC-Solutions/{family}/{name}" for name in ("domain.pddl", "problem.pddl", "plan"))
    return f"{family},{','.join(files)},{figure}\n"


@pytest.fixture
def upstream(tmp_path):
    home = tmp_path / "upstream"
    for family in ("gate", "radio", "tray"):
        shutil.copytree(EXAMPLES / family, home / family)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["config", "uploadpack.allowFilter", "true"], ["add", "."]):
        subprocess.run(["git", "-C", home, *words], check=True, capture_output=True)
    subprocess.run(["git", "-C", home, *author, "commit", "-qm", "Plans"], check=True)
    return home


@pytest.fixture
def provide(module, tmp_path, upstream):
    def call(*families):
        (manifest := tmp_path / "plans.csv").write_text(HEADER + "".join(map(row, families)))
        cases = module("results").cases_in(manifest)
        module("public_data").provide(cases, tmp_path, upstream.as_uri())
        return {path.parent.name for path in tmp_path.glob("IPC-Solutions/*/plan")}

    return call


def test_only_the_listed_folders_are_fetched_and_only_once(provide, upstream):
    assert provide("gate") == {"gate"}
    assert provide("radio") == {"gate", "radio"}
    with pytest.raises(SystemExit, match="lacks 3 files, such as IPC-Solutions/shop/domain"):
        provide("shop")
    shutil.rmtree(upstream)
    assert provide("gate", "radio") == {"gate", "radio"}
    with pytest.raises(SystemExit, match="git could not fetch"):
        provide("tray")


def test_a_copy_on_disk_is_used_and_never_changed(module, provide, upstream, tmp_path):
    module("public_data").link(upstream, tmp_path)
    with pytest.raises(SystemExit, match="lacks 3 files"):
        provide("shop")
    assert provide("gate") == {"gate", "radio", "tray"}


def test_the_tables_are_made_and_then_rebuilt_from_the_runs(script, tables, upstream, tmp_path):
    shutil.copytree(upstream, tmp_path / "IPC-Solutions")
    (tmp_path / "own.csv").write_text(HEADER + row("gate", 0.25) + row("radio"))
    page = tmp_path / "page.md"
    page.write_text("## The half\n\nearlier\n")
    words = ["numeric", f"--plans=numeric={tmp_path / 'own.csv'}", "--workers=1"]
    words += ["--runs", tmp_path / "runs", "--page", page]
    first = script("results", *words)
    eog = tables(first.stdout)["Numeric"][0]
    assert (eog["method"], eog["plans"], eog["cost saved"]) == ("eog", "2", "0.0%")
    assert (eog["makespan"], eog["as listed"]) == ("1.000", "1.000")
    assert eog["flex"] == f"{(1 / 6 + 2 / 3) / 2:.3f}"
    assert "| published MR | 1 | 0.250 | 0.167 |" in first.stdout
    written = page.read_text()
    assert "## The half\n\nearlier\n" in written and "| radio | 0.667 |" in written
    again = script("results", *words)
    assert "0 of 4 runs to do" in again.stderr
    assert (again.stdout, page.read_text()) == (first.stdout, written)


def test_a_table_without_public_plans_says_so(script):
    assert "in no public data set" in script("results", "temporal", status=2).stderr


def test_lean_flex_leaves_idle_steps_out(module):
    task = planflex.parse_task(
        """(define (domain d) (:predicates (a) (b) (c))
          (:action first :effect (a)) (:action second :precondition (a) :effect (b))
          (:action aside :effect (c)))""",
        "(define (problem p) (:domain d) (:init) (:goal (b)))",
    )
    result = planflex.relax(task, planflex.parse_plan("(first)\n(aside)\n(second)"), method="eog")
    assert (result.flex, module("figures").lean_flex(task, result)) == (pytest.approx(2 / 3), 0)


def test_each_method_is_spelt_as_its_records_are(module):
    for table in module("results").TABLES.values():
        for method in getattr(table, "methods", ()):
            assert _method(method, None).flags()[1:] == method.split()


@pytest.mark.parametrize(
    "name, plans", {"sample": 159, "untuned": 87, "median": 32, "long": 12, "half": 1788}.items()
)
def test_the_manifests_list_paths_in_the_public_data_set(module, name, plans):
    results = module("results")
    cases = results.cases_in(results.shipped(name))
    assert len(cases) == plans
    assert {Path(case.plan).parts[:2] for case in cases} == {("IPC-Solutions", "lama_solution")}
    assert {Path(case.problem).parts[:2] for case in cases} == {("IPC-Solutions", "IPC")}
