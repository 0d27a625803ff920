"""The manual's links lead somewhere, and each page works when typed in order into one shell."""

import doctest
import os
import re
import runpy
import shlex
import shutil
import sysconfig
from itertools import pairwise
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen

import pytest
from support.platforms import is_installed_on
from support.running import relaxed_example
from support.tasks import EXAMPLES

import planflex
from planflex.cli import COMMANDS

ROOT = EXAMPLES.parent
README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^ *```(\S*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
PROMPTED = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
RUNNABLE = re.compile(r"planflex |cd |source |python examples/")
"""The other commands install, download or measure."""
PLACEHOLDER = re.compile(r"\b[A-Z]{3,}\b(?!-)|\.\.\.|\.sas\b")
"""Also the one kind of input that examples/ lacks."""
SECONDS = re.compile(r" \d+\.\d\d$|\d+\.\d s\b", re.MULTILINE)
ACTIVATE = "source .venv/bin/activate"


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """The targets within the project."""
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))
    return [target for target in targets if "://" not in target]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def snippets(page):
    """Each thing that a reader types: its language, its code, and the output shown, if any.

    That of a command follows its `$` prompt, and that of Python is the next block, if it is `text`.
    """
    blocks = FENCED.findall(page.read_text(encoding="utf-8").replace("\\\n", " "))
    for (language, code), (next_language, next_code) in pairwise([*blocks, ("", "")]):
        if language == "python":
            yield "python", code, next_code if next_language == "text" else ""
        elif language in ("", "sh", "console"):
            commands = PROMPTED.findall(code) or [(line, "") for line in code.splitlines()]
            yield from (("sh", line, shown) for line, shown in commands if is_runnable(line))


def is_runnable(line):
    return RUNNABLE.match(line) and not PLACEHOLDER.search(line.partition("#")[0])


class Shell:
    """One bash, on whose path planflex is not to be found at first."""

    END = "end-of-command"

    def __init__(self, bash):
        self.bash = bash
        self.folder = Path.cwd()

    def type(self, line):
        """What the command prints. It must succeed."""
        print(line, f'echo "{self.END} $? $PWD"', sep="\n", file=self.bash.stdin, flush=True)
        printed = ""
        while self.END not in (last := self.bash.stdout.readline()):
            assert last, f"the shell ended at {line}"
            printed += last
        status, self.folder = last.partition(self.END)[2].strip().split(" ", 1)
        assert status == "0", f"{line}\n{printed}"
        return printed


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """At the top of a clone, after `make demo`."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    Path(".venv/bin").mkdir(parents=True)
    scripts = shlex.quote(sysconfig.get_path("scripts"))
    Path(".venv/bin/activate").write_text(f"PATH={scripts}:$PATH\n")
    folders = [folder for folder in os.get_exec_path() if not shutil.which("planflex", path=folder)]
    with Popen(
        [shutil.which("bash")],
        env={**os.environ, "PATH": os.pathsep.join(folders)},
        stdin=PIPE,
        stdout=PIPE,
        stderr=STDOUT,
        encoding="utf-8",
    ) as bash:
        yield Shell(bash)


def starts_from_nothing(page):
    return page == README or page.parent.name == "tutorials"


def settle_in(shell):
    """What the other pages expect a reader to have: the command, files, and names in Python."""
    shell.type(ACTIVATE)
    shutil.copytree(EXAMPLES / "two-lifts", ".", dirs_exist_ok=True)
    shutil.copy("plan", "sas_plan")
    relaxed_example("two-lifts").save("out.json")
    relaxed_example("gate").save("gate.json")
    stand_in_for_the_public_data()
    return {"planflex": planflex, "result": planflex.load("out.json")}


def stand_in_for_the_public_data():
    """One tiny plan, laid out as the data sets are."""
    tasks = "pddl-instances/ipc-1998/domains/gate"
    files = {
        "domain.pddl": f"{tasks}/domain.pddl",
        "problem.pddl": f"{tasks}/instances/instance-1.pddl",
        "plan": "IPC-Solutions/lama_solution/ipc1/gate/instance-1/sas_plan.1.lama",
    }
    for ours, theirs in files.items():
        Path(theirs).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(EXAMPLES / "gate" / ours, theirs)


def is_as_shown(printed, shown):
    """But for times and spacing. `...` stands for anything."""
    printed, shown = (SECONDS.sub("", text) for text in (printed, shown))
    leeway = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    return doctest.OutputChecker().check_output(shown, printed, leeway)


def pages_with(contents):
    pages = [page for page in PAGES if any(contents(page))]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@pages_with(links)
def test_links_resolve(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_links_to_every_page():
    linked = {ROOT / link.partition("#")[0] for link in links(README)}
    assert set(PAGES) - linked == {README, ROOT / "docs/index.md"}


@pages_with(snippets)
def test_a_page_works_when_typed_in_order(page, shell, monkeypatch, capsys):
    if page.name == "lama.md" and not is_installed_on("up-fast-downward"):
        pytest.skip("up-fast-downward has no wheel here")
    names = {} if starts_from_nothing(page) else settle_in(shell)
    for language, code, shown in snippets(page):
        if language == "python":
            monkeypatch.chdir(shell.folder)
            exec(compile(code, page.name, "exec"), names)
            printed = capsys.readouterr().out
        else:
            printed = shell.type(code)
        assert not shown or is_as_shown(printed, shown), f"{code}\nprinted\n{printed}"
        assert not code.startswith("planflex bench") or "warning" not in printed


def test_the_reference_has_every_command_and_public_name():
    commands = (ROOT / "docs/reference/cli.md").read_text(encoding="utf-8")
    assert set(re.findall(r":path: (\w+)", commands)) == set(COMMANDS)
    api = (ROOT / "docs/reference/python-api.md").read_text(encoding="utf-8")
    assert set(re.findall(r":: planflex\.(\w+)", api)) == {*planflex.__all__, "up"}


def test_the_tables_of_choices_are_current():
    script = runpy.run_path(ROOT / "docs/tables.py")
    texts = [page.read_text(encoding="utf-8") for page in PAGES]
    for page, text in zip(PAGES, texts, strict=True):
        assert script["refreshed"](text) == text, f"run docs/tables.py: {page.name} is stale"
    for name, table in script["TABLES"].items():
        assert any(table in text for text in texts), f"no page has the table of {name}"
