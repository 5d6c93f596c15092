"""The whole directory, from a table of prices and one of names."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from betacore.analysis.directory import abroad, factors, figures
from betacore.analysis.directory.falls import fall_returns
from betacore.analysis.directory.sectors import sectors
from betacore.domain.exchanges import US_INDEX
from betacore.errors import BetaWarning
from betacore.models.forecast import YEAR
from betacore.reference.directory import LASTING
from betacore.reference.falls import FALLS
from betacore.reference.markets import INDEX_NAMES
from betacore.reference.securities.security import Kind

NAMES = ["name", "kind", "rank", "twin", "currency"]
FIRST_COLUMNS = [
    *("name", "rank", "kind", "country", "currency", "market", "as_of", "beta_yahoo", "beta_yahoo_error", "r_squared"),
    *("months", "beta_daily", "r_squared_daily", "forecast", "forecast_margin", "volatility", "years", "caution"),
    *("caution_date", "sector", "twin"),
]
# A series that ended this long before the US market's is no longer kept up by its source.
ABANDONED = pd.DateOffset(months=12)


def build(prices: pd.DataFrame, names: pd.DataFrame, early: pd.DataFrame | None = None) -> pd.DataFrame:
    """`prices` are daily adjusted closes by Yahoo's symbols, with ^GSPC among them.

    `names` is by symbol, with NAMES: `twin` is a US listing that may be the same company, and `currency` is blank for
    the exchange's own. `early` are older closes of the US symbols, up to the first date of theirs, for past falls.
    """
    prices = prices.sort_index().where(prices > 0)
    prices = prices.drop(columns=[s for s in prices if "=" in s or (s.startswith("^") and s not in INDEX_NAMES)])
    ends = prices.notna()[::-1].idxmax()
    prices = prices.loc[:, prices.notna().any() & (ends > ends[US_INDEX] - ABANDONED)]
    in_us = prices.columns.map(abroad.country_of) == "US"
    us_prices = prices.loc[prices[US_INDEX].notna(), in_us]
    with warnings.catch_warnings(action="ignore", category=BetaWarning):  # the faults are dealt with here
        at_home = _rows_at_home(us_prices, names)
        rates = abroad.currency_levels()
        levels = {symbol: prices[symbol].dropna() for symbol in at_home.index.union(prices.columns[~in_us])}
        levels |= {symbol: series[: ends[US_INDEX]] for symbol, series in rates.items()}
        elsewhere = abroad.tied_rows(prices.columns[~in_us], names, levels)
    table = pd.concat([at_home, elsewhere])
    table = table.join(_described(table.index, names)).assign(country=table.index.map(abroad.country_of))
    table = pd.concat([_as_known_as_twins(table), abroad.currency_rows(levels)])
    panels = _joined(early, us_prices), prices.loc[:, ~in_us], pd.DataFrame(rates)
    table = table.join(pd.concat(map(fall_returns, panels)))
    return tidy(table)


def _described(symbols: pd.Index, names: pd.DataFrame) -> pd.DataFrame:
    table = names.reindex(symbols)[["name", "kind", "rank"]].fillna({"name": "", "kind": Kind.FUND.value})
    indices = symbols.intersection(list(INDEX_NAMES))
    table.loc[indices, "name"], table.loc[indices, "kind"] = indices.map(INDEX_NAMES), Kind.INDEX.value
    table.loc[indices, "rank"] = 300
    return table


def _as_known_as_twins(table: pd.DataFrame) -> pd.DataFrame:
    twins = table[["name", "rank"]].reindex(table.get("twin", table.index)).set_axis(table.index)
    name = table["name"].mask((table["name"] == "") & twins["name"].notna(), twins["name"])
    return table.assign(name=name, rank=np.fmin(table["rank"], twins["rank"] + 1))


def _rows_at_home(prices: pd.DataFrame, names: pd.DataFrame) -> pd.DataFrame:
    prices = prices.loc[prices.index[-1] - pd.DateOffset(months=figures.MONTHS + 2) :]
    table, returns = figures.figures(prices, prices[US_INDEX])
    index, recent = returns[US_INDEX], slice(-figures.RISK_DAYS, None)
    table["sector"] = sectors(returns, index, table.join(_described(table.index, names)))
    table = table.join(factors.risk_model(returns.iloc[recent], index.iloc[recent]))
    table[LASTING] = factors.market_links(returns, index)[LASTING]
    table.at[US_INDEX, "volatility"] = index.iloc[recent].std() * YEAR**0.5
    return table.assign(market=US_INDEX, currency="USD")


def _joined(early: pd.DataFrame | None, prices: pd.DataFrame) -> pd.DataFrame:
    """A series that reaches back by itself keeps its own prices."""
    if early is None:
        return prices
    scale = prices.loc[early.index[-1]] / early.iloc[-1]
    return prices.combine_first((early.where(early > 0) * scale).reindex(columns=prices.columns))


def tidy(table: pd.DataFrame) -> pd.DataFrame:
    loadings, falls = table.filter(like="factor_").columns, [fall.column for fall in FALLS]
    texts = dict.fromkeys(("name", "country", "caution", "sector", "twin", "mix"), "")
    whole = dict.fromkeys(loadings, "int16") | {"parent": "int32", "rank": "int32", "months": "int16"}
    blanks = dict.fromkeys([*whole, "link"], 0) | {"parent": -1, "rank": table["rank"].max() + 1}
    table = table.reindex(columns=[*FIRST_COLUMNS, *falls, LASTING, "mix", "specific", "parent", "link", *loadings])
    table = table.fillna(texts | blanks).astype(whole | dict.fromkeys(texts, "str")).rename_axis("symbol")
    decimals = table.select_dtypes("float").columns
    return table.round(dict.fromkeys(decimals, 4) | dict.fromkeys(falls, 3))


def write(table: pd.DataFrame, path: Path) -> None:
    table.to_parquet(path, compression="zstd", compression_level=19)
