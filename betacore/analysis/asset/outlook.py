"""Where beta has been and where it is going: rolling betas, forecasts and their track record."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from betacore.analysis.asset.comparison import FULL, slope_of
from betacore.analysis.asset.estimate import Estimate, batches, stack
from betacore.analysis.asset.recipe import PRESETS, Recipe
from betacore.analysis.asset.sample import Sample
from betacore.domain.periods import DAY, Frequency
from betacore.domain.series import History
from betacore.errors import BetaError
from betacore.models import adjusted
from betacore.models.forecast import MEMORY, forecast_rows
from betacore.models.regression import fit_rows
from betacore.models.rolling import rolling_beta, rolling_rows
from betacore.models.rows import extremes

YEAR = 365 * DAY
MOST_YEARS = 25
CHART_POINTS = 320
SPARKLINE_POINTS = 30
WINDOWS = {
    Frequency.DAILY: (21, 63, 126, 252, 504, 756),
    Frequency.WEEKLY: (13, 26, 52, 104, 156, 260),
    Frequency.MONTHLY: (6, 12, 24, 36, 60, 120),
    Frequency.QUARTERLY: (5, 8, 12, 20, 40),
    Frequency.YEARLY: (5, 8, 10, 15, 20),
}
FORECAST = "Betacore forecast"
REALISED = "What followed"


def window_choices(frequency: Frequency, count: int) -> tuple[list[int], int]:
    """The rolling windows that `count` returns allow, and the usual one."""
    choices = [window for window in WINDOWS[frequency] if window < count]
    if not choices:
        raise BetaError(
            f"A rolling beta needs more than {WINDOWS[frequency][0]} {frequency} returns, and there are {count}."
        )
    usual = [window for window in choices[:4] if window <= count / 2] or choices[:1]
    return choices, usual[-1]


def rolling(sample: Sample, window: int) -> pd.DataFrame:
    """Beta with its 95% interval, at the end of as many full windows as a chart can show, its extremes among them."""
    if len(sample) <= window:
        raise BetaError(f"{sample.name} has {len(sample)} returns, too few for a window of {window}.")
    y, x = sample.asset_excess, sample.market_excess
    starts = extremes(rolling_rows(y[None], x, window, window)[0, window - 1 :], CHART_POINTS)
    fit = fit_rows(*(sliding_window_view(side, window)[starts] for side in (y, x)))
    columns = {key: fit[key] for key in ("beta", "beta_robust_low", "beta_robust_high")}
    return pd.DataFrame(columns, sample.axis[starts + window - 1])


def five_year_history(recipe: Recipe, asset: History, least_months: int) -> pd.Series:
    """The Yahoo-style beta at the end of each full month."""
    usual = recipe.with_preset("yahoo")
    sample = replace(usual, start=None, periods=12 * MOST_YEARS).sample(asset)
    if not sample.dated:
        raise BetaError(f"{asset.name} has no dates, and so no history.")
    months = pd.DataFrame({"y": sample.asset, "x": sample.market}, pd.DatetimeIndex(sample.dates)).resample("ME").last()
    return rolling_beta(months["y"], months["x"], PRESETS["yahoo"].periods, least_months).iloc[:, 0]


def sparkline(sample: Sample) -> list[float]:
    try:
        window = window_choices(sample.frequency, len(sample))[1]
    except BetaError:
        return []
    betas = rolling_rows(sample.asset_excess[None], sample.market_excess, window, window)[0, window - 1 :]
    points = betas[np.unique(np.linspace(0, len(betas) - 1, SPARKLINE_POINTS).astype(int))]
    return points[np.isfinite(points)].round(3).tolist()


def daily_sample(recipe: Recipe, asset: History) -> Sample:
    """The daily returns that a forecast uses: the latest up to the end date, whatever the other settings."""
    return Recipe(recipe.market, Frequency.DAILY, end=recipe.end, periods=MEMORY).sample(asset)


def forecasts(recipe: Recipe, assets: Iterable[History]) -> pd.DataFrame:
    """Next year's beta and its 80% range, for the assets that have enough daily returns."""

    def samples() -> Iterator[Sample]:
        for asset in assets:
            with contextlib.suppress(BetaError):
                if asset.dated and np.median((sample := daily_sample(recipe, asset)).days[-60:]) < 3:
                    yield sample

    parts = [pd.DataFrame(columns=["beta", "low", "high"], dtype=float).assign(as_of="")]
    for batch in batches(samples()):
        rows = forecast_rows(stack([sample.asset for sample in batch]), stack([sample.market for sample in batch]))
        part = pd.DataFrame(rows.T, [sample.name for sample in batch], ["beta", "low", "high"])
        parts.append(part.assign(as_of=[str(sample.dates[-1]) for sample in batch]))
    return pd.concat(parts).dropna()


def sparklines(result: Estimate) -> pd.Series:
    return pd.Series({name: sparkline(result.sample(name)) for name in result.table.index})


def track_record(result: Estimate, name: str) -> pd.DataFrame:
    """Year by year: what each recipe said from the data until then, and the beta of the year that followed."""
    asset, plain = result.dataset.find(name), Recipe(result.recipe.market, end=result.recipe.end)
    whole = plain.sample(asset)
    rows = {}
    for years_back in range(MOST_YEARS if whole.dated else 0, 0, -1):
        cutoff = np.datetime64(pd.Timestamp(whole.dates[-1]) - pd.DateOffset(years=years_back), "D")
        future = whole.where((whole.dates > cutoff) & (whole.dates <= cutoff + YEAR + DAY))
        past = whole.where(whole.dates <= cutoff)
        if min(len(past), len(future)) >= max(0.8 * min(whole.per_year, whole.frequency.per_year), 10):
            with contextlib.suppress(BetaError):
                if betas := _predictions(replace(plain, end=cutoff), asset, past):
                    rows[str(cutoff)] = betas | {REALISED: slope_of(future).beta}
    if not rows:
        raise BetaError("A track record needs two years of daily returns, three of weekly or six of monthly.")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("As of")
    return table[[*table.columns.drop(REALISED), REALISED]]


def _predictions(recipe: Recipe, asset: History, past: Sample) -> dict[str, float]:
    betas = {}
    if past.frequency is Frequency.DAILY:
        recent = past.where(slice(-MEMORY, None))
        betas[FORECAST] = float(forecast_rows(recent.asset[None], recent.market)[0, 0])
        betas["Welch"] = adjusted.welch(recent.asset, recent.market).beta
    for key, preset in reversed(PRESETS.items()):
        with contextlib.suppress(BetaError):
            if len(sample := recipe.with_preset(key).sample(asset)) >= FULL * preset.periods:
                slope = slope_of(sample)
                betas[preset.label] = (adjusted.blume(slope) if key == "bloomberg" else slope).beta
    return betas


def typical_misses(record: pd.DataFrame) -> tuple[pd.Series, int]:
    """Each recipe's root-mean-square miss over the years in which all of them spoke, and that count."""
    shared = record.dropna()
    misses = shared.drop(columns=REALISED).sub(shared[REALISED], axis=0)
    return ((misses**2).mean() ** 0.5).sort_values(), len(shared)
