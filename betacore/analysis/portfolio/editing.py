"""Changes to a portfolio's positions, as a page makes them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.money import in_currency
from betacore.domain.codes import is_code
from betacore.domain.notes import Note
from betacore.domain.portfolio import CASH, Basis, Portfolio, make_positions, tidy_options, tidy_positions
from betacore.errors import BetaError

# What was said of one security does not carry over when its symbol is typed over with another.
OF_THE_SECURITY = ("price", "cost", "name", "isin", "exchange", "currency")
PLAIN_SYMBOL = re.compile(r"[a-z0-9.^-]{1,6}(\.[a-z]{1,2})?")


def with_cells(positions: pd.DataFrame, edits: Mapping[int, Mapping[str, object]]) -> pd.DataFrame:
    """`edits` are by row and column. A row past the end is new, and one left with no symbol or amount is gone."""
    rows = positions.astype(object).reindex(range(max(len(positions), max(edits, default=-1) + 1)))
    for at, cells in edits.items():
        if "symbol" in cells:
            old, new = rows.at[at, "symbol"], _as_symbol(cells["symbol"])
            if isinstance(old, str) and old and new != old and not is_code(old) and " " not in old:
                rows.loc[at, [*OF_THE_SECURITY, "ticker"]] = None
            cells = {**cells, "symbol": new}
        for column, value in cells.items():
            rows.at[at, column] = value
    table = tidy_positions(rows)
    return table[(table["symbol"] != "") | table["amount"].notna()].reset_index(drop=True)


def _as_symbol(typed: object) -> str:
    text = str(typed or "").strip()
    return text.upper() if PLAIN_SYMBOL.fullmatch(text) else text


def with_values(positions: pd.DataFrame, column: str, values: Mapping[str, object]) -> pd.DataFrame:
    """Set one column, by symbol."""
    symbols = positions["symbol"].str.strip()
    return with_cells(positions, {at: {column: values[symbol]} for at, symbol in symbols.items() if symbol in values})


def with_candidates(positions: pd.DataFrame, symbols: Iterable[str]) -> pd.DataFrame:
    """The directory's symbols, at 0. Each is known to be that listing, whatever the other holdings are."""
    held = set(positions["symbol"].str.upper().str.replace(".", "-"))
    new = [symbol for symbol in symbols if symbol not in held - {CASH}]
    names = [f"{symbol} (US)" if symbol == CASH else symbol for symbol in new]
    added = make_positions(names, amount=np.zeros(len(new)), ticker=new)
    return tidy_positions(pd.concat([positions, added]))


def combined(portfolios: Mapping[str, Portfolio]) -> tuple[Portfolio, list[Note]]:
    """Several files, by their names, as one portfolio in the first one's currency. Each is an account of its own."""
    first, *others = portfolios.values()
    if not others:
        return first, []
    if first.basis is Basis.WEIGHT or any(other.basis is not first.basis for other in others):
        raise BetaError("These files cannot be added up, since not all give values. Drop one at a time.")
    converted = {
        name: in_currency(one, first.currency) if first.currency else (one, []) for name, one in portfolios.items()
    }

    def joined(part: str) -> pd.DataFrame:
        tables = {name: getattr(one, part) for name, (one, _) in converted.items()}
        return pd.concat(rows.assign(account=rows["account"].replace("", name)) for name, rows in tables.items())

    accounts = {name: account for one in portfolios.values() for name, account in one.accounts.items()}
    whole = replace(
        first, positions=tidy_positions(joined("positions")), options=tidy_options(joined("options")), accounts=accounts
    )
    return whole, [note for _, notes in converted.values() for note in notes]
