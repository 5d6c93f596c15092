"""Everything that a valuation is computed from. Figures are held as typed, so rates here are in percent."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from betacore.domain.portfolio import typed_columns

PEERS_MEDIAN, PEERS_MEAN = "Peers' median", "Peers' mean"
WHOLE_BUSINESS, BLUME, TEN_YEARS = "Whole business", "Blume-adjusted", "Ten-year median"
OPINIONS = (WHOLE_BUSINESS, BLUME, TEN_YEARS)
RECIPES = {"yahoo": "Five years, monthly", "bloomberg": "Two years, weekly", "daily": "One year, daily"}
USUAL_RECIPE = "yahoo"
MADE_UP = "Made up"
LARGEST = 1e15
PEER_TYPES = {
    "name": "str",
    **dict.fromkeys(("debt_to_equity_percent", "cash_percent", "tax_percent", "beta", "debt_beta"), "float"),
    "source": "str",
}
BUSINESS_TYPES = {"name": "str", "source": "str", "beta": "float", "value": "float"}
SOURCE_TYPES = {"input": "str", "source": "str", "date": "str"}


class Assumption(NamedTuple):
    """One of the company's inputs. `start` is None for an optional one."""

    label: str
    start: float | None
    least: float
    most: float


ASSUMPTIONS = {
    "debt_to_equity_percent": Assumption("Company's D/E", 40.0, -100_000.0, 100_000.0),
    "tax_percent": Assumption("Company's tax rate", 25.0, -1000.0, 1000.0),
    "cost_of_debt_percent": Assumption("Pre-tax cost of debt", 5.0, -99.0, 1000.0),
    "debt_beta": Assumption("Debt beta", 0.0, -1.0, 5.0),
    "risk_free_percent": Assumption("Risk-free rate", 3.0, -99.0, 99.0),
    "market_premium_percent": Assumption("Market risk premium", 7.0, -1100.0, 1100.0),
    "size_premium_percent": Assumption("Size premium", 0.0, -99.0, 99.0),
    "country_premium_percent": Assumption("Country risk premium", 0.0, -99.0, 99.0),
    "correlation": Assumption("Correlation with the market", None, -100.0, 100.0),
}


class PeerBeta(NamedTuple):
    """A beta that was measured, not typed. `origin` says where, and `recipe` how."""

    beta: float
    standard_error: float
    correlation: float
    origin: str
    recipe: str
    market: str
    date: str
    company: str = ""
    sector: str = ""
    caution: str = ""
    files: str = ""


class PeerLeverage(NamedTuple):
    """Where a peer's D/E and cash came from. It holds only while the peer's row has these figures.

    The amounts, where the ratios came from them, are in one currency and unit.
    """

    debt_to_equity_percent: float
    cash_percent: float
    source: str
    date: str
    market_value: float = math.nan
    debt: float = math.nan
    cash: float = math.nan
    caution: str = ""


class Quote(NamedTuple):
    """Where an assumption came from, if not from the visitor. It holds only while the assumption has this value."""

    value: float
    source: str
    date: str


class Industry(NamedTuple):
    """An unlevered beta other than the peers' own: one of Damodaran's industries, or a second opinion."""

    unlevered_beta: float
    source: str
    date: str
    debt_to_equity_percent: float = math.nan
    firms: float = math.nan


def table(types: Mapping[str, str], rows: Any = ()) -> pd.DataFrame:
    """Rows, as records or a frame, with exactly these columns. Blank text is empty, and a blank number NaN."""
    frame = typed_columns(pd.DataFrame(rows), types)
    return frame.assign(**{key: frame[key].str.strip() for key, kind in types.items() if kind == "str"})


def no_peers() -> pd.DataFrame:
    return table(PEER_TYPES)


def placeholder_peers() -> pd.DataFrame:
    """The made-up rows whose figures a link to the Sectors page's bottom-up beta shows."""
    rows = {"name": ["Peer A", "Peer B", "Peer C"], "beta": [1.1, 1.3, 0.95], "debt_to_equity_percent": [30, 60, 15]}
    return table(PEER_TYPES, rows | {"tax_percent": 25, "cash_percent": [5, 2, 8], "source": MADE_UP})


def is_placeholder(peers: pd.DataFrame) -> pd.Series:
    """A made-up row stays one, under any name, until its beta and its D/E are both typed over."""
    if not (is_marked := peers["source"] == MADE_UP).any():
        return is_marked
    made_up = placeholder_peers()
    unchanged = [peers[column].isin(made_up[column]) for column in ("beta", "debt_to_equity_percent")]
    return is_marked & (unchanged[0] | unchanged[1])


def first_business() -> pd.DataFrame:
    return table(BUSINESS_TYPES, [{"name": "Main business", "source": PEERS_MEDIAN, "value": 100}])


def no_sources() -> pd.DataFrame:
    return table(SOURCE_TYPES, {"input": [assumption.label for assumption in ASSUMPTIONS.values()]})


def starting_values() -> dict[str, float | None]:
    return {name: assumption.start for name, assumption in ASSUMPTIONS.items()}


@dataclass(frozen=True, eq=False)
class Valuation:
    """`betas` and `leverage` are by peer. `industries` has the chosen ones, and `compared` names one of them.

    `like` is the business or symbol that chose the peers. `quotes` are by assumption. `confirmed` is the WACC in
    percent at which the visitor last vouched for the inputs.
    """

    company: str = ""
    date: datetime.date = field(default_factory=datetime.date.today)
    recipe: str = USUAL_RECIPE
    total_beta: bool = False
    compared: str = ""
    assumptions: dict[str, float | None] = field(default_factory=starting_values)
    peers: pd.DataFrame = field(default_factory=no_peers)
    businesses: pd.DataFrame = field(default_factory=first_business)
    sources: pd.DataFrame = field(default_factory=no_sources)
    betas: dict[str, PeerBeta] = field(default_factory=dict)
    leverage: dict[str, PeerLeverage] = field(default_factory=dict)
    industries: dict[str, Industry] = field(default_factory=dict)
    like: str = ""
    private: bool | None = None
    currency: str = "USD"
    confirmed: float | None = None
    quotes: dict[str, Quote] = field(default_factory=dict)

    def quote(self, name: str) -> Quote | None:
        """An assumption's quote, unless it has been typed over since."""
        quote = self.quotes.get(name)
        return quote if quote and quote.value == self.assumptions[name] else None

    def number(self, name: str) -> float:
        """An assumption, with a percent as a fraction, and NaN for a blank."""
        value = self.assumptions[name]
        return math.nan if value is None else value / 100 if name.endswith("_percent") else value

    def recorded_leverage(self, peer: Any) -> PeerLeverage | None:
        """The record of a row's D/E and cash, unless either has been typed over since."""
        record = self.leverage.get(peer.name)
        typed = np.array([peer.debt_to_equity_percent, peer.cash_percent], float)
        return record if record and np.array_equal(typed, np.array(record[:2], float), equal_nan=True) else None
