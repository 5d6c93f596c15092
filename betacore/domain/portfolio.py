"""A portfolio as its owner enters it: positions, limits and a target. Percentages are in percent."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
import pandas as pd

from betacore.domain.accounts import Account, sounds_sheltered
from betacore.domain.derivatives import OPTION_TYPES
from betacore.domain.notes import Note, listing
from betacore.errors import BetaError

CASH = "CASH"
POSITION_TYPES = {
    "symbol": "str",
    "amount": "float",
    "price": "float",
    "beta": "float",
    "reference": "str",
    "least_percent": "float",
    "greatest_percent": "float",
    "locked": "bool",
    "cost": "float",  # what was paid for the whole position
    # What a broker's file says the security is. `currency` is the one that it is quoted in.
    "name": "str",
    "isin": "str",
    "exchange": "str",
    "currency": "str",
    "ticker": "str",  # the owner's word on which symbol's prices or directory entry it has, or what it is like
    "account": "str",
}
BLANKS = {"str": "", "float": np.nan, "bool": False}
WHOLE = 0.0005
ESTIMATES = ("forecast", "historical")


class Basis(StrEnum):
    """What `amount` means."""

    WEIGHT = "weight"
    VALUE = "value"
    SHARES = "shares"


def make_positions(symbols: Iterable[str], **columns: Iterable[object]) -> pd.DataFrame:
    return tidy_positions(pd.DataFrame({"symbol": list(symbols)} | {k: list(v) for k, v in columns.items()}))


def tidy_positions(table: pd.DataFrame) -> pd.DataFrame:
    return typed_columns(table, POSITION_TYPES)


def tidy_options(table: pd.DataFrame | None = None) -> pd.DataFrame:
    return typed_columns(pd.DataFrame(table), OPTION_TYPES)


def typed_columns(table: pd.DataFrame, types: Mapping[str, str]) -> pd.DataFrame:
    """Every column, with its type, and a blank for each missing cell."""
    columns = {}
    for key, kind in types.items():
        cells = table[key].to_numpy(object) if key in table else np.full(len(table), None)
        filled = np.where(pd.isna(cells), np.array(BLANKS[kind], object), cells)
        columns[key] = pd.Series(filled, dtype=kind)
    return pd.DataFrame(columns)


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`total` is the portfolio's value when amounts are weights. `remainder` is "scale" or "cash".

    Every value, price and cost is in `currency`, which is empty where nothing says what it is. With no
    `benchmark`, the one that suits the holdings is used. `accounts` has only those that the owner said something of.
    """

    positions: pd.DataFrame
    basis: Basis = Basis.WEIGHT
    total: float = 100_000.0
    remainder: str = "scale"
    estimates: str = "forecast"
    target: float | None = None
    allow_shorts: bool = False
    least_percent: float | None = None
    greatest_percent: float | None = None
    currency: str = ""
    benchmark: str = ""
    options: pd.DataFrame = field(default_factory=tidy_options)
    accounts: Mapping[str, Account] = field(default_factory=dict)

    @property
    def account_names(self) -> list[str]:
        held = self.positions["account"][self.positions["amount"].fillna(0) != 0]
        return list(dict.fromkeys([*held.str.strip(), *self.options["account"]])) or [""]

    def is_sheltered(self, account: str) -> bool:
        stated = self.accounts.get(account, Account()).sheltered
        return sounds_sheltered(account) if stated is None else stated

    def _named_rows(self) -> pd.DataFrame:
        rows = self.positions.assign(**{key: self.positions[key].str.strip() for key in ("symbol", "account")})
        return rows.assign(symbol=rows["symbol"].mask(rows["symbol"].str.upper() == CASH, CASH))

    def lots(self, values: pd.Series) -> pd.DataFrame:
        """By account and symbol: value, cost, and whether it is locked. `values` are by symbol, as `sized` gives."""
        rows = self._named_rows()
        rows = rows[rows["symbol"] != ""].fillna({"amount": 0})
        if CASH in values.index and CASH not in rows["symbol"].to_numpy():  # the rest, which was called cash
            rows = pd.concat([rows, make_positions([CASH], amount=[1.0], account=self.account_names[:1])])
        sums = rows["amount"].groupby(rows["symbol"].to_numpy()).transform("sum")
        shares = (rows["amount"] / sums).where(sums != 0, ~rows["symbol"].duplicated()).astype(float)
        groups = rows.assign(value=shares * rows["symbol"].map(values)).groupby(["account", "symbol"], sort=False)
        return groups[["value", "cost"]].sum(skipna=False).assign(locked=groups["locked"].any())

    def sized(self, prices: Mapping[str, float] | None = None) -> tuple[pd.DataFrame, list[Note]]:
        """The positions by symbol, with weight, value and shares. `prices` stand in for blank ones."""
        rows, notes = self._named_rows(), []
        if (rows["amount"].fillna(0) != 0)[rows["symbol"] == ""].any():
            notes.append(Note("A row has an amount but no symbol, and is left out. Give it a name.", alarm=True))
        rows = rows[rows["symbol"] != ""]
        if len(repeated := rows["symbol"][rows.duplicated(["symbol", "account"])].unique()):
            notes.append(Note(f"{listing(repeated)}: the rows are added up, with the first beta and limits given."))
        groups = rows.groupby("symbol", sort=False)
        table = groups.first().assign(
            amount=groups["amount"].sum(), locked=groups["locked"].all(), cost=groups["cost"].sum(skipna=False)
        )
        if (table["price"] <= 0).any():
            raise BetaError(
                f"The price of {listing(table.index[table['price'] <= 0])} is not positive. Fix or clear it."
            )
        price = table["price"].fillna(pd.Series(prices or {}, dtype=float)).mask(table.index == CASH, 1.0)
        if self.basis is Basis.WEIGHT:
            value = self._weights(table["amount"] / 100, notes) * self.total
            table, price = table.reindex(value.index), price.reindex(value.index)
        else:
            value = table["amount"] * (price.where(table["amount"] != 0, 0) if self.basis is Basis.SHARES else 1)
        total = value.sum(skipna=False)
        weight = value / total if total > 0 else value * np.nan
        blanks = {key: BLANKS[kind] for key, kind in POSITION_TYPES.items() if key in table and kind != "float"}
        table = table.fillna(blanks).astype({"locked": bool})
        price = price.mask(price.index == CASH, 1.0)
        return table.assign(weight=weight, value=value, price=price, shares=value / price), notes

    @property
    def weights_miss_whole(self) -> bool:
        named = self.positions["amount"][self.positions["symbol"].str.strip() != ""]
        return self.basis is Basis.WEIGHT and abs(named.sum() / 100 - 1) > WHOLE

    def _weights(self, weights: pd.Series, notes: list[Note]) -> pd.Series:
        total = weights.sum()
        if self.weights_miss_whole:
            fix = "the rest is taken as cash" if self.remainder == "cash" else "they are scaled to 100%"
            notes.append(Note(f"The weights add to {total:.1%}; {fix}.", alarm=True))
        if self.remainder == "cash" and self.weights_miss_whole:
            weights = weights.copy()
            weights[CASH] = weights.get(CASH, 0) + 1 - total
            return weights
        return weights / total if total > 0 else weights * 0
