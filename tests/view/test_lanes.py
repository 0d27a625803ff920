"""The lanes, as files and in a real browser."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest
from support import durative
from support.drawing import SHOWN, chains, hostile, lifts, relaxed
from support.tasks import example
from support.temporal import random_temporal

import planflex
from planflex.analysis.measures import critical_steps
from planflex.analysis.schedule import schedule
from planflex.api.result import record_of
from planflex.cli import run
from planflex.view.lanes.chart import Chart
from planflex.view.lanes.svg import LanesPicture
from planflex.view.lanes.words import label

OVERFLOWING = """() => [...document.querySelectorAll('.bar text')].filter(text => {
    const [words, bar] = [text, text.parentNode.firstChild].map(part => part.getBBox());
    return words.x + words.width > bar.x + bar.width + 1;
}).length"""


def warehouse():
    return relaxed(*example("warehouse"), "bd")


def drawn(record, *lanes_by):
    return fromstring(LanesPicture(record, lanes_by).svg())


def within(picture, part, kind):
    return picture.findall(f".//*[@id='{part}']//*[@class='{kind}']")


def texts(elements, tag):
    return [element.findtext("{*}" + tag) for element in elements]


def test_each_robot_has_a_lane_with_its_own_steps():
    lanes = within(drawn(warehouse()), "scheduled", "lane")
    assert texts(lanes, "text") == ["blue", "green", "red"]
    for lane in lanes:
        titles = texts(lane.findall("*[@class='bar']"), "title")
        assert len(titles) == 6 and all(lane.findtext("{*}text") in title for title in titles)


def test_robots_wait_for_the_aisle():
    waits = sorted(wait for lane in Chart(warehouse()).result for wait in lane.waits)
    assert waits == [(1, 4), (1, 7)]
    assert len(within(drawn(warehouse()), "scheduled", "wait")) == 2
    assert "critical path (taking turns adds 6)" in drawn(warehouse()).itertext()


def test_a_resource_that_helps_in_another_lane_is_not_waiting():
    waits = {lane.owner: lane.waits for lane in Chart(warehouse(), ["crate", "robot"]).result}
    assert sorted(waits[robot] for robot in ("red", "green", "blue")) == [[], [(1, 4)], [(1, 7)]]


def test_long_arguments_keep_their_endings():
    assert label("go", ["city-2-loc-14", "city-1-loc-3"], 8, 2) == (["go"], ["…-loc-14"])


def test_a_few_long_steps_do_not_draw_out_the_picture():
    record = replace(chains(1, 60), durations=(("walk r0 p7", 500), ("walk r0 p30", 500)))
    assert LanesPicture(record).size.height <= 900


def test_the_critical_path_and_the_changes_are_marked_and_in_the_legend():
    record = lifts("fibs")
    picture = drawn(record)

    def steps_with(mark):
        bars = within(picture, "scheduled", "bar")
        return [int(b.get("data-step")) for b in bars if b.findall(f"*[@class='{mark}']")]

    assert sorted(steps_with("critical")) == sorted(critical_steps(record))
    assert sorted(steps_with("added")) == record.added != []
    assert len(within(picture, "given", "bar removed")) == len(record.removed) > 0
    legend = " ".join(picture.find("*[@class='key']").itertext())
    assert all(words in legend for words in ("critical path", "removed", "new", "board"))


def test_a_deadline_lies_at_its_time():
    (due,) = Chart(record_of(durative.relaxed("shop", method="eog"))).deadlines
    assert (due.step, due.planned, due.latest) == (1, 13, 20)
    assert due.words.endswith("(slack 7)")


def test_a_deadline_gives_both_slacks_where_the_dispatcher_holds_a_start_back(tmp_path):
    result = planflex.relax(*random_temporal(2).read(tmp_path), method="eog")
    due = Chart(record_of(result)).deadlines[-1]
    assert (due.latest - due.planned, result.deadlines[-1].slack) == (7.5, 4.5)
    assert due.words.endswith("(slack 7.5 as drawn, 4.5 in a dispatched run)")


@pytest.mark.parametrize("robots, length", [(0, 0), (1, 1), (1, 300), (10, 30), (400, 1)])
def test_no_picture_is_a_strip_and_each_step_is_named(robots, length):
    picture = LanesPicture(chains(robots, length))
    assert max(picture.size) <= 4 * min(picture.size)
    bars = fromstring(picture.svg()).findall(".//*[@class='bar']")
    named = {bar.get("data-step") for bar in bars if bar.findtext("{*}text", "").startswith("walk")}
    assert len(named) == (0 if picture.warnings else robots * length)
    assert bool(picture.warnings) == (robots == 400)


def test_steps_that_take_no_time_are_all_drawn():
    record = replace(chains(2, 3), durations=(("walk", 0),))
    corners = {
        (bar[0].get("x"), bar[0].get("y")) for bar in within(drawn(record), "scheduled", "bar")
    }
    assert len(corners) == 6


@pytest.mark.parametrize(
    "room, lines, expected",
    [
        (30, 1, (["drive-to-dock red bay"], [])),
        (14, 2, (["drive-to-dock"], ["red bay"])),
        (9, 3, (["drive-to-", "dock"], ["red bay"])),
        (6, 2, (["drive-", "to-do…"], [])),
        (2, 2, ([], [])),
    ],
)
def test_a_label_takes_the_room_that_it_has(room, lines, expected):
    assert label("drive-to-dock", ["red", "bay"], room, lines) == expected


def test_hostile_names_stay_text():
    record = hostile()
    picture = drawn(record, *(step.operator.args[0] for step in record.plan.steps))
    titles = texts(within(picture, "scheduled", "bar"), "title")
    assert all(f"({name} {name})" in title for name, title in zip(SHOWN, titles, strict=True))
    tags = {element.tag.rpartition("}")[2] for element in picture.iter()}
    assert tags <= {"svg", "g", "title", "rect", "line", "path", "text"}


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = planflex.Result(warehouse())
    result.save("result.json")
    return result


def test_the_command_and_python_draw_the_same(saved):
    flags = ["--lanes-by", "crate", "--duration", "ship=3"]
    assert run(["show", "result.json", "-o", "a.svg", *flags]) == 0
    saved.draw("b.svg", lanes_by="crate", durations={"ship": 3})
    assert Path("a.svg").read_text() == Path("b.svg").read_text()
    lanes = within(fromstring(Path("a.svg").read_text()), "scheduled", "lane")
    assert texts(lanes, "text") == ["bolts", "gears", "nuts", "others"]
    assert run(["show", "result.json", "-o", "a.png", "--lanes"]) == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["a.svg", "a.html"])
def test_a_duration_may_be_a_fraction(saved, name):
    saved.draw(name, lanes=True, durations={"ship": 0.25})
    expected = Path(name).read_bytes()
    saved.draw(name, lanes=True, durations={"ship": Fraction(1, 4)})
    assert Path(name).read_bytes() == expected


@pytest.mark.parametrize(
    "words, cause",
    [
        ("--lanes", "add -o OUT.png"),
        ("--lanes -o a.dot", "a.dot: lanes are drawn as .svg, .png or .html"),
        ("--lanes-by robt -o a.html", "did you mean robot?"),
    ],
)
def test_a_wrong_call_is_refused(saved, capsys, words, cause):
    assert run(["show", "result.json", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["result.json"]


@pytest.mark.parametrize("names", ["crate", ["crate", "robot"]])
def test_a_type_given_as_lanes_is_not_ignored(saved, names):
    with pytest.raises(planflex.InputError, match="lanes_by takes the name of a type"):
        saved.draw("a.svg", lanes=names)
    assert not Path("a.svg").exists()


def test_a_picture_that_cannot_be_read_says_what_to_use(saved, capsys):
    planflex.Result(chains(400, 1)).save("result.json")
    assert run(["show", "result.json", "-o", "a.svg", "--lanes"]) == 0
    assert "the page (.html)" in capsys.readouterr().err
    assert "the page (.html)" in Path("a.svg").read_text()


def test_on_the_page_bars_keep_to_one_time_scale_and_never_overlap(open_page):
    record = replace(lifts("fibs"), durations=(("board p1", 3.5), ("leave", 0.75)))
    page = open_page(record)
    scale = page.locator("#given .lane > rect").bounding_box()
    unit = scale["width"] / 11
    assert page.text_content("#given .heading").endswith("ends at 11")
    boxes = []
    for step, (start, end) in enumerate(schedule(record)):
        bar = page.locator(f"#scheduled [data-step='{step}'] > rect").first.bounding_box()
        assert bar["x"] - scale["x"] == pytest.approx(start * unit, abs=1)
        assert bar["width"] == pytest.approx((end - start) * unit, abs=4)
        boxes.append(bar)
    for one, other in combinations(sorted(boxes, key=lambda bar: bar["x"]), 2):
        assert one["y"] != other["y"] or one["x"] + one["width"] <= other["x"]
    assert page.evaluate(OVERFLOWING) == 0


def test_a_long_plan_opens_with_its_overview_and_can_be_enlarged(open_page):
    page = open_page(chains(3, 80))
    frame, overview = (page.locator(part).bounding_box() for part in ("#timeline", "#scheduled"))
    assert overview["y"] + overview["height"] <= frame["y"] + frame["height"]
    page.keyboard.press("l")
    assert page.locator("#timeline").bounding_box()["height"] > 1.5 * frame["height"]
    bar = page.locator("#detail [data-step='100']")
    assert bar.locator("text").all_text_contents() == ["walk", "r1 p21"]
    bar.click()
    assert "Step 101" in page.inner_text("#details h2")
    assert page.locator(".bar[data-mark='chosen']").count() == 3
    assert page.evaluate(OVERFLOWING) == 0


def test_the_lanes_follow_the_dark_theme(open_page):
    page = open_page(warehouse())
    page.click("#theme")
    ink = page.evaluate("getComputedStyle(document.body).color")
    assert page.eval_on_selector(".bar text", "text => getComputedStyle(text).fill") == ink


def test_the_inputs_heading_gives_its_makespan_where_steps_may_overlap():
    heading, *_ = within(drawn(warehouse()), "given", "heading")
    assert heading.text.endswith("ends at 18 (its makespan, with overlap, is 12)")
