"""The figures of one asset's analysis, as the page and the report both show them."""

import math
from collections.abc import Callable
from functools import partial

import pandas as pd

from betacore.analysis.asset.comparison import prior_of, slope_of
from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.asset.outlook import daily_sample, forecasts
from betacore.domain.periods import Frequency, coarsest
from betacore.models.adjusted import Slope, vasicek
from betacore.models.capm import expected_return
from betacore.models.forecast import YEAR
from betacore.outputs.readings import (
    Card,
    alpha_verdict,
    beta_label,
    forecast_gap,
    forecast_label,
    interval,
    number,
    percent,
)

STILL = "The asset does not move"
WHEN_TO_USE = {
    "Least squares": "The standard figure: what happened over this period.",
    "Blume": "A third of the way to 1. Bloomberg's adjusted beta; for valuations that follow that convention.",
    "Vasicek": "Pulled toward the typical beta as far as the fit is uncertain. For short or monthly histories.",
    "Dimson": "Adds the response to the period before. For thinly traded stocks.",
    "Scholes-Williams": "Allows for leads and lags. For prices that close at another hour than the index.",
    "Outlier-robust": "Gives extreme returns less weight (Huber). When a few days drive the fit.",
    "Welch": "Clips daily returns and favours recent ones. A good forecast for ordinary stocks.",
}


def _card(label: str, value: float, shown: str, detail: str, why_not: str, help_text: str) -> Card:
    return Card(label, shown, detail if math.isfinite(value) else why_not, help_text)


def forecast_reading(result: Estimate, name: str) -> tuple[Card, str]:
    """The card of next year's beta, and why it is far from the historical one, if it is."""
    asset, row = result.dataset.find(name), result.table.loc[name]
    ahead = forecasts(result.recipe, [asset])
    if len(ahead):
        beta, low, high, as_of = ahead.iloc[0]
        help_text = (
            f"A forecast for the year after {as_of}, from up to five years of daily returns, weighted toward "
            "recent and calm days. Four times in five, the following year's beta has fallen inside such a range."
        )
        recent = slope_of(daily_sample(result.recipe, asset).where(slice(-YEAR, None))).beta
        method = f"the historical one weighs all {row['observations']:,} {row['frequency']} returns alike"
        why = forecast_gap(beta, row["beta"], row["beta_se"], recent, "the historical beta", method)
        return Card(forecast_label(as_of), number(beta), f"80% range {interval(low, high)}", help_text), why
    finest = coarsest(asset.frequency, result.recipe.market.frequency)
    why = "No dates" if not asset.dated else "Too few days" if finest is Frequency.DAILY else f"{finest.title()} data"
    shrunk = vasicek(Slope(row["beta"], row["beta_se"]), prior_of(result))
    help_text = (
        "The forecast needs 20 or more daily returns. Vasicek's figure pulls an uncertain beta toward the typical one."
    )
    return Card("Vasicek-adjusted beta", number(shrunk.beta), f"{why}: no daily forecast", help_text), ""


def headline(result: Estimate, name: str, forecast: Card, market_return: float, risk_free: float) -> list[Card]:
    row = result.table.loc[name]
    blume = f"; Blume-adjusted {number(row['beta_blume'])}" if "beta_blume" in row else ""
    return [
        Card(
            beta_label(result, name),
            number(row["beta"]),
            f"95% interval {interval(row['beta_robust_low'], row['beta_robust_high'])}{blume}",
            "How far the asset has tended to move for each 1% move of the market. The interval allows for turbulence.",
            leads=True,
        ),
        forecast,
        _card(
            "Alpha a year",
            row["alpha_annual"],
            percent(row["alpha_annual"]),
            alpha_verdict(row, result.market),
            "Too extreme to compound",
            "The return that beta does not account for, compounded to a year. Most indices leave out dividends, which "
            "flatters alpha by their yield.",
        ),
        Card(
            "CAPM expected return",
            percent(expected_return(row["beta"], market_return, risk_free)),
            f"Market {percent(market_return, 1)}, risk-free {percent(risk_free, 1)}",
            "The risk-free rate plus beta times the market premium, at the sidebar's rates.",
        ),
        _card(
            "R²",
            row["r_squared"],
            number(row["r_squared"]),
            "Share the market explains",
            STILL,
            "From 0 to 1. When it is low, beta describes little of the asset's risk.",
        ),
        _card(
            "Correlation",
            row["correlation"],
            number(row["correlation"]),
            "With the market",
            STILL,
            "How closely the two move together, from −1 to 1.",
        ),
        Card(
            "Volatility",
            percent(row["volatility"], 1),
            f"Market's: {percent(row['market_volatility'], 1)}",
            "The standard deviation of returns, scaled to a year.",
        ),
        Card(
            "Returns used",
            f"{row['observations']:,}",
            row["frequency"].title(),
            "The periods in which both series have a return.",
        ),
    ]


def _p_value(value: float) -> str:
    return "below 0.001" if value < 0.001 else number(value, 3)


_error = partial(number, places=3)
DETAILS: dict[str, tuple[str, Callable[[float], str], str]] = {
    "beta_up": ("Up beta", number, "Beta in periods when the market beat the risk-free rate."),
    "beta_down": ("Down beta", number, "Beta in periods when it fell short."),
    "beta_se": ("Standard error", _error, "The classical error of beta, as in Excel's LINEST."),
    "beta_low": (
        "Classical 95% low",
        number,
        "From that error, as in Excel's regression tool. Too narrow on daily data.",
    ),
    "beta_high": ("Classical 95% high", number, "The other end of that interval."),
    "beta_se_newey_west": (
        "Newey-West error",
        _error,
        "The error of beta, allowing for turbulent spells and autocorrelation.",
    ),
    "beta_p_value": ("p-value of beta", _p_value, "Below 0.05, beta is significant."),
    "alpha_p_value": ("p-value of alpha", _p_value, "Below 0.05, alpha is significant."),
    "systematic_volatility": ("Systematic risk", percent, "Volatility that comes from the market."),
    "specific_volatility": ("Specific risk", percent, "Volatility that diversifying removes. The two add as squares."),
    "sharpe": ("Sharpe ratio", number, "Excess return a year for each unit of volatility."),
    "treynor": ("Treynor ratio", percent, "Excess return a year for each unit of beta."),
    "tracking_error": ("Tracking error", percent, "Volatility of the difference from the market."),
}
WHY_UNDEFINED = {
    "beta_up": "The market rose in fewer than three periods, or always by the same amount.",
    "beta_down": "The market fell in fewer than three periods, or always by the same amount.",
    "treynor": "Beta is too near 0 to divide by.",
}


def details(row: pd.Series) -> pd.DataFrame:
    """The further figures, each with what it means or why it is undefined."""
    otherwise = f"{STILL}, or the fit is exact."
    rows = {
        label: (show(row[key]), meaning if math.isfinite(row[key]) else WHY_UNDEFINED.get(key, otherwise))
        for key, (label, show, meaning) in DETAILS.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["Value", "Meaning"]).rename_axis("Figure")
