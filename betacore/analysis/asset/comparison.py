"""Why sources differ: one asset's beta under other windows, indices and estimators."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.asset.markets import asset_names, plain_markets
from betacore.analysis.asset.recipe import PRESETS, Recipe
from betacore.analysis.asset.sample import Sample
from betacore.domain.known_series import FACTORS
from betacore.domain.names import fold
from betacore.domain.periods import Frequency, coarsest, period_numbers
from betacore.domain.series import History
from betacore.errors import BetaError
from betacore.models import adjusted
from betacore.models.adjusted import Slope
from betacore.models.regression import influence

WINDOW_YEARS = (1, 2, 3, 5, 10)
GRID_FREQUENCIES = (Frequency.DAILY, Frequency.WEEKLY, Frequency.MONTHLY)
# A window counts as full with this share of its periods.
FULL = 0.9
MOST_INDICES = 12
FITTED = ["beta", "beta_robust_low", "beta_robust_high", "returns", "why_not"]


def slope_of(sample: Sample) -> Slope:
    return adjusted.least_squares(sample.asset_excess, sample.market_excess)


def _row(fit: Callable[[], tuple[Slope, int]]) -> tuple[float, float, float, int, str]:
    """A row of FITTED: the figures, or the reason that there are none."""
    try:
        slope, count = fit()
    except BetaError as error:
        return np.nan, np.nan, np.nan, 0, str(error)
    return slope.beta, *slope.interval(count), count, ""


def _table(fits: dict[str, Callable[[], tuple[Slope, int]]], name: str) -> pd.DataFrame:
    return pd.DataFrame(map(_row, fits.values()), pd.Index(fits, name=name), FITTED)


def _fitter(
    recipe: Recipe, asset: History, adjust: Callable[[Slope], Slope] = Slope._make
) -> Callable[[], tuple[Slope, int]]:
    def fit() -> tuple[Slope, int]:
        sample = recipe.sample(asset)
        return adjust(slope_of(sample)), len(sample)

    return fit


def by_preset(result: Estimate, name: str) -> pd.DataFrame:
    asset, recipe = result.dataset.find(name), replace(result.recipe, start=None)
    fits = {}
    for key, preset in PRESETS.items():
        fits[preset.label] = _fitter(recipe.with_preset(key), asset)
        if key == "bloomberg":
            fits[f"{preset.label} (Blume)"] = _fitter(recipe.with_preset(key), asset, adjusted.blume)
    return _table(fits, "preset")


def window_grid(result: Estimate, name: str) -> pd.DataFrame:
    """Beta by frequency and window, counted back from the end; NaN where the history does not fill it."""
    grid = pd.DataFrame(np.nan, pd.Index(GRID_FREQUENCIES, name="frequency").astype(str), list(WINDOW_YEARS))
    for frequency in GRID_FREQUENCIES:
        recipe = replace(result.recipe, frequency=frequency, start=None, periods=None)
        with contextlib.suppress(BetaError):
            whole = recipe.sample(result.dataset.find(name))
            if not whole.dated:
                continue
            for years in WINDOW_YEARS:
                periods = years * frequency.per_year
                if len(sample := replace(recipe, periods=periods).window(whole)) >= FULL * periods:
                    grid.loc[frequency, years] = slope_of(sample).beta
    return grid


def by_index(result: Estimate, name: str) -> pd.DataFrame:
    """Beta against the market and each other loaded series that has an index's name."""
    markets = dict.fromkeys([result.recipe.market, *plain_markets(result.dataset.series.values())])
    asset = result.dataset.find(name)
    fits = {
        m.name: _fitter(replace(result.recipe, market=m), asset) for m in list(markets)[:MOST_INDICES] if m is not asset
    }
    return _table(fits, "index")


def prior_of(result: Estimate) -> tuple[float, float]:
    """Vasicek's prior, from every loaded asset whether or not it is in the estimate."""
    betas = []
    for name in asset_names(result.dataset, result.recipe.market.name, result.recipe.rate_name):
        with contextlib.suppress(BetaError):
            betas.append(slope_of(result.sample(name)).beta)
    return adjusted.vasicek_prior(np.array(betas))


