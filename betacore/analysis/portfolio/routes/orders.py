"""From a route's weights to orders that a broker will take."""

import re

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.routes.route import DUST, Route, level
from betacore.domain.portfolio import CASH

SELL, SELL_SHORT, COVER, BUY = ACTIONS = ("Sell", "Sell short", "Buy to cover", "Buy")
COLUMNS = ["symbol", "action", "units", "amount", "price", "gain", "weight_before", "weight_after", "account", "name"]
# US mutual funds trade in thousandths of a share.
MUTUAL_FUND, FUND_LOT = re.compile(r"[A-Z]{4}X"), 0.001
COIN_LOT, CENT = 1e-6, 0.01


def _lot(symbol: str) -> float:
    return FUND_LOT if MUTUAL_FUND.fullmatch(symbol) else COIN_LOT if symbol.endswith("-USD") else 1


def rounded_amounts(assessment: Assessment, route: Route) -> pd.Series:
    """The money for each trade, negative for a sale: in whole shares, and never more than the cash allows."""
    changes = route.changes
    by_account = [_in_account(assessment, route, part) for _, part in changes.groupby("account", sort=False)]
    return pd.concat(by_account) if by_account else changes


def _in_account(assessment: Assessment, route: Route, changes: pd.Series) -> pd.Series:
    rows, symbols = route.table.loc[changes.index], level(changes, "symbol")
    wanted, held = changes.to_numpy() * assessment.value, rows["before"].to_numpy() * assessment.value
    lots = rows["price"].to_numpy() * [_lot(symbol) for symbol in symbols]
    lots = np.nan_to_num(lots, nan=CENT)
    after = rows["after"].to_numpy()
    # A share count that comes from a loaded price is a guess, so only the broker's own may end in a fraction.
    exact = assessment.rows["priced_on"].reindex(symbols).isna().to_numpy()
    closing = np.where(exact, -held, -np.trunc(held / lots + 1e-6 * np.sign(held)) * lots)
    # Rounding must not carry a position through zero; and where the route does, it is closed first.
    start = np.where(held * after <= 0, closing, 0) * (held != 0)
    lowest = np.where((held >= 0) & (after >= 0), closing, np.where(after < 0, -np.inf, start))
    cover = rows["cover"].to_numpy() * assessment.value
    lowest = np.where(cover > 0, -np.floor((held - cover) / lots + 1e-6) * lots, lowest)
    highest = np.where((held <= 0) & (after <= 0), closing, np.inf)
    amounts = np.clip(start + np.round((wanted - start) / lots) * lots * (after != 0), lowest, highest)

    takes_cash, cash = (symbols != route.added) | (not route.futures), route.table.loc[(changes.index[0][0], CASH), :]
    budget = (cash["before"] + route.paid_in - min(cash["after"], max(cash["lower"], 0))) * assessment.value
    betas = rows["beta"].to_numpy()
    while (excess := amounts @ takes_cash - budget) > 1e-6:
        cuts = np.minimum(
            np.where(lots < 1, np.ceil(excess / lots) * lots, lots), amounts - np.where(wanted > 0, 0, lowest)
        )
        possible = np.flatnonzero((cuts > 1e-9) & takes_cash)
        if not len(possible):
            break
        # The cut that leaves beta nearest the target, among those that were rounded the costly way if there are any.
        miss = np.abs((amounts - wanted) @ betas - cuts * betas)
        best = min(possible, key=lambda at: (amounts[at] <= wanted[at], miss[at]))
        amounts[best] -= cuts[best]
    return pd.Series(amounts, rows.index)[lambda money: money.abs() >= CENT / 2]


def order_table(assessment: Assessment, route: Route, amounts: pd.Series) -> pd.DataFrame:
    """A row per order, by account, sales first. `gain` is what a sale realises at the average cost, if known."""
    orders = []
    rows = route.table.loc[amounts.index, ["before", "price", "cost"]].to_numpy()
    for (account, symbol), amount, (before, price, cost) in zip(amounts.index, amounts, rows, strict=True):
        held, name = before * assessment.value, assessment.rows["name"].get(symbol, "")
        crosses = held * amount < 0 and abs(amount) > abs(held) + DUST * assessment.value
        closing = min(abs(amount), abs(held)) if held * amount < 0 else 0
        if crosses and pd.notna(assessment.rows["priced_on"].get(symbol)):
            closing = np.floor(closing / price + 1e-6) * price
        opening = abs(amount) - closing if crosses or not closing else 0
        gain = closing * (1 - cost / held) if held > 0 else np.nan
        after = (before + amount / assessment.value) / (1 + route.paid_in)
        parts = (
            ((SELL, closing, gain), (SELL_SHORT, opening, np.nan))
            if amount < 0
            else ((COVER, closing, np.nan), (BUY, opening, np.nan))
        )
        orders += [
            (symbol, action, round(money / price, 6), money, price, realised, before, after, account, name)
            for action, money, realised in parts
            if money >= CENT / 2
        ]
    table = pd.DataFrame(orders, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[2:8], float))
    order = np.lexsort(
        (
            -table["amount"],
            table["action"].map(ACTIONS.index),
            table["account"].map(assessment.portfolio.account_names.index),
        )
    )
    return table.iloc[order].reset_index(drop=True)
