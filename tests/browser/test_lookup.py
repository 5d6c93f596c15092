import re

from playwright.sync_api import expect

from betacore import lookup
from scripts.browser import go_to, settle, type_into
from tests.browser.actions import choose, shows


def forecast(symbol):
    return f"{lookup(symbol)['forecast'].item():.2f}"


def test_from_the_home_page_to_a_beta_and_to_other_names_with_no_network(visit):
    page = visit("")
    page.get_by_label("Search for a beta").fill("nvid")
    page.get_by_role("link", name="NVDA").click()
    shows(page, "Forecast beta", forecast("NVDA"))
    settle(page)
    assert page.url.endswith("/lookup?symbol=NVDA")
    page.get_by_role("button", name="Fetch its prices").click()
    expect(page.get_by_text("Yahoo cannot be reached")).to_be_visible()
    shows(page, "Forecast beta", forecast("NVDA"))
    assert "tickers=NVDA" in page.url
    for name, symbol in (("Disney", "DIS"), ("Citi", "C")):
        type_into(page, "Analyse any symbol or name", name)
        shows(page, "Forecast beta", forecast(symbol))
        assert f"tickers={symbol}" in page.url
    page.go_back()
    shows(page, "Forecast beta", forecast("DIS"))


def test_enter_in_the_sidebars_search_replaces_the_last_symbol_and_back_retraces_each_view(visit):
    page = visit("lookup?symbol=KO")
    go_to(page, "Compare")
    choose(page, "Preset", "Yahoo-style")
    page.get_by_label("Search for a beta").fill("Bitcoin")
    page.keyboard.press("Enter")
    shows(page, "Forecast beta", forecast("BTC-USD"))
    page.get_by_role("button", name="Side by side").click()
    expect(page.get_by_text("runs from")).to_be_visible()
    expect(page).to_have_url(re.compile("symbol=BTC-USD.*ETH-USD"))
    page.go_back()
    shows(page, "Forecast beta", forecast("BTC-USD"))
    page.go_back()
    expect(page.locator("h1")).to_have_text("Compare")
    expect(page).to_have_url(re.compile(r"/compare\?recipe=Yahoo-style$"))
