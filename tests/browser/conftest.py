import os

import pytest

from scripts import browser as driver


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    if not driver.CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH; or set BETACORE_CHROMIUM")
    with driver.one_profile(tmp_path_factory.mktemp("profile")) as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser):
    with driver.serve() as started:
        browser.new_page().goto(f"{started.url}/_stcore/health")  # keeps the tabs' process alive between tests
        yield started


@pytest.fixture
def visit(browser, server):
    """Opens a page as a new visitor, and checks afterwards that none shows a traceback or asked an outside host."""
    pages, requests = [], []

    def visit(path, **options):
        pages.append(
            driver.visit(browser, path if "://" in path else f"{server.url}/{path}", requests=requests, **options)
        )
        return pages[-1]

    yield visit
    tracebacks = [text for page in pages for text in page.get_by_test_id("stException").all_inner_texts()]
    for page in pages:
        if page.url.startswith("http"):
            page.evaluate("localStorage.clear()")
        page.close()
    assert not tracebacks
    assert [url for url in requests if not url.startswith(("http://127.0.0.1:", "blob:", "data:", "file:"))] == []
