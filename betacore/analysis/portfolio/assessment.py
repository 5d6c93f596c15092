"""A portfolio today: each holding's weight and beta, where that beta comes from, and the risk of the whole."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from betacore.analysis.portfolio import options as option_maths
from betacore.analysis.portfolio.benchmark import Benchmark
from betacore.analysis.portfolio.betas import UNKNOWN_BETA
from betacore.analysis.portfolio.past_falls import NAMES, FallReturns, fall_returns
from betacore.analysis.portfolio.price_history import PriceHistory
from betacore.analysis.portfolio.risk import Risk
from betacore.domain.codes import is_code
from betacore.domain.notes import Note, listing, shorten
from betacore.domain.portfolio import CASH, Portfolio
from betacore.errors import BetaError
from betacore.reference.falls import FALLS
from betacore.reference.securities.search import benchmark_symbol
from betacore.reference.securities.security import Rung, Security

LEAST_COVERED = 0.9
COLUMNS = ["weight", "beta", "source", "beta_yahoo", "value", "shares", "price", "name"]


class MissingPrices(BetaError):
    """Share counts with no price have no value, and so nothing has a weight."""

    def __init__(self, symbols: Sequence[str]) -> None:
        text = (
            f"There is no price for {listing(symbols)}. Type one, load its prices, or give values in place of shares."
        )
        super().__init__(text, flag="--prices")
        self.symbols = list(symbols)


@dataclass(frozen=True, eq=False)
class Assessment:
    """A portfolio's beta and risk, which are NaN while under 90% of its gross value is `covered` by a beta.

    `table` is by symbol: weight (of the whole), beta, source, beta_yahoo, value, shares, price and name. `beta_low` and
    `beta_high` are an 80% range where the betas are forecasts, and otherwise a 95% interval. `options` count at their
    price in `value`, and at their delta in `beta`.

    `rows` also has the options' underlyings. There, `overlay` is the exposure that options add to a weight.
    """

    beta: float
    beta_low: float
    beta_high: float
    volatility: float
    value: float
    covered: float
    notes: list[Note]
    portfolio: Portfolio = field(repr=False)
    rows: pd.DataFrame = field(repr=False)
    options: pd.DataFrame = field(repr=False)
    securities: dict[str, Security] = field(repr=False)
    benchmark: Benchmark = field(repr=False)
    risk: Risk = field(repr=False)
    history: PriceHistory | None = field(repr=False)

    @property
    def table(self) -> pd.DataFrame:
        return self.rows.loc[self.rows["held"], COLUMNS]

    @property
    def currency(self) -> str:
        return self.portfolio.currency

    @property
    def market(self) -> str:
        return self.benchmark.label

    @property
    def is_forecast(self) -> bool:
        return self.portfolio.estimates == "forecast"

    @property
    def counted_betas(self) -> pd.Series:
        return self.rows["beta"].fillna(UNKNOWN_BETA)

    @cached_property
    def exposures(self) -> pd.Series:
        return self.rows["weight"] + self.rows["overlay"]

    @cached_property
    def gross(self) -> pd.Series:
        """Each row's share of all that is at stake, long or short."""
        sizes = self.rows["weight"].abs() + self.rows["overlay"].abs()
        return sizes / sizes.sum()

    @cached_property
    def lots(self) -> pd.DataFrame:
        return self.portfolio.lots(self.rows["value"])

    @property
    def estimated(self) -> float:
        """The share of the gross value whose beta is estimated from a name or a country."""
        return float(self.gross[self.rows["estimated"]].sum())

    @property
    def beta_yahoo(self) -> float:
        """With each holding's Yahoo-style beta, where it has one; NaN unless some do."""
        known = self.rows["beta_yahoo"].drop(CASH, errors="ignore").notna().any() and np.isfinite(self.beta)
        return self.beta_long if known else np.nan

    @property
    def beta_long(self) -> float:
        """As the last five years would have it, against any benchmark."""
        return float(self.exposures @ self.rows["beta_long"].fillna(UNKNOWN_BETA)) if np.isfinite(self.beta) else np.nan

    @property
    def without_beta(self) -> pd.Series:
        """The weights of the holdings that have no beta, the largest first."""
        return self.exposures[self.rows["beta"].isna()].sort_values(key=np.abs, ascending=False, kind="stable")

    @property
    def benchmark_fund(self) -> tuple[str, float]:
        """A holding that is the benchmark, or a fund of it, and has a price; with that price."""
        for symbol, price in self.rows["price"].dropna().items():
            security = self.securities.get(symbol, Security())
            if security.rung is Rung.LISTED and benchmark_symbol(security.symbol) == self.benchmark.symbol:
                return (symbol, price) if self.benchmark.recognised else ("", np.nan)
        return "", np.nan

    def called(self, symbol: str) -> str:
        """Nobody knows a holding by a code or a number, so there its name comes first."""
        name = self.rows["name"].get(symbol, "") if is_code(symbol) or symbol[:1].isdigit() else ""
        return f"{shorten(name, 30)} ({symbol})" if name not in ("", symbol) else symbol

    def loss_in_fall(self, fall: float) -> tuple[float, float, float]:
        """The money lost if the market falls by the fraction `fall`, and the ends of its 80% range."""
        margin = self.risk.fall_margin(self.exposures)
        loss, low, high = (self.value * fall * (self.beta + side * margin) for side in (0, -1, 1))
        most = self.value if (self.rows["weight"] >= 0).all() and self.options.empty else np.inf
        return min(loss, most), min(low, most), min(high, most)

    @cached_property
    def _fall_returns(self) -> FallReturns:
        return fall_returns(self.rows, self.securities, self.benchmark)

    def in_falls(self, weights: pd.Series, extra_beta: float = 0.0, size: float = 1.0) -> pd.Series:
        """The return in each past fall of these weights, with the options, in a portfolio `size` times today's."""
        past = self._fall_returns
        held = weights.reindex(self.rows.index, fill_value=0) @ past.returns + extra_beta * past.market
        if self.options.empty:
            return held
        return held + past.returns.apply(lambda moves: option_maths.gains(self.options, moves)) / self.value / size

    @cached_property
    def falls(self) -> pd.DataFrame:
        """A row for each great fall: start, end, the returns of `market` and `portfolio`, and the share `estimated`."""
        past, dates = self._fall_returns, pd.DataFrame(FALLS, NAMES)[["start", "end"]]
        returns = self.in_falls(self.rows["weight"]) if np.isfinite(self.beta) else np.nan
        return dates.assign(market=past.market, portfolio=returns, estimated=self.gross @ past.estimated.astype(float))


def missing_betas(assessment: Assessment) -> str:
    held = assessment.without_beta[assessment.without_beta != 0]
    return listing((f"{assessment.called(symbol)} ({weight:.1%})" for symbol, weight in held.items()), 8)
