"""Net a history of trades into positions, at average cost and the last traded price."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from betacore.domain.currency import HUNDREDTHS, RateSource
from betacore.domain.names import fold
from betacore.domain.notes import Note, counted, listing, shorten
from betacore.inputs.holdings.actions import (
    CONTRIBUTION,
    NOT_CARRIED_OUT,
    PAID_OUT,
    TAKES_SHARES_AWAY,
    Effect,
    effect_of,
)
from betacore.inputs.holdings.layout.layout import Layout
from betacore.inputs.holdings.money import CODES, DOLLAR, near, whole_currency
from betacore.inputs.holdings.rows.dating import row_dates
from betacore.inputs.holdings.rows.lots import Lot, Omission, Reading
from betacore.inputs.holdings.rows.non_positions import is_activity, omission_of
from betacore.inputs.holdings.rows.securities import Nature, Security, identify
from betacore.inputs.holdings.rows.value_currency import note_listed_rate, price_by_listing

# Fees part a trade's amount from shares times price by less than this share, or else this sum.
MOST_FEE_SHARE, MOST_FEE = 0.1, 25
# What rounding leaves of a position that was sold whole, as a share of the most that was held.
DUST = 1e-6
RATE_ROUNDING = 0.02


@dataclass(frozen=True)
class Trade:
    """`shares` is signed. `price` and `paid`, which includes fees where it can, are in `currency`.

    A row `may_be_split` when it adds shares, and its words do not say where they came from.
    """

    index: int
    security: Security
    effect: Effect
    shares: float
    price: float
    paid: float
    currency: str
    quoted: str
    may_be_split: bool = False


@dataclass
class Position:
    lot: Lot
    peak: float = 0.0
    may_be_short: bool = False
    oversold: bool = False
    worth_before_split: float = math.nan

    def apply(self, trade: Trade) -> None:
        if trade.may_be_split and self._is_split(trade):
            trade = replace(trade, effect=Effect.SPLIT)
        if trade.effect is Effect.NONE:
            return
        lot, before = self.lot, self.lot.shares
        lot.security, lot.shares = trade.security, before + trade.shares
        self.peak = max(self.peak, abs(lot.shares))
        self.may_be_short |= trade.effect is Effect.SHORT
        if abs(lot.shares) < DUST * self.peak:
            lot.shares = 0.0
        if trade.effect is Effect.OUT:
            self.close_day()
        if trade.effect is Effect.SPLIT:
            self._split(before)
        else:
            self.worth_before_split = math.nan
            self._book_cost(trade, before)
        if trade.price > 0 and (trade.effect is not Effect.SPLIT or trade.shares > 0):
            lot.price, lot.currency, lot.quoted = trade.price, trade.currency, trade.quoted

    def _is_split(self, trade: Trade) -> bool:
        """Added shares that make a whole multiple of those held. An amount beside them must be their worth."""
        ratio = 1 + trade.shares / self.lot.shares if self.lot.shares > 0 else 0
        is_whole = any(math.isclose(ratio, terms, rel_tol=1e-3) for terms in (1.5, max(round(ratio), 2)))
        return is_whole and not trade.price * ratio < self.lot.price / 3

    def _split(self, before: float) -> None:
        """A split, in one row or in two, leaves the worth and the cost as they were."""
        if math.isnan(self.worth_before_split):
            self.worth_before_split = before * self.lot.price
        if self.worth_before_split == 0 or math.isnan(self.worth_before_split):
            self.lot.cost = math.nan
        elif self.lot.shares:
            self.lot.price = abs(self.worth_before_split / self.lot.shares)

    def _book_cost(self, trade: Trade, before: float) -> None:
        lot = self.lot
        paid_each = trade.paid / abs(trade.shares) if trade.effect is not Effect.IN else math.nan
        if before * lot.shares <= 0:
            lot.cost, lot.cost_currency = lot.shares * paid_each if lot.shares else 0.0, trade.currency
        elif abs(lot.shares) < abs(before):
            lot.cost *= lot.shares / before
        else:
            lot.cost += trade.shares * paid_each if trade.currency == lot.cost_currency else math.nan

    def close_day(self) -> None:
        """A sale with no purchase is of shares bought before the history starts."""
        if self.lot.shares < 0 and not self.may_be_short:
            self.lot.shares, self.lot.cost, self.oversold = 0.0, 0.0, True


def read_trades(layout: Layout, rates: RateSource) -> Reading:
    reading, dates = Reading(), row_dates(layout)
    unknown: Counter[str] = Counter()
    is_plan = _is_a_plans_history(layout)
    rows = (_read_row(layout, index, reading, unknown, is_plan) for index in _in_time_order(dates))
    trades = [trade for trade in rows if trade]
    paid_in = Counter(_amount_currency(layout, trade.index) for trade in trades)
    reading.base = next((code for code, count in paid_in.items() if code in CODES and count > len(trades) / 2), "")
    isins = {trade.security.symbol: trade.security.isin for trade in trades if trade.security.isin}
    currencies = {trade.security.symbol: trade.quoted for trade in trades if trade.quoted}
    positions: dict[object, Position] = {}
    for _, day in groupby(trades, lambda trade: str(dates[trade.index])):
        touched = []
        for trade in day:
            symbol = trade.security.symbol
            listed = whole_currency(trade.quoted or currencies.get(symbol, ""))
            key = trade.security.isin or isins.get(symbol) or (symbol, listed, _contract(trade.security))
            start = Lot(layout.table.place(trade.index), trade.security, shares=0.0, cost=0.0)
            touched.append(position := positions.setdefault(key, Position(start)))
            position.apply(trade)
            _mark_to_market(layout, trade, position.lot)
            note_listed_rate(layout, trade.index, trade.currency, reading.base, reading, rates)
        for position in touched:
            position.close_day()
    for position in positions.values():
        lot = position.lot
        lot.value = lot.shares * lot.price
        lot.omission = omission_of(lot.security) if lot.shares else Omission.CLOSED
        if lot.shares or not position.oversold:
            reading.lots.append(lot)
    oversold = [shorten(position.lot.security.label, 30) for position in positions.values() if position.oversold]
    reading.notes = _notes(layout, len(trades), dates[[trade.index for trade in trades]], oversold, unknown)
    price_by_listing(reading.lots, reading)
    return reading


def _is_a_plans_history(layout: Layout) -> bool:
    """A retirement plan holds no cash: its contributions, dividends, fees and exchanges are all in units."""
    return any(
        layout.number("shares", index) > 0 and any(CONTRIBUTION.search(fold(row[at])) for at in layout.action_columns)
        for index, row in enumerate(layout.table.rows)
    )


def _contract(security: Security) -> str:
    """An option may be listed under the ticker of its stock, and every money fund has the symbol of cash."""
    return {Nature.DERIVATIVE: security.name or "option", Nature.CASH: security.label}.get(security.nature, "")


def _in_time_order(dates: np.ndarray) -> list[int]:
    known = dates[~np.isnat(dates)]
    steps = np.diff(known).astype(int)
    rows = np.arange(len(dates))[:: -1 if (steps < 0).sum() > (steps > 0).sum() else 1]
    return rows[np.argsort(dates[rows], kind="stable")].tolist()


def _read_row(layout: Layout, index: int, reading: Reading, unknown: Counter[str], is_plan: bool) -> Trade | None:
    shares, price, amount = (layout.number(role, index) for role in ("shares", "price", "value"))
    price = abs(price) or math.nan
    security = identify(layout, index, shares, price if price > 0 or not shares else abs(amount / shares))
    words = [layout.table.rows[index][at] for at in layout.action_columns]
    effect = next(filter(None, map(effect_of, words)), None)
    action = shorten(next(filter(None, words), "blank"), 30)
    if is_plan and effect in (None, Effect.NONE, Effect.BUY) and abs(shares) > 0:
        effect = Effect.SELL if shares < 0 or PAID_OUT.search(fold(action)) else Effect.BUY
    is_distribution = effect is Effect.NONE and shares > 0 and fold(action).startswith("distribution")
    is_free = effect in (None, Effect.BUY) and layout.number("price", index) == 0 and not abs(amount) > 0
    is_payment = effect is Effect.NONE and not is_distribution
    if NOT_CARRIED_OUT.search(layout.text("status", index)) or is_payment or not security.symbol:
        return None
    if is_activity(security.label) or (math.isnan(shares) and layout.number("current_price", index) > 0):
        omission = omission_of(security) or Omission.NO_AMOUNT
        reading.lots.append(Lot(layout.table.place(index), security, value=shares, omission=omission))
        return None
    if not abs(shares) > 0:
        if math.isnan(shares) and layout.text("shares", index):
            unknown[action] += 1
        return None
    if effect is None and (effect := _effect_by_signs(shares, price, amount, any(words))) is None:
        unknown[action] += 1
        return None
    leaves = effect in (Effect.SELL, Effect.SHORT, Effect.OUT) or bool(TAKES_SHARES_AWAY.search(fold(" ".join(words))))
    # Some brokers sign a purchase by its cash. A reinvestment of less than nothing is a correction.
    keeps_sign = effect is not Effect.BUY or "reinvest" in " ".join(words).lower()
    shares = -abs(shares) if leaves else shares if keeps_sign else abs(shares)
    priced = _price(layout, index, security, abs(shares), price, abs(amount))
    return Trade(index, security, effect, shares, *priced, may_be_split=is_distribution or is_free)


def _effect_by_signs(shares: float, price: float, amount: float, has_words: bool) -> Effect | None:
    """For an unknown word. Shares beside money received may be a sale or a dividend, and so stay unknown."""
    if shares < 0:
        return Effect.SELL if price > 0 else Effect.OUT
    if not has_words or (amount < 0 and _agrees(shares * price, -amount)):
        return Effect.BUY
    return Effect.IN if math.isnan(amount) else None


def _agrees(gross: float, amount: float) -> bool:
    return abs(gross - amount) <= max(MOST_FEE_SHARE * gross, min(MOST_FEE, gross))


def _amount_currency(layout: Layout, index: int) -> str:
    marked = layout.currency("value", index)
    named = layout.code("account_currency", index) or layout.code("currency", index)
    return marked if marked not in ("", DOLLAR) else named or marked


def _price(
    layout: Layout, index: int, security: Security, shares: float, price: float, amount: float
) -> tuple[float, float, str, str]:
    """The price, what was paid, the currency of both, and the currency that the security trades in."""
    paid_in = _amount_currency(layout, index)
    marked = layout.currency("price", index)
    named = layout.code("quote_currency", index) or layout.code("currency", index)
    quoted = marked if marked not in ("", DOLLAR) else named or security.currency or marked
    gross = shares * price
    if security.nature is Nature.BOND and price > 2 and not _agrees(gross, amount):
        price, gross = price / 100, gross / 100
    rate = layout.number("rate", index)
    is_converted = rate > 0 and rate != 1 and any(near(gross * r, amount, RATE_ROUNDING) for r in (rate, 1 / rate))
    if price > 0 and quoted and (is_converted or (paid_in and quoted != paid_in) or quoted in HUNDREDTHS):
        return price, gross, quoted, quoted
    if amount > 0 and not _agrees(gross, amount):
        # The price is missing, or in pence, or in a currency that the file does not name.
        same = math.isnan(price) or near(gross / 100, amount, MOST_FEE_SHARE)
        return amount / shares, amount, paid_in or whole_currency(quoted), quoted or paid_in * same
    return price, amount if amount > 0 else gross, quoted or paid_in, quoted or paid_in


def _mark_to_market(layout: Layout, trade: Trade, lot: Lot) -> None:
    if (price := layout.number("current_price", trade.index)) > 0:
        lot.price, lot.quoted = price, trade.quoted
        lot.currency = layout.currency("current_price", trade.index) or trade.quoted or trade.currency


def _notes(layout: Layout, count: int, dates: np.ndarray, oversold: list[str], unknown: Counter[str]) -> list[Note]:
    known = dates[~np.isnat(dates)]
    span = f", from {known.min()} to {known.max()}," if len(known) else ""
    prices = "its current prices" if "current_price" in layout.roles else "the last traded prices, which may be old"
    text = (
        f"The file is a history of trades. Its {counted(count, 'trade')}{span} {'was' if count == 1 else 'were'} "
        f"netted into positions, at {prices}. Such a history may miss cash, earlier purchases, transfers and splits: "
        "check the shares against your broker's."
    )
    notes = [Note(text, alarm=True)]
    if oversold:
        text = f"More was sold than bought of {listing(oversold)}, so the history starts late. That is no short"
        notes.append(Note(f"{text}, but you may hold more than is shown.", alarm=True))
    if unknown:
        text = f"Left out, as it is unclear what they do to the shares: {counted(unknown.total(), 'row')} marked"
        notes.append(Note(f"{text} {listing(unknown, 4)}.", alarm=True))
    return notes
