"""Reading a reply: its dates, its unfinished day, and the repair of Yahoo's own faults."""

import numpy as np
import pandas as pd
import pytest
import yfinance

from betacore.inputs.online import yahoo
from betacore.inputs.online.chart import STILL_TRADING, read_chart
from tests.fake_yahoo import PRICES, Listing

TRUE = PRICES["AAA"]
DAYS, LATER = TRUE.index, pd.Timestamp("2040-01-01").timestamp()


def read(listing, now=LATER, edit=lambda result: None):
    reply = listing.chart("ACME")
    edit(reply["chart"]["result"][0])
    entry, notes, _ = read_chart("ACME", reply, now)
    assert all(note.series == ("ACME",) for note in notes)
    return pd.Series(entry.history.values, entry.history.dates), notes


def scaled(series, rows, factor):
    series = series.copy()
    series.iloc[rows] *= factor
    return series


def payer(paid, adjusted_for, dividends, gains=None):
    """A listing whose total return is TRUE's. Each argument gives shares of the day before's price, by row."""
    traded, factors = TRUE.copy(), pd.Series(1.0, DAYS)
    for row, share in paid.items():
        traded.iloc[:row] /= 1 - share
    for row, share in adjusted_for.items():
        factors.iloc[:row] *= 1 - share
    dividends, gains = (
        {DAYS[row]: share * traded.iloc[row - 1] for row, share in shares.items()}
        for shares in (dividends, gains or {})
    )
    return Listing(traded * factors, traded=traded, dividends=dividends, gains=gains, kind="MUTUALFUND")


def test_a_sound_reply_reads_as_yfinance_reads_it(fake_yahoo):
    listing = payer({50: 0.01, 200: 0.3}, {50: 0.01, 200: 0.3}, {50: 0.01, 200: 0.3})
    listing.closes.iloc[70] = listing.traded.iloc[70] = np.nan
    listing.zone = "Australia/Sydney"
    fake_yahoo.listings["SOUND.AX"] = listing
    theirs = yfinance.Ticker("SOUND.AX", session=fake_yahoo).history(start="2000-01-01")["Close"].dropna()
    ours, notes = read(listing)
    assert (list(ours.index), notes) == (list(theirs.index.tz_localize(None)), ())
    np.testing.assert_allclose(ours, theirs)
    np.testing.assert_allclose(ours, TRUE.drop(DAYS[70]))


@pytest.mark.parametrize("zone", ["America/New_York", "Asia/Tokyo", "Pacific/Auckland"])
@pytest.mark.parametrize(("hours", "is_kept"), [(0.1, False), (6, False), (7.1, False), (7.5, True), (20, True)])
def test_a_day_counts_once_its_trading_has_ended(zone, hours, is_kept):
    listing = Listing(TRUE, zone=zone)
    closes, notes = read(listing, listing.stamp(DAYS[-1]) + hours * 3600)
    assert (closes.index[-1], notes) == ((DAYS[-1], ()) if is_kept else (DAYS[-2], (STILL_TRADING,)))


@pytest.mark.parametrize(("session", "last"), [(None, -2), (-1, -2), (1, -1)])
def test_today_is_unfinished_unless_the_hours_say_otherwise(session, last):
    listing = Listing(TRUE)
    start = listing.stamp(DAYS[-1] + pd.Timedelta(days=session or 0))
    listing.meta["currentTradingPeriod"] = session and {"regular": {"start": start, "end": start + 7 * 3600}}
    assert read(listing, listing.stamp(DAYS[-1]) + 9 * 3600)[0].index[-1] == DAYS[last]


def test_series_that_are_still_trading_share_one_note(fake_yahoo):
    today = pd.Timestamp.now("UTC").tz_localize(None).normalize()
    closes = pd.Series([1.0, 2, 3, 4], pd.date_range(end=today + pd.Timedelta(days=1), periods=4))
    for symbol in ("ONE", "TWO"):
        fake_yahoo.add(symbol, closes, zone="UTC")
    fetched = yahoo.fetch(["ONE", "AAA", "TWO"])
    (note,) = yahoo.as_reading(fetched.entries, fetched.notes).notes
    assert (note, note.series, note.alarm) == (STILL_TRADING, ("ONE", "TWO"), False)


def test_a_day_given_twice_keeps_its_later_price():
    def repeat(result):
        result["timestamp"][-2] = result["timestamp"][-1] - 3600

    closes, _ = read(Listing(TRUE), edit=repeat)
    assert closes[-2:].to_dict() == TRUE.iloc[[-3, -1]].to_dict()


