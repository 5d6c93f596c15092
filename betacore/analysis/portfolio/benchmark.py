"""What a portfolio is measured against, and in which currency."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from betacore.analysis.asset.currency import currency_of
from betacore.analysis.portfolio.roles import STOCKS, Part
from betacore.domain.exchanges import US_INDEX
from betacore.domain.known_series import market_rank
from betacore.domain.notes import shorten
from betacore.domain.series import History
from betacore.errors import BetaError
from betacore.reference.markets import MARKETS, WORLD, benchmark_label, benchmark_name, currency_of_country
from betacore.reference.securities.search import benchmark_symbol
from betacore.reference.securities.security import Security

MOSTLY = 0.6


class Benchmark(NamedTuple):
    """`symbol` is the directory's. A `loaded` series that the directory does not know stands on the S&P 500's."""

    symbol: str = US_INDEX
    currency: str = "USD"
    loaded: str = ""
    recognised: bool = True

    @property
    def label(self) -> str:
        return self.loaded or benchmark_label(self.symbol)

    @property
    def name(self) -> str:
        """As in a sentence."""
        return self.loaded or benchmark_name(self.symbol)


def _most(shares: Counter[str]) -> str:
    return next((key for key, share in shares.most_common(1) if share > MOSTLY * shares.total()), "")


def owners_currency(stated: str, securities: Mapping[str, Security], sizes: pd.Series) -> str:
    """Where nothing says, that of most of the listings."""
    shares: Counter[str] = Counter()
    for symbol, security in securities.items():
        if security.country in MARKETS:
            shares[currency_of_country(security.country)] += abs(sizes.get(symbol, 0))
    return stated or _most(shares) or "USD"


def suited(currency: str, parts: Mapping[str, Part], sizes: pd.Series) -> str:
    """The S&P 500 for dollars; otherwise the index of the market that most of the stocks are in, or else the world."""
    if currency == "USD":
        return US_INDEX
    shares: Counter[str] = Counter()
    for symbol, part in parts.items():
        if part.role in STOCKS:
            shares[part.country] += abs(sizes.get(symbol, 0))
    return MARKETS[country].benchmark if (country := _most(shares)) in MARKETS else WORLD


def named(text: str) -> str:
    if not (symbol := benchmark_symbol(text)):
        remedy = "Name an index or any symbol in the directory, such as DAX or VT, or load its prices."
        raise BetaError(f'There is no benchmark "{shorten(text, 40)}". {remedy}', flag="--market")
    return symbol


def of_loaded(market: History, currency: str) -> Benchmark:
    """A name that nothing is known of, such as "Market", is taken at its word, unless it is plainly foreign."""
    symbol = benchmark_symbol(market.name, by_name=False)
    is_plain = market_rank(market.name) in (None, 0, 1) and currency_of(market) in ("", "USD")
    return Benchmark(symbol or US_INDEX, currency, market.name, bool(symbol) or is_plain)
