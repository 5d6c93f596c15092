"""A broker's export, a history of trades or a plain list, as holdings weighted by current value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from betacore.domain.currency import RateSource, quoted_in
from betacore.domain.derivatives import FUTURE
from betacore.domain.notes import Note
from betacore.domain.portfolio import WHOLE, Basis, Portfolio, make_positions, tidy_options
from betacore.errors import BetaError
from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.small_files import opened
from betacore.inputs.cells.sources import Source, SourceLike
from betacore.inputs.holdings.accounting import borrowing, omissions, outside_cash, reconcile
from betacore.inputs.holdings.choice import ColumnChoice
from betacore.inputs.holdings.conversion import Converter, convert, make_converter
from betacore.inputs.holdings.layout.layout import Kind
from betacore.inputs.holdings.merging import choose_basis, merge
from betacore.inputs.holdings.rows.lots import Lot, Reading
from betacore.inputs.holdings.saved_portfolio import read_saved
from betacore.inputs.holdings.selection import Selection, select
from betacore.inputs.holdings.statement import Statement, currency_balances, read_statement

COLUMNS = ["weight", "value", "shares", "price", "beta"]
DETAILS = ("price", "beta", "cost", "name", "isin", "exchange", "currency", "account")


@dataclass(frozen=True, eq=False)
class Holdings:
    """`table` is by symbol, with weight, value, shares, price and beta; NaN where the file has none.

    `reading_notes` say what became of the file's rows, and so stay true when the table is edited.
    """

    table: pd.DataFrame
    portfolio: Portfolio
    reading_notes: list[Note]

    @property
    def notes(self) -> list[Note]:
        total = self.table["weight"].sum(skipna=False)
        notes = list(self.reading_notes)
        if np.isnan(total):
            notes.append(Note("Some shares have no price, so the weights are unknown.", alarm=True))
        elif abs(total - 1) > WHOLE:
            notes.append(Note(f"The weights add to {total:.1%}, not 100%.", alarm=True))
        return notes


def read_holdings(
    source: SourceLike | Source,
    *,
    rates: RateSource = lambda source, target, date: None,
    currency: str | None = None,
    columns: ColumnChoice | None = None,
    needs_weights: bool = False,
) -> Holdings:
    """Share counts alone will do, unless `needs_weights`, since their prices may come from elsewhere."""
    code = "" if currency is None else _code(currency)
    with opened(source) as grids:
        if not columns and (saved := read_saved(grids[0])):
            return Holdings(saved.sized()[0][COLUMNS], saved, [])
        holdings = _from_export(grids, rates, code, columns)
        if needs_weights and holdings.table["weight"].isna().any():
            raise BetaError("It has share counts but no prices or values of today. Add a column of either.")
        return holdings


def _code(currency: object) -> str:
    if not isinstance(currency, str):
        raise BetaError(f"A {type(currency).__name__} is not a currency. Use a code such as USD.", flag="--currency")
    return quoted_in(currency, "--currency").currency if currency else ""


def _from_export(grids: list[Grid], rates: RateSource, currency: str, columns: ColumnChoice | None) -> Holdings:
    selection = select(grids, columns, rates)
    readings, statement = list(selection.read.values()), _statement(selection)
    lots = [lot for reading in readings for lot in reading.lots]
    is_history = next(iter(selection.read)).kind is Kind.TRADES
    if is_history and not any(lot.omission is None or abs(lot.shares) > 0 for lot in lots):
        raise BetaError("It lists trades that leave nothing held. Export your positions, or the whole history.")
    cash, cash_notes = outside_cash(statement, lots)
    lots += cash
    sources: list[Reading | Statement] = [statement, *readings]
    converter = make_converter(
        lots,
        {pair: rate for source in reversed(sources) for pair, rate in source.rates.items()},
        rates,
        next((source.date for source in reversed(sources) if source.date is not None), None),
        statement.dollar,
        next(filter(None, (source.base for source in sources)), ""),
    )
    total_notes = reconcile([*(reading.lots for reading in readings), cash], statement.totals, converter)
    target, currency_notes = convert(lots, converter, currency)
    basis = choose_basis(lots)
    table, by_account, merging_notes = merge(lots, basis)
    notes = [note for reading in readings for note in reading.notes]
    notes += (
        total_notes
        + selection.notes
        + cash_notes
        + borrowing(statement.loans)
        + omissions(lots)
        + currency_notes
        + merging_notes
    )
    amounts = (by_account[str(basis)] * (100 if basis is Basis.WEIGHT else 1)).round(10)
    positions = make_positions(by_account["symbol"], amount=amounts, **{key: by_account[key] for key in DETAILS})
    portfolio = Portfolio(positions, basis, currency=target, options=_options(lots, converter, target))
    return Holdings(table[COLUMNS], portfolio, list(dict.fromkeys(notes + _on_dollars(statement, target))))


def _on_dollars(statement: Statement, currency: str) -> list[Note]:
    if statement.dollar != currency or not currency:
        return []
    return [Note(f"The file is from a broker in that country, so its $ was taken as {currency}.")]


def _options(lots: list[Lot], converter: Converter, currency: str) -> pd.DataFrame:
    """The lots' values are in `currency` already. A future's is nil, whatever the file calls its value."""
    rows = []
    for lot in lots:
        if terms := lot.contract:
            rate = converter.factor(lot.quoted, currency) if lot.quoted else 1.0
            money = {"strike": terms.strike * rate, "underlying_price": terms.underlying_price * rate}
            sizes = {"units": lot.shares * terms.multiplier, "value": 0.0 if terms.right == FUTURE else lot.value}
            names = {"option": lot.security.label, "account": lot.account, "date": str(converter.date or "")}
            rows.append(terms._asdict() | money | sizes | names)
    return tidy_options(pd.DataFrame(rows))


def _statement(selection: Selection) -> Statement:
    sheets = {layout.table.sheet for layout in selection.read}
    others = [layout for layout in selection.others if layout.kind not in (Kind.TRADES, Kind.PRICES)]
    loose = {layout: range(len(layout.table.rows)) for layout in others if "shares" not in layout.roles}
    here = [(layout, rows) for layout, rows in loose.items() if layout.table.sheet in sheets]
    asides = [(layout, reading.asides) for layout, reading in selection.read.items()]
    tables = [layout.table for layout in (*others, *selection.read) if layout.table.sheet in sheets]
    statement = read_statement([*here, *asides], (row for table in tables for row in table.rows[:10] + table.rows[-5:]))
    statement.cash = statement.cash or [line for layout in others for line in currency_balances(layout)]
    elsewhere = [(layout, rows) for layout, rows in loose.items() if layout.table.sheet not in sheets]
    statement.cash_elsewhere = read_statement(elsewhere, []).cash
    return statement
