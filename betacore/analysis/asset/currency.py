"""Each series' currency, and the conversion of them all to one."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from betacore.domain.currency import quoted_in
from betacore.domain.exchanges import BY_CURRENCY, EXCHANGES, listed_on
from betacore.domain.names import fold
from betacore.domain.notes import Note, about, counted, listing, merged
from betacore.domain.periods import DAY, Frequency, dated_at_start, days_meant, last_trading_days
from betacore.domain.series import Dataset, History, Kind
from betacore.errors import BetaError
from betacore.inputs.online.chart import days_before
from betacore.inputs.online.yahoo import SOURCE as YAHOO
from betacore.inputs.series.dating import Calendar
from betacore.reference import exchange_rates

FLAG = "--convert-to"
CODES = frozenset({*BY_CURRENCY, "EUR", "RUB", "PHP", "RON", "ISK", "AED", "ARS", "CLP", "COP", "VND", "EGP", "NGN"})
INDEX_CURRENCIES = {
    r"gspc|spx|sp ?500|s p ?500|spy|voo|ivv|vti|ixic|ndx|dji|russell \d000": "USD",
    r"dax( 40)?|cac( ?40)?|(euro )?stoxx ?(50e?|600)?": "EUR",
    r"ftse( ?100)?|ukx": "GBP",
    r"nifty( ?50)?|sensex": "INR",
    r"nikkei( ?225)?|topix": "JPY",
} | {re.escape(fold(exchange.main_index)): exchange.currency for exchange in EXCHANGES if exchange.main_index}
# A week's or a month's last rate may be this old, over a weekend or a holiday.
CLOSED_FOR = 4 * DAY
# Two sources of one rate differ by the hour of their fixing, and by no more than this.
SAME_RATE = 0.05
# From this day on, Yahoo's daily close of an exchange rate is the rate at the start of the day.
EARLY_SINCE = np.datetime64("2010-08-01")
# A rate that is a day early correlates about 0.45 with the ECB's move of the day before, and a sound one not at all.
EARLY_CORRELATION, LEAST_DAYS_COMPARED = 0.22, 100


@dataclass(frozen=True, eq=False)
class Converted(History):
    """A series in another currency than its `original`. `rates` are on its dates, in new units for one old."""

    original: History | None = field(default=None, repr=False)
    rates: np.ndarray | None = field(default=None, repr=False)
    rate_source: str = ""


def rate_pair(history: History) -> tuple[str, str] | None:
    """For an exchange rate such as EURUSD=X, EUR/USD or JPY=X: the currency bought, and the one paid."""
    name = history.name.upper()
    if codes := re.fullmatch(r"([A-Z]{3})=X", name) or re.match(r"([A-Z]{3})[ /_.-]?([A-Z]{3})(?![A-Z])", name):
        bought, paid = ("USD", *codes.groups())[-2:]
        return (bought, paid) if {bought, paid} <= CODES and history.kind is Kind.PRICES else None
    return None


def currency_of(history: History) -> str:
    """As stated, or else as an exchange's suffix or an index's name implies. Empty where nothing says."""
    if history.is_rate or history.is_factor or rate_pair(history):
        return ""
    if history.currency:
        return history.currency
    if re.fullmatch(r"[A-Z0-9-]+\.[A-Z]{1,3}", history.name) and (exchange := listed_on(history.name)):
        return exchange.currency
    name = fold(history.name)
    return next((code for pattern, code in INDEX_CURRENCIES.items() if re.fullmatch(pattern, name)), "")


def with_currencies(dataset: Dataset, stated: Mapping[str, str]) -> Dataset:
    """The user's word on each named series' currency. Prices said to be in pence become pounds."""
    series = dict(dataset.series)
    for name, code in stated.items():
        history, quote = dataset.find(name, "--currency"), quoted_in(code, "--currency")
        scale = quote.scale if history.kind is Kind.PRICES and history.currency != quote.currency else 1
        series[history.name] = replace(history, currency=quote.currency, values=history.values * scale)
    return replace(dataset, series=series) if stated else dataset


def currency_notes(assets: Iterable[History], market: History) -> list[Note]:
    if not (theirs := currency_of(market)):
        return []
    text = "priced in {}, and {} in {}, so this beta leaves out the exchange rate. Convert both to one currency."
    return [
        about(asset.name, text.format(own, market.name, theirs), alarm=True, flag=FLAG)
        for asset in assets
        if (own := currency_of(asset)) not in ("", theirs)
    ]


def convert(dataset: Dataset, code: str) -> Dataset:
    """Every series in one currency. Loaded exchange rates are used up, and are no assets afterwards."""
    target = quoted_in(code, FLAG).currency
    loaded = {pair: history for history in dataset.series.values() if (pair := rate_pair(history))}
    others = [history for history in dataset.series.values() if not rate_pair(history)]
    if not any(map(currency_of, others)):
        raise BetaError("No series has a known currency, so none can be converted. Say each one's.", flag="--currency")
    fetched = {entry.history.name for read in dataset.readings if read.file == YAHOO for entry in read.entries}
    on_rates = []
    for pair, history in loaded.items():
        if history.name.upper().endswith("=X") and history.name not in fetched:
            loaded[pair], remarks = _at_days_end(history, pair)
            on_rates += remarks
    rates = {own: _rates(own, target, loaded) for own in sorted(set(map(currency_of, others)) - {"", target})}
    official = [table for table, credit in rates.values() if credit == exchange_rates.CREDIT]
    others, notes = _dated_by_rates(others, official)
    series = {}
    for history in others:
        series[history.name] = history
        if (own := currency_of(history)) in rates:
            series[history.name], remarks = _converted(history, target, *rates[own])
            notes += remarks
        elif not (own or history.is_rate or history.is_factor):
            text = f"nothing says what currency it is in, so it was not converted. If it is not {target}, say so."
            notes.append(about(history.name, text, alarm=True, flag="--currency"))
    for note in on_rates:
        if users := [h.name for h in series.values() if isinstance(h, Converted) and note.series[0] in h.rate_source]:
            notes.append(Note(note, alarm=note.alarm, series=users))
    used_up = {history.name for history in loaded.values()}
    earlier = [note for note in dataset.notes if note.alarm or not note.series or not used_up.issuperset(note.series)]
    return replace(dataset, series=series, notes=[*earlier, *merged(notes)])


def _at_days_end(history: History, pair: tuple[str, str]) -> tuple[History, list[Note]]:
    """A file of Yahoo's rates is a day early, unless somebody has mended it. The ECB's rates tell which."""
    name, (days, values) = history.name, history.present()
    if not history.dated or history.frequency is not Frequency.DAILY or days[-1] < EARLY_SINCE:
        return history, []
    is_suspect, (fixed_on, fixings) = days >= EARLY_SINCE, exchange_rates.daily_rates(*pair)
    _, own, official = np.intersect1d(days[is_suspect], fixed_on, return_indices=True)
    if len(own) < LEAST_DAYS_COMPARED:
        text = f"Yahoo's close is from the start of the day, which distorts a daily beta. Fetch {name} instead."
        return history, [about(name, text, alarm=len(own) == 0)]
    moves, moves_before = np.diff(np.log(values[is_suspect][own]))[1:], np.diff(np.log(fixings[official]))[:-1]
    if not moves @ moves_before > EARLY_CORRELATION * np.linalg.norm(moves) * np.linalg.norm(moves_before):
        return history, []
    ended = np.where(is_suspect[1:], days_before(days), days[1:])
    note = about(name, "Yahoo's close is the rate at the start of the day, so the rates are moved back a day.")
    return replace(history, dates=ended, values=values[1:]), [note]


def _rates(source: str, target: str, loaded: Mapping[tuple[str, str], History]) -> tuple[pd.Series, str]:
    """By date: a loaded series' rate where there is one, and else the ECB's. Then whose they are."""
    rates, credits = _direct(source, target, loaded)
    if rates.empty:
        for through in ("USD", "EUR"):
            (first, one), (second, other) = _direct(source, through, loaded), _direct(through, target, loaded)
            if len(rates := (first * second).dropna()):
                return rates, listing(dict.fromkeys(one + other))
        raise BetaError(
            f"The ECB has no rates from {source} to {target}. Load them as a series named {source}{target}, "
            f"or fetch {source}{target}=X.",
            flag=FLAG,
        )
    return rates, listing(credits)


def _direct(source: str, target: str, loaded: Mapping[tuple[str, str], History]) -> tuple[pd.Series, list[str]]:
    dates, values = exchange_rates.daily_rates(source, target)
    official = pd.Series(values, dates)
    for pair, power in (((source, target), 1), ((target, source), -1)):
        if (history := loaded.get(pair)) and history.dated:
            days, prices = history.present()
            own = pd.Series(prices**power, days_meant(days, history.frequency, history.dates_mean))
            own = own[~own.index.duplicated(keep="last")]
            if abs(np.log(own / official).dropna().mean()) > SAME_RATE:
                raise BetaError(
                    f"{history.name} is far from the ECB's rate: it should be the price of one {pair[0]} in "
                    f"{pair[1]}. If it is the other way round, name it {pair[1]}{pair[0]}.",
                    flag="--name",
                )
            outside = official[(official.index < own.index[0]) | (official.index > own.index[-1])]
            credits = [f"{history.name} (outside its dates, {exchange_rates.CREDIT})" if len(outside) else history.name]
            return pd.concat([own, outside]).sort_index(), credits
    return official, [exchange_rates.CREDIT]


def _dated_by_rates(histories: list[History], rates: list[pd.Series]) -> tuple[list[History], list[Note]]:
    """Tables that are all dated at each period's start pair up whatever that means. Daily rates can tell what."""
    doubtful = [
        h for h in histories if h.dated and not (h.dating or h.is_rate) and dated_at_start(h.present()[0], h.frequency)
    ]
    if not doubtful:
        return histories, []
    calendar = Calendar([history for history in doubtful if history.frequency is doubtful[0].frequency])
    daily = (History("", Kind.PRICES, r.index.to_numpy("datetime64[D]"), r.to_numpy(), Frequency.DAILY) for r in rates)
    notes = calendar.settle([Calendar([history]) for history in daily])
    return [replace(h, dating=calendar.dating) if h in calendar.members else h for h in histories], notes


