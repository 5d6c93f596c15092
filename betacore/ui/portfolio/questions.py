"""What the page must ask before it can answer: the betas and prices that it lacks."""

import math
from collections.abc import Mapping
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from betacore.analysis.portfolio import editing
from betacore.analysis.portfolio.assessment import LEAST_COVERED, Assessment
from betacore.analysis.portfolio.price_history import identified, yahoo_spellings
from betacore.domain.notes import counted, shorten
from betacore.inputs.online.symbols import not_a_symbol
from betacore.reference.directory import directory
from betacore.ui.data.online.symbol_search import find_symbols
from betacore.ui.data.online.tickers import request_fetch
from betacore.ui.data.session import own_data
from betacore.ui.portfolio.state import Workspace
from betacore.ui.widgets.elements import KEPT, plain

MOST_ASKED = 8
SUFFIX = "portfolio.suffix"
KINDS = ("US stocks", "World stocks", "Emerging markets", "Small caps", "Real estate", "Bonds", "Cash", "Gold")


def ask_for_betas(workspace: Workspace, assessment: Assessment) -> None:
    """In place of the answer while too much is unknown. Otherwise it is a click away, with the estimates and doubts."""
    rows, missing = assessment.rows, list(assessment.without_beta.index)
    unsure = [
        s for s in rows.index[rows["from_directory"]] if rows.at[s, "estimated"] or assessment.securities[s].doubt
    ]
    if not missing and not unsure:
        return
    box: DeltaGenerator
    if math.isfinite(assessment.beta):
        parts = [
            counted(len(missing), "missing beta") if missing else "",
            counted(len(unsure), "estimate") if unsure else "",
        ]
        label = f"Review {' and '.join(filter(None, parts))}"
        box = st.expander(label, key="portfolio.missing", icon=":material/edit:", on_change="rerun")
        if not box.open:
            return
    else:
        box, unsure = st.container(border=True), []
        box.subheader(f"{1 - assessment.covered:.0%} of your portfolio has no beta yet", anchor=False)
        box.caption(f"Say what each is, or is like. The beta appears once {LEAST_COVERED:.0%} has one.")
    with box:
        _beta_form(workspace, assessment, [*missing, *assessment.gross[unsure].sort_values(ascending=False).index])
        if missing:
            fetch_offer(workspace, assessment, missing)


def _beta_form(workspace: Workspace, assessment: Assessment, symbols: list[str]) -> None:
    asked, key = symbols[:MOST_ASKED], f"portfolio.ask.{workspace.revision}"

    def apply() -> None:
        _set(workspace, "ticker", {s: like for s in asked if (like := st.session_state[f"{key}.like.{s}"])})
        _set(workspace, "beta", {s: beta for s in asked if (beta := st.session_state[f"{key}.beta.{s}"]) is not None})

    def label(choice: str) -> str:
        name = directory().table["name"].get(choice)
        return f"{choice}: {name}" if name else choice

    with st.form(key, border=False):
        for symbol in asked:
            left, right = st.columns(2, vertical_alignment="center")
            with right.container(horizontal=True, wrap=False):
                security, row = assessment.securities[symbol], assessment.rows.loc[symbol]
                about = security.doubt or (row["source"] if row["estimated"] else "not in the built-in directory")
                title = f"**{plain(shorten(row['name'] or symbol, 48))}**, {assessment.exposures[symbol]:.1%}"
                left.markdown(f"{title}  \n:small[{plain(about[0].upper() + about[1:])}.]")
                hidden: dict[str, Any] = {"label_visibility": "collapsed"}
                st.selectbox(
                    f"What {plain(symbol)} is like",
                    list(dict.fromkeys([*security.choices, *KINDS])),
                    None,
                    label,
                    f"{key}.like.{symbol}",
                    placeholder="Type any symbol or name",
                    accept_new_options=True,
                    **hidden,
                )
                st.number_input(
                    f"Beta of {plain(symbol)}",
                    -20.0,
                    20.0,
                    None,
                    0.1,
                    "%g",
                    f"{key}.beta.{symbol}",
                    placeholder="Or its beta",
                    width=150,
                    **hidden,
                )
        if len(symbols) > len(asked):
            st.caption(f"{len(symbols) - len(asked):,} smaller ones are in the table of holdings, under Is like.")
        st.form_submit_button("Use these", type="primary", on_click=apply)


