"""Read Yahoo's reply of daily bars as a series."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from betacore.domain.known_series import YIELD_TICKERS
from betacore.domain.names import clean_name
from betacore.domain.notes import Note, about, counted, listing
from betacore.domain.periods import DAY, detect_frequency, last_of_each, last_trading_days
from betacore.domain.series import Entry, History, Kind, Naming, Unit
from betacore.inputs.online.failures import Cause, Failure
from betacore.inputs.online.repairs import Bars, repair
from betacore.inputs.online.units import quote_unit

HOUR = 3600
# Many exchanges' prices reach Yahoo this late, so the close is not there at the bell.
QUOTE_DELAY_SECONDS = 20 * 60
STILL_TRADING = "The latest day is left out, since its trading had not ended."
NEXT_OPEN = "Yahoo's close for an exchange rate is from the start of the day, so the next day's open is used."


class Prices(NamedTuple):
    """`instrument` is Yahoo's word for its kind, such as EQUITY or ETF."""

    entry: Entry
    notes: tuple[Note, ...]
    instrument: str


class Closes(NamedTuple):
    """Oldest first, with NaN for a blank. While a market is open, Yahoo can give its day twice."""

    days: np.ndarray
    traded: np.ndarray
    adjusted: np.ndarray


def read_chart(symbol: str, reply: Mapping[str, Any], now: float) -> Prices:
    results = reply["chart"]["result"]
    meta, result = (dict(results[0]["meta"]), results[0]) if results else ({}, {})
    if not result.get("timestamp"):
        raise Failure(Cause.UNKNOWN)
    is_yield = symbol in YIELD_TICKERS
    bars, notes = _finished_bars(symbol, result, meta, now)
    if not is_yield and (impossible := bars.traded <= 0).any():
        days = f"{counted(impossible.sum(), 'day')}, the last on {bars.dates[impossible][-1]}"
        notes.append(Note(f"{symbol} has a price of zero or less on {days}. Those are left out.", series=[symbol]))
        bars = bars.on(~impossible)
    if not len(bars.dates):
        raise Failure(Cause.UNKNOWN)
    if is_yield:
        kind, values, currency = Kind.YIELDS, bars.traded / 100, ""
    else:
        adjusted, repairs = repair(symbol, bars, meta.get("regularMarketPrice"))
        currency, scale = quote_unit(meta.get("currency"))
        kind, values = Kind.PRICES, adjusted * (1 if meta.get("instrumentType") == "INDEX" else scale)
        notes += repairs
    name = clean_name(meta.get("longName") or meta.get("shortName") or "")
    frequency = detect_frequency(bars.dates)
    history = History(symbol, kind, bars.dates, values, frequency, is_rate=is_yield, currency=currency, full_name=name)
    entry = Entry(history, symbol, Naming.CONTENT, "Adjusted close", unit=Unit.PERCENT if is_yield else None)
    return Prices(entry, tuple(notes), meta.get("instrumentType") or "")


def _finished_bars(
    symbol: str, result: Mapping[str, Any], meta: Mapping[str, Any], now: float
) -> tuple[Bars, list[Note]]:
    """A bar for each day whose trading has ended and whose close is known."""
    indicators, events = result["indicators"], result.get("events") or {}
    traded = indicators["quote"][0].get("close") or [None] * len(result["timestamp"])
    adjusted = (indicators.get("adjclose") or [{}])[0].get("adjclose") or traded
    is_exchange_rate = symbol.endswith("=X")
    opens = (is_exchange_rate and indicators["quote"][0].get("open")) or traded
    columns = np.array([result["timestamp"], opens, traded, adjusted], np.float64)
    stamps, opens, traded, adjusted = columns[:, np.argsort(columns[0], kind="stable")]
    closes, notes = Closes(_trading_days(stamps, meta), traded, adjusted), []
    quote_day = _day_of_quote(meta, stamps, closes.days)
    if is_exchange_rate:
        closes = _next_opens(closes.days, opens)
        notes.append(Note(NEXT_OPEN, series=[symbol]))
    if (unfinished := closes.days >= _first_unfinished_day(meta, now)).any():
        closes = Closes(*(column[~unfinished] for column in closes))
        notes.append(Note(STILL_TRADING, series=[symbol]))
    bars = _bars(closes, events, meta)
    if not len(bars.dates):
        return bars, notes
    if quote_day in closes.days[closes.days > bars.dates[-1]]:
        traded = np.where(closes.days == quote_day, meta["regularMarketPrice"], closes.traded)
        bars = _bars(closes._replace(traded=traded), events, meta)
        if bars.dividends[-1] or bars.gains[-1]:
            bars.adjusted[-1] = bars.traded[-1]  # the earlier days are adjusted for that payout, and this one is not
        notes.append(about(symbol, f"the close of {quote_day} is Yahoo's last quote of that day."))
    if len(blank := np.unique(closes.days[closes.days > bars.dates[-1]])):
        text = f"Yahoo has no close for {listing(blank, 3)}, so the prices end on {bars.dates[-1]}."
        notes.append(about(symbol, text))
    return bars, notes


