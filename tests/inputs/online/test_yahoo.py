"""Fetching prices: what arrives, and what each failure costs."""

import threading

import numpy as np
import pytest
import requests
import yfinance

from betacore.domain.series import Kind
from betacore.inputs.online import service, yahoo
from tests.fake_yahoo import PRICES, SERVICE_PAGE

SHORT = PRICES["AAA"][:30]


def many(fake_yahoo, count):
    symbols = [f"S{number}" for number in range(count)]
    for symbol in symbols:
        fake_yahoo.add(symbol, SHORT)
    return symbols


def test_yahoo_gives_adjusted_closes_on_local_dates_and_caches_them(fake_yahoo):
    fake_yahoo.add("PAYER", PRICES["AAA"], traded=PRICES["AAA"] * np.where(np.arange(len(PRICES)) < 100, 1.03, 1))
    fake_yahoo.add("AIR.NZ", PRICES["AAA"], "NZD", zone="Pacific/Auckland")
    fetched = yahoo.fetch(["PAYER", "7203.T", "AIR.NZ", "^IRX"])
    assert (list(fetched.entries), fetched.problems) == (["PAYER", "7203.T", "AIR.NZ", "^IRX"], [])
    for ticker in ("PAYER", "7203.T", "AIR.NZ"):
        np.testing.assert_array_equal(fetched.entries[ticker].history.dates, PRICES.index.to_numpy("datetime64[D]"))
        np.testing.assert_allclose(fetched.entries[ticker].history.values, PRICES["AAA"])
    rate = fetched.entries["^IRX"].history
    assert (rate.values[0], rate.is_rate, rate.currency) == (pytest.approx(0.045), True, "")
    fake_yahoo.offline = True
    assert yahoo.fetch(["PAYER"]).entries == {"PAYER": fetched.entries["PAYER"]}


@pytest.mark.parametrize(
    ("quoted", "currency", "scale"),
    [
        ("GBp", "GBP", 0.01),
        ("GBP", "GBP", 1),
        ("ZAc", "ZAR", 0.01),
        ("ILA", "ILS", 0.01),
        ("KWF", "KWD", 0.001),
        ("EUR", "EUR", 1),
        (None, "", 1),
        ("USDT", "", 1),
    ],
)
def test_a_series_keeps_its_name_and_is_in_whole_units_of_its_currency(fake_yahoo, quoted, currency, scale):
    fake_yahoo.add("ACME.L", SHORT, quoted, "Acme plc")
    history = yahoo.fetch(["ACME.L"]).entries["ACME.L"].history
    assert (history.currency, history.full_name) == (currency, "Acme plc")
    np.testing.assert_allclose(history.values, SHORT * scale)


def test_an_index_keeps_its_level_and_an_exchange_rate_is_an_ordinary_series(fake_yahoo):
    fake_yahoo.add("^J203.JO", SHORT, "ZAc", kind="INDEX")
    fake_yahoo.add("EURUSD=X", PRICES["AAA"] / 100, "USD", "EUR/USD", zone="Europe/London", opens=0, kind="CURRENCY")
    index, rate = (entry.history for entry in yahoo.fetch(["^J203.JO", "EURUSD=X"]).entries.values())
    assert (index.currency, index.values[0]) == ("ZAR", pytest.approx(SHORT.iloc[0]))
    assert (rate.kind, rate.is_rate, rate.currency) == (Kind.PRICES, False, "USD")


def test_one_503_is_not_remembered(fake_yahoo):
    fake_yahoo.add("^ONCE", SHORT)
    fake_yahoo.faults["^ONCE"] = 503
    assert not yahoo.fetch(["^ONCE"]).entries
    fake_yahoo.faults.clear()
    assert list(yahoo.fetch(["^ONCE"]).entries) == ["^ONCE"]


def test_a_yfinance_without_the_parts_that_we_use_gets_a_message(monkeypatch):
    monkeypatch.delattr(yfinance.data, "YfData")
    assert "installed yfinance" in yahoo.fetch(["AAA"]).problems[0]


