"""Numbers and results in plain words. The text is plain: whoever shows it escapes it."""

import math
import re
from typing import NamedTuple

import pandas as pd

from betacore.analysis.asset.currency import Converted
from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.asset.recipe import PRESETS
from betacore.domain.names import fold
from betacore.domain.periods import Frequency
from betacore.domain.series import History
from betacore.models.regression import t_critical
from betacore.reference.example import example_dataset

UNDEFINED = "undefined"
# The names that every page gives these figures.
FIVE_YEAR, ONE_YEAR, FORECAST = "Five-year beta", "One-year beta", "Forecast beta"
MARKET_MOVE = 0.10
TYPICAL = {"asset return": (-10, 30), "market return": (5, 15), "risk-free rate": (0, 5)}
TINY_PREMIUM = 0.01
WEAK_FIT = 0.2
NARROW_INTERVAL = 0.6
# Two betas closer than this need no explaining.
SAME_BETA = 0.2
DIVIDEND_YIELD = 0.025
WITH_DIVIDENDS = re.compile(r"\b(spy|voo|ivv|vti|acwi|tri?|total return|sp500tr|spxt|mkt|vwretd|dax|gdaxi|ibov\w*)\b")


class Band(NamedTuple):
    name: str
    below: float
    meaning: str


# Measured betas, in words. The textbooks' names, which the Calculator gives, turn on 0 and 1 exactly.
BANDS = [
    Band("negative", -0.2, "It tends to move against the market."),
    Band("near zero", 0.2, "The market says little about its moves, which may still be large."),
    Band("low", 0.8, "It tends to move with the market, but by less."),
    Band("about the market's", 1.2, "It tends to move about as much as the market."),
    Band("high", math.inf, "It tends to move with the market, and by more."),
]
IN_LINE = BANDS[3]


class Card(NamedTuple):
    """One figure as shown: `detail` stands under the value, and `help` explains it. The page's answer `leads`."""

    label: str
    value: str
    detail: str = ""
    help: str = ""
    leads: bool = False


def number(value: float, places: int = 2) -> str:
    return f"{value:z,.{places}f}" if math.isfinite(value) else UNDEFINED


def percent(value: float, places: int = 2, sign: str = "") -> str:
    return f"{value:{sign}z,.{places}%}" if math.isfinite(value) else UNDEFINED


def interval(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}" if math.isfinite(low + high) else UNDEFINED


def band(beta: float) -> Band:
    """The band of a beta as it is shown, to two places."""
    return next((band for band in BANDS if round(beta, 2) < band.below), BANDS[-1])


def forecast_label(as_of: str) -> str:
    """A forecast from old prices, such as the example's, is of a year that is over."""
    middle = pd.Timestamp(as_of) + pd.DateOffset(months=6)
    return FORECAST if middle + pd.DateOffset(months=6) > pd.Timestamp.today() else f"Forecast for {middle.year}"


def beta_label(result: Estimate, *names: str) -> str:
    """The example's betas carry their years, so that none is taken for today's."""
    if result.dataset is not example_dataset():
        return "Beta"
    rows = result.table.loc[list(names)]
    return f"Beta, {'–'.join(dict.fromkeys([str(rows['start'].min().year), str(rows['end'].max().year)]))}"


def rate_warnings(rates: dict[str, float]) -> list[str]:
    """Warnings on rates typed in percent, keyed as in TYPICAL."""
    warnings = []
    premium = (rates["market return"] - rates["risk-free rate"]) / 100
    if premium < 0:
        warnings.append(
            "The market return is below the risk-free rate. A negative premium turns the CAPM upside down: "
            "a higher beta then means a lower return. Use long-run expected returns, not one bad year."
        )
    elif 0 < premium < TINY_PREMIUM - 1e-9:
        warnings.append(
            f"The market premium is only {percent(premium)}, so a small change in a rate swings beta widely."
        )
    for name, value in rates.items():
        low, high, value = *TYPICAL[name], round(value, 9)
        if 0 < abs(value) < (0.1 if name == "risk-free rate" else 0.5):
            warnings.append(f"The {name} is {value:g}%. If you meant {value * 100:g}%, type {value * 100:g}.")
        elif not low <= value <= high:
            warnings.append(f"The {name}, {value:g}%, is outside the typical {low} to {high}%.")
    return warnings