def test_odd_clocks_give_the_right_dates():
    def an_hour_early(result):
        result["timestamp"] = [stamp - 3600 for stamp in result["timestamp"]]

    assert list(read(Listing(TRUE, zone="UTC", opens=0), edit=an_hour_early)[0].index) == list(DAYS)
    unknown_zone = {"exchangeTimezoneName": "Nowhere/Land", "gmtoffset": 9 * 3600}
    assert list(read(Listing(TRUE, zone="Asia/Tokyo", opens=8, meta=unknown_zone))[0].index) == list(DAYS)


def test_missing_adjusted_closes_do_not_lose_days():
    listing = payer({50: 0.02}, {50: 0.02}, {50: 0.02})
    listing.closes.iloc[[10, -1]] = np.nan
    np.testing.assert_allclose(read(listing)[0], TRUE)
    np.testing.assert_allclose(read(Listing(TRUE), edit=lambda result: result["indicators"].pop("adjclose"))[0], TRUE)


def test_a_price_of_zero_or_less_is_left_out_with_a_note():
    closes, (note,) = read(Listing(scaled(scaled(TRUE, [5], 0), [9], -1)))
    np.testing.assert_allclose(closes, TRUE.drop(DAYS[[5, 9]]))
    assert f"2 days, the last on {DAYS[9].date()}" in note


@pytest.mark.parametrize("factor", [100, 0.01])
@pytest.mark.parametrize("rows", [[40], range(40, 90), [7, 8, 100, 101, 102, 250]])
def test_a_stretch_in_the_wrong_unit_is_rescaled(rows, factor):
    closes, (note,) = read(Listing(scaled(TRUE, list(rows), factor)))
    np.testing.assert_allclose(closes, TRUE)
    assert (f"from {DAYS[rows[0]].date()} to {DAYS[rows[-1]].date()}" in note, note.alarm) == (True, False)


@pytest.mark.parametrize("rows", [slice(0, 120), slice(-4, None)])
def test_a_lasting_change_of_unit_follows_the_latest_quote_and_warns(rows):
    closes, (note,) = read(Listing(scaled(TRUE, rows, 0.01), meta={"regularMarketPrice": TRUE.iloc[-1]}))
    np.testing.assert_allclose(closes, TRUE)
    assert note.alarm


def test_a_slip_in_only_one_of_the_two_closes_is_mended():
    wrong = scaled(TRUE, slice(40, 60), 100)
    np.testing.assert_allclose(read(Listing(wrong, traded=TRUE))[0], TRUE)
    np.testing.assert_allclose(read(Listing(TRUE, traded=wrong))[0], TRUE)


@pytest.mark.parametrize(
    "listing",
    [
        Listing(scaled(TRUE, slice(100, None), 0.04)),
        Listing(scaled(TRUE, slice(100, None), 1 / 260)),
        Listing(scaled(scaled(TRUE, [100], 25), slice(100, None), 4)),
        Listing(TRUE, meta={"regularMarketPrice": TRUE.iloc[-1] / 100}),
        payer({100: 0.15}, {100: 0.15}, {100: 0.08}, {100: 0.07}),
        payer({100: 0.15}, {100: 0.15}, {100: 0.15}, {100: 0.14}),
        payer({101: 0.3}, {100: 0.3}, {100: 0.3}),
        payer({}, {}, {100: 0.3}),
    ],
    ids=["crash", "collapse", "spike", "odd quote", "dividend and gain", "gain counted once", "late fall", "no fall"],
)
def test_what_only_resembles_a_fault_is_left_alone(listing):
    closes, notes = read(listing)
    np.testing.assert_allclose(closes, listing.closes)
    assert not notes


@pytest.mark.parametrize(
    ("listing", "said"),
    [
        (payer({60: 0.1, 250: 0.06}, {60: 0.19, 250: 0.12}, {60: 0.1, 250: 0.06}, {60: 0.09, 250: 0.06}), "twice"),
        (payer({60: 0.02}, {60: 0.02, 200: 1.5}, {60: 0.02, 200: 1.5}), "zero or less on 200 days"),
        (payer({60: 0.02}, {60: 0.02, 100: 1.5, 200: 2.0}, {60: 0.02, 100: 1.5, 200: 2.0}), "zero or less on 100 days"),
        (payer({}, {200: 0.6}, {200: 0.6}), f"no sign of the large payout on {DAYS[200].date()}"),
        (payer({200: 0.4}, {200: 0.004}, {200: 0.4}), f"missed the large payout on {DAYS[200].date()}"),
    ],
    ids=["doubled gains", "negative", "negative twice", "100 times the dividend", "a hundredth of the dividend"],
)
def test_a_wrong_adjustment_is_mended_with_a_note(listing, said):
    closes, notes = read(listing)
    np.testing.assert_allclose(closes, TRUE)
    assert said in notes[0]
