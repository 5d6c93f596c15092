"""The built-in directory of listings, coins and indices: statistics only, computed by analysis/directory."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from betacore.domain.exchanges import US_INDEX
from betacore.domain.notes import Note, counted, listing
from betacore.domain.sharing import shared
from betacore.inputs.online.symbols import yahoo_symbol
from betacore.models.forecast import widening
from betacore.reference import renewals
from betacore.reference.companies import businesses, companies, company_figures
from betacore.reference.markets import benchmark_label, benchmark_name

FILE = Path(__file__).parent / "data" / "directory.parquet"
COLUMNS = [
    *("name", "beta_yahoo", "beta_daily", "forecast", "forecast_low", "forecast_high", "volatility", "as_of"),
    *("beta_yahoo_error", "r_squared", "r_squared_daily", "months", "years", "sector", "caution", "listed_as"),
    *("market", "currency", "rests_on", "industry", "debt_to_equity", "unlevered_beta", "cash_share"),
]
# One market's link to another is steadier than a forecast of its fund's beta, which follows the last few months. So
# the mix of a share or an index abroad takes the betas of five years' weeks.
LASTING = "beta_weekly"
FACTS = ("name", "kind", "country", "rank", "twin", "market", "forecast", "beta_yahoo", "mix")
RISKS = ("parent", "link", "specific", "volatility", LASTING)
US_DECORATION = re.compile(r"^(\$|(NYSE|NASDAQ|AMEX|ARCA|NYSEARCA|BATS|XNAS|XNYS): ?)|(\.US|_US_EQ| U[SNW]( EQUITY)?)$")
JOINED_CLASS = re.compile(r"([A-Z]{2,})([AB])")
DAMAGED = f"{renewals.NAME} in Betacore's data folder is damaged: run betacore refresh to replace it."
REFITTED = "The daily figures leave that move out. The five-year beta keeps it, or is held back if it decides it."


class Caution(Enum):
    """What is doubtful in a symbol's prices. The file stores the name."""

    BAD_PRINT = f"has what looks like a wrong price around {{date}}. {REFITTED}"
    LEAP = f"made a freak move on {{date}}, from news or an unadjusted split. {REFITTED}"
    THIN = "closes unchanged on over a quarter of days, which pulls its daily beta toward 0."
    RESTART = "had no new price for months before {date}, and may have been another security. Only later prices count."


