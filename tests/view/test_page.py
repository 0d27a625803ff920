"""The page, used in a real browser."""

import random
from itertools import combinations, pairwise

import pytest
from support.drawing import SHOWN, chains, hostile, lifts, reshaped, tangled

import planflex
from planflex.analysis.conflicts import Conflicts
from planflex.model.block import Block

MARKS = """() => [...document.querySelectorAll('.step')]
    .map(step => [+step.id.slice(5), step.dataset.mark])"""
CLICK = "id => document.getElementById(id).dispatchEvent(new Event('click'))"


def marks(page):
    return dict(page.evaluate(MARKS))


def marked(page, mark):
    return {step for step, found in marks(page).items() if found == mark}


def box(page, selector):
    return page.locator(selector).bounding_box()


def is_in_view(page, selector):
    inner, frame = box(page, selector), box(page, "#graph")
    return all(
        frame[at] <= inner[at] and inner[at] + inner[size] <= frame[at] + frame[size]
        for at, size in (("x", "width"), ("y", "height"))
    )


def focused(page):
    return page.evaluate("document.activeElement.id")


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def test_a_click_on_a_step_lights_what_precedes_follows_and_is_free(open_page):
    page = open_page(lifts("bd"))
    page.click("#step-7")
    lit = {mark: marked(page, mark) for mark in ("before", "after", "free", "turns")}
    assert lit == {"before": {1, 6}, "after": {8, 9}, "free": set(), "turns": {2, 3, 4, 5}}
    colour = "step => getComputedStyle(step.querySelector('.box')).stroke"
    assert len({page.eval_on_selector(f"#step-{n}", colour) for n in (1, 2, 7, 8)}) == 4
    page.click("#graph", position={"x": 5, "y": 5})
    assert set(marks(page).values()) == {None}


@pytest.mark.parametrize("seed", range(2))
def test_the_lights_agree_with_the_plan(open_page, seed):
    record = tangled(seed)
    page, conflicts = open_page(record), Conflicts(record)

    def relation(other, step):
        if record.precedes(other, step) or record.precedes(step, other):
            return "before" if record.precedes(other, step) else "after"
        return (
            "chosen" if other == step else "free" if conflicts.may_overlap(other, step) else "turns"
        )

    for step in range(18):
        page.evaluate(CLICK, f"step-{step + 1}")
        assert marks(page) == {other + 1: relation(other, step) for other in range(18)}


def test_a_click_on_an_edge_gives_its_reasons(open_page):
    page = open_page(lifts("bd"))
    for edge, fact in (
        ("step-7-to-step-8", "(lift-at e1 n1)"),
        ("block-2-to-step-9", "(in p2 e1)"),
    ):
        tip = box(page, f"#{edge} .tip")
        page.mouse.click(tip["x"] + tip["width"] / 2, tip["y"] - 3)
        assert fact in page.inner_text("#details .reasons")
    assert "Why block 2 precedes step 9" in page.inner_text("#details")


def test_dragging_pans_and_the_wheel_zooms_about_the_pointer(open_page):
    page = open_page(lifts("bd"))
    start = box(page, "#step-1 .box")
    x, y = round(start["x"] + 10), round(start["y"] + 10)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 120, y + 60, steps=2)
    page.mouse.up()
    moved = box(page, "#step-1 .box")
    assert (moved["x"] - start["x"], moved["y"] - start["y"]) == pytest.approx((120, 60), abs=1)
    assert not marked(page, "chosen")

    page.dispatch_event("#graph", "wheel", {"deltaY": -200, "clientX": x + 120, "clientY": y + 60})
    zoomed = box(page, "#step-1 .box")
    assert zoomed["width"] > 1.3 * start["width"]
    assert zoomed["x"] == pytest.approx(moved["x"], abs=8)
    page.click("#fit")
    assert box(page, "#step-1 .box") == pytest.approx(start, abs=1)


def test_folding_frees_room_and_search_unfolds(open_page):
    page = open_page(lifts("bd"))
    whole = box(page, "#scene")
    page.click("#block-2 > .header")
    assert page.is_hidden("#step-7") and page.is_visible("#step-4")
    page.click("#block-1 > .header")
    assert box(page, "#scene")["height"] < 0.7 * whole["height"]

    page.fill("#search", "P2 board")
    assert page.inner_text("#found") == "1 found"
    assert page.locator("#block-2.match").count() == 1
    press(page, "Enter")
    assert is_in_view(page, "#step-7") and marked(page, "chosen") == {7}
    assert page.is_hidden("#step-4")
    page.click("#unfold-all")
    assert box(page, "#scene") == pytest.approx(whole, abs=12)


