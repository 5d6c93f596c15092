"""A row of the directory in cards and sentences. The text is plain: whoever shows it escapes it."""

import math

import pandas as pd

from betacore.analysis.asset.standing import Standing
from betacore.analysis.portfolio.benchmark import Benchmark
from betacore.analysis.portfolio.betas import modelled
from betacore.models.adjusted import Slope
from betacore.outputs.readings import WEAK_FIT, Card, forecast_gap, interval, number, percent
from betacore.reference.directory import directory
from betacore.reference.markets import benchmark_name
from betacore.reference.securities.security import Security

WHICH_TO_USE = (
    "Use the forecast to size next year's risk. For a cost of equity, take the five-year beta or, better, its peers' "
    "on the Valuation page. Yahoo's own figure today rests on newer prices."
)


def title(row: pd.Series) -> str:
    return f"{row['name']} ({row['listed_as']})" if row["name"] else row["listed_as"]


def meaning(row: pd.Series) -> str:
    symbol, beta = row["listed_as"], row["forecast"]
    market = "the market" if row["market"] == "S&P 500" else benchmark_name(directory().facts(symbol)["market"])
    if row["forecast_low"] < 0 < row["forecast_high"]:
        return f"Expect little link between {symbol} and {market}: its forecast beta is {number(beta)}."
    way = " the other way" if beta < 0 else ""
    weak = row["r_squared_daily"] < WEAK_FIT
    caveat = f" The market explained only {row['r_squared_daily']:.0%} of its moves last year." * bool(weak)
    return f"Expect {symbol} to move about {number(abs(beta))}%{way} for each 1% move of {market}.{caveat}"


def cards(row: pd.Series) -> list[Card]:
    months, yahoo = int(row["months"]), Slope(row["beta_yahoo"], row["beta_yahoo_error"])
    if math.isfinite(yahoo.beta):
        short = f"; only {months} months" if months < 60 else ""
        monthly = number(yahoo.beta), f"95% interval {interval(*yahoo.interval(months))}{short}"
    else:
        monthly = "–", "Held back: see the warning" if months >= 24 else f"Only {months} months of prices"
    days = min(round(row["years"] * 252), 252)
    return [
        Card(
            "Forecast beta",
            number(row["forecast"]),
            f"80% range {interval(row['forecast_low'], row['forecast_high'])}",
            "For the coming year, from daily returns. The range is widened for the directory's age.",
        ),
        Card("Yahoo-style beta", *monthly, "From five years of monthly returns, as on Yahoo Finance."),
        Card(
            "One-year daily beta",
            number(row["beta_daily"]),
            f"{days} days; R² {number(row['r_squared_daily'])}",
            "R² is the share of its daily moves that the market explains.",
        ),
        Card(
            "Volatility",
            percent(row["volatility"], 1),
            f"A year; {number(row['years'], 1)} years of prices",
            "The standard deviation of the last two years' daily returns, scaled to a year.",
        ),
    ]


def what_it_is_like(security: Security) -> str:
    assert security.likeness
    return f"The directory has no prices for it. By its name, it is taken to be like {security.likeness.words}."


def estimate_card(security: Security) -> Card:
    model = modelled({"": security}, Benchmark())[""]
    ends = interval(model.forecast - model.margin, model.forecast + model.margin)
    return Card("Estimated beta", number(model.forecast), f"80% range {ends}; against the S&P 500, in dollars")


def why_they_differ(row: pd.Series) -> str:
    """Why the forecast is not the Yahoo-style beta; empty where they agree."""
    method = f"Yahoo's method weighs each of {row['months']:.0f} months alike"
    return forecast_gap(
        row["forecast"], row["beta_yahoo"], row["beta_yahoo_error"], row["beta_daily"], "the Yahoo-style beta", method
    )


def place(standings: list[Standing]) -> str:
    def rank(one: Standing) -> str:
        share = math.floor(100 * one.share_below)
        where = "among the lowest" if share < 1 else f"above {share}%"
        return f"{where} of the {len(one.others):,} {one.group} (median forecast {number(one.others.median())})"

    return f"Its forecast is {', and '.join(map(rank, standings))}." if standings else ""


def in_its_sector(symbol: str, beta: float, sector: pd.Series) -> str:
    low, high = sector["members_q1"], sector["members_q3"]
    verdict = "low" if beta < low else "high" if beta > high else "usual"
    return (
        f"{symbol}'s beta of {number(beta)} is {verdict} for {sector.name}: "
        f"half of that sector's S&P 500 members lie from {interval(low, high)}."
    )