def _set(workspace: Workspace, column: str, values: Mapping[str, object]) -> None:
    if values:
        workspace.change(positions=editing.with_values(workspace.portfolio.positions, column, values))


def ask_for_prices(workspace: Workspace, symbols: list[str]) -> None:
    asked, key = symbols[: 3 * MOST_ASKED], f"portfolio.price.{workspace.revision}"

    def apply() -> None:
        _set(workspace, "price", {symbol: price for symbol in asked if (price := st.session_state[f"{key}.{symbol}"])})

    with st.container(border=True):
        in_money = f", in {workspace.portfolio.currency}" if workspace.portfolio.currency else ""
        st.subheader(f"What is a share of each worth{in_money}?", anchor=False)
        st.caption("Share counts need prices to give weights, and the built-in directory has betas but no prices.")
        with st.form(key, border=False):
            with st.grid(4, min_column_width=140):
                for symbol in asked:
                    st.number_input(
                        plain(symbol), 0.0, value=None, format="%g", key=f"{key}.{symbol}", placeholder="Price"
                    )
            st.form_submit_button("Use these prices", type="primary", on_click=apply)
        fetch_offer(workspace, None, symbols)


def fetch_offer(workspace: Workspace, assessment: Assessment | None, symbols: list[str], key: str = "missing") -> None:
    """Fetch these holdings' prices, after a search for those that have only a name or an ISIN."""
    positions = workspace.portfolio.positions
    securities = (
        assessment.securities
        if assessment
        else identified(workspace.portfolio.sized()[0], workspace.portfolio.currency)
    )
    spellings = yahoo_spellings(positions, securities, st.session_state.get(SUFFIX) or "")
    wanted = {symbol: spellings[symbol] for symbol in symbols if symbol in spellings}
    unknown = {
        symbol
        for symbol, spelling in wanted.items()
        if not_a_symbol(spelling) or spelling in own_data().fetches.unknown
    }

    def fetch() -> None:
        now = yahoo_spellings(positions, securities, suffix := st.session_state.get(SUFFIX) or "")
        chosen = {symbol: now[symbol] for symbol in wanted if not not_a_symbol(now[symbol])}
        _set(
            workspace, "ticker", {symbol: spelling for symbol, spelling in chosen.items() if suffix and "." in spelling}
        )
        request_fetch(list(chosen.values()))

    def confirm(spellings: dict[str, str]) -> None:
        _set(workspace, "ticker", spellings)
        request_fetch(list(spellings.values()))

    with st.container(horizontal=True, vertical_alignment="center"):
        if not all(map(not_a_symbol, wanted.values())):
            label = "Fetch missing prices from Yahoo" if key == "missing" else "Fetch today's prices"
            about = "This sends the symbols, and nothing else, to Yahoo. Your own prices win over the directory."
            st.button(label, f"portfolio.fetch.{key}", about, fetch, icon=":material/cloud_download:")
            if key == "missing":
                st.text_input(
                    "Exchange suffix",
                    key=SUFFIX,
                    placeholder="Suffix, such as L or NS",
                    label_visibility="collapsed",
                    max_chars=4,
                    width=210,
                    **KEPT,
                )
    rows = positions[positions["symbol"].isin(unknown)] if key == "missing" else positions[:0]
    find_symbols(
        {row.symbol: row.isin or row.name or row.symbol for row in rows.itertuples()}, f"portfolio.find.{key}", confirm
    )
