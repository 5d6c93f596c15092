"""The search's answer: one symbol's page, several side by side, or the choices."""

import streamlit as st

from betacore.analysis.asset.markets import pick_market
from betacore.analysis.asset.outlook import forecasts
from betacore.analysis.asset.recipe import Recipe
from betacore.outputs import directory_readings
from betacore.outputs.readings import number
from betacore.reference.directory import directory
from betacore.reference.securities.finder import Finding, find_all
from betacore.reference.securities.security import Kind, Rung
from betacore.reference.securities.well_known import ASSETS, well_known
from betacore.ui.data import candidates, directory_figures, search_box, symbol_list
from betacore.ui.data.online.tickers import fetch_tickers
from betacore.ui.data.session import own_dataset
from betacore.ui.data.source import TICKERS
from betacore.ui.lookup import context
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import IN_LINK, plain

KEY, FIRST_SYMBOL = "symbol", "AAPL"


def find() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text = st.text_input(
            "Symbol or name", key=KEY, placeholder=search_box.HINT, live=True, width=400, **search_box.BOX, **IN_LINK
        )
        findings = find_all(text) or find_all(FIRST_SYMBOL)
        finding, is_list = findings[0], len(findings) > 1
        if finding.is_sure and not (is_list or finding.has_namesake):
            search_box.offer("Also:", finding, KEY)
    if is_list:
        symbol_list.draw(findings, KEY)
        return
    with st.container():
        directory_figures.say_doubt(finding, KEY)
        security = finding.security
        if security.rung is Rung.TWIN:
            elements.inform(
                f"{security.name} has no prices here. These are the figures of its twin, {security.symbol}."
            )
        elif security.kind is Kind.FUND and security.symbol in ASSETS and well_known(finding.text):
            st.markdown(plain(f'A fund, {security.symbol}, stands in for "{finding.text}".'))
        if security.symbol:
            _own_prices(security.symbol)
    if security.symbol:
        row = directory().rows([security.symbol]).iloc[0]
        with directory_figures.answer(row, lambda: _actions(finding.symbol or security.symbol)):
            context.draw(row)
        return
    if security.likeness:
        _estimate(finding)
    _fetch_button(finding.symbol or finding.text, "Try it on Yahoo")


def _own_prices(symbol: str) -> None:
    """The visitor's own prices win over the directory, so their forecast comes first."""
    dataset = own_dataset()
    own, market = (dataset.match(symbol), pick_market(dataset.series.values())) if dataset else (None, None)
    if own and market and len(ahead := forecasts(Recipe(market), [own])):
        beta, as_of = ahead.iloc[0][["beta", "as_of"]]
        elements.inform(
            f"Your own prices, to {as_of}, give a forecast of {number(beta)} against {market.name}. "
            "The other pages use those. The figures below are the directory's."
        )


def _estimate(finding: Finding) -> None:
    security = finding.security
    st.header(plain(directory_readings.title(finding.symbol, security.name or finding.text)), anchor=False)
    st.markdown(plain(directory_readings.what_it_is_like(security)))
    with st.container(width=400):
        elements.cards([directory_readings.estimate_card(security)])


def _fetch_button(symbol: str, label: str) -> None:
    about = "Opens the Analysis page, with its prices fetched from Yahoo."
    if st.button(label, icon=":material/cloud_download:", help=about):
        fetch_tickers([symbol])
        st.switch_page("pages/analysis.py", query_params={"data": TICKERS, "tickers": st.session_state["tickers"]})


def _actions(symbol: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        _fetch_button(symbol, "Fetch its prices and analyse")
        if symbol in candidates.waiting():
            st.page_link("pages/portfolio.py", label="Added. Open the portfolio", icon=":material/check:")
        else:
            about = "As a candidate, which a route to your target may buy."
            st.button(
                "Add to the portfolio", on_click=candidates.offer, args=([symbol],), icon=":material/add:", help=about
            )
