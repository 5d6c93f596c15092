"""Account for the file's money: the cash outside its tables, its own totals, and the rows that are left out."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from betacore.domain.notes import Note, listing, shorten
from betacore.domain.portfolio import CASH
from betacore.inputs.holdings.conversion import Converter
from betacore.inputs.holdings.money import near, written
from betacore.inputs.holdings.rows.lots import Lot, Omission
from betacore.inputs.holdings.rows.securities import Nature, Security, is_cash_label
from betacore.inputs.holdings.statement import Line, Statement

# A total may be struck at a slightly different moment, and include interest that has accrued.
TOTAL_TOLERANCE = 0.005
# The ECB's rates are not the broker's.
CONVERTED_TOLERANCE = 0.03
# Pending activity below this share of the portfolio cannot move its beta by 0.01.
TRIFLING = 0.005
HARMLESS = (Omission.TOTAL, Omission.REPEAT, Omission.NO_AMOUNT, Omission.CLOSED)


def outside_cash(statement: Statement, lots: list[Lot]) -> tuple[list[Lot], list[Note]]:
    """The cash that the file states apart from its positions, unless they have it already."""
    lines = statement.cash or statement.cash_elsewhere
    inside = [lot for lot in lots if lot.is_cash and lot.omission is None]
    counted = [lot.value for lot in inside] + [sum(lot.value for lot in inside)]
    stated = sum(line.amount for line in lines)
    if any(near(stated, value, TOTAL_TOLERANCE) for value in counted):
        return [], []
    lines = [line for line in lines if line.amount and not any(near(line.amount, value, 0) for value in counted)]
    if not lines:
        return [], []
    described = _quoted(lines)
    has_values = any(not math.isnan(lot.value) or not math.isnan(lot.shares) for lot in lots)
    if not statement.cash or not has_values or any(is_cash_label(lot.security.label) for lot in inside):
        return [], [Note(f"Left out: {described}. If the table's rows do not include it, add it as CASH.", alarm=True)]
    cash = Security(CASH, CASH, nature=Nature.CASH)
    accounts = {lot.account for lot in lots if lot.omission is None}
    account = accounts.pop() if len(accounts) == 1 else ""
    added = [Lot(line.place, cash, value=line.amount, currency=line.currency, account=account) for line in lines]
    return added, [Note(f"Added as cash: {described}.")]


def borrowing(lines: list[Line]) -> list[Note]:
    """Brokers sign a margin balance either way, and may count it in their cash too."""
    text = f"Left out: {_quoted(lines)}. If it is a loan that the cash does not show, add it as negative CASH."
    return [Note(text, alarm=True)] if lines else []


def _quoted(lines: list[Line]) -> str:
    return listing(f'"{line.label}" of {written(line.amount, line.currency)} ({line.place})' for line in lines)


def reconcile(tables: list[list[Lot]], totals: list[Line], converter: Converter) -> list[Note]:
    """Each total in a table must be the sum of some run of rows, and the account's total that of them all."""
    lots = [lot for table in tables for lot in table]
    stated = [
        Line(lot.security.label or "Total", lot.value, lot.currency, lot.place)
        for lot in lots
        if lot.omission is Omission.TOTAL and not math.isnan(lot.value)
    ]
    if not any(lot.holds_money and not lot.is_cash for lot in lots):
        return []
    running = {code: _running_sums(tables, code, converter) for code in {line.currency for line in stated + totals}}
    wrong = [line for line in stated if not _is_a_sum(line.amount, *running[line.currency])]
    by_label = defaultdict(list)
    for line in totals:
        by_label[line.label].append(line)
    # Each account may state a total, under each of several labels: one label that adds up is enough.
    accounts = [lines[0]._replace(amount=sum(line.amount for line in lines)) for lines in by_label.values()]
    if accounts and not any(_is_a_sum(line.amount, *running[line.currency]) for line in accounts + totals):
        wrong += accounts
    if wrong:
        line = max(wrong, key=lambda line: abs(line.amount))
        currency = converter.named(line.currency)[0]
        row_sum = np.nansum([lot.value * converter.factor(lot.currency, currency) for lot in lots if lot.holds_money])
        text = (
            f"The file's total of {written(line.amount, currency)} ({line.place}) does not agree with its rows, which "
            f"add to {written(row_sum, currency)}. Cash or holdings may be missing or counted twice: check the table."
        )
        return [Note(text, alarm=True)]
    return [Note("The rows add up to the file's own total.")] if stated or totals else []


