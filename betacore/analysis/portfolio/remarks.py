"""What an assessment assumed, and what may make it wrong."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from betacore.analysis.portfolio import options
from betacore.analysis.portfolio.assessment import LEAST_COVERED, Assessment, missing_betas
from betacore.analysis.portfolio.betas import Origin
from betacore.analysis.portfolio.risk import ASSUMED_SPECIFIC, LEAST_SPECIFIC
from betacore.domain.notes import Note, listing
from betacore.domain.periods import DAY
from betacore.domain.portfolio import CASH, Basis
from betacore.reference.directory import directory
from betacore.reference.exchange_rates import live_currencies
from betacore.reference.markets import MARKETS, currency_of_country

MOST_LEVERAGE = 5
OLD_PRICE, OLD_HISTORY = 90 * DAY, 365 * DAY
# A doubt about a smaller holding than this is a remark, and no warning.
MATERIAL_WEIGHT = 0.1
# ...and this much for a doubt about what the holding is.
DOUBTFUL_WEIGHT = 0.02


def remarks(today: Assessment) -> Iterator[Note]:
    for topic in (_on_coverage, _on_identity, _on_directory, _on_age, _on_risk):
        yield from topic(today)
    yield from options.remarks(today.options)


def _on_coverage(today: Assessment) -> Iterator[Note]:
    missing = today.without_beta
    if missing.any():
        effect = (
            f"The beta counts that {missing.abs().sum():.1%} at the market's 1, and no route trades it."
            if np.isfinite(today.beta)
            else f"That is over {1 - LEAST_COVERED:.0%} of the portfolio, so it has no beta yet."
        )
        yield Note(f"No beta for {missing_betas(today)}. {effect}", alarm=True, series=missing.index, flag="--prices")
    if len(idle := missing.index[missing == 0]):
        yield Note(f"No beta for {listing(idle)}, so no route can buy it.", series=idle)


def _on_identity(today: Assessment) -> Iterator[Note]:
    rows = today.rows[today.rows["from_directory"] | today.rows["beta"].isna()]
    doubts = pd.Series({symbol: today.securities[symbol].doubt for symbol in rows.index}, dtype="str")
    for doubt, symbols in rows.groupby(doubts[doubts != ""], sort=False).groups.items():
        has_beta = bool(rows["beta"][symbols].notna().all())
        remedy = " If that is wrong, say what it is like." if has_beta else ""
        alarm = has_beta and bool(today.gross[symbols].sum() >= DOUBTFUL_WEIGHT)
        yield Note(f"{listing(map(today.called, symbols))}: {doubt}.{remedy}", alarm=alarm, series=symbols)
    if len(guessed := rows.index[rows["estimated"]]):
        text = f"With no prices, {today.estimated:.0%} of the portfolio is estimated from its names"
        yield Note(f"{text}: {listing(map(today.called, guessed), 12)}.", series=guessed)
    countries = pd.Series({symbol: today.securities[symbol].country for symbol in rows.index}, dtype="str")
    stated = (rows["exchange"] != "") | (rows["isin"] != "") | rows.index.str.contains(".", regex=False)
    for country, share in today.gross[rows.index[~stated]].groupby(countries).sum().items():
        own = currency_of_country(country) if country in MARKETS else "USD"
        if share > 1 / 2 and own != "USD" and today.currency in ("", "USD"):
            text = f"The symbols were taken as {MARKETS[country].adjective} listings, as most of them are known there."
            remedy = f" If the amounts are in {own}, choose Not set as the currency, and then {own}."
            yield Note(text + remedy if today.currency else text, alarm=bool(today.currency))


def _on_directory(today: Assessment) -> Iterator[Note]:
    rows, known, benchmark = today.rows[today.rows["from_directory"]], directory(), today.benchmark
    listed = pd.Series({symbol: today.securities[symbol].symbol for symbol in rows.index}, dtype="str")
    if len(listed := listed[listed != ""]):
        yield Note(f"{listing(map(today.called, listed.index))}: the beta and risk are from {known.basis(listed)}.")
        material = listed[today.gross[listed.index] >= MATERIAL_WEIGHT]
        yield from known.age_warnings([benchmark.symbol, *material])
        for symbol, caution in zip(listed.index, known.listed_rows(pd.Index(listed))["caution"], strict=True):
            if caution:
                yield Note(caution, alarm=symbol in material.index)
    if len(rows) and benchmark.currency not in (*live_currencies(), "USD"):
        yield Note(f"There are no rates for {benchmark.currency}, so it is taken as tied to the US dollar.")
    is_loaded = today.rows["origin"].isin([Origin.FORECAST, Origin.HISTORICAL]) & ~today.rows["from_directory"]
    if len(rows) and is_loaded.any() and not benchmark.recognised:
        text = (
            f"Some betas are against {benchmark.name}, and the directory's against the S&P 500, so their sum has no "
            f"one meaning. Load prices for {listing(rows.index, 3)}, or choose a well-known index as the market."
        )
        yield Note(text, alarm=True, flag="--market")


def _on_age(today: Assessment) -> Iterator[Note]:
    rows, history = today.rows[today.rows["weight"] != 0], today.history
    if today.portfolio.basis is Basis.SHARES:
        old = rows["priced_on"][rows["priced_on"] < np.datetime64("today") - OLD_PRICE]
        for day, group in old.groupby(old):
            text = f"{listing(group.index)}: valued at the last loaded price, of {day:%Y-%m-%d}. Type or fetch today's."
            yield Note(text, alarm=True, series=group.index)
    if history is None or not history.market.dated:
        return
    estimated = rows.index[rows["origin"].isin([Origin.FORECAST, Origin.HISTORICAL]) & ~rows["from_directory"]]
    ends = {symbol: history.histories[symbol].present()[0][-1] for symbol in estimated}
    if ended := [f"{symbol} ({end})" for symbol, end in ends.items() if end < history.market.dates[-1] - OLD_HISTORY]:
        text = f"{listing(ended)}: the prices end long before the market's, so the beta is an old one. Load newer ones."
        yield Note(text, alarm=True)
    elif ends and (latest := max(ends.values())) < np.datetime64("today") - 2 * OLD_HISTORY:
        text = f"The loaded prices end on {latest}, so these are the betas of that time. Load newer ones, or none."
        yield Note(text, alarm=True)


def _on_risk(today: Assessment) -> Iterator[Note]:
    weights = today.exposures
    if (gross := weights.drop(CASH, errors="ignore").abs().sum()) > MOST_LEVERAGE:
        text = (
            f"The positions are {gross:,.0f} times the net value, which is near zero, so the weights and the beta are "
            "huge and unstable. If the account has cash or other holdings, add them."
        )
        yield Note(text, alarm=True)
    if len(assumed := weights[today.risk.assumed][lambda held: held != 0]) and np.isfinite(today.beta):
        text = (
            f"{listing(assumed.index)}: with no prices, the volatility and the range of the loss assume a risk of its "
            f"own: that of its kind of asset, or else {ASSUMED_SPECIFIC:g} times its market risk and at least "
            f"{LEAST_SPECIFIC:.0%}, as a typical stock has."
        )
        yield Note(text)
