"""What the portfolio's models say of one security alone."""

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.benchmark import Benchmark
from betacore.analysis.portfolio.betas import Origin, modelled
from betacore.analysis.portfolio.past_falls import fall_returns
from betacore.domain.exchanges import US_INDEX
from betacore.reference.directory import directory
from betacore.reference.falls import FALLS
from betacore.reference.markets import WORLD, benchmark_label
from betacore.reference.risk_model import betas_against, exposure_of
from betacore.reference.securities.resolver import listed
from betacore.reference.securities.security import Security

BENCHMARKS = (US_INDEX, WORLD, "QQQ", "IWM", "VGK", "^N225")


def own_falls(symbol: str) -> pd.DataFrame:
    """Its market's return and its own, in its currency, in each fall that both have prices for."""
    table = directory().table
    benchmark = Benchmark(table.at[symbol, "market"], table.at[symbol, "currency"])
    holding = pd.DataFrame({"origin": Origin.HISTORICAL, "modelled": True}, [symbol])
    falls = fall_returns(holding, {symbol: listed(symbol)}, benchmark)
    returns = pd.DataFrame({benchmark.label: falls.market, symbol: falls.returns.loc[symbol]})
    return returns[table.loc[[symbol, benchmark.symbol], [fall.column for fall in FALLS]].notna().all().to_numpy()]


def other_betas(symbol: str) -> pd.Series:
    """Its forecast against the usual benchmarks other than its own, all in its currency."""
    own = directory().table.loc[symbol]
    return pd.Series(
        {
            benchmark_label(benchmark): betas_against(benchmark, [exposure_of(symbol)], own["currency"])[0]
            for benchmark in BENCHMARKS
            if benchmark not in (own["market"], symbol)
        }
    )


def estimated(security: Security) -> pd.Series:
    """For one with no prices: the directory's columns that its likeness can fill."""
    model = modelled({"": security}, Benchmark())[""]
    low, high = model.forecast + model.margin * np.array([-1, 1])
    return pd.Series(
        {"forecast": model.forecast, "forecast_low": low, "forecast_high": high, "market": Benchmark().label}
    )
