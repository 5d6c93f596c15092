"""A few of Aswath Damodaran's published dollar rates, in percent, quoted with their dates."""

from typing import NamedTuple


class MarketRates(NamedTuple):
    """The premium is what the S&P 500's price implies over this very yield, so the two go together."""

    date: str
    treasury: float
    premium: float
    provenance: str


class Rating(NamedTuple):
    """The spread over Treasuries, and the least interest cover that earns it for a large firm and for a small one."""

    spread: float
    large_cover: float
    small_cover: float


MARKET_RATES = (
    MarketRates("2026-11-01", 4.94, 3.79, "second-hand, from others' copies of his monthly update"),
    MarketRates("2026-01-01", 4.18, 4.23, "from his workbook ctryprem"),
)
RATINGS = {
    "AAA": Rating(0.40, 8.5, 12.5),
    "AA": Rating(0.55, 6.5, 9.5),
    "A": Rating(0.78, 4.25, 6.0),
    "BBB": Rating(1.11, 2.5, 4.0),
    "BB": Rating(1.84, 2.0, 3.0),
    "B": Rating(3.21, 1.5, 2.0),
    "B-": Rating(5.09, 1.25, 1.5),
    "CCC": Rating(8.85, 0.8, 1.25),
}
RATINGS_DATE, RATINGS_CREDIT = "2026-01", "Aswath Damodaran's table of ratings, second-hand"
