"""Closes that Yahoo leaves blank, or gives for the wrong moment."""

import numpy as np
import pandas as pd
import pytest

from betacore.inputs.online.chart import STILL_TRADING, read_chart
from tests.fake_yahoo import PRICES, Listing

TRUE = PRICES["AAA"][:30]
DAYS, LATER = TRUE.index, pd.Timestamp("2040-01-01").timestamp()
HOUR = 3600
# The rate at the end of each weekday, around a New Year's Day on which it does not move.
RATES = pd.Series(np.linspace(1.05, 1.15, 15), pd.bdate_range("2024-12-27", "2025-01-17").drop("2025-01-01"))


def read(symbol, reply, now=LATER):
    entry, notes, _ = read_chart(symbol, reply, now)
    return pd.Series(entry.history.values, entry.history.dates), notes


def ending_blank(quoted_on, hours, **more):
    """Its last close is null, and its quote was struck so many `hours` after the opening of a day."""
    listing = Listing(TRUE.mask(DAYS[-1] == DAYS), **more)
    listing.meta = {"regularMarketPrice": TRUE[quoted_on], "regularMarketTime": listing.stamp(quoted_on) + hours * HOUR}
    return listing


def test_a_blank_last_close_is_that_days_last_quote():
    closes, (note,) = read("ACME", ending_blank(DAYS[-1], 7).chart("ACME"))
    assert closes.to_dict() == pytest.approx(TRUE.to_dict())
    assert f"{DAYS[-1].date()}" in note and "last quote" in note


def test_a_dividend_on_the_day_of_that_quote_still_counts():
    traded = (TRUE / 0.98).mask(DAYS[-1] == DAYS)
    listing = ending_blank(DAYS[-1], 7, traded=traded, dividends={DAYS[-1]: 0.02 * traded.iloc[-2]})
    np.testing.assert_allclose(read("ACME", listing.chart("ACME"))[0], TRUE)


@pytest.mark.parametrize(("day", "hours"), [(-2, 7), (-1, -1), (-1, 25)], ids=["day before", "too early", "day after"])
def test_no_other_quote_stands_in_and_the_gap_is_named(day, hours):
    closes, (note,) = read("ACME", ending_blank(DAYS[day], hours).chart("ACME"))
    assert closes.index[-1] == DAYS[-2]
    assert f"no close for {DAYS[-1].date()}, so the prices end on {DAYS[-2].date()}" in note


def test_a_quote_during_trading_is_no_close():
    listing = ending_blank(DAYS[-1], 2)
    closes, notes = read("ACME", listing.chart("ACME"), listing.stamp(DAYS[-1]) + 2 * HOUR)
    assert (closes.index[-1], notes) == (DAYS[-2], (STILL_TRADING,))


def rate_reply(opens, closes):
    listing = Listing(closes, zone="Europe/London", opens=0, kind="CURRENCY")
    listing.meta = {
        "regularMarketPrice": RATES.iloc[-1],
        "regularMarketTime": listing.stamp(opens.index[-1]) + 22 * HOUR,
    }
    reply = listing.chart("EURUSD=X")
    reply["chart"]["result"][0]["indicators"]["quote"][0]["open"] = opens.tolist()
    return reply


@pytest.mark.parametrize("sound_closes", [0, 6], ids=["as since 2010", "partly as before"])
def test_an_exchange_rate_is_the_one_at_the_end_of_its_day(sound_closes):
    opens = RATES.shift().fillna(1.04)
    closes = pd.concat([RATES[:sound_closes], opens[sound_closes:]])
    rates, notes = read("EURUSD=X", rate_reply(opens, closes))
    assert rates.to_dict() == pytest.approx(RATES.to_dict())
    assert "start of the day" in notes[0]


def test_a_missing_bar_moves_no_rate_to_another_day_and_an_open_day_gives_yesterdays():
    opens = RATES.shift().fillna(1.04).drop("2025-01-09")
    rates, _ = read("EURUSD=X", rate_reply(opens, opens), pd.Timestamp("2025-01-17 05:00Z").timestamp())
    assert rates.to_dict() == pytest.approx(RATES.drop(["2025-01-08", "2025-01-17"]).to_dict())
