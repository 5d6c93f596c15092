"""A row of the directory in cards and sentences. The text is plain: whoever shows it escapes it."""

import math
from collections.abc import Sequence

import pandas as pd

from betacore.analysis.asset.standing import Standing
from betacore.analysis.portfolio.one_symbol import estimated
from betacore.domain.notes import listing
from betacore.models.adjusted import Slope
from betacore.outputs.readings import (
    FIVE_YEAR,
    FORECAST,
    SAME_BETA,
    WEAK_FIT,
    Card,
    band,
    forecast_gap,
    interval,
    number,
    percent,
)
from betacore.reference.directory import directory
from betacore.reference.markets import FUND_BENCHMARKS, benchmark_name
from betacore.reference.securities.names import display_name
from betacore.reference.securities.security import Security

# In times the market's volatility.
WILD = 2.5


def title(symbol: str, name: str) -> str:
    return f"{display_name(name, symbol)} ({symbol})" if name and symbol else name or symbol


def rows(symbols: Sequence[str]) -> pd.DataFrame:
    """The directory's rows, with names that are fit to show."""
    table = directory().rows(symbols)
    return table.assign(name=[display_name(name, symbol) for symbol, name in table["name"].items()])


def market_of(row: pd.Series) -> str:
    return benchmark_name(directory().facts(row["listed_as"])["market"])


def verdict(row: pd.Series) -> str:
    """High, low or about the market's. Where the two betas tell different stories, it tells both."""
    past, forecast = row["beta_yahoo"], row["forecast"]
    if band(past) is band(forecast) or not abs(past - forecast) >= SAME_BETA:
        return f"Its beta is {band(forecast).name}."
    return f"Its beta was {band(past).name} over five years. Our forecast is {band(forecast).name}."


def meaning(row: pd.Series) -> str:
    forecast, symbol = row["forecast"], row["listed_as"]
    if (market := directory().facts(symbol)["market"]) == symbol:
        return "It is the market that others are measured against, so its beta is 1 by definition."
    move = f"{number(abs(forecast))}%{' the other way' if round(forecast, 2) < 0 else ''}"
    sentence = f"Day to day, expect it to move about {move} for each 1% move of {market_of(row)}."
    if abs(forecast) < SAME_BETA:
        sentence = f"Day to day, expect it hardly to follow {market_of(row)}, though it can still fall with it."
    swings = row["volatility"] / directory().table.at[market, "volatility"]
    if swings > max(WILD, 1.5 * abs(forecast)):
        return f"{sentence} Beta understates its risk: in all, it swings {swings:.0f} times as much as the market."
    if row["r_squared_daily"] < WEAK_FIT:
        explained = f"only {row['r_squared_daily']:.0%}" if row["r_squared_daily"] >= 0.005 else "almost none"
        return f"{sentence} It mostly goes its own way: the market explained {explained} of last year's moves."
    return sentence


def cards(row: pd.Series) -> list[Card]:
    months, past = int(row["months"]), Slope(row["beta_yahoo"], row["beta_yahoo_error"])
    if math.isfinite(past.beta):
        span = "As other sites measure it" if months >= 60 else f"From only {months} months"
        monthly = number(past.beta), f"{span}\n95% interval {interval(*past.interval(months))}"
    else:
        monthly = "–", "Held back: see the warning" if months >= 24 else "Needs two years of prices"
    return [
        Card(
            FIVE_YEAR,
            *monthly,
            "From five years of monthly returns, as on Yahoo Finance, whose figure today rests on newer prices. "
            "Use it, or better its rivals', for a cost of equity.",
            leads=math.isfinite(past.beta),
        ),
        Card(
            FORECAST,
            number(row["forecast"]),
            f"For the year ahead\n80% range {interval(row['forecast_low'], row['forecast_high'])}",
            "From daily returns, favouring recent ones. Use it to size the coming year's risk.",
            leads=True,
        ),
    ]


def why_they_differ(row: pd.Series) -> str:
    """Why the forecast is not the five-year beta; empty where they agree."""
    method = f"the five-year one weighs {row['months']:.0f} months alike"
    return forecast_gap(
        row["forecast"], row["beta_yahoo"], row["beta_yahoo_error"], row["beta_daily"], "the five-year beta", method
    )


def basis(row: pd.Series) -> str:
    is_a_fund = directory().facts(row["listed_as"])["market"] in FUND_BENCHMARKS
    against = f"{market_of(row)}, a fund that stands in for the index" if is_a_fund else market_of(row)
    return (
        f"Prices to {row['as_of'].day} {row['as_of']:%B %Y}, against {against}. It rests on {row['rests_on']}. "
        f"Volatility is {percent(row['volatility'], 0)} a year."
    )


def change(five_year: pd.Series, one_year: pd.Series) -> str:
    """The range of the longer of its two histories."""
    name, betas = ("five-year", five_year) if len(five_year) >= 12 else ("one-year", one_year)
    low, high = (f"{number(betas[day])} ({day.year})" for day in (betas.idxmin(), betas.idxmax()))
    if betas.min() == betas.max():
        return f"Since {betas.index[0].year}, its {name} beta has stayed at {number(betas.min())}."
    return f"Since {betas.index[0].year}, its {name} beta has ranged from {low} to {high}."


def spread(table: pd.DataFrame) -> str:
    """The lowest and highest of a list, by the beta that all of them have."""
    key, name = ("beta_yahoo", FIVE_YEAR) if table["beta_yahoo"].notna().all() else ("forecast", FORECAST)
    betas = table[key].dropna()
    low, high = (f"{number(betas[symbol])} ({symbol})" for symbol in (betas.idxmin(), betas.idxmax()))
    return f"{name} runs from {low} to {high}." if low != high else f"{name} is {low}."


def gaps(table: pd.DataFrame) -> str:
    """For a list: whose two betas are far apart, and which to use."""
    apart = table.index[(table["beta_yahoo"] - table["forecast"]).abs() >= SAME_BETA]
    if apart.empty:
        return ""
    return (
        f"For {listing(apart)}, our forecast is far from the five-year beta, as it favours recent days. Use it for "
        "the coming year's risk, and the five-year beta for a cost of equity."
    )


def what_it_is_like(security: Security) -> str:
    assert security.likeness
    return f"We have no prices for it, so this is an estimate. By its name, it is like {security.likeness.words}."


def estimate_card(security: Security) -> Card:
    row = estimated(security)
    detail = f"80% range {interval(row['forecast_low'], row['forecast_high'])}; against the S&P 500, in dollars"
    return Card("Estimated beta", number(row["forecast"]), detail, leads=True)


def place(standings: list[Standing]) -> str:
    def rank(one: Standing) -> str:
        share = math.floor(100 * one.share_below)
        where = "among the lowest" if share < 1 else "the highest" if share > 99 else f"above {share}%"
        return f"{where} of the {len(one.others):,} {one.group} (median forecast {number(one.others.median())})"

    return f"Its forecast is {', and '.join(map(rank, standings))}." if standings else ""


def in_its_sector(symbol: str, beta: float, sector: pd.Series) -> str:
    low, high = sector["members_q1"], sector["members_q3"]
    verdict = "low" if beta < low else "high" if beta > high else "usual"
    return (
        f"{symbol}'s five-year beta of {number(beta)} is {verdict} for {sector.name}: "
        f"half of that sector's S&P 500 members lie from {interval(low, high)}."
    )
