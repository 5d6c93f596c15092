"""A portfolio's prices in its one currency, and its amounts restated in another currency or on another basis."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from betacore.analysis.asset.currency import currency_of
from betacore.analysis.portfolio.price_history import as_loaded
from betacore.domain.currency import quoted_in
from betacore.domain.derivatives import OPTION_MONEY
from betacore.domain.notes import Note, about, listing, merged
from betacore.domain.portfolio import CASH, Basis, Portfolio, make_positions, tidy_positions
from betacore.domain.series import History, Kind
from betacore.errors import BetaError
from betacore.inputs.holdings.money import DOLLARS
from betacore.reference.exchange_rates import CREDIT, rate_on

IN_HUNDREDTHS = (".L", ".JO", ".TA")


def last_prices(portfolio: Portfolio, histories: dict[str, History]) -> tuple[pd.DataFrame, str, list[Note]]:
    """The last loaded `price` and its `date` for each position that has none typed, and the currency of them all."""
    typed = set(portfolio.positions["symbol"][portfolio.positions["price"].notna()].str.strip())
    priced = {s: _latest(one) for s, one in histories.items() if one.kind is Kind.PRICES and s not in typed}
    quoted = {symbol: currency_of(history) for symbol, history in priced.items()}
    counts = Counter(filter(None, quoted.values()))
    currency = portfolio.currency or next(iter(dict(counts.most_common(1))), "")
    rows, notes = {}, []
    for symbol, history in priced.items():
        dates, values = history.present()
        price, date = values[-1], dates[-1] if history.dated else np.datetime64("NaT", "D")
        if not quoted[symbol] and currency not in ("", "USD"):
            text = f"nothing says what currency its loaded price is in, so it is taken as {currency}. If not, type it."
            notes.append(about(symbol, text, alarm=True))
        elif not as_loaded(history).currency and history.name.endswith(IN_HUNDREDTHS):
            text = "its loaded price is taken as pence or cents, as that exchange quotes. If not, type the price."
            price /= 100
            notes.append(about(symbol, text, alarm=True))
        if (own := quoted[symbol]) not in ("", currency):
            if not (rate := rate_on(own, currency, date if history.dated else None)):
                text = f"its loaded price is in {own}, for which there is no rate. Type its price in {currency}."
                notes.append(about(symbol, text, alarm=True))
                continue
            price *= rate.value
            notes.append(
                about(symbol, f"the price was converted from {own} to {currency}, at {CREDIT} of {rate.date}.")
            )
        rows[symbol] = price, date
    table = pd.DataFrame(list(rows.values()), list(rows), ["price", "date"]).astype({"price": float, "date": "M8[s]"})
    return table, currency, merged(notes)


def _latest(history: History) -> History:
    """A converted series ends where its exchange rates do."""
    loaded = as_loaded(history)
    return loaded if currency_of(loaded) and loaded.present()[0][-1] > history.present()[0][-1] else history


def in_currency(portfolio: Portfolio, code: str) -> tuple[Portfolio, list[Note]]:
    """The same portfolio in another currency. To or from no known currency, only the label changes."""
    if not code:
        own = portfolio.positions["currency"]
        rows = portfolio.positions.assign(currency=own.mask(own == portfolio.currency, ""))
        return replace(portfolio, positions=rows, currency=""), []
    source, target = portfolio.currency, quoted_in(code, "--currency").currency
    if source in ("", target):
        return replace(portfolio, currency=target), []
    if not (rate := rate_on(source, target)):
        raise BetaError(f"There is no rate from {source} to {target}. Choose another currency.", flag="--currency")
    rows = portfolio.positions
    is_money = (portfolio.basis is Basis.VALUE) | ((portfolio.basis is Basis.SHARES) & _is_cash(rows))
    rows = rows.assign(
        amount=rows["amount"].mask(is_money, rows["amount"] * rate.value),
        price=rows["price"] * rate.value,
        cost=rows["cost"] * rate.value,
        currency=rows["currency"].mask((rows["currency"] == "") & (source == "USD"), source),
    )
    doubtful = source == "USD" and target in DOLLARS and set(rows["currency"]) <= {"", "USD"}
    remedy = f" If they were in {target} already, choose USD, then Not set, then {target}." if doubtful else ""
    note = Note(
        f"Amounts were converted from {source} to {target}, at {CREDIT} of {rate.date}.{remedy}", alarm=doubtful
    )
    options = portfolio.options.assign(**{key: portfolio.options[key] * rate.value for key in OPTION_MONEY})
    return replace(portfolio, positions=rows, total=portfolio.total * rate.value, currency=target, options=options), [
        note
    ]


def _is_cash(rows: pd.DataFrame) -> pd.Series:
    return rows["symbol"].str.strip().str.upper() == CASH


def on_basis(portfolio: Portfolio, basis: Basis, loaded: dict[str, float]) -> Portfolio:
    """The same holdings, with their amounts as weights, values or shares."""
    rows = portfolio.positions
    if portfolio.basis is basis or (rows["amount"].fillna(0) == 0).all():
        return replace(portfolio, basis=basis)
    table = portfolio.sized(loaded)[0]
    unpriced = table.index[
        (table["shares"] if basis is Basis.SHARES else table["value"]).isna() & (table["amount"] != 0)
    ]
    if len(unpriced):
        raise BetaError(f"The amounts cannot be converted with no price for {listing(unpriced)}. Type or fetch one.")
    total = float(table["value"].sum())
    if basis is Basis.WEIGHT and not total > 0 and table["value"].any():
        raise BetaError("The holdings add to zero or less, so they have no weights. Add the account's cash.")
    if CASH in table.index and not _is_cash(rows).any():  # the rest, which was called cash
        rows = tidy_positions(pd.concat([rows, make_positions([CASH], amount=[np.nan])]))
    symbols = rows["symbol"].str.strip().mask(_is_cash(rows), CASH)
    wanted = {Basis.WEIGHT: 100 * table["weight"], Basis.VALUE: table["value"], Basis.SHARES: table["shares"]}[basis]
    # Several rows of one symbol keep their proportions.
    sums = rows["amount"].groupby(symbols).transform("sum")
    share = (rows["amount"] / sums).where(sums != 0, ~symbols.duplicated()).astype(float)
    amounts = (symbols.map(wanted.fillna(0)) * share).round(8).where(symbols != "", rows["amount"])
    return replace(
        portfolio, positions=rows.assign(amount=amounts), basis=basis, total=total if total > 0 else portfolio.total
    )
