"""Next year's beta from daily returns. scripts/fit_forecast.py fits and confirms the constants."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from betacore.domain.periods import Frequency
from betacore.errors import BetaError
from betacore.models.operands import warn
from betacore.models.paired_returns import PERCENT_SIZE, Returns, pair_up, typical_move
from betacore.models.regression import FLAT
from betacore.models.rows import blocks, dot, pack

YEAR = 252
MEMORY = 5 * YEAR
LEAST_DAYS = 20
VOLATILITY_HALF_LIFE = 21
SHORT_HALF_LIFE, LONG_HALF_LIFE = 42, 252
CLIP = 3.0
WEEK = 5
# Even a busy stock closes unchanged now and then, which brings the typical prior down to about 1.
BUSY_PRIOR = 1.1
# An asset that closes unchanged this often counts as half thin.
HALF_THIN = 0.1
# The share by which a forecast's squared miss grows for each year that it has aged.
AGEING = 0.4


@dataclass(frozen=True)
class Constants:
    five_day_share: float = 0.4
    thinness_cut: float = 0.8
    momentum_tilt: float = 0.35
    prior_spread: float = 0.17
    longest_pull: float = 1.4
    range_scale: float = 1.64
    error_power: float = 0.71
    size_power: float = 0.24


FITTED = Constants()


class Evidence(NamedTuple):
    """What the returns say of each asset, before any fitted constant is applied."""

    daily_beta: np.ndarray
    five_day_excess: np.ndarray
    error: np.ndarray
    thinness: np.ndarray
    momentum: np.ndarray


def forecast_beta(returns: Returns, market: Returns) -> pd.DataFrame:
    """A row per asset: next year's `beta`, and its 80% range from `low` to `high`.

    An asset with fewer than 20 daily returns beside the market's gets NaN.
    """
    given = pair_up(returns, market)
    if (frequency := given.frequency()) not in (None, Frequency.DAILY) and not given.doubts:
        raise BetaError(f"The forecast needs daily returns, and these are {frequency}. Pass daily ones.")
    warn(given.doubts)
    y, x = given.assets, given.market
    if len(x) and typical_move(x) > PERCENT_SIZE:  # beta has no unit, but a year's growth does
        y, x = y / 100, x / 100
    parts = [forecast_rows(y[rows], x) for rows in blocks(*y.shape)]
    return pd.DataFrame(np.hstack(parts).T, given.names, ["beta", "low", "high"])


def forecast_rows(assets: np.ndarray, market: np.ndarray) -> np.ndarray:
    """`forecast_beta` on arrays with a row per asset. Returns three rows: beta, low and high."""
    return weigh(gather(assets, market))


@np.errstate(divide="ignore", invalid="ignore")
def gather(assets: np.ndarray, market: np.ndarray) -> Evidence:
    y, x, used = (side[:, -MEMORY:] for side in pack(assets, market))
    if y.shape[1] < LEAST_DAYS:
        return Evidence(*np.full((5, len(y)), np.nan))
    age, days = np.arange(y.shape[1])[::-1], used[:, -YEAR:].sum(axis=1)
    calm = used / _recent_volatility(x, used)
    long_weights = calm * 0.5 ** (age / LONG_HALF_LIFE)
    long_run = _slope_weights(x, long_weights)
    short_run = _slope_weights(x, calm * 0.5 ** (age / SHORT_HALF_LIFE))

    # Clip around the asset's own line, not around the market's, so that any beta can be kept.
    anchor = dot(long_run, y)
    residuals = y - anchor[:, None] * x
    residuals -= _mean(residuals, long_weights)
    limit = CLIP * _mean(np.abs(residuals), long_weights)
    residuals = np.clip(residuals, -limit, limit) * used

    pulls = (long_run + short_run) / 2 * residuals
    five_day = dot(_slope_weights(_week_sums(x), long_weights), _week_sums(residuals)) - dot(long_run, residuals)
    unchanged = ((y == 0) & used)[:, -YEAR:].sum(axis=1) / days
    lead = (_growth(y) - _growth(x)) / np.sqrt(YEAR * _mean(x**2, long_weights)[:, 0])
    return Evidence(
        daily_beta=np.where(days >= LEAST_DAYS, anchor + pulls.sum(axis=1), np.nan),
        five_day_excess=five_day * days / YEAR,  # a few weeks say little
        error=np.linalg.norm(pulls, axis=1),
        thinness=unchanged / (unchanged + HALF_THIN),
        momentum=np.tanh(lead / 2),
    )


def weigh(evidence: Evidence, constants: Constants = FITTED) -> np.ndarray:
    measured, error = evidence.daily_beta + constants.five_day_share * evidence.five_day_excess, evidence.error
    prior = BUSY_PRIOR - constants.thinness_cut * evidence.thinness + constants.momentum_tilt * evidence.momentum
    pull = (prior - measured) * error**2 / (error**2 + constants.prior_spread**2)
    # A beta that is many errors from the prior is there by design, as a leveraged fund's is.
    beta = measured + np.clip(pull, -constants.longest_pull * error, constants.longest_pull * error)
    margin = margin_for(error, beta, constants)
    return np.stack([beta, beta - margin, beta + margin])


def margin_for(error: np.ndarray, beta: np.ndarray, constants: Constants = FITTED) -> np.ndarray:
    """Half the width of the 80% range."""
    return constants.range_scale * error**constants.error_power * (1 + np.abs(beta)) ** constants.size_power


def error_behind(margin: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """The inverse of `margin_for`."""
    return (margin / margin_for(np.ones_like(margin), beta)) ** (1 / FITTED.error_power)


def widening(years_old: float | pd.Series) -> float | pd.Series:
    """How much wider an old forecast's range must be, to hold as often as a fresh one's."""
    return np.sqrt(1 + AGEING * np.maximum(years_old, 0))


def _week_sums(values: np.ndarray) -> np.ndarray:
    totals = values.cumsum(axis=1)
    return totals - np.pad(totals[:, :-WEEK], ((0, 0), (WEEK, 0)))


def _growth(returns: np.ndarray) -> np.ndarray:
    """The logarithm of the last year's growth."""
    return np.log1p(np.maximum(returns[:, -YEAR:], -0.99)).sum(axis=1)


def _mean(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return (dot(values, weights) / weights.sum(axis=1))[:, None]


def _recent_volatility(x: np.ndarray, used: np.ndarray) -> np.ndarray:
    """The market's exponentially weighted volatility on each day, started at its overall level."""
    keep = 0.5 ** (1 / VOLATILITY_HALF_LIFE)
    overall = _mean(x**2, used.astype(float))
    decay = keep ** np.arange(1, x.shape[1] + 1)
    news = (1 - keep) * np.where(used, x**2, overall) / decay
    return np.sqrt(decay * (overall + news.cumsum(axis=1)))


def _slope_weights(x: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Per row, the vector whose product with the asset's returns is the weighted slope."""
    centred = x - _mean(x, weights)
    variance = _mean(centred**2, weights)
    shares = weights / weights.sum(axis=1, keepdims=True)
    return shares * centred / np.where(variance > FLAT**2, variance, np.nan)
