import pytest
from support.programs import program

from planflex.view.page import to_html


@pytest.fixture(scope="module")
def tab():
    """One offline tab of Chromium for all the tests."""
    chromium = program("chromium", "chromium-browser")

    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@pytest.fixture
def open_page(tab, tmp_path):
    """Opens a record's page. An error in it, or a request for anything else, fails the test."""
    path, trouble = tmp_path / "page.html", []
    listeners = {
        "pageerror": lambda error: trouble.append(error.stack),
        "console": lambda message: trouble.append(message.text),
        "request": lambda request: request.url == path.as_uri() or trouble.append(request.url),
    }

    def open_(record):
        path.write_text(to_html(record), encoding="utf-8")
        tab.goto(path.as_uri())
        return tab

    tab.emulate_media(color_scheme="light")
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield open_
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert trouble == []