def in_a_row(children):
    return Block(tuple(children), tuple(pairwise(range(len(children)))))


def errands():
    """One long chain, in which every other stretch of ten steps is a block."""
    stretches = [range(first, first + 10) for first in range(0, 120, 10)]
    pairs = zip(stretches[::2], stretches[1::2], strict=True)
    children = [child for boxed, bare in pairs for child in (in_a_row(boxed), *bare)]
    return reshaped(chains(1, 120), in_a_row(children))


@pytest.mark.parametrize("record", [lambda: tangled(3, steps=40), errands])
def test_folded_boxes_stay_apart_and_inside_their_blocks(open_page, record):
    page = open_page(record())
    page.click("#unfold-all")
    boxes = """() => [...document.querySelectorAll('#scene, .block:not(.folded) > .inside')].map(
        (inside) => [inside.parentNode, ...inside.querySelectorAll(':scope > :not(.edge)')].map(
            (node) => (node.querySelector(':scope > .box') ?? inside).getBoundingClientRect()))"""
    blocks = page.locator(".block").count()
    assert blocks > 4
    for number in random.Random(0).sample(range(1, blocks + 1), blocks):
        page.dispatch_event(f"#block-{number} > .header", "click")
        for outer, *inner in (group for group in page.evaluate(boxes) if group[1]["width"]):
            for a in inner:
                assert outer["left"] <= a["left"] and a["right"] <= outer["right"] + 1
                assert outer["top"] <= a["top"] and a["bottom"] <= outer["bottom"] + 1
            for a, b in combinations(inner, 2):
                sides = [("right", "left"), ("bottom", "top")]
                assert any(a[end] < b[start] or b[end] < a[start] for end, start in sides)


def test_the_timeline_and_the_changes(open_page):
    record = lifts("fibs")
    page = open_page(record)
    assert page.locator("#given .removed").count() == len(record.removed) > 0

    removed = [str(record.given[position]) for position in record.removed]
    added = [str(record.plan.steps[step]) for step in record.added]
    assert page.locator("#changes del").all_inner_texts() == removed
    assert page.locator("#changes button code").all_inner_texts() == added
    page.click("#scheduled [data-step='2']")
    assert marked(page, "chosen") == {3}


def test_executing_by_clicks(open_page):
    page = open_page(lifts("bd"))
    page.click("#execute")
    page.click("#step-1")
    assert marked(page, "ready") == {2, 6}
    page.click("#step-6")
    page.click("#step-2")
    assert marked(page, "done") == {1, 6}
    assert "Step 2 waits for block 2" in page.inner_text("#advice")
    page.click("#undo")
    assert marked(page, "ready") == {2, 6}
    for step in range(2, 10):
        page.click(f"#step-{step}")
    assert "The goal is reached" in page.inner_text("#details")
    page.click("#restart")
    assert marked(page, "ready") == {1}


@pytest.mark.parametrize("seed", range(3))
def test_the_page_offers_what_the_dispatcher_does(open_page, seed):
    result, chance = planflex.Result(tangled(seed)), random.Random(seed)
    page, run, running = open_page(result._record), planflex.Dispatcher(result), []
    page.click("#execute")
    page.check("#overlap")
    while not run.done:
        assert marked(page, "ready") == {step.index + 1 for step in run.ready()}
        step = chance.choice([*run.ready(), *running])
        page.evaluate(CLICK, f"step-{step.index + 1}")
        if step in running:
            running.remove(step)
            run.finish(step)
        else:
            running.append(step)
            run.start(step)
    assert len(marked(page, "done")) == 18


def test_the_keyboard_alone_is_enough(open_page):
    page = open_page(lifts("bd"))
    press(page, "Tab " * 8)
    assert focused(page) == "graph"
    press(page, "ArrowDown ArrowDown")
    assert focused(page) == "step-2"
    press(page, "ArrowRight")
    assert focused(page) == "block-2"
    press(page, "Enter")
    assert page.is_hidden("#step-6")
    press(page, "f n Enter")
    assert marked(page, "chosen") == {6}
    press(page, "Tab Tab Tab Tab Enter")
    assert "Why step 1 precedes block 2" in page.inner_text("#details")

    press(page, "/ x")
    assert page.input_value("#search") == "x"
    press(page, "Escape")
    before = box(page, "#step-1")
    press(page, "Shift+ArrowDown +")
    assert box(page, "#step-1")["y"] < before["y"] - 50
    assert box(page, "#step-1")["width"] > 1.2 * before["width"]
    press(page, "x" + " n Enter" * 9)
    assert len(marked(page, "done")) == 9
    press(page, "u")
    assert len(marked(page, "done")) == 8


