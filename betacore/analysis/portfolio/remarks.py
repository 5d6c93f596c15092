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


def remarks(assessment: Assessment) -> Iterator[Note]:
    for topic in (_on_coverage, _on_identity, _on_directory, _on_age, _on_risk):
        yield from topic(assessment)
    yield from options.remarks(assessment.options)


def _on_coverage(assessment: Assessment) -> Iterator[Note]:
    missing = assessment.without_beta
    if missing.any():
        effect = (
            f"The beta counts that {missing.abs().sum():.1%} at the market's 1, and no route trades it."
            if np.isfinite(assessment.beta)
            else f"That is over {1 - LEAST_COVERED:.0%} of the portfolio, so it has no beta yet."
        )
        text = f"No beta for {missing_betas(assessment)}. {effect}"
        yield Note(text, alarm=True, series=missing.index, flag="--prices")
    if len(idle := missing.index[missing == 0]):
        yield Note(f"No beta for {listing(idle)}, so no route can buy it.", series=idle)


def _on_identity(assessment: Assessment) -> Iterator[Note]:
    rows = assessment.rows[assessment.rows["from_directory"] | assessment.rows["beta"].isna()]
    doubts = pd.Series({symbol: assessment.securities[symbol].doubt for symbol in rows.index}, dtype="str")
    for doubt, symbols in rows.groupby(doubts[doubts != ""], sort=False).groups.items():
        has_beta = bool(rows["beta"][symbols].notna().all())
        remedy = " If that is wrong, say what it is like." if has_beta else ""
        alarm = has_beta and bool(assessment.gross[symbols].sum() >= DOUBTFUL_WEIGHT)
        yield Note(f"{listing(map(assessment.called, symbols))}: {doubt}.{remedy}", alarm=alarm, series=symbols)
    if len(guessed := rows.index[rows["estimated"]]):
        text = f"With no prices, {assessment.estimated:.0%} of the portfolio is estimated from its names"
        yield Note(f"{text}: {listing(map(assessment.called, guessed), 12)}.", series=guessed)
    countries = pd.Series({symbol: assessment.securities[symbol].country for symbol in rows.index}, dtype="str")
    stated = (rows["exchange"] != "") | (rows["isin"] != "") | rows.index.str.contains(".", regex=False)
    for country, share in assessment.gross[rows.index[~stated]].groupby(countries).sum().items():
        own = currency_of_country(country) if country in MARKETS else "USD"
        if share > 1 / 2 and own != "USD" and assessment.currency in ("", "USD"):
            text = f"The symbols were taken as {MARKETS[country].adjective} listings, as most of them are known there."
            remedy = f" If the amounts are in {own}, choose Not set as the currency, and then {own}."
            yield Note(text + remedy if assessment.currency else text, alarm=bool(assessment.currency))


def _on_directory(assessment: Assessment) -> Iterator[Note]:
    rows, known, benchmark = assessment.rows[assessment.rows["from_directory"]], directory(), assessment.benchmark
    listed = pd.Series({symbol: assessment.securities[symbol].symbol for symbol in rows.index}, dtype="str")
    if len(listed := listed[listed != ""]):
        names = listing(map(assessment.called, listed.index))
        yield Note(f"{names}: the beta and risk are from {known.basis(listed)}.")
        material = listed[assessment.gross[listed.index] >= MATERIAL_WEIGHT]
        yield from known.age_warnings([benchmark.symbol, *material])
        for symbol, caution in zip(listed.index, known.listed_rows(pd.Index(listed))["caution"], strict=True):
            if caution:
                yield Note(caution, alarm=symbol in material.index)
    if len(rows) and benchmark.currency not in (*live_currencies(), "USD"):
        yield Note(f"There are no rates for {benchmark.currency}, so it is taken as tied to the US dollar.")
    rows = assessment.rows
    is_loaded = rows["origin"].isin([Origin.FORECAST, Origin.HISTORICAL]) & ~rows["from_directory"]
    if len(rows) and is_loaded.any() and not benchmark.recognised:
        text = (
            f"Some betas are against {benchmark.name}, and the directory's against the S&P 500, so their sum has no "
            f"one meaning. Load prices for {listing(rows.index, 3)}, or choose a well-known index as the market."
        )
        yield Note(text, alarm=True, flag="--market")


def _on_age(assessment: Assessment) -> Iterator[Note]:
    rows, history = assessment.rows[assessment.rows["weight"] != 0], assessment.history
    if assessment.portfolio.basis is Basis.SHARES:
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


def _on_risk(assessment: Assessment) -> Iterator[Note]:
    weights = assessment.exposures
    if (gross := weights.drop(CASH, errors="ignore").abs().sum()) > MOST_LEVERAGE:
        text = (
            f"The positions are {gross:,.0f} times the net value, which is near zero, so the weights and the beta are "
            "huge and unstable. If the account has cash or other holdings, add them."
        )
        yield Note(text, alarm=True)
    if len(assumed := weights[assessment.risk.assumed][lambda held: held != 0]) and np.isfinite(assessment.beta):
        text = (
            f"{listing(assumed.index)}: with no prices, the volatility and the range of the loss assume a risk of its "
            f"own: that of its kind of asset, or else {ASSUMED_SPECIFIC:g} times its market risk and at least "
            f"{LEAST_SPECIFIC:.0%}, as a typical stock has."
        )
        yield Note(text)
