"""Read a table of positions."""

import math
from dataclasses import replace

import numpy as np

from betacore.domain.currency import RateSource
from betacore.domain.names import fold
from betacore.domain.notes import Note
from betacore.inputs.holdings.layout.columns import is_dated_snapshots
from betacore.inputs.holdings.layout.layout import Layout
from betacore.inputs.holdings.layout.words import PART_OF_THE_SHARES
from betacore.inputs.holdings.money import BASE, CODES, DOLLAR, currency_in, is_figure, whole_currency
from betacore.inputs.holdings.rows.accounts import row_accounts
from betacore.inputs.holdings.rows.dating import row_dates
from betacore.inputs.holdings.rows.derivatives import add_contracts
from betacore.inputs.holdings.rows.lots import Lot, Omission, Reading
from betacore.inputs.holdings.rows.non_positions import (
    is_activity,
    mark_linked_accounts,
    mark_repeats,
    mark_totals,
    omission_of,
)
from betacore.inputs.holdings.rows.securities import Nature, identify, is_cash_label
from betacore.inputs.holdings.rows.value_currency import note_listed_rate, settle_currencies
from betacore.inputs.holdings.symbols import is_ticker

SHORT = ("short", "sell", "sold", "s")
SIZES = ("value", "local_value", "shares", "weight")
# Weights that add to more than this are in percent.
MOST_LEVERAGE = 3


def read_positions(layout: Layout, rates: RateSource) -> Reading:
    reading, lots = Reading(notes=list(layout.notes)), {}
    for index in _latest_rows(layout, reading):
        if _is_aside(layout, index):
            reading.asides.append(index)
        elif lot := _read_row(layout, index):
            lots[index] = lot
    mark_repeats(layout, lots)
    mark_totals(layout, lots)
    add_contracts(layout, lots)
    accounts = row_accounts(layout)
    settle_currencies(layout, lots, reading, rates)
    at_par = [lot.currency for index, lot in lots.items() if layout.number("rate", index) == 1]
    reading.base = reading.base or next((code for code in at_par if code in CODES), "")
    per_share = _cost_is_per_share(layout, lots)
    for index, lot in lots.items():
        note_listed_rate(layout, index, lot.currency, reading.base, reading, rates)
        _add_cost(layout, index, lot, per_share)
        lot.account = accounts[index]
        if lot.quoted != lot.currency and not math.isnan(layout.number("value", index)):
            lot.price = math.nan  # it is not in the value's currency
    reading.lots = list(lots.values())
    mark_linked_accounts(reading.kept)
    _weights_as_fractions(layout, reading)
    return reading


def _latest_rows(layout: Layout, reading: Reading) -> list[int]:
    """Every row, unless the table repeats its holdings for several dates."""
    everything = list(range(len(layout.table.rows)))
    dates = row_dates(layout) if "date" in layout.roles else np.array([], "datetime64[D]")
    days = np.unique(dates[~np.isnat(dates)])
    if len(days) == 1:
        reading.date = days[0]
    if len(days) < 2 or not is_dated_snapshots(layout):
        return everything
    reading.date = days[-1]
    text = f"The file lists much the same holdings on {len(days):,} dates. Only those of {days[-1]} were read."
    reading.notes.append(Note(f"{text} If the rows are purchases, add a column that says Buy.", alarm=True))
    return [index for index in everything if dates[index] == days[-1]]


def _is_aside(layout: Layout, index: int) -> bool:
    """A line such as `Buying power, $6,500`, whose figure only happens to lie under one of the table's headers."""
    filled = [(at, cell) for at, cell in enumerate(layout.table.rows[index]) if cell]
    if len(filled) != 2 or sum(map(bool, layout.table.header)) < 3 or not is_figure(filled[1][1]):
        return False
    (_, label), (column, figure) = filled
    counts_shares = column == layout.roles.get("shares") and not currency_in(figure)
    sizes = counts_shares or column in (layout.roles.get(role) for role in ("value", "local_value", "weight"))
    numbers = layout.table.numbers
    follows_a_gap = numbers[index] - numbers[0] > index
    stands_apart = (follows_a_gap and not is_activity(label)) or is_cash_label(label)
    return label.endswith(":") or (stands_apart and not sizes and not is_ticker(label))