def test_light_and_dark(open_page):
    def is_dark():
        ink, paper = (
            page.evaluate("p => +getComputedStyle(document.body)[p].match(/\\d+/)", part)
            for part in ("color", "backgroundColor")
        )
        assert abs(ink - paper) > 150
        return paper < ink

    page = open_page(lifts("bd"))
    assert not is_dark()
    page.emulate_media(color_scheme="dark")
    page.reload()
    assert is_dark()
    page.click("#theme")
    assert not is_dark()


def test_hostile_names_stay_text(open_page):
    page = open_page(hostile())
    assert page.inner_text("h1") == SHOWN[0]
    for number, name in enumerate(SHOWN, 1):
        page.evaluate(CLICK, f"step-{number}")
        assert page.text_content(f"#step-{number} .action") == name
        assert page.text_content("#details h2") == f"Step {number} ({name} {name})"
        assert f"makes ({SHOWN[max(number - 2, 0)]}) true" in page.text_content("#details")
    assert page.evaluate("window.hacked") is None
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


@pytest.mark.parametrize("robots, length", [(10, 30), (5, 1000)])
def test_long_plans_open_legibly_and_can_be_searched(open_page, robots, length):
    page, last = open_page(chains(robots, length)), robots * length
    assert box(page, "#step-1")["height"] > 25
    page.fill("#search", f"r{robots - 1} p{length})")
    press(page, "Enter")
    assert is_in_view(page, f"#step-{last}")
    assert "walk" in page.text_content(f"#step-{last}")
    assert len(marked(page, "before")) == length - 1


def test_a_large_plan_opens_folded_and_whole(open_page):
    trips = [in_a_row(range(first, first + 15)) for first in range(0, 300, 15)]
    page = open_page(reshaped(chains(1, 300), in_a_row(trips)))
    assert page.locator(".block.folded").count() > 10 and page.is_visible("#minimap")
    for number in range(1, 21):
        assert is_in_view(page, f"#block-{number} > .box")
        assert box(page, f"#block-{number} > .box")["height"] > 20
    assert page.text_content("#block-20 .summary").startswith("p286 p287")
    page.click("#block-20 > .header")
    assert page.is_visible("#step-300")


def test_the_minimap_frames_the_view_and_moves_it(open_page):
    assert open_page(lifts("bd")).is_hidden("#minimap")
    page = open_page(chains(1, 600))
    whole, seen = box(page, "#minimap"), box(page, "#in-view")
    assert is_in_view(page, "#step-1") and seen["width"] < 0.7 * whole["width"]
    x, y = page.evaluate("[steps[449].x / root.size[0], steps[449].y / root.size[1]]")
    x, y = whole["x"] + x * whole["width"], whole["y"] + y * whole["height"]
    page.mouse.move(whole["x"] + 5, whole["y"] + 5)
    page.mouse.down()
    page.mouse.move(x, y)
    page.mouse.up()
    assert is_in_view(page, "#step-450") and not is_in_view(page, "#step-1")
    seen = box(page, "#in-view")
    assert seen["x"] + seen["width"] / 2 == pytest.approx(x, abs=2)


def test_the_page_measures_a_layout_as_the_pictures_do(open_page):
    page = open_page(errands())
    page.click("#unfold-all")
    given, measured = page.evaluate("[root.fullLayout, refit(root, root.fullLayout)]")
    assert given["detours"] and measured["tops"] == given["tops"]
    assert measured["xs"] == pytest.approx(given["xs"], abs=1)
    for cell, detour in given["detours"].items():
        assert measured["detours"][cell] == pytest.approx(detour, abs=1)


def test_turns_and_new_steps_are_marked_with_a_legend(open_page):
    page = open_page(lifts("bd"))
    ids = "found => found.map(node => node.id)"
    turning = page.eval_on_selector_all(":is(.step, .block).takes-turns", ids)
    assert turning == ["step-2", "block-1", "block-2", "step-9"]
    assert page.text_content("#block-2 > .corner title") == "takes turns with 2, block 1"
    assert "takes turns" in page.inner_text("#marks") and "new" not in page.inner_text("#marks")

    page = open_page(lifts("fibs"))
    new = page.eval_on_selector_all(".step:has(.badge.new)", ids)
    assert sorted(new) == [f"step-{step + 1}" for step in lifts("fibs").added]
    assert "not in the input" in page.inner_text("#marks")


def test_an_empty_plan(open_page):
    page = open_page(chains(0, 0))
    press(page, "n ArrowDown Enter f 0 x")
    assert "The goal is reached" in page.inner_text("#details")