def _converted(history: History, target: str, rates: pd.Series, credit: str) -> tuple[History, list[Note]]:
    name, source = history.name, currency_of(history)
    if not history.dated:
        raise BetaError(f"{name} has no dates to look up exchange rates by. Add a column of dates.", flag=FLAG)
    known = rates.index.to_numpy("datetime64[D]")
    wanted, present = history.dates.copy(), ~np.isnan(history.values)
    wanted[present] = days_meant(wanted[present], history.frequency, history.dates_mean, known)
    latest = np.maximum(np.searchsorted(known, wanted, side="right") - 1, 0)
    # Only a weekend may separate a coarse price from the very last rate: nothing is extended.
    slack = 0 * DAY if history.frequency is Frequency.DAILY else CLOSED_FOR
    covered = (known[latest] <= wanted) & (wanted - known[latest] <= slack) & (last_trading_days(wanted) <= known[-1])
    on_dates = np.where(covered, rates.to_numpy()[latest], np.nan)
    if history.kind is Kind.PRICES:
        values = history.values * on_dates
    else:
        # A coarse series in a daily table has blank rows, and its return starts at its own last date.
        rows = np.isfinite(history.values) if history.frequency is not Frequency.DAILY else slice(None)
        before = np.full(len(on_dates), np.nan)
        before[rows] = np.append(np.nan, on_dates[rows][:-1])
        values = (1 + history.values) * on_dates / before - 1
    if np.isnan(values).all():
        raise BetaError(
            f"{name} has no date with a rate from {source} to {target}: the rates run from {known[0]} to "
            f"{known[-1]}. Load others as a series named {source}{target}.",
            flag=FLAG,
        )
    notes = [about(name, f"converted from {source} to {target}, at {credit}.")]
    is_late = ~covered & (wanted > known[-1])
    if len(late := history.dates[present & is_late]):
        text = (
            f"the rates from {source} to {target} end on {known[-1]}, so later dates are left out. "
            f"To keep them, fetch {source}{target}=X, or load newer rates as a series named {source}{target}."
        )
        notes.append(about(name, text, alarm=bool(late[-1] - known[-1] > CLOSED_FOR)))
    if len(lost := history.dates[present & ~covered & ~is_late]):
        early = (lost < known[0]).sum()
        days = f"from {lost[0]} to {lost[-1]}; the rates start on {known[0]}" if early else listing(lost, 4)
        text = f"left out {counted(len(lost), 'date')} with no exchange rate: {days}."
        notes.append(about(name, text, alarm=bool(early > 0.05 * present.sum())))
    fields = vars(replace(history, values=values, currency=target))
    return Converted(**fields, original=history, rates=on_dates, rate_source=credit), notes
