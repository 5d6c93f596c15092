"""Only company figures go through the cookie exchange, and nothing of it is on disk."""

import pytest
import yfinance
from requests.cookies import create_cookie

from betacore.inputs.online import yahoo
from betacore.inputs.online.failures import Cause, Failure
from betacore.inputs.online.fundamentals import fetch_fundamentals
from betacore.inputs.online.search import search
from betacore.inputs.online.transport import Transport
from tests.fake_yahoo import SERVICE_PAGE, company


@pytest.fixture(autouse=True)
def a_fresh_start(fake_yahoo, monkeypatch):
    monkeypatch.setattr(yfinance.data.SingletonMeta, "_instances", {})
    fake_yahoo.companies["ACME"] = company(9e9, 4e9, 1e9)


def test_prices_and_searches_cost_one_request_each_and_no_cookie(fake_yahoo):
    assert list(yahoo.fetch(["AAA", "TYPO"]).entries) == ["AAA"]
    assert search(["Acme"]).found == {"Acme": []}
    assert (sorted(fake_yahoo.asked), fake_yahoo.exchanged) == (["AAA", "ACME", "TYPO"], [])


def test_a_bad_saved_cookie_stops_nothing(monkeypatch):
    saved = {"cookie": {".yahoo.com": {"/": {"B": create_cookie("B", "not the one that yfinance expects")}}}}
    monkeypatch.setattr(yfinance.cache._CookieCache, "lookup", lambda *_: saved)
    assert list(yahoo.fetch(["AAA"]).entries) == ["AAA"]
    assert list(fetch_fundamentals(["ACME"]).found) == ["ACME"]


def test_no_cookie_or_ticker_goes_near_the_disk(fake_yahoo, monkeypatch):
    for cache in ("get_cookie_cache", "get_tz_cache"):
        monkeypatch.setattr(yfinance.cache, cache, lambda: pytest.fail("yfinance's cache was opened"))
    fake_yahoo.cookies.set("A3", "a cookie", domain=".yahoo.com")
    assert yahoo.fetch(["AAA"]).entries and fetch_fundamentals(["ACME"]).found


def test_a_refused_crumb_costs_only_the_figures_and_only_while_it_lasts(fake_yahoo):
    fake_yahoo.refuses_crumb = True
    assert fetch_fundamentals(["ACME"]).failures == {"ACME": Cause.REFUSED}
    assert yahoo.fetch(["AAA", "TYPO"]).failures == {"TYPO": Cause.UNKNOWN}
    fake_yahoo.refuses_crumb = False
    assert list(fetch_fundamentals(["ACME"]).found) == ["ACME"]


def test_a_reply_that_is_not_json_is_a_failure(fake_yahoo):
    fake_yahoo.faults["AAA"] = SERVICE_PAGE
    with pytest.raises(Failure, match="BROKEN"):
        Transport(fake_yahoo).get("/v8/finance/chart/AAA", {})
