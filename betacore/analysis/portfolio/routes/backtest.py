"""A test of a route on the year just past."""

from dataclasses import dataclass, replace

import numpy as np

from betacore.analysis.asset.comparison import slope_of
from betacore.analysis.asset.outlook import YEAR
from betacore.analysis.asset.recipe import Recipe
from betacore.analysis.portfolio.assessing import assess
from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.price_history import PriceHistory, look_back
from betacore.analysis.portfolio.routes.route import Instruments
from betacore.analysis.portfolio.routes.trades import ROUTES
from betacore.domain.notes import listing
from betacore.domain.periods import DAY
from betacore.domain.portfolio import CASH, Basis, tidy_positions
from betacore.errors import BetaError


@dataclass(frozen=True, eq=False)
class YearAgo:
    """What was known at `cutoff`, and the returns of the year that followed."""

    cutoff: np.datetime64
    known: PriceHistory
    followed: PriceHistory


def year_ago(history: PriceHistory) -> YearAgo:
    if not history.market.dated:
        raise BetaError("The test needs dated prices.")
    fitted = [history.histories[symbol].present()[0][-1] for symbol in history.fits.index]
    cutoff = min(history.market.dates[-1], max(fitted, default=history.market.dates[-1])) - YEAR
    recipe = history.recipe
    start = recipe.start if recipe.start is not None and recipe.start < cutoff - YEAR else None
    try:
        known = look_back(replace(recipe, start=start, end=cutoff), history.histories)
        followed = look_back(Recipe(recipe.market, start=cutoff + DAY, end=cutoff + YEAR), history.histories)
    except BetaError:
        raise BetaError("The test needs a history of well over a year. Load a longer one.") from None
    return YearAgo(cutoff, known, followed)


@dataclass(frozen=True)
class Hindsight:
    """The beta that the route went on to deliver, with its 95% interval, and the untouched portfolio's."""

    delivered: float
    low: float
    high: float
    untouched: float


def hindsight(assessment: Assessment, then: YearAgo, route: str, target: float, instruments: Instruments) -> Hindsight:
    """Today's weights and limits, with betas estimated only from what was known a year earlier."""
    if route == "add_asset":
        raise BetaError("The new asset has no history to test. Add it to the holdings, at 0, to test a real one.")
    if len(assessment.options):
        raise BetaError("The test cannot tell what the options were worth a year ago. Remove them to run it.")
    rows = assessment.rows
    usable = rows.index.isin([CASH, *then.known.returns.columns.intersection(then.followed.returns.columns)])
    if len(lacking := rows.index[~usable & (rows["weight"] != 0)]):
        raise BetaError(
            f"The test needs well over a year of prices for every holding, and {listing(lacking)} lacks it."
        )
    lots = assessment.lots.reset_index().rename(columns={"value": "amount"})
    lots = lots.join(rows.loc[usable, ["least_percent", "greatest_percent"]], on="symbol", how="inner")
    earlier = assess(replace(assessment.portfolio, positions=tidy_positions(lots), basis=Basis.VALUE), then.known)
    try:
        past_route = ROUTES[route].find(earlier, target, instruments)
    except BetaError as error:
        raise BetaError(f"A year earlier, this route was not open. {error}") from None
    by_symbol = past_route.table.groupby("symbol").agg({"before": "sum", "after": "sum", "beta": "first"})
    funded = by_symbol.drop(past_route.added or [])
    weights = funded["after"] / (1 + past_route.paid_in)
    after, before = then.followed.of(weights), then.followed.of(funded["before"])
    if after is None or before is None:
        raise BetaError("The holdings share too few dates in that year to measure a beta.")
    # The hedge is taken to deliver its stated beta.
    slope, overlay = slope_of(after), past_route.beta_from(earlier) - weights @ funded["beta"]
    slope = slope._replace(beta=slope.beta + overlay)
    return Hindsight(slope.beta, *slope.interval(len(after)), slope_of(before).beta)