def _read_row(layout: Layout, index: int) -> Lot | None:
    shares, price, value = _shares(layout, index), layout.number("price", index), layout.number("value", index)
    price = price if price > 0 else math.nan
    security = identify(layout, index, shares, price if price > 0 or not shares else abs(value / shares))
    lot = Lot(layout.table.place(index), security, shares, price, value, omission=omission_of(security))
    lot.weight, lot.beta = layout.number("weight", index), layout.number("beta", index)
    if all(math.isnan(layout.number(role, index)) for role in SIZES):
        return _unsized(layout, index, lot)
    row_currency = layout.code("quote_currency", index) or layout.code("currency", index) or security.currency
    marked = layout.currency("price", index) or layout.currency("local_value", index)
    price_currency = marked if marked not in ("", DOLLAR) else row_currency or marked
    lot.quoted = layout.code("quote_currency", index) if price_currency in CODES else ""
    lot.quoted = lot.quoted or price_currency
    if math.isnan(value):
        lot.value, lot.currency = _worked_out(layout, index, lot), price_currency
        if lot.is_cash and math.isnan(price):
            lot.currency = row_currency or whole_currency(marked)
    else:
        lot.currency = layout.currency("value", index) or layout.code("account_currency", index)
        # A dollar sign says less than a row's currency does.
        lot.currency = "" if lot.currency == DOLLAR and row_currency else lot.currency
    if shares < 0 or fold(layout.text("direction", index)) in SHORT:
        lot.shares, lot.value, lot.weight = -abs(shares), -abs(lot.value), -abs(lot.weight)
    is_an_empty_line = lot.value == 0 and not abs(shares) > 0 and not is_ticker(security.label) and lot.omission
    return None if is_an_empty_line else lot


def _unsized(layout: Layout, index: int, lot: Lot) -> Lot | None:
    """A title or legal text is passed over, and a holding with no amount is named. Cash may lie in any column."""
    row = layout.table.rows[index]
    figures = [at for at in layout.numbers if is_figure(row[at])]
    if len(figures) == 1 and (lot.is_cash or lot.omission is Omission.ACTIVITY):
        return replace(lot, value=float(layout.numbers[figures[0]][index]), currency=currency_in(row[figures[0]]))
    is_a_title = sum(map(bool, row)) < 2 and len(layout.roles) > 3
    if is_a_title or not (is_ticker(lot.security.label) or (lot.security.label and lot.price > 0)):
        return None
    return replace(lot, omission=Omission.NO_VALUE)


def _shares(layout: Layout, index: int) -> float:
    """Shares that are pledged or unsettled are held too, though not counted as available."""
    shares = layout.number("shares", index)
    if PART_OF_THE_SHARES.search(layout.heading("shares").bare) and not math.isnan(shares):
        shares += np.nansum([layout.numbers[at][index] for at in layout.headed("pledged") if at in layout.numbers])
    return float(shares)


def _worked_out(layout: Layout, index: int, lot: Lot) -> float:
    if not math.isnan(local := layout.number("local_value", index)):
        return local
    if lot.is_cash and math.isnan(lot.price):
        return lot.shares
    multiplier = layout.number("multiplier", index)
    if lot.security.nature is Nature.DERIVATIVE:
        return lot.shares * lot.price * multiplier
    per_hundred = lot.security.nature is Nature.BOND
    return lot.shares * lot.price * (multiplier if multiplier > 0 else 1) / (100 if per_hundred else 1)


def _cost_is_per_share(layout: Layout, lots: dict[int, Lot]) -> bool:
    """A column headed `Cost` may be either. It is whichever its figures are nearer to: the price, or the value."""
    votes = [
        abs(math.log(cost / abs(lot.value / lot.shares))) < abs(math.log(cost / abs(lot.value)))
        for index, lot in lots.items()
        if (cost := abs(layout.number("cost", index))) > 0 and abs(lot.value) > 0 and abs(lot.shares) > 1
    ]
    return sum(votes) > len(votes) / 2


def _add_cost(layout: Layout, index: int, lot: Lot, per_share: bool) -> None:
    """Brokers write 0 for a cost that they do not know."""
    whole, unit_role = abs(layout.number("cost", index)), "cost" if per_share else "unit_cost"
    unit = abs(layout.number(unit_role, index))
    if whole > 0 and not per_share:
        has_both = "local_value" in layout.roles and lot.currency != BASE
        cost, currency = whole, _marked(layout, "cost", index) or (lot.quoted if has_both else lot.currency)
    elif unit > 0 and lot.price > 0 and _marked(layout, unit_role, index) in ("", lot.quoted):
        # Whatever turns the price into the value, be it pence or an exchange rate, does so for the cost too.
        cost, currency = abs(lot.value) * unit / lot.price, lot.currency
    elif unit > 0:
        cost, currency = unit * abs(lot.shares), _marked(layout, unit_role, index) or lot.quoted or lot.currency
    else:
        return
    lot.cost, lot.cost_currency = -cost if lot.shares < 0 or lot.value < 0 else cost, currency


def _marked(layout: Layout, role: str, index: int) -> str:
    return layout.currency(role, index).replace(DOLLAR, "")


def _weights_as_fractions(layout: Layout, reading: Reading) -> None:
    if "weight" not in layout.roles:
        return
    weights = np.array([lot.weight for lot in reading.kept])
    signed = layout.mostly(layout.roles["weight"], lambda cell: "%" in cell, 0.01)
    if signed or max(np.nansum(weights), np.nanmax(weights, initial=0)) > MOST_LEVERAGE:
        for lot in reading.lots:
            lot.weight /= 100
