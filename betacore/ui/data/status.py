"""The state of the data, at the top of each page that uses it: what failed, and what is still needed."""

import streamlit as st

from betacore.analysis.asset.markets import likeliest_market
from betacore.reference.example import CREDIT
from betacore.ui.data.files import drop
from betacore.ui.data.online.tickers import index_input, request_fetch
from betacore.ui.data.reading.how_read import how_read, open_at
from betacore.ui.data.session import own_data
from betacore.ui.data.settings import FitSettings, series_widget
from betacore.ui.data.source import EXAMPLE, TICKERS, wants_own_data
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import plain
from betacore.ui.widgets.memory import remember

MOST_FAILURES = 4


def show(fit: FitSettings, *, credit: bool = True) -> None:
    own = own_data()
    with st.container():
        drop.show_messages()
        if wants_own_data():
            failures = [str(reading.error) for reading in own.readings if reading.error] + own.fetches.problems
            for failure in failures[:MOST_FAILURES]:
                elements.refuse(failure)
            if len(failures) > MOST_FAILURES:
                with st.expander(f"{len(failures) - MOST_FAILURES:,} more failed", icon=":material/error:"):
                    elements.bullets(failures[MOST_FAILURES:])
            if own.fetches.problems:
                st.button("Dismiss", on_click=own.fetches.problems.clear, type="tertiary", icon=":material/close:")
            if refused := next((reading for reading in own.readings if reading.has_cells and reading.error), None):
                label = "Show the sheet and pick the data"
                st.button(label, on_click=open_at, args=(refused.file,), icon=":material/table_view:")
            if own.uploads or own.fetches.entries:
                how_read(fit)
        elif credit:
            example_notice()


def example_notice() -> None:
    st.markdown(f":orange-badge[Example] {plain(CREDIT.removeprefix('Example: '))}")


def require_pair(fit: FitSettings) -> None:
    """Stop the page, with a way forward, until there is an asset and a market."""
    if wants_own_data() and fit.is_example:
        elements.inform("None of your own data is loaded. Drop a file in the sidebar, or type tickers there.")
        st.button("Show the example", on_click=st.session_state.update, args=({"data": EXAMPLE},))
        st.stop()
    if fit.market and fit.assets:
        return
    names = [name for name, history in fit.dataset.series.items() if not history.is_rate]
    if len(names) > 1:
        _ask_market(fit, names)
    elif fit.market and names == [fit.market]:
        elements.inform(f"{fit.market} is the market. Now add a stock: upload its file, or type its ticker.")
        st.stop()
    else:
        elements.inform("Beta needs a market to measure against. Upload an index's file too, or fetch one.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if st.session_state["data"] != TICKERS:
            with st.container(width=220):
                index_input()
        st.button(
            "Fetch the index from Yahoo", on_click=request_fetch, type="secondary" if len(names) > 1 else "primary"
        )
    st.stop()


def _ask_market(fit: FitSettings, names: list[str]) -> None:
    target = series_widget(fit, "market")["key"]
    likeliest = remember("likeliest", fit.dataset, lambda: likeliest_market(fit.dataset.series.values()))
    proposal = f" By its moves, {likeliest.name} is the likeliest, if any of them is an index." if likeliest else ""
    elements.inform(f"Which series is the market? No name makes it plain.{proposal}")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "The market is",
            names,
            None,
            key="asked.market",
            on_change=lambda: st.session_state.update({target: st.session_state["asked.market"]}),
            width=220,
        )
        if likeliest:
            label = f"Use {plain(likeliest.name)} as the market"
            st.button(label, on_click=st.session_state.update, args=({target: likeliest.name},), type="primary")


def choose_asset(fit: FitSettings, label: str = "Asset") -> str:
    return st.selectbox(label, fit.assets, width=320, **series_widget(fit, "asset"))