def _day_of_quote(meta: Mapping[str, Any], stamps: np.ndarray, days: np.ndarray) -> np.datetime64:
    """The day of `regularMarketPrice`, or NaT. A quote from before its day's opening is an earlier day's price."""
    struck = meta.get("regularMarketTime") or 0
    (day,) = _local_times([struck], meta).to_numpy("datetime64[D]")
    is_known = meta.get("regularMarketPrice") is not None and (stamps[days == day] <= struck).any()
    return day if is_known else np.datetime64("NaT", "D")


def _next_opens(days: np.ndarray, opens: np.ndarray) -> Closes:
    """Currencies trade around the clock, so each open ends the day before. The last day has no such close yet.

    Yahoo's own closes are sound until 2010, so moving them all back a day would spoil those years.
    """
    opened, first = np.unique(days[opens > 0], return_index=True)
    rates = np.append(opens[opens > 0][first[1:]], np.nan)
    return Closes(np.append(days_before(opened), days[-1]), rates, rates)


def days_before(days: np.ndarray) -> np.ndarray:
    """The trading day before each but the first. A gap counts as trading days, unless it is a holiday."""
    return np.maximum(days[:-1], last_trading_days(days[1:] - DAY))


def _bars(closes: Closes, events: Mapping[str, Any], meta: Mapping[str, Any]) -> Bars:
    """The last close of each day that has one, with the day's payouts."""
    dates, traded, adjusted = (column[np.isfinite(closes.traded)] for column in closes)
    last = last_of_each(dates)

    def paid(name: str) -> np.ndarray:
        payments = list((events.get(name) or {}).values())
        rows = np.searchsorted(dates[last], _trading_days([payment["date"] for payment in payments], meta))
        return np.bincount(rows, [payment["amount"] for payment in payments], len(last) + 1)[:-1]

    return Bars(dates[last], traded[last], adjusted[last], paid("dividends"), paid("capitalGains"))


def _local_times(stamps: Any, meta: Mapping[str, Any]) -> pd.DatetimeIndex:
    """Seconds since 1970, on the exchange's own clock."""
    times = pd.DatetimeIndex(np.asarray(stamps, np.int64).astype("M8[s]"), tz="UTC")
    try:
        return times.tz_convert(meta["exchangeTimezoneName"] or "?").tz_localize(None)
    except KeyError:  # a zone that this machine does not know
        return times.tz_localize(None) + pd.Timedelta(seconds=meta["gmtoffset"])


def _trading_days(stamps: Any, meta: Mapping[str, Any]) -> np.ndarray:
    days, seconds = np.divmod(_local_times(stamps, meta).to_numpy("M8[s]").astype(np.int64), 24 * HOUR)
    # Where Yahoo has daylight saving wrong, a bar that is meant for midnight is stamped just before it.
    meant_for_midnight = (seconds >= 22 * HOUR) & (seconds % HOUR == 0)
    return (days + meant_for_midnight).astype("M8[D]")


def _first_unfinished_day(meta: Mapping[str, Any], now: float) -> np.datetime64:
    """Today, unless Yahoo's hours show that today's session is over."""
    session = (meta.get("currentTradingPeriod") or {}).get("regular") or {}
    today, session_day = _local_times([now, session.get("start") or 0], meta).to_numpy("datetime64[D]")
    is_over = session_day > today or (session_day == today and now >= session["end"] + QUOTE_DELAY_SECONDS)
    return today + np.timedelta64(int(is_over), "D")
