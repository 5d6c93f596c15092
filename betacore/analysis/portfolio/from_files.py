"""A portfolio's assessment from its holdings file and any loaded prices, as the command and Python ask for it."""

from dataclasses import replace

import pandas as pd

from betacore.analysis.asset.estimate import Estimate, estimate
from betacore.analysis.asset.frames import as_dataset
from betacore.analysis.portfolio.assessing import assess
from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.money import in_currency
from betacore.analysis.portfolio.opening import open_holdings
from betacore.analysis.portfolio.price_history import PriceHistory, look_back, match_positions
from betacore.domain.notes import Note, listing
from betacore.domain.portfolio import ESTIMATES
from betacore.domain.series import Dataset, History
from betacore.errors import BetaError
from betacore.inputs.cells.sources import SourceLike
from betacore.inputs.holdings.reader import Holdings
from betacore.reference.securities.search import benchmark_symbol


def assess_portfolio(
    holdings: SourceLike | Holdings,
    dataset: Dataset | pd.DataFrame | None = None,
    *,
    market: str | None = None,
    currency: str | None = None,
    estimates: str | None = None,
) -> Assessment:
    """A portfolio's beta and risk. A holding with no prices in `dataset` takes the built-in directory's figures.

    `market` is a series of `dataset`, or else any symbol or index in the directory.
    `estimates` is "forecast" or "historical". By default it is a saved portfolio's own, and otherwise the forecast.
    """
    if estimates is not None and not (isinstance(estimates, str) and estimates in ESTIMATES):
        raise BetaError(f"There are no such estimates. Choose from {listing(ESTIMATES)}.", flag="--estimates")
    opened = holdings if isinstance(holdings, Holdings) else open_holdings(holdings, currency=currency)
    portfolio, notes = (
        replace(opened.portfolio, estimates=estimates or opened.portfolio.estimates),
        opened.reading_notes,
    )
    if currency is not None:
        portfolio, step_notes = in_currency(portfolio, currency)
        notes = notes + step_notes
    if dataset is None:
        if not isinstance(market, str | None):
            raise BetaError("With no prices, the market is a name, such as DAX or VT. Pass that.", flag="--market")
        return assess(replace(portfolio, benchmark=market or portfolio.benchmark), None, notes)
    dataset, market = as_dataset(dataset, market)
    if market is not None and dataset.match(market):
        portfolio = replace(portfolio, benchmark="")
    elif market is not None and benchmark_symbol(market):
        portfolio, market = replace(portfolio, benchmark=market), None
    if not (matched := match_positions(dataset, portfolio)):
        text = f"No holding has the name of a loaded series ({listing(dataset.names)}), so the prices are not used."
        return assess(portfolio, None, [*notes, Note(text, alarm=True, flag="--prices")])
    history, step_notes = from_prices(estimate(dataset, market, assets=[h.name for h in matched.values()]), matched)
    return assess(portfolio, history, notes + step_notes)


def from_prices(result: Estimate, matched: dict[str, History]) -> tuple[PriceHistory, list[Note]]:
    """The holdings' history by the estimate's settings, and the notes that bear on it."""
    notes = result.notes_on(*(history.name for history in matched.values()))
    return look_back(result.recipe, matched), notes
