"""The page of a temporal result, in a real browser."""

from support.durative import relaxed

from planflex.api.result import record_of

TOPS = "bars => bars.map(bar => bar.querySelector('rect').getBoundingClientRect().top)"


def test_it_has_the_real_times_the_deadline_and_the_reasons(open_page):
    page = open_page(record_of(relaxed("shop", method="eog")))
    given, planned = (
        [title.rpartition(", from ")[2].split(",")[0] for title in titles.all_text_contents()]
        for titles in (page.locator("#given .bar title"), page.locator("#scheduled .bar title"))
    )
    assert [times.split()[0] for times in given] == ["0", "15"]
    assert [times.split()[0] for times in planned] == ["0", "10"]
    assert page.text_content("#given .heading").endswith("ends at 18")
    assert page.text_content("#scheduled .heading").endswith("ends at 13")
    assert "(slack 7)" in page.text_content("#scheduled .deadline title")
    assert "(slack 7)" in page.inner_text("#deadlines")
    page.click("#step-2")
    details = page.inner_text("#details")
    assert "the timed literal (open) at 10 comes before the start of step 2" in details
    assert "the end of step 1 makes (there) true" in details


def test_steps_that_overlap_have_lanes_and_cannot_be_run_by_clicks(open_page):
    page = open_page(record_of(relaxed("torch", method="eog")))
    assert len(set(page.eval_on_selector_all("#given .bar", TOPS))) == 3
    assert page.locator("#deadlines li").count() == 2
    page.keyboard.press("x")
    assert page.is_hidden("#execute")
    assert page.is_hidden("#controls")
