"""Where a symbol of the directory stands among the others, and a screen of them all."""

from dataclasses import dataclass

import pandas as pd

from betacore.errors import BetaError
from betacore.reference.directory import Caution, directory
from betacore.reference.markets import MARKETS
from betacore.reference.securities.security import Kind

LEAST_PEERS = 10


@dataclass(frozen=True, eq=False)
class Standing:
    """A forecast beside those of a `group`."""

    group: str
    forecast: float
    others: pd.Series

    @property
    def share_below(self) -> float:
        return float((self.others < self.forecast).mean())


def standings(symbol: str) -> list[Standing]:
    """In its sector, if it has one, and among its market's companies. Thinly traded ones would flatter every beta."""
    table = directory().table
    own, others = table.loc[symbol], table[["forecast", "sector", "kind"]]
    others = others[
        (table["caution"] != Caution.THIN.name) & (table.index != symbol) & (table["country"] == own["country"])
    ]
    companies, in_sector = others["kind"] == Kind.SHARE, (others["sector"] == own["sector"]) & (own["sector"] != "")
    groups = {
        "US-listed companies" if own["country"] == "US" else f"{MARKETS[own['country']].adjective} companies": companies
    }
    if (in_sector & companies).any():
        groups = {f"companies in {own['sector']}": in_sector & companies} | groups
    elif in_sector.any():
        groups = {f"others in {own['sector']}": in_sector} | groups
    return [
        Standing(group, own["forecast"], others["forecast"][members])
        for group, members in groups.items()
        if members.sum() >= LEAST_PEERS
    ]


def countries() -> list[str]:
    listed = set(directory().table["country"].unique())
    return [country for country in MARKETS if country in listed]


def sector_names() -> list[str]:
    return sorted(set(directory().table["sector"].unique()) - {""})


@dataclass(frozen=True)
class Screen:
    """A bound of None is no bound. `companies` is True for those alone, False for the rest, and None for both."""

    lowest: float | None = None
    highest: float | None = None
    sectors: tuple[str, ...] = ()
    most_volatility: float | None = None
    companies: bool | None = None
    with_doubtful: bool = False
    country: str = "US"

    def rows(self) -> pd.DataFrame:
        """The symbols that pass, by their forecast beta, the best-known first."""
        if self.lowest is not None and self.highest is not None and self.lowest > self.highest:
            raise BetaError("The minimum beta is above the maximum. Change one of them.")
        table = directory().table
        tests = [
            self.lowest is None or table["forecast"] >= self.lowest,
            self.highest is None or table["forecast"] <= self.highest,
            not self.sectors or table["sector"].isin(self.sectors),
            self.most_volatility is None or table["volatility"] <= self.most_volatility,
            self.companies is None or (table["kind"] == Kind.SHARE) == self.companies,
            (table["country"] == self.country) & (table["kind"] != Kind.INDEX),
            self.with_doubtful or table["caution"] == "",
        ]
        passed = pd.Series(True, table.index)
        for test in tests:
            passed &= test
        return directory().listed_rows(table["rank"][passed].sort_values(kind="stable").index)
