"""A result's own calls: what they write, and what they warn of."""

import warnings
from pathlib import Path

import pytest
from support.drawing import lifts

import planflex
from planflex.api.blocks import numbered_blocks
from planflex.cli import run
from planflex.model.block import in_sequence

ENDINGS = [".html", ".svg", ".png", ".dot"]


@pytest.fixture
def result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = planflex.Result(lifts("bd"))
    result.save("result.json")
    return planflex.load("result.json")


@pytest.mark.parametrize("ending", ENDINGS)
def test_draw_writes_what_the_command_does(result, ending):
    result.draw(Path(f"call{ending}"))
    assert run(["show", "result.json", "-o", f"command{ending}"]) == 0
    assert Path(f"call{ending}").read_bytes() == Path(f"command{ending}").read_bytes()


def test_draw_refuses_another_ending(result):
    with pytest.raises(planflex.InputError, match=r"must end in one of \.html"):
        result.draw("plan.pdf")
    assert not Path("plan.pdf").exists()


@pytest.mark.parametrize("ending", [*ENDINGS, ".HTML"])
def test_save_under_a_drawings_name_warns_and_still_saves(result, ending):
    with pytest.warns(UserWarning, match=rf"result\.draw\('x{ending}'\)") as caught:
        result.save(f"x{ending}")
    assert caught[0].filename == __file__
    assert planflex.load(f"x{ending}").flex == result.flex


@pytest.mark.parametrize(
    "call",
    [
        lambda result, durations: result.makespan(durations),
        lambda result, durations: result.critical_path(durations),
        lambda result, durations: result.export("timed", durations=durations),
        lambda result, durations: result.draw("a.html", durations=durations),
    ],
    ids=["makespan", "critical_path", "export", "draw"],
)
def test_a_duration_that_fits_no_step_is_warned_of(result, call):
    with pytest.warns(UserWarning, match="durations: .*bord.*board") as caught:
        call(result, {"bord": 3, "leave": 2})
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        call(result, {"board p1": 3})


@pytest.mark.parametrize("words", ["measure", "export --to timed", "show -o a.html"])
def test_a_command_warns_of_it_only_once(result, capsys, words):
    with warnings.catch_warnings(action="error"):
        assert run([*words.split(), "result.json", "--duration", "bord=3"]) == 0
    assert capsys.readouterr().err.count("bord") == 1


def test_blocks_are_those_that_show_numbers(result):
    assert [[step.index + 1 for step in block.steps] for block in result.blocks] == [
        [3, 4, 5],
        [6, 7, 8],
    ]
    assert [(block.index, block.parent) for block in result.blocks] == [(0, None), (1, None)]
    assert planflex.Result(lifts("eog")).blocks == ()


def test_an_inner_block_names_its_parent(result):
    root = in_sequence([0, in_sequence([1, in_sequence([2, 3])]), in_sequence([4, 5])])
    blocks = numbered_blocks(root, result.steps)
    assert [(len(block.steps), block.parent) for block in blocks] == [(3, None), (2, 0), (2, None)]


def test_an_index_counts_from_0_and_a_number_from_1(result):
    assert result.why(2, 8) == result.why("3", "9")
    with pytest.raises(planflex.InputError, match=r"no step 9 by index: .* indices 0 to 8$"):
        result.why(1, 9)
    with pytest.raises(planflex.InputError, match=r"no step 0: .* numbered from 1$"):
        result.why("0", "1")
    with pytest.raises(planflex.NotReadyError, match=r"^step 2 \(board .*\), index 1, cannot"):
        planflex.Dispatcher(result).start(1)