def by_estimator(result: Estimate, name: str) -> pd.DataFrame:
    sample = result.sample(name)
    y, x, count = sample.asset_excess, sample.market_excess, len(sample)

    def welch() -> tuple[Slope, int]:
        if sample.frequency is not Frequency.DAILY:
            raise BetaError("It needs daily returns.")
        return adjusted.welch(sample.asset, sample.market), count

    fits = {
        "Least squares": lambda: (slope_of(sample), count),
        "Blume": lambda: (adjusted.blume(slope_of(sample)), count),
        "Vasicek": lambda: (adjusted.vasicek(slope_of(sample), prior_of(result)), count),
        "Dimson": lambda: (adjusted.dimson(y, x), count - 1),
        "Scholes-Williams": lambda: (adjusted.scholes_williams(y, x), count - 2),
        "Outlier-robust": lambda: (adjusted.huber(y, x), count),
        "Welch": welch,
    }
    return _table(fits, "estimator")


def influential_returns(sample: Sample, most: int = 5) -> pd.DataFrame:
    """The returns whose removal would change beta most."""
    effects = influence(sample.asset_excess, sample.market_excess)
    top = np.argsort(-np.nan_to_num(np.abs(effects)))[:most]
    columns = {"asset": sample.asset[top], "market": sample.market[top], "effect": effects[top]}
    table = pd.DataFrame(columns, pd.Index(sample.labels[top], name="date"))
    return table.assign(beta_without=slope_of(sample).beta - effects[top])


def factors_in(result: Estimate) -> list[History]:
    """The loaded factors, once each even when two files bring them."""
    factors: dict[str, History] = {}
    for history in result.dataset.series.values():
        if history.is_factor:
            key = next((fold(alias) for alias in history.aliases if fold(alias) in FACTORS), history.name)
            factors.setdefault(key, history)
    return list(factors.values())


def factor_betas(result: Estimate, name: str) -> pd.DataFrame:
    """The slopes on the market and the factors together, under the market's alone, on the same dates."""
    factors, asset = factors_in(result), result.dataset.find(name)
    frequency = coarsest(result.sample(name).frequency, *(factor.frequency for factor in factors))
    recipe = result.recipe.at(frequency)
    sample = recipe.sample(asset)
    columns = [_by_period(sample, sample.asset_excess), _by_period(sample, sample.market_excess)]
    for factor in factors:
        paired = replace(recipe, market=factor, rate=0.0).sample(asset)
        columns.append(_by_period(paired, paired.market))
    data = pd.concat(columns, axis=1).dropna().to_numpy()
    rows = [adjusted.least_squares(data[:, 0], data[:, 1]), *adjusted.multiple_regression(data[:, 0], data[:, 1:])]
    labels = ["Market alone", "Market, with the factors", *(factor.name for factor in factors)]
    table = pd.DataFrame(
        ((row.beta, max(row.error, row.newey_west)) for row in rows), pd.Index(labels, name="factor"), ["beta", "error"]
    )
    return table.assign(returns=len(data), frequency=str(frequency))


def _by_period(sample: Sample, values: np.ndarray) -> pd.Series:
    """A return from one month's first day to the next's belongs to the month that holds most of it."""
    late = sample.ends if sample.frequency is Frequency.DAILY else sample.ends - (sample.ends - sample.begins) // 2
    series = pd.Series(values, period_numbers(late, sample.frequency))
    return series[~series.index.duplicated()]


def by_table_recipe(result: Estimate, name: str, end: str) -> Sample | None:
    """The 60 months that a reference table would use, or the nearest 60 that the data has; None under 36."""
    asset = result.dataset.find(name)
    for last in (np.datetime64(end, "D"), None):
        with contextlib.suppress(BetaError):
            sample = Recipe(result.recipe.market, end=last).with_preset("yahoo").sample(asset)
            if sample.dated and len(sample) >= 36:
                return sample
    return None