@dataclass(frozen=True, eq=False)
class Directory:
    """`model` is by symbol, and ends with the currencies. It is shared between visitors, so it must not be changed.

    `renewed` are the symbols whose rows are from `betacore refresh`, and `fault` is why its file could not be used.
    Those `reused` have gone to another security, so what else came with Betacore is not about them.
    """

    model: pd.DataFrame
    renewed: frozenset[str] = frozenset()
    renewed_history: bytes = b""
    reused: frozenset[str] = frozenset()
    fault: str = ""

    @cached_property
    def companies(self) -> pd.DataFrame:
        return companies().drop(list(self.reused), errors="ignore")

    @cached_property
    def market_volatility(self) -> float:
        return self.model.at[US_INDEX, "volatility"]

    @cached_property
    def table(self) -> pd.DataFrame:
        """What can be looked up: all but the currencies."""
        return self.model.iloc[: int((self.model["kind"] != "currency").sum())]

    @cached_property
    def visitors(self) -> frozenset[str]:
        """The US listings of companies that are at home abroad."""
        return frozenset(self.table["twin"].unique())

    def facts(self, symbol: str) -> dict[str, Any]:
        """A few of a symbol's cells, far quicker than by `table.loc`."""
        at = self.table.index.get_loc(symbol)
        return {key: self.arrays[key][at] for key in FACTS}

    @cached_property
    def positions(self) -> dict[str, int]:
        return {symbol: at for at, symbol in enumerate(self.model.index.tolist())}

    @cached_property
    def arrays(self) -> dict[str, np.ndarray]:
        """Columns of the model, which as arrays are far quicker to read a cell at a time."""
        return {key: self.model[key].to_numpy() for key in (*FACTS, *RISKS)}

    @cached_property
    def loadings(self) -> np.ndarray:
        return self.model.filter(like="factor_").to_numpy("int16")

    def with_ticker(self, ticker: str) -> list[str]:
        """Its symbols on the exchanges abroad."""
        return self._abroad.get(ticker, [])

    @cached_property
    def _abroad(self) -> dict[str, list[str]]:
        by_ticker = defaultdict(list)
        for symbol in self.table.index[self.table["country"] != "US"].tolist():
            by_ticker[symbol.partition(".")[0]].append(symbol)
        return dict(by_ticker)

    @cached_property
    def as_of(self) -> date:
        """That of most US listings. Each row has its own."""
        return self.table["as_of"][self.table["country"] == "US"].quantile(0.5, "lower").date()

    def basis(self, symbols: Iterable[str]) -> str:
        rows = self.table.loc[list(symbols), ["as_of", "market"]]
        days = " to ".join(dict.fromkeys(f"{day:%Y-%m-%d}" for day in (rows["as_of"].min(), rows["as_of"].max())))
        markets = set(rows["market"])
        against = f", against {benchmark_name(markets.pop())}" if len(markets) == 1 else ""
        return f"the built-in directory: prices {'ending' if ' ' in days else 'to'} {days}{against}"

    def age_warnings(self, symbols: Iterable[str] = (US_INDEX,)) -> list[Note]:
        days = self.table["as_of"].reindex(list(symbols)).dropna()
        faults = (
            [Note(f"{self.fault} These are the figures that came with Betacore.", alarm=True)] if self.fault else []
        )
        if (old := days[_years_since(days.to_numpy()) > 1]).empty:
            return faults
        which = "The built-in directory is" if self.as_of <= old.max().date() else f"{listing(old.index)}: the beta is"
        text = f"{which} over a year old: its prices end on {old.max():%Y-%m-%d}, and betas drift."
        return [*faults, Note(f"{text} Fetch or upload recent prices, or run betacore refresh.", alarm=True)]

    def listed_as(self, symbol: str) -> str | None:
        """The directory's spelling of a symbol: brk.b and BRKB are BRK-B, and BP LN is BP.L. Never a guess."""
        plain = US_DECORATION.sub("", symbol.strip().upper())
        if plain in self.table.index:
            return plain
        joined = JOINED_CLASS.fullmatch(plain)
        spellings = [yahoo_symbol(plain.replace("_", "-")), f"{joined[1]}-{joined[2]}" if joined else ""]
        return next((spelling for spelling in spellings if spelling in self.table.index), None)

    def rows(self, symbols: Iterable[str]) -> pd.DataFrame:
        """As `lookup`, for the directory's own symbols and with no warnings."""
        asked = pd.Index(list(symbols), name="symbol", dtype="str")
        return self.listed_rows(pd.Index([self.listed_as(symbol) for symbol in asked], dtype="str")).set_axis(asked)

    def listed_rows(self, symbols: pd.Index) -> pd.DataFrame:
        rows = self._lasting.reindex(symbols)
        names = ("forecast", "forecast_margin", "as_of", "caution", "caution_date", "years", "months", "twin")
        forecast, margin, as_of, cautions, days, *sources = (rows[name].to_numpy() for name in names)
        margin = margin * widening(_years_since(as_of))
        added = {
            "forecast_low": forecast - margin,
            "forecast_high": forecast + margin,
            "caution": pd.array(list(map(_caution, symbols.tolist(), cautions, days)), "str"),
            "listed_as": symbols,
            "rests_on": pd.array(list(map(_rests_on, *sources)), "str"),
        }
        return pd.DataFrame({key: added[key] if key in added else rows[key].array for key in COLUMNS}, symbols)

    @cached_property
    def _lasting(self) -> pd.DataFrame:
        """The columns that do not depend on today's date or on what was asked."""
        rows = self.table.loc[:, :"twin"]
        labels = {market: benchmark_label(market) for market in rows["market"].unique()}
        figures = company_figures(rows["beta_yahoo"], self.companies)
        return rows.assign(as_of=rows["as_of"].astype("M8[s]"), market=rows["market"].map(labels), **figures)


def _caution(symbol: str, kind: Any, day: np.datetime64) -> Any:
    return f"{symbol} {Caution[kind].value.format(date=str(day)[:10])}" if kind in Caution.__members__ else kind


def _years_since(days: np.ndarray) -> np.ndarray:
    return (np.datetime64(date.today()) - days) / np.timedelta64(1, "D") / 365.25


def _rests_on(years: float, months: float, twin: str) -> str | None:
    if np.isnan(years):
        return None
    span = counted(round(years), "year") if years > 0.9 else counted(round(12 * years), "month")
    longer = f", and {months:.0f} months of its US listing {twin}" if twin and months > 12 * years + 6 else ""
    return f"{span} of its own prices{longer}"


@shared
def directory() -> Directory:
    table = pd.read_parquet(FILE)
    table.attrs = {}  # pandas would copy them into every result
    try:
        stored = renewals.read()
        model = renewals.overlaid(table, stored.rows)
        renewed = frozenset(
            model.index[model["as_of"].notna() & (model["as_of"] != table["as_of"].reindex(model.index))]
        )
        known = Directory(model, renewed, stored.history, stored.reused & renewed)
    except renewals.DAMAGE as error:
        known = Directory(table, fault=str(error) if isinstance(error, renewals.NewerFormat) else DAMAGED)
    sectors = known.companies["industry"].map(businesses()["sector"]).fillna("")
    known.model["sector"] = sectors.reindex(known.model.index).fillna(known.model["sector"])
    return known
