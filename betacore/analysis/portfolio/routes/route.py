"""A way from a portfolio's beta to a target, and the limits that every way respects."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from betacore.analysis.portfolio import options
from betacore.analysis.portfolio.assessment import Assessment
from betacore.domain.derivatives import CALL
from betacore.domain.notes import listing
from betacore.domain.portfolio import CASH
from betacore.domain.sharing import once_each

DUST = 1e-7
FUTURES, INDEX_FUND = "Index futures", "Index fund"
HEDGE_BETAS = {INDEX_FUND: 1.0, "Inverse fund": -1.0, "Inverse fund, 2x": -2.0, "Inverse fund, 3x": -3.0, FUTURES: 1.0}


class Instrument(NamedTuple):
    """Something that is not held yet. `price` is that of one share, or the value of one contract."""

    name: str
    beta: float
    price: float | None = None


class Instruments(NamedTuple):
    new_asset: Instrument = Instrument("New asset", 0.3)
    hedge: Instrument = Instrument(INDEX_FUND, 1.0)


@dataclass(frozen=True, eq=False)
class Route:
    """`table` is as `unchanged` gives it, with the weights `after` the route.

    `paid_in` is new money, as a share of today's value. `added` names a symbol that is no holding; where that is
    `futures`, it takes no cash, and so stands outside the weights that add to 1.
    """

    reach: tuple[float, float]
    table: pd.DataFrame = field(repr=False)
    remarks: tuple[str, ...] = ()
    added: str | None = None
    futures: bool = False
    paid_in: float = 0.0

    @property
    def changes(self) -> pd.Series:
        change = (self.table["after"] - self.table["before"]).drop(CASH, level="symbol")
        return change[change.abs() > DUST]

    def beta_from(self, assessment: Assessment) -> float:
        return (float(self.table["after"] @ self.table["beta"]) + options_beta(assessment)) / (1 + self.paid_in)


def options_beta(assessment: Assessment) -> float:
    return float(assessment.rows["overlay"] @ assessment.counted_betas)


def unchanged(assessment: Assessment, also: Iterable[tuple[str, str]] = ()) -> pd.DataFrame:
    """The holdings as they are, by account and symbol. Each account has cash, the candidates, and any of `also`.

    `before`, `after`, `lower` and `upper` are shares of today's value. A `still` row is never traded, and `cover` is
    the part of a row that stands behind short options.
    """
    lots, accounts, portfolio = assessment.lots, assessment.portfolio.account_names, assessment.portfolio
    is_candidate = ~lots.index.get_level_values("account").isin(accounts)
    everywhere = [*lots.index.get_level_values("symbol")[is_candidate], CASH]
    keys = [*lots.index[~is_candidate], *((account, symbol) for account in accounts for symbol in everywhere), *also]
    index = pd.MultiIndex.from_tuples(list(dict.fromkeys(keys)), names=["account", "symbol"])
    symbols, before = index.get_level_values("symbol"), lots["value"].reindex(index, fill_value=0.0) / assessment.value

    def by_symbol(values: pd.Series, for_cash: float | bool) -> np.ndarray:
        return values.reindex(symbols, fill_value=for_cash).to_numpy()

    left_alone = [account for account, terms in portfolio.accounts.items() if terms.left_alone]
    still = lots["locked"].reindex(index, fill_value=False) | by_symbol(fixed(assessment), False)
    still |= index.get_level_values("account").isin(left_alone)
    # A limit on a symbol is shared among its accounts as the symbol is.
    sizes = before.abs().groupby(symbols).transform("sum")
    share = (before.abs() / sizes).where(sizes > 0, 1 / before.groupby(symbols).transform("size"))
    least, most = limits(assessment)
    lower, upper = by_symbol(least, 0.0), by_symbol(most, np.inf)
    lower = np.where(lower <= 0, np.minimum(lower * share, before), lower * share)
    upper = np.where(np.isinf(upper), np.inf, np.nan_to_num(upper, posinf=0) * share)
    cover = _cover(assessment).reindex(index, fill_value=0.0).clip(upper=before.clip(lower=0))
    sheltered = index.get_level_values("account").map(portfolio.is_sheltered).to_numpy(bool)
    lower = np.where(sheltered, np.maximum(lower, np.minimum(before, 0)), lower)  # such an account cannot sell short
    return pd.DataFrame(
        {
            "before": before,
            "after": before,
            "beta": by_symbol(assessment.counted_betas, 0.0),
            "price": by_symbol(assessment.rows["price"], 1.0),
            "cost": lots["cost"].reindex(index),
            "lower": np.where(still, before, np.where(cover > 0, np.maximum(lower, cover), lower)),
            "upper": np.where(still, before, np.maximum(upper, np.where(cover > 0, cover, -np.inf))),
            "cover": cover,
            "still": still,
            "sheltered": sheltered,
        }
    )


def _cover(assessment: Assessment) -> pd.Series:
    """Shares stand behind a short call, and cash behind a short put."""
    needed: dict[tuple[str, str], float] = defaultdict(float, {("", CASH): 0})
    for (account, underlying, right), money in options.cover(assessment.options).items():
        needed[account, underlying if right == CALL else CASH] += money / assessment.value
    return pd.Series(needed, dtype=float)


def level(table: pd.DataFrame | pd.Series, name: str) -> pd.Index:
    return table.index.get_level_values(name)


def main_account(table: pd.DataFrame) -> str:
    """Where new money and hedges go: the largest account that may be traded, and a taxable one if there is one."""
    accounts = table.groupby("account", sort=False).agg({"still": "all", "sheltered": "all", "before": "sum"})
    return str(accounts.sort_values(list(accounts), ascending=[True, True, False]).index[0])


def fixed(assessment: Assessment) -> pd.Series:
    """Which symbols no route trades: the locked, those with no beta, and those that only options are on."""
    return assessment.rows["locked"] | assessment.rows["beta"].isna() | ~assessment.rows["held"]


@once_each
def limits(assessment: Assessment) -> tuple[pd.Series, pd.Series]:
    """Each holding's minimum and maximum weight; infinite where nothing was set above it."""
    portfolio, rows = assessment.portfolio, assessment.rows
    weights, is_cash = rows["weight"], rows.index == CASH
    floor = -1.0 if portfolio.allow_shorts else 0.0
    least = floor if portfolio.least_percent is None else max(portfolio.least_percent / 100, floor)
    greatest = np.inf if portfolio.greatest_percent is None else portfolio.greatest_percent / 100
    # The limits for all are for securities. A short or an overdraft that is there already may stay.
    lower = pd.Series(np.where(is_cash, 0, least), rows.index).mask(
        weights < 0, weights.clip(upper=np.where(is_cash, 0, least))
    )
    upper = pd.Series(np.where(is_cash, np.inf, greatest), rows.index)
    lower, upper = (rows["least_percent"] / 100).fillna(lower), (rows["greatest_percent"] / 100).fillna(upper)
    return lower.mask(fixed(assessment), weights), upper.mask(fixed(assessment), weights)


def obstacles(assessment: Assessment, table: pd.DataFrame) -> list[str]:
    """What the owner has put in a route's way."""
    portfolio, rows, symbols = assessment.portfolio, assessment.rows, level(table, "symbol")
    causes = {
        "is locked": level(assessment.lots, "symbol")[assessment.lots["locked"]].unique(),
        "has no beta": rows.index[rows["beta"].isna() & (rows["weight"] != 0)],
        "covers short options": symbols[table["cover"] > 0].unique(),
        "is left alone": [account for account, terms in portfolio.accounts.items() if terms.left_alone],
    }
    phrases = [f"{listing(names, 4)} {cause}" for cause, names in causes.items() if len(names)]
    own_limits = rows[["least_percent", "greatest_percent"]].notna().any(axis=None)
    if own_limits or portfolio.least_percent or portfolio.greatest_percent is not None:
        phrases.append("the weight limits hold it back")
    return phrases