def meaning(name: str, market: str, row: pd.Series) -> str:
    """One sentence on what an estimated beta means, which says no more than its interval supports."""
    beta, low, high = row["beta"], row["beta_robust_low"], row["beta_robust_high"]
    if low < 0 < high:
        return f"{name} shows no clear link to {market}: its beta of {number(beta)} cannot be told from 0."
    direction = " the other way" if beta < 0 else ""
    start = f"{name} has tended to move {number(abs(beta))}%{direction} for each 1% move of {market}"
    if row["r_squared"] < WEAK_FIT:
        swings = row["volatility"] / row["market_volatility"]
        wild = f", and it swings {swings:.1f} times as much" if swings > 1.5 else ""
        return f"{start}, but the market explains only {row['r_squared']:.0%} of its moves{wild}."
    in_line = band(beta) is IN_LINE and high - low < NARROW_INTERVAL
    if low <= 1 <= high and not in_line:
        return f"{start}, but the sample is too noisy to show that this differs from the market's own 1."
    return f"{start}, so its beta is {band(beta).name}."


def alpha_verdict(row: pd.Series, market: str) -> str:
    """Most indices leave out dividends, so any asset that includes them has a small alpha that means nothing."""
    if not row["alpha_p_value"] < 0.05:
        return "Not significant"
    per_year = row["volatility"] and math.log1p(row["alpha_annual"]) / math.log1p(row["alpha"])
    beyond_chance = (row["alpha"] - float(t_critical(row["observations"] - 2)) * row["alpha_se"]) * per_year
    omits_dividends = not WITH_DIVIDENDS.search(fold(market))
    if row["alpha"] > 0 and omits_dividends and beyond_chance < DIVIDEND_YIELD * row["beta"]:
        return "Not significant after dividends"
    return "Significant, at 5%"


def forecast_gap(forecast: float, past: float, error: float, recent: float, label: str, method: str) -> str:
    """Why a forecast is far from the beta called `label`, which `method` describes; empty where they agree."""
    if not abs(forecast - past) >= SAME_BETA:
        return ""
    start = f"The forecast is {'lower' if forecast < past else 'higher'} than {label}"
    if abs(forecast - past) < error:
        return f"{start}, but within that figure's margin of error."
    if (recent - past) / (forecast - past) > 0.5:
        return f"{start} because it favours recent days: the one-year beta is {number(recent)}, while {method}."
    if (forecast - recent) / (forecast - past) > 0.5 and abs(forecast - recent) >= SAME_BETA:
        pull = "less after a year behind" if forecast < past else "more after a year ahead of"
        return (
            f"{start} and the one-year beta, {number(recent)}. It favours the last few months, and draws a loose fit "
            f"toward 1, or {pull} the market. If the past repeats, expect nearer {number(recent)}."
        )
    return f"{start} because it favours recent months, plays down freak days, and leans toward a typical beta."


def rate_phrase(result: Estimate) -> str:
    rate = result.recipe.rate
    if isinstance(rate, History):
        return f"with {rate.name} as the risk-free rate"
    return f"with a risk-free rate of {percent(rate)} a year" if rate else "with no risk-free rate"


def basis(result: Estimate, name: str) -> str:
    """One line on what an asset's beta was computed from."""
    row = result.table.loc[name]
    if result.is_scenarios:
        return f"From {row['observations']} scenarios, each weighted by its probability, against {result.market}."
    span = f"{row['start']:%Y-%m-%d} to {row['end']:%Y-%m-%d}" if pd.notna(row["start"]) else "without dates"
    converted = [side for side in (result.dataset.find(name), result.recipe.market) if isinstance(side, Converted)]
    money = f", in {converted[0].currency}" if converted else ""
    preset = f" ({PRESETS[result.preset].label})" if result.preset else ""
    sample = result.sample(name)
    is_usual = sample.is_even or sample.frequency is Frequency.DAILY
    returns = f"{row['frequency']} returns" if is_usual else f"returns about {sample.days.mean():.0f} days apart"
    return (
        f"Least squares on {row['observations']:,} {returns}{preset}, {span}, "
        f"against {result.market}, {rate_phrase(result)}{money}."
    )
