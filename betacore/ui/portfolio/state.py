"""The visitor's portfolio. It is held whole in the session, and the page's inputs only show and change it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from betacore.analysis.portfolio.routes.route import Instruments
from betacore.analysis.portfolio.routes.trades import RECOMMENDED
from betacore.domain.notes import Note
from betacore.domain.portfolio import CASH, Basis, Portfolio, make_positions
from betacore.domain.sharing import once
from betacore.inputs.cells.sources import Source
from betacore.ui.data.settings import FitSettings

EXAMPLE = {"VTI": 30, "QQQ": 15, "NVDA": 12, "MSFT": 10, "AMZN": 8, "JPM": 8, "BND": 12, CASH: 5}
MOST_STARTERS = 10
# These change the trades, and not today's figures.
TRADING_SETTINGS = {"target", "allow_shorts", "least_percent", "greatest_percent", "accounts"}


@dataclass(eq=False)
class Workspace:
    """`notes` say how the `source` file was read, and `origin` names it.

    `revision` counts the changes that move today's figures.
    """

    portfolio: Portfolio
    is_example: bool = True
    notes: list[Note] = field(default_factory=list)
    source: Source | None = None
    origin: str = ""
    refusal: str = ""
    route: str = RECOMMENDED
    instruments: Instruments = field(default_factory=Instruments)
    last_market: str = ""
    revision: int = 0
    editor_version: int = 0

    def change(self, *, in_editor: bool = False, **fields: Any) -> None:
        """The editor keeps its own copy of an edit, so it is started afresh after any other change."""
        self.portfolio = replace(self.portfolio, **fields)
        self.is_example &= "positions" not in fields
        if not set(fields) <= TRADING_SETTINGS:
            self.revision += 1
            self.editor_version += not in_editor

    def open(self, portfolio: Portfolio, notes: list[Note], source: Source | None = None) -> None:
        """A file with no target of its own keeps the one that is set."""
        target = self.portfolio.target if portfolio.target is None else portfolio.target
        self.change(**vars(replace(portfolio, target=target)))
        self.notes, self.source, self.refusal, self.last_market = notes, source, "", ""
        self.origin, self.route = source.name if source else "", RECOMMENDED


def current() -> Workspace:
    if "portfolio" not in st.session_state:
        st.session_state["portfolio"] = Workspace(example())
    return st.session_state["portfolio"]


@once
def example() -> Portfolio:
    return Portfolio(make_positions(EXAMPLE, amount=EXAMPLE.values()), currency="USD")


def follow_data(workspace: Workspace, fit: FitSettings) -> None:
    """Until it is edited, the example is made of the visitor's own assets, if they have loaded some."""
    if not workspace.is_example or workspace.portfolio.basis is not Basis.WEIGHT:
        return
    names = [] if fit.is_example else fit.assets[:MOST_STARTERS]
    weights = dict.fromkeys(names, 90 / len(names)) | {CASH: 10} if names else EXAMPLE
    if list(weights) != list(workspace.portfolio.positions["symbol"]):
        workspace.change(positions=make_positions(weights, amount=weights.values()), currency="" if names else "USD")
        workspace.is_example = True


def bound(name: str, on_change: Callable[[Any], object] | None = None) -> dict[str, Any]:
    """The arguments that make an input show one of the portfolio's settings, and change it."""
    workspace, key = current(), f"portfolio.{name}"
    st.session_state[key] = getattr(workspace.portfolio, name)
    change = on_change or (lambda value: workspace.change(**{name: value}))
    return {"key": key, "on_change": lambda: change(st.session_state[key])}
