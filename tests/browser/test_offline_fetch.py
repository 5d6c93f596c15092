from playwright.sync_api import expect

from scripts.browser import type_into
from tests.browser.actions import unfold


def test_the_real_transport_says_when_yahoo_cannot_be_reached(visit):
    """The server's proxy is a closed local port."""
    page = visit("analysis?data=Tickers&tickers=QQQQ")
    expect(page.get_by_test_id("stMain").get_by_text("Yahoo cannot be reached").first).to_be_visible()
    unfold(page, "Find by name or ISIN")
    type_into(page, "Name or ISIN", "Acme")
    expect(page.get_by_test_id("stSidebar").get_by_text("Not fetched: Acme")).to_be_visible()
