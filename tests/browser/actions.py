"""What a visitor does in the browser."""

from pathlib import Path

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from scripts.browser import settle

expect.set_options(timeout=30_000)


def shows(page, label, value):
    card = page.get_by_test_id("stMetric").filter(has=page.get_by_text(label, exact=True)).first
    expect(card.get_by_test_id("stMetricValue")).to_have_text(value)


def choose(page, label, option):
    """A scroll or a redraw closes an open list, so let both finish first, and reopen it if one still comes."""
    box, item = page.get_by_role("combobox", name=label), page.get_by_role("option", name=option)
    box.scroll_into_view_if_needed()
    for attempts_left in (2, 1, 0):
        settle(page)
        box.click()
        try:
            item.click(timeout=10_000)
            break
        except BrowserTimeout:
            if not attempts_left:
                raise
    settle(page)


def unfold(page, label):
    """What is inside moves, and can miss a click, until the expander is fully open."""
    box = page.locator("details").filter(has=page.get_by_text(label))
    if box.get_attribute("open") is None:
        box.locator("summary").first.click()
    expect(box).to_have_attribute("open", "")
    page.wait_for_function("box => !box.getAnimations().length && !box.style.height", arg=box.element_handle())


def paste(page, text):
    page.get_by_role("button", name="Paste a table").last.click()
    settle(page)
    expect(page.get_by_role("button", name="Read the table")).to_be_in_viewport(ratio=1)
    page.get_by_test_id("stPopoverBody").locator("textarea").fill(text)
    page.get_by_role("button", name="Read the table").click()
    settle(page)


def paste_peers(page, text):
    unfold(page, "The peers' betas, debt and cash")
    paste(page, text)


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return Path(download.value.path())


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
