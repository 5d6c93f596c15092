"""What loaded prices say of a portfolio's holdings."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from betacore.analysis.asset.comparison import slope_of
from betacore.analysis.asset.currency import Converted, currency_of
from betacore.analysis.asset.outlook import forecasts
from betacore.analysis.asset.recipe import Recipe
from betacore.analysis.asset.sample import Sample
from betacore.domain.periods import Frequency, coarsest, period_numbers
from betacore.domain.portfolio import CASH, Portfolio
from betacore.domain.series import Dataset, History
from betacore.errors import BetaError
from betacore.inputs.online.symbols import yahoo_symbol
from betacore.models.covariance import LEAST_SHARED, correlation_of, pairwise_covariance
from betacore.models.regression import fit_rows
from betacore.reference.securities.resolver import resolve
from betacore.reference.securities.security import Clues, Rung, Security

EXCHANGE = re.compile(r"(\.(?![ABC]$)[A-Z]{1,3}| [A-Z]{2} EQUITY)$")
MOST_HOLDINGS = 1000
LEAST_MONTHS = 24
FITS = ["beta", "margin", "beta_yahoo"]


@dataclass(frozen=True, eq=False)
class PriceHistory:
    """Everything is by the portfolio's symbols.

    `fits` has the historical beta with its 95% `margin`, the Yahoo-style one, and the `forecast` with its 80%
    `forecast_margin`. `returns` are excess returns on the market's dates. `specific` is the annual covariance of
    what the market leaves unexplained, and `error_correlation` that of the errors of the historical betas.
    """

    recipe: Recipe
    histories: dict[str, History]
    fits: pd.DataFrame
    market: Sample
    returns: pd.DataFrame
    specific: pd.DataFrame
    error_correlation: pd.DataFrame

    @property
    def market_volatility(self) -> float:
        return float(self.market.market_excess.std(ddof=1) * self.market.per_year**0.5)

    def of(self, weights: pd.Series) -> Sample | None:
        """The returns of constant `weights`, on the dates when all those held have one."""
        held = weights[(weights != 0) & (weights.index != CASH)]
        if held.empty or not held.index.isin(self.returns.columns).all():
            return None
        returns = self.returns[held.index].to_numpy() @ held.to_numpy()
        sample = replace(self.market, name="The portfolio", asset=returns + self.market.risk_free)
        sample = sample.where(np.isfinite(returns))
        return sample if len(sample) >= LEAST_SHARED and sample.market_excess.std() > 0 else None


def identified(table: pd.DataFrame, currency: str) -> dict[str, Security]:
    """What each holding is. `table` is by symbol, with the positions' columns."""
    rows = [row for row in table.itertuples() if row.Index != CASH]
    clues = [Clues(r.Index, r.name, r.isin, r.exchange, r.currency, r.ticker, bool(r.price > 0)) for r in rows]
    return dict(zip((row.Index for row in rows), resolve(clues, currency), strict=True))


def _by_symbol(positions: pd.DataFrame) -> pd.DataFrame:
    table = positions.assign(symbol=positions["symbol"].str.strip()).drop_duplicates("symbol")
    return table[~table["symbol"].str.upper().isin(["", CASH])].set_index("symbol")


def yahoo_spellings(positions: pd.DataFrame, securities: Mapping[str, Security], suffix: str = "") -> dict[str, str]:
    """Each security's symbol on Yahoo: the directory's, or else as its row spells it."""
    spellings = {}
    for row in _by_symbol(positions).itertuples():
        security = securities.get(row.Index, Security())
        if row.ticker:
            spellings[row.Index] = yahoo_symbol(row.ticker)
        elif security.rung is Rung.LISTED and not suffix:
            spellings[row.Index] = security.symbol
        else:
            where = {"exchange": row.exchange, "currency": row.currency, "isin": row.isin}
            spellings[row.Index] = yahoo_symbol(row.Index, suffix, **where)
    return spellings


def as_loaded(history: History) -> History:
    """The series before any conversion to another currency."""
    return history.original if isinstance(history, Converted) and history.original else history


def quote_currency(history: History) -> str:
    """The currency that a series trades in, whatever it was converted to."""
    return currency_of(as_loaded(history))


def match_positions(dataset: Dataset, portfolio: Portfolio) -> dict[str, History]:
    """Each position's series. One from another country than the position is a namesake's, unless it is confirmed."""
    table = _by_symbol(portfolio.positions)
    securities = identified(table, portfolio.currency)
    spellings = yahoo_spellings(portfolio.positions, securities)
    loaded = match_symbols(dataset, [*spellings, *spellings.values(), *table["ticker"]])
    named = {
        symbol: history
        for symbol, ticker in table["ticker"].items()
        if (history := loaded.get(ticker) or loaded.get(spellings[symbol]) or (None if ticker else loaded.get(symbol)))
    }

    def is_its_own(symbol: str, history: History) -> bool:
        own, quoted, security = table.loc[symbol, "currency"], quote_currency(history), securities[symbol]
        if table.loc[symbol, "ticker"] or not quoted or quoted == own or history.name == security.symbol:
            return True
        return security.country in ("", "US") and not security.choices if quoted == "USD" else not own

    return {symbol: history for symbol, history in named.items() if is_its_own(symbol, history)}


