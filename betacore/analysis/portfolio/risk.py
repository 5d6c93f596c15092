"""The risk of any mix of a portfolio's holdings, and how far its beta can be trusted.

scripts/measure_portfolios.py measures how often the ranges hold.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.benchmark import Benchmark
from betacore.analysis.portfolio.betas import UNKNOWN_BETA, Z_95, Origin
from betacore.analysis.portfolio.price_history import PriceHistory
from betacore.models.covariance import correlation_of, valid_correlation
from betacore.models.forecast import error_behind, margin_for
from betacore.reference.risk_model import exposure_of, vectors
from betacore.reference.securities.security import Security

# With no prices, a holding's own risk is taken as this multiple of its market risk, as for a typical large stock.
ASSUMED_SPECIFIC = 1.5
# ...and as no less than a calm stock's, unless its beta of 0 marks it as a deposit.
LEAST_SPECIFIC = 0.15
# In four falls of five, the loss was within this many specific volatilities, over the market's, of beta's.
FALL_MARGIN = 0.65
Z_80 = 1.2816


@dataclass(frozen=True, eq=False)
class Risk:
    """By symbol, a year. `specific` is the covariance that the market leaves; for the `assumed`, it is a guess."""

    loadings: pd.Series
    specific: pd.DataFrame
    market_volatility: float
    assumed: pd.Index

    @property
    def covariance(self) -> pd.DataFrame:
        return self.specific + np.outer(self.loadings, self.loadings) * self.market_volatility**2

    def specific_volatility(self, weights: pd.Series) -> float:
        held = weights.reindex(self.loadings.index, fill_value=0).to_numpy()
        return float(np.sqrt(max(held @ self.specific.to_numpy() @ held, 0)))

    def volatility(self, weights: pd.Series, extra_beta: float = 0.0) -> float:
        """`extra_beta` is that of an index position beside the holdings."""
        beta = weights.reindex(self.loadings.index, fill_value=0) @ self.loadings + extra_beta
        return float(np.hypot(beta * self.market_volatility, self.specific_volatility(weights)))

    def fall_margin(self, weights: pd.Series) -> float:
        """How far the loss in a market's fall may be from beta's, as a share of that fall."""
        return FALL_MARGIN * self.specific_volatility(weights) / self.market_volatility


def build_risk(
    table: pd.DataFrame, securities: Mapping[str, Security], benchmark: Benchmark, history: PriceHistory | None
) -> Risk:
    """From loaded prices where there are some, and else from the directory. A typed beta keeps its own size."""
    symbols, listed = table.index, np.flatnonzero(table["modelled"])
    loaded = np.flatnonzero(symbols.isin(history.specific.index)) if history else listed[:0]
    exposures = [exposure for symbol in symbols[listed] if (exposure := securities[symbol].exposure)]
    index, *_ = exposure_vectors = vectors([exposure_of(benchmark.symbol), *exposures], benchmark.currency)
    market = history.market_volatility if history and len(loaded) else float(np.linalg.norm(index))
    stated = table["beta"].fillna(UNKNOWN_BETA).to_numpy()
    loadings, spread, correlation = stated.copy(), ASSUMED_SPECIFIC * np.abs(stated) * market, np.eye(len(symbols))
    known = table["least_specific"].to_numpy(float)
    is_kind = table["source"].str.startswith("Asset: ").to_numpy()
    spread = np.where(is_kind, known, np.fmax(spread, np.where(np.isnan(known), LEAST_SPECIFIC * (stated != 0), known)))
    slopes = exposure_vectors[1:] @ index / (index @ index)
    beyond = exposure_vectors[1:] - np.outer(slopes, index)
    parts = [(listed, slopes, beyond @ beyond.T)] if len(listed) else []
    if history and len(loaded):
        names = symbols[loaded]
        parts.append((loaded, history.fits["beta"][names].to_numpy(), history.specific.loc[names, names].to_numpy()))
    for rows, betas, specific in parts:
        loadings[rows], spread[rows] = betas, np.sqrt(np.diag(specific))
        correlation[np.ix_(rows, rows)] = correlation_of(specific)
    if len(parts) > 1:
        correlation = valid_correlation(correlation)
    loadings = np.where(table["origin"] == Origin.GIVEN, stated, loadings)
    measured = symbols[np.union1d(listed, loaded)]
    assumed = symbols[~symbols.isin(measured) & (table["origin"] != Origin.CASH)]
    specific = pd.DataFrame(correlation * np.outer(spread, spread), symbols, symbols)
    return Risk(pd.Series(loadings, symbols), specific, market, assumed)


def forecast_margin(weights: np.ndarray, betas: np.ndarray, margins: np.ndarray, correlation: np.ndarray) -> float:
    """Half the 80% range of a mix of forecasts: that of one asset with the mix's error."""
    if not (gross := np.abs(weights).sum()):
        return 0.0
    errors = weights * error_behind(margins, betas) / gross
    return float(gross * margin_for(np.sqrt(max(errors @ correlation @ errors, 0)), weights @ betas / gross))


def beta_margin(table: pd.DataFrame, risk: Risk, history: PriceHistory | None, is_forecast: bool) -> float:
    """Half of the portfolio beta's 80% range, or else of its 95% interval."""
    correlation = correlation_of(risk.specific.to_numpy())
    weights, margins = table["weight"].to_numpy(), table["margin"].to_numpy()
    ahead = (table["origin"] == Origin.FORECAST).to_numpy()
    of_forecasts = forecast_margin(
        weights[ahead], table["beta"].to_numpy()[ahead], margins[ahead], correlation[np.ix_(ahead, ahead)]
    )
    if history:
        fitted = (table["origin"] == Origin.HISTORICAL) & table.index.isin(history.error_correlation.index)
        correlation[np.ix_(fitted, fitted)] = history.error_correlation.loc[table.index[fitted], table.index[fitted]]
    others = weights * margins * ~ahead
    of_others = np.sqrt(max(others @ correlation @ others, 0))
    scale = Z_80 / Z_95
    return float(np.hypot(of_forecasts, of_others * scale) / (1 if is_forecast else scale))
