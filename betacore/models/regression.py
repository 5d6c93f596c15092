"""Least squares of asset returns on the market's, with an intercept, for many assets at once."""

from importlib import import_module
from types import ModuleType

import numpy as np
import pandas as pd

from betacore.models.operands import warn
from betacore.models.paired_returns import Returns, pair_up
from betacore.models.rows import blocks, dot, pack

LEAST_RETURNS = 3
# Returns whose standard deviation is below this differ by rounding alone.
FLAT = 1e-10


def regress(returns: Returns, market: Returns) -> pd.DataFrame:
    """A row per asset: beta and alpha with their errors, R², and up and down beta.

    Each asset uses the dates on which it and the market have a return. An undefined figure is NaN.
    """
    given = pair_up(returns, market)
    warn(given.doubts)
    y, x = given.assets, given.market
    fits = [fit_rows(y[rows], x) for rows in blocks(*y.shape)]
    return pd.DataFrame({key: np.concatenate([fit[key] for fit in fits]) for key in fits[0]}, given.names)


def t_critical(degrees_of_freedom: np.ndarray | float) -> np.ndarray:
    """The half-width of a 95% interval, in standard errors."""
    return _special().stdtrit(degrees_of_freedom, 0.975)


def _special() -> ModuleType:
    """Loaded when first needed, since the home page fits nothing."""
    return import_module("scipy.special")


@np.errstate(divide="ignore", invalid="ignore")
def fit_rows(assets: np.ndarray, market: np.ndarray) -> dict[str, np.ndarray]:
    """`regress` on arrays with a row per asset. The market is one row, or a row per asset."""
    y, x, used = pack(assets, market)
    n = used.sum(axis=1)
    mean_x, mean_y = x.sum(axis=1) / n, y.sum(axis=1) / n
    dx, dy = (x - mean_x[:, None]) * used, (y - mean_y[:, None]) * used
    sxx, syy = _spread(dx, n), _spread(dy, n)
    beta = np.where(np.isnan(syy), 0, dot(dx, dy)) / sxx
    alpha = mean_y - beta * mean_x
    residuals = dy - beta[:, None] * dx
    variance = dot(residuals, residuals) / (n - 2)
    beta_se = np.sqrt(variance / sxx)
    alpha_se = np.sqrt(variance * (1 / n + mean_x**2 / sxx))
    correlation = np.clip(beta * np.sqrt(sxx / syy), -1, 1)
    newey_west = np.sqrt(_long_run_square(dx * residuals, n)) / sxx
    critical = t_critical(n - 2)
    margin = critical * beta_se
    # Newey and West's error holds when volatility clusters, and the classical one when returns are few.
    robust_margin = critical * np.maximum(beta_se, newey_west * np.sqrt(n / (n - 2)))
    return {
        "beta": beta,
        "beta_se": beta_se,
        "beta_low": beta - margin,
        "beta_high": beta + margin,
        "beta_se_newey_west": newey_west,
        "beta_p_value": 2 * _special().stdtr(n - 2, -np.abs(beta / beta_se)),
        "alpha": alpha,
        "alpha_se": alpha_se,
        "alpha_p_value": 2 * _special().stdtr(n - 2, -np.abs(alpha / alpha_se)),
        "r_squared": correlation**2,
        "correlation": correlation,
        "beta_up": _slope_where(y, x, x > 0),
        "beta_down": _slope_where(y, x, x < 0),
        "observations": n,
        "beta_robust_low": beta - robust_margin,
        "beta_robust_high": beta + robust_margin,
    }


def _spread(deviations: np.ndarray, n: np.ndarray) -> np.ndarray:
    """The sum of squares, or NaN where there are too few returns or they do not vary."""
    squares = dot(deviations, deviations)
    return np.where((n >= LEAST_RETURNS) & (squares > n * FLAT**2), squares, np.nan)


def _slope_where(y: np.ndarray, x: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    n, weight = chosen.sum(axis=1), chosen.astype(float)
    dx = (x - (dot(x, weight) / n)[:, None]) * weight
    return dot(dx, y) / _spread(dx, n)


def _long_run_square(scores: np.ndarray, n: np.ndarray) -> np.ndarray:
    """Newey and West (1987): autocovariances under Bartlett weights, to floor(4 (n/100)^(2/9)) lags."""
    lags = np.floor(4 * (n / 100) ** (2 / 9))
    total = dot(scores, scores)
    for lag in range(1, int(lags.max(initial=0)) + 1):
        total += 2 * np.maximum(0, 1 - lag / (lags + 1)) * dot(scores[:, lag:], scores[:, :-lag])
    return total


def newey_west_error(pulls: np.ndarray) -> float:
    """The error of an estimate that is a sum of `pulls`, one for each period."""
    count = len(pulls)
    return float(np.sqrt(_long_run_square(pulls[None], np.array([count]))[0] * count / (count - 2)))


def fitted_band(y: np.ndarray, x: np.ndarray, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The fitted line at the market returns `at`, and the half-width of its 95% band."""
    fit = fit_rows(y[None], x)
    of_level = (fit["beta_high"] - fit["beta"]) * x.std()
    margin = np.hypot(of_level, (fit["beta_robust_high"] - fit["beta"]) * (at - x.mean()))
    return fit["alpha"] + fit["beta"] * at, margin


@np.errstate(divide="ignore", invalid="ignore")
def influence(y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """How much each return adds to beta: beta with it, less beta without it."""
    dx, dy = x - x.mean(), y - y.mean()
    sxx = dx @ dx
    slack = 1 - 1 / len(x) - dx**2 / sxx
    return np.where(slack > FLAT, dx * (dy - dx @ dy / sxx * dx) / (sxx * slack), np.nan)
