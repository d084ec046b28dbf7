import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.support")

_SEEDED = {
    "derandomize": True,
    "database": None,
    "deadline": None,
    "suppress_health_check": list(HealthCheck),
}
settings.register_profile("quick", max_examples=100, **_SEEDED)
settings.register_profile("soak", max_examples=3000, **_SEEDED)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses among them
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker("slow")


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    own = os.environ.get("STATION_ABM_CHROMIUM")
    names = [own] if own else ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no chromium: set STATION_ABM_CHROMIUM to it")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def new_page(browser):
    """Opens pages as separate visitors. A script error or a request to the outside fails the test."""
    contexts, faults = [], []

    def guard(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:", "blob:")):
            route.continue_()
        else:
            faults.append(f"outside request: {route.request.url}")
            route.abort()

    def open_page(url, ready="button.play", locale="en-US"):
        context = browser.new_context(viewport={"width": 1440, "height": 810}, locale=locale)
        contexts.append(context)
        context.route("**/*", guard)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        page.goto(url)
        page.locator(ready).first.wait_for(timeout=60_000)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