def match_symbols(dataset: Dataset, symbols: Iterable[str]) -> dict[str, History]:
    """Each symbol's series: BRKB finds BRK-B, and INFY finds INFY.NS where only one exchange has it."""

    def key(name: str) -> str:
        return re.sub(r"[\W_]", "", name.upper())

    exact, bare = defaultdict(list), defaultdict(list)
    for history in dataset.series.values():
        if not history.is_rate:
            exact[key(history.name)].append(history)
            bare[key(EXCHANGE.sub("", history.name.upper()))].append(history)
    matched = {}
    for symbol in symbols:
        candidates = exact.get(key(symbol)) or bare.get(key(symbol), [])
        # SH.L and SHL are different securities; only a share class may lose its punctuation.
        fitting = [h for h in candidates if h.name == symbol] or [
            h for h in candidates if key(h.name) != key(symbol) or _exchange(h.name) == _exchange(symbol)
        ]
        if len(fitting) == 1 and key(symbol) and symbol.upper() != CASH:
            matched[symbol] = fitting[0]
    return matched


def _exchange(name: str) -> bool:
    return bool(EXCHANGE.search(name.upper()))


def look_back(recipe: Recipe, histories: Mapping[str, History]) -> PriceHistory:
    """Betas, forecasts and covariances for the symbols that `recipe` can fit."""
    if len(histories) > MOST_HOLDINGS:
        raise BetaError(f"The limit is {MOST_HOLDINGS:,} holdings with a history. Group the smallest into one row.")
    rows, frequencies = {}, [recipe.frequency or recipe.market.frequency]
    for symbol, history in histories.items():
        with contextlib.suppress(BetaError):
            slope = slope_of(sample := recipe.sample(history))
            rows[symbol] = slope.beta, slope.interval(len(sample))[1] - slope.beta, _yahoo_style(recipe, history)
            frequencies.append(sample.frequency)
    ahead = forecasts(recipe, dict.fromkeys(histories[symbol] for symbol in rows))
    ahead = ahead.reindex([histories[symbol].name for symbol in rows]).set_axis(list(rows))
    fits = pd.DataFrame(list(rows.values()), list(rows), FITS, dtype=float)
    fits = fits.assign(forecast=ahead["beta"], forecast_margin=ahead["high"] - ahead["beta"])

    shared = recipe.at(coarsest(*frequencies))
    market, columns = shared.sample(recipe.market), {}
    for symbol in rows:
        with contextlib.suppress(BetaError):
            column = _on_dates_of(market, shared.sample(histories[symbol]))
            if np.isfinite(column).sum() >= LEAST_SHARED and market.market[np.isfinite(column)].std() > 0:
                columns[symbol] = column
    returns = pd.DataFrame(columns, range(len(market)), dtype=float)
    return PriceHistory(recipe, dict(histories), fits, market, returns, *_residual_risk(returns, market))


def _yahoo_style(recipe: Recipe, history: History) -> float:
    with contextlib.suppress(BetaError):
        sample = Recipe(recipe.market, end=recipe.end).with_preset("yahoo").sample(history)
        if sample.dated and len(sample) >= LEAST_MONTHS:
            return slope_of(sample).beta
    return np.nan


def _residual_risk(returns: pd.DataFrame, market: Sample) -> tuple[pd.DataFrame, pd.DataFrame]:
    x, names = market.market_excess, returns.columns
    fit = fit_rows(returns.to_numpy().T, x)
    residuals = returns.to_numpy() - fit["alpha"] - np.outer(x, fit["beta"])
    # Two betas err together as far as they rest on the same days, and on the same surprises.
    pulls = np.nan_to_num(residuals * (x - x.mean())[:, None])
    specific = pairwise_covariance(residuals) * market.per_year
    return pd.DataFrame(specific, names, names), pd.DataFrame(correlation_of(pulls.T @ pulls), names, names)


def _on_dates_of(market: Sample, sample: Sample) -> np.ndarray:
    """The asset's returns that cover the same span as one of the market's, and NaN elsewhere."""
    frequency = market.frequency if market.dated else Frequency.DAILY
    ends, begins, own_ends, own_begins = (
        period_numbers(dates, frequency) for dates in (market.dates, market.begins, sample.dates, sample.begins)
    )
    at = np.minimum(np.searchsorted(ends, own_ends), len(ends) - 1)
    same = (ends[at] == own_ends) & (begins[at] == own_begins)
    column = np.full(len(market), np.nan)
    column[at[same]] = sample.asset_excess[same]
    return column
