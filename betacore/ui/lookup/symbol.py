"""One symbol, found by its spelling or its name."""

import pandas as pd
import streamlit as st

from betacore.analysis.asset.markets import pick_market
from betacore.analysis.asset.outlook import forecasts
from betacore.analysis.asset.recipe import Recipe
from betacore.analysis.asset.standing import standings
from betacore.domain.notes import shorten
from betacore.outputs import directory_readings
from betacore.outputs.figures import rankings
from betacore.outputs.readings import number
from betacore.reference.directory import directory
from betacore.reference.risk_model import moves_alike
from betacore.reference.rivals import business_of
from betacore.reference.securities.resolver import meant
from betacore.reference.securities.search import near_matches, plainly_meant, search
from betacore.reference.securities.security import Rung, Security
from betacore.ui.data import candidates, directory_figures
from betacore.ui.data.online.tickers import request_fetch
from betacore.ui.data.session import own_dataset
from betacore.ui.data.source import TICKERS
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import IN_LINK, Column, chart, panel, plain

FIRST_SYMBOL = "AAPL"
MOST_OFFERED = 5


def find() -> None:
    text = st.text_input(
        "Symbol or name",
        key="symbol",
        type="search",
        placeholder="A symbol, name or ISIN, such as NVDA, Nestlé or SAP.DE",
        label_visibility="collapsed",
        max_chars=100,
        live=True,
        width=520,
        **IN_LINK,
    ).strip()
    symbol = plainly_meant(text or FIRST_SYMBOL)
    with st.container():
        security = meant(text) if symbol != text.upper() else Security()
        if security.rung is Rung.TWIN and security.symbol == symbol:
            elements.inform(f"{security.name} has no prices here. These are the figures of its twin, {symbol}.")
        elif symbol is None and security.likeness:
            _estimate(text, security)
        elif symbol is None:
            _stranger(text)
        elif symbol != text.upper() or len(text) > 3:
            _offer("Or:", [other for other in search(text, MOST_OFFERED) if other != symbol])
        if symbol:
            _own_prices(symbol)
    if symbol:
        row = directory().rows([symbol]).iloc[0]
        directory_figures.answer(row)
        _actions(symbol)
        _context(row)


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


def _offer(label: str, symbols: list[str]) -> None:
    if not symbols:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(label, width="content")
        for symbol, name in directory().table["name"][symbols].items():
            text = f"**{plain(symbol)}** {plain(shorten(name, 26))}".strip()
            st.button(text, f"offer.{symbol}", on_click=st.session_state.update, kwargs={"symbol": symbol})


def _estimate(text: str, security: Security) -> None:
    st.subheader(plain(security.name or text), anchor=False)
    st.markdown(f"**{plain(directory_readings.what_it_is_like(security))}**")
    elements.cards([directory_readings.estimate_card(security)])
    _offer("Or:", search(text, MOST_OFFERED))
    _fetch_button(text, "Try it on Yahoo")


def _stranger(text: str) -> None:
    elements.inform(
        f'The directory has no symbol "{text}". It has {len(directory().table):,} stocks and funds from around '
        "the world. For any other, fetch its prices or upload them."
    )
    _offer("Did you mean:", near_matches(text, MOST_OFFERED))
    _fetch_button(text, "Try it on Yahoo")


def _fetch_button(symbol: str, label: str) -> None:
    about = "Opens the Analysis page, with this symbol's prices fetched from Yahoo."
    if st.button(label, icon=":material/cloud_download:", help=about):
        st.session_state.update(data=TICKERS, tickers=symbol)
        request_fetch()
        st.switch_page("pages/analysis.py")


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
        if business_of(symbol):
            label, like = "Its peers and WACC", {"like": symbol}
            st.page_link("pages/valuation.py", label=label, icon=":material/groups:", query_params=like)


def _context(row: pd.Series) -> None:
    symbol = row["listed_as"]
    with elements.side_by_side():
        with panel("Its place"):
            places = standings(symbol)
            st.markdown(plain(directory_readings.place(places)))
            for place in places[:1]:
                figure = rankings.distribution(place.others, (symbol, place.forecast))
                chart(
                    figure,
                    "Forecast betas",
                    f"The {place.group}.",
                    title=f"{symbol} among the {place.group}",
                    facts=[f"From {directory().basis([symbol])}."],
                )
        with panel("What moves most like it"):
            alike = moves_alike(symbol)
            columns = {
                "correlation": Column("Correlation", help="Over two years, by the risk model"),
                "forecast": Column("Forecast"),
                "name": Column("Name", None),
            }
            elements.table(directory().rows(alike.index).assign(correlation=alike), columns, "What moves alike")
