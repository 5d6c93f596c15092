"""Say what was assumed or left out in reading a table and its series."""

import re

import numpy as np

from betacore.domain.known_series import market_rank
from betacore.domain.names import fold
from betacore.domain.notes import Note, counted, shorten
from betacore.domain.series import Kind, Unit
from betacore.domain.vocabulary import Field
from betacore.inputs.series import meaning
from betacore.inputs.series.drafts import Draft
from betacore.inputs.series.layout.table import Table

PAYOUT = re.compile(r"(.* )?(dividends?|distributions?|capital gains?)( amount| per share| paid)?")
UNADJUSTED = (Field.CLOSE, Field.PRICE, Field.LAST, Field.UNLABELLED)
# A payout of this share of the price looks like a crash, and can move beta.
LARGE_PAYOUT = 0.03


def explain_rows(table: Table, are_scenarios: bool) -> list[Note]:
    notes, grid = [], table.grid
    if table.strays:
        cell = shorten(grid.column(0)[table.strays[0]].as_py(), 30)
        inside = any(table.rows[0] < row < table.rows[-1] for row in table.strays)
        example = f'{grid.place(table.strays[0])} ("{cell}")' if cell else grid.place(table.strays[0])
        reason = "with no readable date" if table.dates else "below the data"
        notes.append(Note(f"Left out {counted(len(table.strays), 'row')} {reason}, from {example}.", alarm=inside))
    if are_scenarios:
        notes.append(Note("Each row is a scenario, weighted by its probability."))
    elif table.dates is None:
        order = "newest" if table.newest_first else "oldest"
        rows = (
            f". Each row is a {table.period.period}," if table.period else ", so rows are paired in order and taken as"
        )
        notes.append(Note(f"There are no dates{rows} {order} first."))
    elif table.dates.doubt:
        notes.append(Note(table.dates.doubt, alarm=table.dates.unsettled, flag="--dates"))
    return notes


def explain(draft: Draft, meant: meaning.Meaning, values: np.ndarray) -> list[Note]:
    remarks = []
    unit = "in percent" if meant.unit is Unit.PERCENT else "as fractions"
    if meant.is_rate and meant.inferred:
        annual = meant.kind is Kind.YIELDS
        mean = np.nanmean(values) * (1 if annual else draft.evidence.frequency.per_year)
        what = "an annual yield" if annual else f"a rate per {draft.evidence.frequency.period}"
        remarks.append(Note(f"read as {what}, {unit}, averaging {mean:.2%} a year.", flag="--kind, --unit"))
    elif meant.kind is Kind.PRICES and meant.doubtful:
        remarks.append(Note("read as prices, though the values could be returns.", alarm=True, flag="--kind"))
    elif meant.inferred or meant.doubtful:
        example = "1.5 means 1.5%" if meant.unit is Unit.PERCENT else "0.015 means 1.5%"
        text = f"read as returns {unit} ({example}), judging by the size of the values."
        remarks.append(Note(text, alarm=meant.doubtful, flag="--kind, --unit"))
    if meant.kind is Kind.RETURNS and meaning.is_logarithmic(draft.slot.column.label):
        remarks.append(Note("log returns were turned into simple returns."))
    if meant.kind is Kind.PRICES and (payouts := _missing_payouts(draft)):
        remarks.append(payouts)
    elif meant.kind is Kind.PRICES and _lacks_dividends(draft):
        remarks.append(Note("no adjusted close was used, so dividends may be missing and alpha too low."))
    return remarks


def _lacks_dividends(draft: Draft) -> bool:
    if draft.slot.column.field not in (Field.CLOSE, Field.PRICE, Field.LAST):
        return False
    if market_rank(draft.name) is not None:
        return False
    return any(other.field is Field.ADJUSTED for other in draft.slot.others) or not _is_from_yfinance(draft.table)


def _is_from_yfinance(table: Table) -> bool:
    """Its close, which is adjusted already, comes under a ticker row or beside a column of splits."""
    labels = {cell for row in table.above for cell in row[:12]}
    return "Stock Splits" in labels or {"Ticker", "Price", "Date"} <= labels


def _missing_payouts(draft: Draft) -> Note | None:
    """Payouts that are listed beside a price which leaves them out."""
    columns = [other for other in draft.slot.others if PAYOUT.fullmatch(fold(other.label))]
    if not columns or draft.slot.column.field not in UNADJUSTED or len(draft.values) < 2:
        return None
    # A source may count a capital gain among the dividends too.
    paid = np.nan_to_num([draft.beside(column.position) for column in columns]).max(axis=0)[1:]
    before = np.where(draft.values[:-1] > 0, draft.values[:-1], np.nan)
    shares = np.nan_to_num(paid / before)
    count = int(np.count_nonzero(shares > 0))
    if not 0 < count < len(shares):
        return None
    largest = np.argmax(shares)
    fall = 1 - draft.values[largest + 1] / before[largest]
    shows_in_price = bool(shares[largest] >= LARGE_PAYOUT and fall > shares[largest] / 2)
    if not shows_in_price and _is_from_yfinance(draft.table) and not _lacks_dividends(draft):
        return None
    when = f" on {draft.rows.dates[largest + 1]}" if draft.table.dates else ""
    effect = "Each counts as a loss, which distorts beta and alpha" if shows_in_price else "Alpha is too low by them"
    text = (
        f"the price leaves out {counted(count, 'payout')} of dividends or capital gains, the "
        f"largest {shares[largest]:.1%} of it{when}. {effect}: use an adjusted close or a total return."
    )
    return Note(text, alarm=shows_in_price, flag="--column")
