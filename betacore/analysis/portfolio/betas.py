"""Each holding's beta: a typed one wins, then a reference table's, then loaded prices, and then the directory's."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.benchmark import Benchmark
from betacore.analysis.portfolio.price_history import PriceHistory
from betacore.domain.exchanges import US_INDEX
from betacore.domain.portfolio import CASH
from betacore.models.forecast import margin_for
from betacore.models.regression import t_critical
from betacore.reference.directory import directory
from betacore.reference.risk_model import Exposure, betas_against, exposure_of, vectors
from betacore.reference.sector_tables import reference_betas, reference_funds, sector_table
from betacore.reference.securities.security import Rung, Security

NO_BETA, LIKE = "No beta", ", like "
# A beta from elsewhere is taken to miss as our own forecasts do for large stocks: by this share of its size.
GIVEN_ERROR, LEAST_SIZE = 0.3, 0.3
# A holding with no beta counts as the market, give or take this.
UNKNOWN_BETA, UNKNOWN_ERROR = 1.0, 0.5
# A forecast's standard error, for each unit of the holding's specific volatility over the benchmark's volatility.
ERROR_PER_RISK = 0.08
SAME_SECURITY = 0.4
Z_95 = 1.96


class Origin(StrEnum):
    CASH = "cash"
    GIVEN = "given"
    HISTORICAL = "historical"
    FORECAST = "forecast"
    UNKNOWN = "unknown"


class HoldingBeta(NamedTuple):
    """`margin` is half of a forecast's 80% range, or of any other beta's 95% interval.

    `beta_long` rests on five years where the prices have them, and is `beta_yahoo` where there is one. A holding is
    `modelled` if the risk model gives its risk. If not, `least_specific` is what it is known to have of its own.
    """

    beta: float
    source: str
    origin: Origin
    margin: float
    beta_yahoo: float = np.nan
    beta_long: float = np.nan
    from_directory: bool = False
    estimated: bool = False
    modelled: bool = False
    least_specific: float = np.nan


class Modelled(NamedTuple):
    """A security against the benchmark, by the risk model."""

    forecast: float
    long: float
    specific: float
    margin: float


def holding_betas(
    table: pd.DataFrame,
    history: PriceHistory | None,
    securities: Mapping[str, Security],
    benchmark: Benchmark,
    estimates: str,
) -> pd.DataFrame:
    fitted = history.fits.to_dict("index") if history else {}
    symbols = pd.Index(sorted({security.symbol for security in securities.values()} - {""}), dtype="str")
    entries = directory().listed_rows(symbols).to_dict("index")
    models, betas = modelled(securities, benchmark), []
    for row in table.itertuples():
        security, model = securities.get(row.Index, Security()), models.get(row.Index)
        if row.Index == CASH:
            beta = HoldingBeta(0.0, "Cash", Origin.CASH, 0.0, 0.0)
        elif pd.notna(row.beta) or row.reference in reference_betas():
            beta = _given(row, benchmark, model)
        elif history and row.Index in fitted:
            beta = _loaded(fitted[row.Index], _alias(row.Index, history.histories[row.Index].name), estimates)
        elif model:
            beta = _from_directory(row.Index, security, entries.get(security.symbol), model, benchmark, estimates)
        else:
            beta = HoldingBeta(np.nan, NO_BETA, Origin.UNKNOWN, Z_95 * UNKNOWN_ERROR)
        betas.append(beta if beta.origin is Origin.GIVEN else beta._replace(modelled=model is not None))
    beta_table = pd.DataFrame(betas, table.index, list(HoldingBeta._fields))
    return beta_table.assign(beta_long=beta_table["beta_long"].fillna(beta_table["beta"]))


def modelled(securities: Mapping[str, Security], benchmark: Benchmark) -> dict[str, Modelled]:
    known = {symbol: security.exposure for symbol, security in securities.items() if security.exposure}
    loadings = vectors([exposure_of(benchmark.symbol), *known.values()], benchmark.currency, "forecast")
    variance = loadings[0] @ loadings[0]
    forecasts = loadings[1:] @ loadings[0] / variance
    specific = np.linalg.norm(loadings[1:] - np.outer(forecasts, loadings[0]), axis=1)
    long = betas_against(benchmark.symbol, list(known.values()), benchmark.currency, "beta_yahoo")
    # An estimate has the error of its mix's own forecast, and then that of the guess.
    likenesses = [securities[symbol].likeness for symbol in known]
    unseen, spreads = (np.array([getattr(one, key, 0.0) for one in likenesses]) for key in ("specific", "spread"))
    seen = np.sqrt(np.maximum(specific**2 - unseen**2, 0))
    margins = np.hypot(margin_for(ERROR_PER_RISK * seen / np.sqrt(variance), forecasts), spreads)
    return {
        symbol: Modelled(*figures) for symbol, *figures in zip(known, forecasts, long, specific, margins, strict=True)
    }


def _alias(symbol: str, name: str) -> str:
    return "" if name.replace("-", "") == symbol.upper().replace(".", "").replace("-", "") else f", as {name}"


def _given(row: Any, benchmark: Benchmark, model: Modelled | None) -> HoldingBeta:
    """A typed beta that is far from the security's own belongs to something else, whose risk is not that one's."""
    beta, source = (row.beta, "Typed") if pd.notna(row.beta) else (_proxy(row.reference, benchmark), row.reference)
    given = HoldingBeta(beta, source, Origin.GIVEN, Z_95 * GIVEN_ERROR * max(abs(beta), LEAST_SIZE))
    if model and min(abs(beta - model.forecast), abs(beta - model.long)) <= SAME_SECURITY:
        return given._replace(modelled=True)
    # A low beta does not make gold or a biotech calm.
    if (
        pd.isna(row.beta)
        and (kind := row.reference.removeprefix("Asset: ")) in (assets := sector_table("assets")).index
    ):
        return given._replace(
            least_specific=assets.loc[kind, "volatility"] * (1 - assets.loc[kind, "r_squared"]) ** 0.5
        )
    return given._replace(least_specific=model.specific if model else np.nan)


def _proxy(reference: str, benchmark: Benchmark) -> float:
    """The tables are against the S&P 500, in dollars."""
    beta = reference_betas()[reference]
    if benchmark.loaded or (benchmark.symbol, benchmark.currency) == (US_INDEX, "USD"):
        return beta
    mix = {fund: 1.0} if (fund := reference_funds().get(reference)) else {US_INDEX: beta}
    return float(betas_against(benchmark.symbol, [Exposure(mix)], benchmark.currency, "beta_yahoo")[0])


def _loaded(fit: dict[str, float], alias: str, estimates: str) -> HoldingBeta:
    yahoo = fit["beta_yahoo"]
    if estimates == "forecast" and np.isfinite(fit["forecast"]):
        return HoldingBeta(fit["forecast"], f"Forecast{alias}", Origin.FORECAST, fit["forecast_margin"], yahoo, yahoo)
    return HoldingBeta(fit["beta"], f"Historical{alias}", Origin.HISTORICAL, fit["margin"], yahoo, yahoo)


def _from_directory(
    symbol: str, security: Security, entry: dict[str, Any] | None, model: Modelled, benchmark: Benchmark, estimates: str
) -> HoldingBeta:
    beta = model.long if estimates == "historical" else model.forecast
    if security.likeness or not entry:
        source = f"Estimated{LIKE}{security.likeness and security.likeness.words}"
        return HoldingBeta(beta, source, Origin.FORECAST, model.margin, np.nan, model.long, True, True)
    alias = f", as its twin {security.symbol}" if security.rung is Rung.TWIN else _alias(symbol, security.symbol)
    own_market = directory().facts(security.symbol)["market"], entry["currency"]
    if own_market != (benchmark.symbol, benchmark.currency):
        return HoldingBeta(
            beta, f"Directory, by the risk model{alias}", Origin.FORECAST, model.margin, np.nan, model.long, True
        )
    yahoo = entry["beta_yahoo"]
    if estimates == "historical" and np.isfinite(yahoo):
        margin = float(t_critical(entry["months"] - 2)) * entry["beta_yahoo_error"]
        return HoldingBeta(yahoo, f"Directory, five-year{alias}", Origin.HISTORICAL, margin, yahoo, yahoo, True)
    margin = entry["forecast_high"] - entry["forecast"]
    return HoldingBeta(entry["forecast"], f"Directory forecast{alias}", Origin.FORECAST, margin, yahoo, yahoo, True)
