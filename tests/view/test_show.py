"""The command, and its tree."""

from pathlib import Path

import pytest
from support.drawing import SHOWN, chains, hostile, lifts

import planflex
from planflex.cli import run
from planflex.view.tree import to_tree

TREE = """\
two-lifts: 9 steps, 2 blocks, flex 0.444
├─ 1 (move_down e1 n3 n2)
├─ 2 (board p1 n2 e1)         after 1; takes turns with block 2
├─ block 1 · 3 steps          after 2; takes turns with block 2, 9
│  ├─ 3 (move_up e1 n2 n3)
│  ├─ 4 (leave p1 n3 e1)      after 3
│  └─ 5 (move_down e1 n3 n2)  after 4
├─ block 2 · 3 steps          after 1; takes turns with 2, block 1
│  ├─ 6 (move_down e1 n2 n1)
│  ├─ 7 (board p2 n1 e1)      after 6
│  └─ 8 (move_up e1 n1 n2)    after 7
└─ 9 (leave p2 n2 e1)         after block 2; takes turns with block 1
"""


@pytest.fixture(autouse=True)
def saved_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    planflex.Result(lifts("bd")).save("result.json")


def test_the_tree(capsys):
    assert run(["show", "result.json"]) == 0
    assert capsys.readouterr() == (TREE, "")


def test_the_tree_marks_new_steps_and_lists_the_old():
    record = lifts("fibs")
    body, old = to_tree(record).split("\nreplaced or removed:\n")
    new = [line for line in body.split("\n") if "  new" in line]
    assert [line.split("─ ")[1].split()[0] for line in new] == [str(s + 1) for s in record.added]
    assert old.split("\n") == [f"  {record.given[position]}" for position in record.removed]


@pytest.mark.parametrize("name", ["a.svg", "a.png"])
def test_a_picture_too_large_to_read_says_what_to_use(capsys, name):
    planflex.Result(chains(1, 600)).save("result.json")
    assert run(["show", "result.json", "-o", name]) == 0
    assert "too large to read on one screen: use the page" in capsys.readouterr().err
    assert name == "a.png" or "too large to read" in Path(name).read_text(encoding="utf-8")


def test_the_tree_on_a_terminal_without_lines():
    tree = to_tree(lifts("bd"), "ascii")
    assert tree.isascii() and "|  `- 5 (move_down e1 n3 n2)  after 4" in tree


def test_hostile_names_stay_text_on_one_line_each():
    lines = to_tree(hostile()).split("\n")[1:]
    for name, line in zip(SHOWN, lines, strict=True):
        assert f"({name} {name})" in line and line.isprintable()


@pytest.mark.parametrize(
    "record", [lambda: lifts("bd"), lambda: chains(0, 0)], ids=["lifts", "empty"]
)
@pytest.mark.parametrize(
    "name, start",
    [("a.html", b"<!doctype"), ("a.SVG", b"<svg"), ("a.png", b"\x89PNG"), ("a.dot", b"digraph")],
)
def test_the_ending_picks_the_format(capsys, record, name, start):
    planflex.Result(record()).save("result.json")
    assert run(["show", "result.json", "-o", name]) == 0
    assert Path(name).read_bytes().startswith(start)
    assert capsys.readouterr() == (f"wrote {name}\n", "")


@pytest.mark.parametrize(
    "words, cause",
    [
        ("result.json -o a.pdf", "a.pdf: the output's name must end in one of .html, .svg"),
        ("result.json -o nowhere/a.svg", "there is no folder nowhere"),
        ("missing.json -o old.svg", "missing.json: no such file"),
        ("old.svg -o old.svg", "would overwrite an input"),
        ("old.svg", "old.svg"),
    ],
)
def test_a_wrong_call_is_refused_and_nothing_is_lost(capsys, words, cause):
    Path("old.svg").write_text("old")
    assert run(["show", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert Path("old.svg").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["old.svg", "result.json"]
