"""How everything in the directory moves together: listings, indices and currencies.

A series that closes in New York has loadings on the US market and on further factors, all independent. What they
leave is specific, but twins share even that, so it may be linked to a parent, with which its specific part is
correlated. Any other series is a `mix` of those, fitted over weeks, and a specific part of its own.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from betacore.reference.directory import LASTING, directory
from betacore.reference.renewals import LOADING_SCALE

Mix = dict[str, float]


class Exposure(NamedTuple):
    """A return in dollars: a `mix` of the directory's rows, and a `specific` volatility that is its `owner`'s alone."""

    mix: Mix
    specific: float = 0.0
    owner: Hashable = None


def currency_symbol(code: str) -> str:
    return f"{code}USD=X"


def write_mix(mix: Mix) -> str:
    return " ".join(f"{symbol}:{weight:.2f}" for symbol, weight in mix.items() if round(weight, 2))


def read_mix(text: str) -> Mix:
    return {symbol: float(weight) for symbol, weight in (part.split(":") for part in text.split())}


def exposure_of(symbol: str, currency: str | None = None) -> Exposure:
    """A row's return to someone who counts in dollars."""
    currency = currency or directory().model.at[symbol, "currency"]
    return Exposure({symbol: 1.0} | ({} if currency == "USD" else {currency_symbol(currency): 1.0}))


def _spread(symbol: str, weight: float, betas: str, factors: np.ndarray, shocks: dict[Hashable, float]) -> None:
    """Add a row's loadings to `factors`, and to `shocks` those on the independent specific parts that it shares."""
    loadings, column = directory().loadings, directory().arrays
    if (at := directory().positions.get(symbol)) is None:  # a currency with no rates counts as tied to the dollar
        return
    forecast = column["forecast"][at]
    stated = column[betas][at] if betas and np.isfinite(column[betas][at]) else forecast
    if mix := column["mix"][at]:
        parts, is_a_copy = read_mix(mix), column["twin"][at] or column["kind"][at] in ("fund", "currency")
        if betas and column["market"][at] in parts and not is_a_copy:
            parts[column["market"][at]] += stated - forecast
        for part, share in parts.items():
            _spread(part, weight * share, betas if is_a_copy or not betas else LASTING, factors, shocks)
        shocks[at] += weight * column["specific"][at]
        return
    own = loadings[at] * (column["volatility"][at] / LOADING_SCALE)
    if betas:
        own[0] = stated * directory().market_volatility
    factors += weight * own
    share = column["specific"][at]
    while at >= 0 and abs(share) > 1e-5:
        link = column["link"][at]
        shocks[at] += weight * share * np.sqrt(1 - link**2)
        share, at = share * link, column["parent"][at]


def vectors(exposures: Sequence[Exposure], currency: str = "USD", betas: str = "") -> np.ndarray:
    """A row for each, whose products are annual covariances in `currency`. The first column is the US market.

    `betas` names a column of the directory, whose betas then replace the last two years'.
    """
    factors = np.zeros((len(exposures), directory().loadings.shape[1]))
    shocks: list[dict[Hashable, float]] = [defaultdict(float) for _ in exposures]
    for exposure, own_factors, own_shocks in zip(exposures, factors, shocks, strict=True):
        home = currency_symbol(currency)
        for symbol, weight in (exposure.mix | {home: exposure.mix.get(home, 0) - 1}).items():
            _spread(symbol, weight, betas, own_factors, own_shocks)
        own_shocks["own", exposure.owner] += exposure.specific
    columns = {key: at for at, key in enumerate(dict.fromkeys(key for own_shocks in shocks for key in own_shocks))}
    specific = np.zeros((len(exposures), len(columns)))
    for row, own_shocks in zip(specific, shocks, strict=True):
        row[[columns[key] for key in own_shocks]] = list(own_shocks.values())
    return np.hstack([factors, specific])


def betas_against(benchmark: str, exposures: Sequence[Exposure], currency: str, betas: str = "forecast") -> np.ndarray:
    rows = vectors([exposure_of(benchmark), *exposures], currency, betas)
    return rows[1:] @ rows[0] / (rows[0] @ rows[0])


def covariance(symbols: Sequence[str], currency: str = "USD") -> pd.DataFrame:
    rows = vectors([exposure_of(symbol) for symbol in symbols], currency)
    return pd.DataFrame(rows @ rows.T, symbols, symbols)


def correlations(exposures: Sequence[Exposure], others: Sequence[Exposure], currency: str = "USD") -> np.ndarray:
    """A row for each of `exposures`, and a column for each of `others`."""
    rows = vectors([*exposures, *others], currency)
    rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)
    return rows[: len(exposures)] @ rows[len(exposures) :].T


def moves_alike(symbol: str, count: int = 8) -> pd.Series:
    """The listings of its market that are most correlated with it, and how much. A company gets companies."""
    table, loadings = directory().table, directory().loadings[: len(directory().table)]
    own, at = table.loc[symbol], table.index.get_loc(symbol)
    usable = (table["kind"] == own["kind"]) & (table["market"] == own["market"]) & (table["caution"] == "")
    usable &= (table["years"] >= 0.9) & (table.index != symbol) & ((table["name"] != own["name"]) | (not own["name"]))
    if own["mix"]:
        candidates = table["rank"][usable & (table["sector"] == own["sector"])].nsmallest(10 * count).index
    else:
        by_factors = pd.Series(loadings @ loadings[at].astype("float32"), table.index)
        linked = (table["parent"] == at) | (np.arange(len(table)) == own["parent"])
        candidates = by_factors[usable].nlargest(4 * count).index.union(table.index[usable & linked])
    likeness = correlations([exposure_of(symbol)], [exposure_of(other) for other in candidates], own["currency"])[0]
    ranked = pd.Series(likeness, candidates, name="correlation").sort_values(ascending=False)
    names = table["name"][ranked.index]
    return ranked[(names == "") | ~names.duplicated()].head(count)
