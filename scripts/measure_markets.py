"""The forecast in each market abroad, and how portfolios there compare with world stocks."""

import warnings

import numpy as np
import pandas as pd

from betacore import BetaWarning, forecast_beta, regress
from betacore.analysis.directory.abroad import converted
from betacore.models.adjusted import welch
from betacore.reference.directory import directory
from betacore.reference.markets import MARKETS, WORLD, currency_of_country
from betacore.reference.risk_model import betas_against, exposure_of
from scripts import public_data

FILES = {
    "JP": "japan",
    "KR": "korea",
    "AU": "australia",
    "HK": "hong_kong",
    "IN": "india",
    "DE": "germany",
    "FR": "france",
}
YEAR, WILD_DAY, PORTFOLIOS = 252, 0.5, 20


def forecasts(prices: pd.DataFrame, index: str) -> pd.DataFrame:
    """At each half year with two years before it and one after."""
    returns, parts = prices.dropna(subset=index).pct_change(), []
    for now in range(2 * YEAR, len(returns) - YEAR, YEAR // 2):
        past, future, around = returns.iloc[:now], returns.iloc[now : now + YEAR], returns.iloc[now - YEAR : now + YEAR]
        names = [
            s for s in returns.columns[(around.notna().mean() > 0.95) & (around.abs().max() < WILD_DAY)] if s[0] != "^"
        ]
        rival = [welch(*past[[name, index]].dropna().to_numpy().T).beta for name in names]
        realised = regress(future[names], future[index])["beta"]
        parts.append(forecast_beta(past[names], past[index]).assign(welch=rival, realised=realised))
    return pd.concat(parts).dropna()


def misses_against_the_world(prices: pd.DataFrame, currency: str, world: pd.Series) -> list[float]:
    """For random portfolios of ten, in their own currency: the model's beta less that of three years' weeks."""
    calm = (prices.pct_change().abs().max() < WILD_DAY) & prices[-3 * YEAR :].notna().mean().gt(0.8)
    pool = [s for s in prices.columns[calm] if s in directory().table.index and s[0] != "^"]
    rng, misses = np.random.default_rng(0), []
    for _ in range(PORTFOLIOS):
        held = list(rng.choice(pool, 10, replace=False))
        both = prices[held].assign(world=converted(world, "USD", currency)).dropna()
        weeks = both.resample("W-FRI").last().pct_change().dropna().iloc[-156:]
        direct = regress(weeks[held].mean(axis=1), weeks["world"])["beta"].iloc[0]
        misses.append(betas_against(WORLD, list(map(exposure_of, held)), currency).mean() - direct)
    return misses


def main() -> None:
    warnings.simplefilter("ignore", BetaWarning)
    world, rows = public_data.read_panel(public_data.MARKET)[WORLD], {}
    for country, name in FILES.items():
        prices = public_data.read_panel(public_data.WORLD / f"{name}.parquet")
        table = forecasts(prices, MARKETS[country].benchmark)
        ours, rival = (np.sqrt(((table[key] - table["realised"]) ** 2).mean()) for key in ("beta", "welch"))
        inside = table["realised"].between(table["low"], table["high"]).mean()
        miss = np.median(np.abs(misses_against_the_world(prices, currency_of_country(country), world)))
        rows[name] = len(table), ours, ours / rival, inside, miss
    columns = ["forecasts", "error", "times Welch", "inside", "miss against the world"]
    print(pd.DataFrame.from_dict(rows, orient="index", columns=columns).round(3).to_string())


if __name__ == "__main__":
    main()
