"""The manual's links lead somewhere, and its examples run."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from support.platforms import is_installed_on
from support.running import relaxed_example
from support.tasks import EXAMPLES

import planflex
from planflex.cli import run

ROOT = EXAMPLES.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(\$ )?(?:\.venv/bin/)?((?:planflex|cd) .*)\n((?:(?!\$ ).*\n)*)", re.M)
NOT_RUNNABLE = re.compile(r"\b[A-Z]{3,}\b(?!-)|[|<>]|\.\.\.|\.sas\b")
"""Placeholders, the shell's own syntax, and the one kind of input that examples/ lacks."""


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """The targets within the project."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))
    return [target for target in targets if "://" not in target]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def fenced(page, *languages):
    found = FENCED.findall(page.read_text(encoding="utf-8"))
    return [code for language, code in found if language in languages]


def commands(code):
    """Each runnable command's words, and the output shown for it if it follows a `$` prompt."""
    lines = code.replace("\\\n", " ").splitlines(keepends=True)
    for number in range(len(lines)):
        if found := COMMAND.match("".join(lines[number:])):
            words = shlex.split(found[2], comments=True)
            if not NOT_RUNNABLE.search(" ".join(words)):
                yield words, found[3] if found[1] else None


def sessions(page):
    return [found for code in fenced(page, "", "sh", "console") if (found := [*commands(code)])]


def pages_with(contents):
    return pytest.mark.parametrize("page", [*filter(contents, PAGES)], ids=lambda page: page.name)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Holds examples/, and the files that the pages expect a reader to have."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    shutil.copytree(EXAMPLES / "two-lifts", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    shutil.copy("plan", "sas_plan")
    relaxed_example("two-lifts").save("out.json")
    relaxed_example("gate").save("gate.json")
    stand_in_for_the_public_data()
    return tmp_path


def stand_in_for_the_public_data():
    """One tiny plan, laid out as the data sets are and listed in the manifests that pages name."""
    tasks = "pddl-instances/ipc-1998/domains/gate"
    files = {
        "domain.pddl": f"{tasks}/domain.pddl",
        "problem.pddl": f"{tasks}/instances/instance-1.pddl",
        "plan": "IPC-Solutions/lama_solution/ipc1/gate/instance-1/sas_plan.1.lama",
    }
    for ours, theirs in files.items():
        Path(theirs).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(EXAMPLES / "gate" / ours, theirs)
    row = ",".join(files.values())
    for name in ("half.csv", "sample.csv"):
        Path(name).write_text(f"family,domain,problem,plan,mr,mrr\ngate,{row},0.1,0.1\n")


@pages_with(links)
def test_links_resolve(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_links_to_every_page():
    readme, *others = PAGES
    linked = {Path(link.partition("#")[0]) for link in links(readme)}
    assert {page.relative_to(ROOT) for page in others} - linked == set()


@pages_with(sessions)
def test_commands_run(page, folder, monkeypatch, capsys):
    if page.name == "lama.md" and not is_installed_on("up-fast-downward"):
        pytest.skip("up-fast-downward has no wheel here")
    for session in sessions(page):
        monkeypatch.chdir(folder)
        for (program, *words), shown in session:
            if program == "cd":
                if words != ["planflex"]:  # the folder stands for a fresh clone
                    monkeypatch.chdir(*words)
                continue
            assert run(words) == 0, words
            printed, said = capsys.readouterr()
            assert words[0] != "bench" or "warning" not in said
            if shown and words[0] != "relax":  # whose summary holds times
                assert printed.strip() == shown.strip()


@pages_with(lambda page: fenced(page, "python"))
def test_python_snippets_run(page, folder):
    names = {"planflex": planflex, "result": planflex.load("out.json")}
    for code in fenced(page, "python"):
        exec(compile(code, page.name, "exec"), names)


def test_the_tables_of_choices_are_current():
    script = runpy.run_path(ROOT / "docs/tables.py")
    texts = [page.read_text(encoding="utf-8") for page in PAGES]
    for page, text in zip(PAGES, texts, strict=True):
        assert script["refreshed"](text) == text, f"run docs/tables.py: {page.name} is stale"
    for name, table in script["TABLES"].items():
        assert any(table in text for text in texts), f"no page has the table of {name}"
