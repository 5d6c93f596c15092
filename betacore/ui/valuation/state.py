"""The valuation in a visitor's session: read it whole, as an object or as its saved text, and put one back."""

import contextlib
import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import pandas as pd
import streamlit as st

from betacore.analysis.valuation import saved
from betacore.analysis.valuation import work as parts
from betacore.analysis.valuation.work import (
    ASSUMPTIONS,
    OPINIONS,
    RECIPES,
    USUAL_RECIPE,
    Industry,
    PeerBeta,
    PeerLeverage,
    Quote,
    Valuation,
)
from betacore.domain.sharing import once
from betacore.ui.widgets import editors

Record = TypeVar("Record")
# Each assumption's widget, whose key is also its parameter in the address.
KEYS = {
    "debt_to_equity_percent": "company_de",
    "tax_percent": "company_tax",
    "cost_of_debt_percent": "cost_of_debt",
    "debt_beta": "debt_beta",
    "risk_free_percent": "long_risk_free",
    "market_premium_percent": "equity_premium",
    "size_premium_percent": "size_premium",
    "country_premium_percent": "country_premium",
    "correlation": "total_beta_correlation",
}
COMPANY, DATE, COMPARED = "valuation.company", "valuation.date", "valuation.compared"
OWNERS, CURRENCY = "valuation.owners", "valuation.currency"
IS_PRIVATE = {"Listed": False, "Private": True}
RECIPE, TOTAL_BETA = "peer_recipe", "total_beta"
FIRST_SHEETS: dict[str, Callable[[], pd.DataFrame]] = {
    "peers": parts.no_peers,
    "businesses": parts.first_business,
    "sources": parts.no_sources,
}


@dataclass
class Records:
    """What was looked up, not typed. The `reopened` figures win, so that a saved valuation keeps its answer."""

    betas: dict[str, PeerBeta] = field(default_factory=dict)
    industries: dict[str, Industry] = field(default_factory=dict)
    leverage: dict[str, PeerLeverage] = field(default_factory=dict)
    reopened_betas: dict[str, PeerBeta] = field(default_factory=dict)
    reopened_industries: dict[str, Industry] = field(default_factory=dict)
    opinions: dict[str, Industry] = field(default_factory=dict)
    quotes: dict[str, Quote] = field(default_factory=dict)
    like: str = ""
    confirmed: float | None = None

    @property
    def all_industries(self) -> dict[str, Industry]:
        return self.industries | self.opinions | self.reopened_industries

    @property
    def superseded(self) -> list[str]:
        """The reopened peers and industries for which today's data gives another beta."""
        pairs: list[tuple[Mapping, Mapping]] = [
            (self.reopened_betas, self.betas),
            (self.reopened_industries, self.industries | self.opinions),
        ]
        return [name for old, new in pairs for name in old if name in new and abs(old[name][0] - new[name][0]) > 1e-6]

    def renew_opinions(self, opinions: dict[str, Industry]) -> None:
        """A saved one holds only until the peers change."""
        before, now = ([other.unlevered_beta for other in some.values()] for some in (self.opinions, opinions))
        if before and before != now:
            self.forget_saved_opinions()
        self.opinions = opinions

    def forget_saved_opinions(self) -> None:
        self.reopened_industries = _only(self.reopened_industries, self.reopened_industries.keys() - OPINIONS)

    def refresh(self) -> None:
        self.reopened_betas = _only(self.reopened_betas, self.reopened_betas.keys() - self.betas)
        gone = self.reopened_industries.keys() - self.industries - self.opinions.keys()
        self.reopened_industries = _only(self.reopened_industries, gone)


def _only(records: Mapping[str, Record], names: set[str]) -> dict[str, Record]:
    return {name: record for name, record in records.items() if name in names}


def records() -> Records:
    return st.session_state.setdefault("valuation.records", Records())


def sheet(name: str) -> pd.DataFrame:
    """A run asks for it dozens of times, so it is tidied once for each edit."""
    if (typed := editors.contents(name)) is None:
        return _first_sheet(name).copy()
    seen, table = st.session_state.get(f"tidied.{name}", (None, None))
    if seen is not typed:
        _, table = st.session_state[f"tidied.{name}"] = typed, parts.table(saved.TABLES[name], typed)
    return table.copy()


@once
def _first_sheet(name: str) -> pd.DataFrame:
    return FIRST_SHEETS[name]()


def recipe() -> str:
    return next((key for key, label in RECIPES.items() if label == st.session_state.get(RECIPE)), USUAL_RECIPE)


def date() -> datetime.date:
    return st.session_state.get(DATE) or datetime.date.today()


def current() -> Valuation:
    state, known = st.session_state, records()
    peers, businesses, compared = sheet("peers"), sheet("businesses"), state.get(COMPARED) or ""
    return Valuation(
        company=(state.get(COMPANY) or "").strip(),
        date=date(),
        recipe=recipe(),
        total_beta=bool(state.get(TOTAL_BETA)),
        compared=compared,
        assumptions={name: state.get(key, ASSUMPTIONS[name].start) for name, key in KEYS.items()},
        peers=peers,
        businesses=businesses,
        sources=sheet("sources"),
        betas=_only(known.betas | known.reopened_betas, set(peers["name"])),
        leverage=_only(known.leverage, set(peers["name"])),
        industries=_only(known.all_industries, {compared, *businesses["source"]}),
        like=known.like,
        private=IS_PRIVATE.get(state.get(OWNERS) or ""),
        currency=state.get(CURRENCY) or "USD",
        confirmed=known.confirmed,
        quotes=dict(known.quotes),
    )


def adopt(quotes: Mapping[str, Quote]) -> None:
    """Set assumptions along with their sources. Call this before their inputs are drawn."""
    records().quotes.update(quotes)
    for name, quote in quotes.items():
        st.session_state[KEYS[name]] = quote.value
        st.query_params.pop(KEYS[name], None)


def read_linked_numbers() -> None:
    """The inputs read their own parameters, but what is drawn above them needs the link's numbers too."""
    for name, key in KEYS.items():
        if key not in st.session_state and key in st.query_params:
            with contextlib.suppress(ValueError):
                if ASSUMPTIONS[name].least <= (number := float(st.query_params[key])) <= ASSUMPTIONS[name].most:
                    st.session_state[key] = number


def saved_text() -> str:
    return saved.to_text(current())


def restore(text: str | bytes) -> None:
    """Call this before the page draws its inputs. After a BetaError, nothing has changed."""
    valuation = saved.from_text(text)
    restore_tables(valuation)
    values = {key: valuation.assumptions[name] for name, key in KEYS.items()}
    st.session_state.update(values | {RECIPE: RECIPES[valuation.recipe], TOTAL_BETA: valuation.total_beta})
    for key in KEYS.values():
        st.query_params.pop(key, None)  # a link would otherwise win over the file


def restore_tables(valuation: Valuation) -> None:
    """All but the inputs that have parameters of their own in the address."""
    st.session_state.update(
        {
            COMPANY: valuation.company,
            DATE: valuation.date,
            COMPARED: valuation.compared if valuation.compared in valuation.industries else None,
            OWNERS: next((label for label, private in IS_PRIVATE.items() if private is valuation.private), None),
            CURRENCY: valuation.currency,
            "valuation.records": Records(
                leverage=valuation.leverage,
                reopened_betas=valuation.betas,
                reopened_industries=valuation.industries,
                quotes=valuation.quotes,
                like=valuation.like,
                confirmed=valuation.confirmed,
            ),
        }
    )
    for name in FIRST_SHEETS:
        editors.put(name, getattr(valuation, name))