def _running_sums(tables: list[list[Lot]], currency: str, converter: Converter) -> tuple[list[np.ndarray], float]:
    """For each thing that a total in `currency` may count, the sum so far at each total and each table's end."""
    lots = [lot for table in tables for lot in (*table, None)]
    whole, scale = converter.named(currency)
    factors = {code: converter.factor(code, whole) / scale for code in {lot.currency for lot in lots if lot}}
    values = np.nan_to_num([lot.value * factors[lot.currency] if lot and lot.holds_money else 0 for lot in lots])
    stops = [lot is None or lot.omission is Omission.TOTAL for lot in lots]
    counted: list[Callable[[Lot], bool]] = [
        lambda lot: True,
        lambda lot: not lot.is_cash,
        lambda lot: lot.omission is None,
        lambda lot: lot.currency == currency,
    ]
    sums = [np.cumsum(values * [bool(lot and counts(lot)) for lot in lots])[stops] for counts in counted]
    is_converted = any(converter.named(lot.currency)[0] != whole for lot in lots if lot and lot.holds_money)
    return [np.append(0.0, running) for running in sums], CONVERTED_TOLERANCE if is_converted else TOTAL_TOLERANCE


def _is_a_sum(amount: float, running: list[np.ndarray], tolerance: float) -> bool:
    """Whether the rows between some two stops add up to `amount`."""
    slack = tolerance * abs(amount) + 0.011
    for sums in running:
        ordered = np.sort(sums)
        if (ordered.searchsorted(sums + amount - slack) < ordered.searchsorted(sums + amount + slack)).any():
            return True
    return False


def omissions(lots: list[Lot]) -> list[Note]:
    """A note for each reason for leaving rows out, with what they hold."""
    gross = np.nansum([abs(lot.value) for lot in lots if lot.omission is None])
    notes = []
    if contracts := [_described(lot, True) for lot in lots if lot.contract]:
        notes.append(Note(f"Kept apart from the weights, as an option or a future: {listing(contracts)}."))
    for omission in Omission:
        left = [lot for lot in lots if lot.omission is omission and not lot.contract]
        if not left:
            continue
        size = np.nansum([abs(lot.value) for lot in left])
        trifling = omission in (Omission.ACTIVITY, Omission.NO_SYMBOL) and 0 < size < TRIFLING * gross
        names = listing(_described(lot, omission not in HARMLESS) for lot in left)
        alarm = omission not in HARMLESS and not trifling
        in_all = _in_all(left) if alarm else ""
        notes.append(Note(f"Left out, as {omission.value}: {names}.{in_all}", alarm=alarm))
    return notes


def _described(lot: Lot, with_size: bool) -> str:
    sizes = [
        (lot.value, written(lot.value, lot.currency)),
        (lot.shares, f"a quantity of {lot.shares:,.10g}"),
        (lot.weight, f"{lot.weight:.1%}"),
    ]
    size = next((f", {text}" for number, text in sizes if with_size and not math.isnan(number)), "")
    return f"{shorten(lot.security.label, 36)} ({lot.place}{size})" if lot.security.label else f"{lot.place}{size}"


def _in_all(lots: Iterable[Lot]) -> str:
    valued = [lot for lot in lots if not math.isnan(lot.value)]
    if len(valued) < 2 or len({lot.currency for lot in valued}) > 1:
        return ""
    return f" They come to {written(sum(lot.value for lot in valued), valued[0].currency)}."