@pytest.mark.parametrize(
    ("symbol", "fault", "said"),
    [
        ("NOPE", None, "has no prices for NOPE"),
        ("../X", None, "not a ticker"),
        ("US0000000002", None, "ISIN"),
        ("BAD", 500, "error for BAD"),
        ("BAD", 503, "error for BAD"),
        ("BAD", 403, "error for BAD"),
        ("BAD", SERVICE_PAGE, "error for BAD"),
        ("BAD", {"chart": {"result": [{"meta": 7}]}}, "error for BAD"),
        ("BAD", {"chart": {"result": [{"meta": {}, "indicators": {"quote": [{}]}}]}}, "has no prices for BAD"),
        ("BAD", requests.ReadTimeout(), "too slow"),
        ("BAD", requests.ConnectionError("reset"), "Not fetched: BAD."),
    ],
)
def test_one_symbols_fault_costs_only_that_symbol(fake_yahoo, symbol, fault, said):
    fake_yahoo.faults = {symbol: fault} if fault else {}
    later = many(fake_yahoo, 6)
    fetched = yahoo.fetch([symbol, *later])
    assert list(fetched.entries) == later
    assert [said in problem for problem in fetched.problems] == [True]


@pytest.mark.parametrize(("status", "said"), [(401, "Check the spelling"), (404, "has no prices")])
def test_any_number_of_typos_is_no_outage_and_gets_one_message(fake_yahoo, status, said):
    fake_yahoo.faults = {f"TYPO{number}": status for number in range(16)}
    fetched = yahoo.fetch([*fake_yahoo.faults, "AAA"])
    assert list(fetched.entries) == ["AAA"]
    assert [said in problem for problem in fetched.problems] == [True]


def test_a_service_that_fails_for_every_symbol_is_left_alone(fake_yahoo):
    symbols = many(fake_yahoo, 40)
    fake_yahoo.faults = dict.fromkeys(symbols, 503)
    (problem,) = yahoo.fetch(symbols).problems
    assert "34 more" in problem
    assert len(set(fake_yahoo.asked)) < 20


def test_a_rate_limit_keeps_what_arrived_and_pauses_every_visitor(fake_yahoo):
    symbols = many(fake_yahoo, 20)
    fake_yahoo.faults = dict.fromkeys(symbols, 429)
    fetched = yahoo.fetch(["AAA", *symbols])
    assert list(fetched.entries) == ["AAA"]
    assert "limiting requests" in fetched.problems[0]
    assert symbols[-1] not in fake_yahoo.asked
    fake_yahoo.skipped_seconds = 150
    other = yahoo.fetch(["AAA", "BBB"])
    assert (list(other.entries), "BBB" in fake_yahoo.asked) == (["AAA"], False)
    assert "3 minutes" in other.problems[0]
    fake_yahoo.skipped_seconds = 301
    assert list(yahoo.fetch(["BBB"]).entries) == ["BBB"]


def test_no_network_is_not_called_an_unknown_ticker(fake_yahoo):
    fake_yahoo.offline = True
    (problem,) = yahoo.fetch(["FIRST", "SECOND"]).problems
    assert "cannot be reached" in problem
    assert "FIRST and SECOND" in problem


def test_a_network_that_drops_every_packet_is_given_up_on(fake_yahoo, monkeypatch):
    monkeypatch.setattr(service, "FIRST_ANSWER_SECONDS", 0.01)
    fake_yahoo.silent = True
    assert "cannot be reached" in yahoo.fetch(["AAA"]).problems[0]


def test_slow_tickers_share_one_deadline_and_what_arrived_is_kept(fake_yahoo):
    slow = many(fake_yahoo, 50)
    fake_yahoo.held = set(slow)

    def pass_the_deadline(done, count):
        assert count == 52
        if done == 2 and len(fake_yahoo.asked) >= 6:
            fake_yahoo.skipped_seconds = 31

    fetched = yahoo.fetch(["AAA", "BBB", *slow], pass_the_deadline)
    assert list(fetched.entries) == ["AAA", "BBB"]
    assert "too slow" in fetched.problems[0]
    assert sorted(fake_yahoo.asked) == ["AAA", "BBB", *slow[:4]]  # four at a time


def test_a_fetch_that_the_visitor_interrupts_asks_for_no_more(fake_yahoo):
    fake_yahoo.held = set(slow := many(fake_yahoo, 20))

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        yahoo.fetch(slow, interrupt)
    fake_yahoo.release.set()
    for thread in threading.enumerate():
        if thread.name.startswith("yahoo"):
            thread.join()
    assert len(fake_yahoo.asked) <= 4


def test_tickers_over_the_limit_arrive_with_the_next_fetch(fake_yahoo):
    symbols = many(fake_yahoo, service.MOST_AT_A_TIME + 2)
    first = yahoo.fetch(symbols)
    assert (list(first.entries), "S60 and S61" in first.problems[0]) == (symbols[:-2], True)
    assert list(yahoo.fetch(symbols).entries) == symbols
