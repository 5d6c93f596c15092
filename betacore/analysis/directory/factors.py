"""Fit the risk model's factors to the series that close in New York."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, minimum_spanning_tree

from betacore.analysis.directory.figures import RISK_DAYS
from betacore.models.forecast import WEEK, YEAR
from betacore.models.regression import regress
from betacore.reference.directory import LASTING
from betacore.reference.renewals import LOADING_SCALE, RECENT, RESIDUAL

COMPONENTS = 47
# These are factors too, since every holding abroad is tied to one of them.
CURRENCY_FUNDS = {"EUR": "FXE", "JPY": "FXY", "GBP": "FXB", "CHF": "FXF", "CAD": "FXC", "AUD": "FXA"}
DAYS_PER_FACTOR = 9
# In standard deviations. Freak days would otherwise each become a factor.
FREAK_DAY = 5
LEAST_LINK, LEAST_SHARED_DAYS, LINKS_EACH = 0.45, 40, 6
# In standard errors of a correlation. A link is the best of millions of pairs.
CHANCE_LINK = 6
CLOSE_FOLLOWER = 0.85


def standardised(returns: np.ndarray) -> np.ndarray:
    """Columns with mean 0 and variance 1 over their own days."""
    centred = returns - np.nanmean(returns, axis=0)
    return centred / np.maximum(np.sqrt(np.nanmean(centred**2, axis=0)), 1e-12)


def fit_columns(returns: np.ndarray, factors: np.ndarray, days_each: int = 1) -> tuple[np.ndarray, np.ndarray]:
    """Each column's slopes and residuals. A short history is fitted on the leading factors alone."""
    slopes, residuals = np.zeros((returns.shape[1], factors.shape[1])), np.full(returns.shape, np.nan)
    present = ~np.isnan(returns)
    patterns = pd.Series([column.tobytes() for column in present.T])
    for columns in patterns.groupby(patterns).indices.values():
        days = present[:, columns[0]]
        design = factors[days, : max(1, days.sum() // days_each)]
        design, own = design - design.mean(axis=0), returns[np.ix_(days, columns)]
        fitted = np.linalg.lstsq(design, own - own.mean(axis=0))[0]
        slopes[columns, : len(fitted)] = fitted.T
        residuals[np.ix_(days, columns)] = own - own.mean(axis=0) - design @ fitted
    return slopes, residuals


def market_links(returns: pd.DataFrame, market: pd.Series) -> pd.DataFrame:
    """Each symbol's beta by weeks, its beta over the risk model's days, and the volatility that this leaves."""
    weeks, market_weeks = (np.log1p(moves).rolling(WEEK).sum() for moves in (returns, market))
    days = regress(returns.iloc[-RISK_DAYS:], market.iloc[-RISK_DAYS:])
    residual = returns.iloc[-RISK_DAYS:].std() * np.sqrt(YEAR * np.maximum(1 - days["r_squared"], 0))
    return pd.DataFrame({LASTING: regress(weeks, market_weeks)["beta"], RECENT: days["beta"], RESIDUAL: residual})


def risk_model(returns: pd.DataFrame, market: pd.Series) -> pd.DataFrame:
    """Loadings on the market and the other factors, as correlations; each symbol's specific volatility and link."""
    y, x = standardised(returns.to_numpy()), standardised(market.to_numpy()[:, None])
    beside_market = np.clip(standardised(fit_columns(y[:, ~np.isnan(y).any(axis=0)], x)[1]), -FREAK_DAY, FREAK_DAY)
    beside_market = fit_columns(beside_market, x)[1]
    components = np.linalg.eigh(beside_market @ beside_market.T)[1][:, : -COMPONENTS - 1 : -1]
    currencies = np.nan_to_num(y[:, returns.columns.isin(CURRENCY_FUNDS.values())])
    basis, triangle = np.linalg.qr(np.hstack([x, components, currencies]))
    factors = standardised(basis * np.sign(np.diag(triangle)))
    # A young fund of something older is that thing, plus what little is left: so twins get the same loadings.
    elder, share = _elders(y)
    loadings, residuals = fit_columns(y - share * y[:, elder], factors, DAYS_PER_FACTOR)
    loadings, residuals = loadings + share[:, None] * loadings[elder], residuals + share * residuals[:, elder]
    # Over a part of the window the factors are not quite independent, so the parts must be made to add to 1.
    specific = np.sqrt(np.nanmean(residuals**2, axis=0))
    whole = np.sqrt((loadings**2).sum(axis=1) + specific**2)
    scaled = np.round(LOADING_SCALE * loadings / whole[:, None]).astype(np.int16)
    parent, link = _links(residuals)
    table = pd.DataFrame(scaled, returns.columns).add_prefix("factor_")
    return table.assign(specific=specific / whole * returns.std().to_numpy() * YEAR**0.5, parent=parent, link=link)


def _elders(returns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each column, a full one, and its slope on that one if it is short and follows it closely; otherwise 0."""
    present = ~np.isnan(returns)
    full, young = np.flatnonzero(present.all(axis=0)), np.flatnonzero(~present.all(axis=0))
    elder, share = np.full(returns.shape[1], full[0]), np.zeros(returns.shape[1])
    own, days, others = np.nan_to_num(returns[:, young]), present[:, young].astype(float), returns[:, full]
    products, squares = own.T @ others, days.T @ others**2 + 1e-9
    fit = products**2 / squares / days.sum(axis=0)[:, None]
    best = np.arange(len(young)), fit.argmax(axis=1)
    elder[young], share[young] = full[best[1]], (products / squares)[best] * (fit[best] > CLOSE_FOLLOWER**2)
    return elder, share


def _links(residuals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A forest of the strongest correlations that the factors miss: share classes, and funds of one thing."""
    present, scaled = (~np.isnan(residuals)).astype("f4"), np.nan_to_num(standardised(residuals)).astype("f4")
    count, squares, edges = scaled.shape[1], scaled**2, {}
    for start in range(0, count, 1000):
        part = slice(start, start + 1000)
        shared = present[:, part].T @ present
        spread = np.sqrt((squares[:, part].T @ present) * (present[:, part].T @ squares)) + 1e-9
        correlation = np.clip(scaled[:, part].T @ scaled / spread, -1, 1)
        bar = np.maximum(LEAST_LINK, np.tanh(CHANCE_LINK / np.sqrt(shared + 1)))
        strength = np.abs(correlation) * ((np.abs(correlation) > bar) & (shared >= LEAST_SHARED_DAYS))
        for row, nearest in enumerate(np.argpartition(-strength, min(LINKS_EACH, count - 1))[:, : LINKS_EACH + 1]):
            for other in nearest[(strength[row, nearest] > 0) & (nearest != start + row)]:
                edges[frozenset((start + row, other))] = correlation[row, other]
    ends = np.array([sorted(edge) for edge in edges], int).reshape(-1, 2).T
    forest = minimum_spanning_tree(sparse.coo_array((2 - np.abs(list(edges.values())), ends), (count, count)))
    parent, link = np.full(count, -1, np.int32), np.zeros(count)
    trees = connected_components(forest, directed=False)[1]
    for tree in np.flatnonzero(np.bincount(trees) > 1):
        order, parents = breadth_first_order(forest, np.argmax(trees == tree), directed=False)
        for node in order[1:]:
            parent[node], link[node] = parents[node], edges[frozenset((node, parents[node]))]
    return parent, link
