"""What stands under a symbol's answer: its past falls, its rivals, other benchmarks and its rank."""

import pandas as pd
import streamlit as st

from betacore.analysis.asset.standing import standings
from betacore.analysis.portfolio.one_symbol import other_betas, own_falls
from betacore.analysis.valuation.choosing import Subject
from betacore.outputs import directory_readings
from betacore.outputs.figures import rankings
from betacore.outputs.readings import FORECAST
from betacore.reference.directory import directory
from betacore.reference.risk_model import moves_alike
from betacore.reference.rivals import business_of
from betacore.ui.data import directory_figures
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import Column, chart, panel, plain

MOST_RIVALS = 6
FAR_WORSE = 0.1


def draw(row: pd.Series) -> None:
    symbol = row["listed_as"]
    facts = [f"From {directory().basis([symbol])}."]
    if len(falls := own_falls(symbol)):
        with panel("When the market fell"):
            about = f"Returns in {row['currency']}, from the S&P 500's peak to its trough."
            if (falls[symbol] < row["forecast"] * falls.iloc[:, 0] - FAR_WORSE).mean() > 0.5:
                st.markdown("In most of these it lost far more than its forecast beta would suggest.")
            chart(rankings.falls(falls), "Past falls", about, title=f"{symbol} when the market fell", facts=facts)
    _rivals(symbol)
    with panel("Against other benchmarks"):
        betas = other_betas(symbol).rename_axis("benchmark").to_frame("forecast")
        elements.table(betas, {"forecast": Column(FORECAST)}, "Other benchmarks", download=False)
        st.caption(f"Modelled, with both sides in {row['currency']}.")
    if places := standings(symbol):
        with panel("How it ranks"):
            st.markdown(plain(directory_readings.place(places)))
            figure = rankings.distribution(places[0].others, (symbol, places[0].forecast))
            chart(figure, "Forecast betas", title=f"{symbol} among the {places[0].group}", facts=facts)


def _rivals(symbol: str) -> None:
    business = business_of(symbol)
    rivals = Subject(business, symbol).peers if business else []
    if not (others := rivals or moves_alike(symbol).index.tolist()):
        return
    with panel(f"Its rivals: {business}" if rivals else "What moves most like it"):
        symbols = [symbol, *others[:MOST_RIVALS]]
        if directory().table.loc[symbols, "market"].nunique() > 1:
            st.markdown("The rivals are US-listed, so their betas are against another market: the S&P 500.")
        columns = {key: directory_figures.COLUMNS[key] for key in ("beta_yahoo", "forecast", "name")}
        elements.table(directory_readings.rows(symbols), columns, "Rivals", blank="–", download=False)
        with st.container(horizontal=True, vertical_alignment="center"):
            together = {"symbol": ", ".join(symbols)}
            # A link to this same page would leave the address as it was.
            icon = ":material/leaderboard:"
            st.button("Side by side", on_click=st.session_state.update, args=(together,), icon=icon, type="tertiary")
            if rivals:
                label, like = "Its cost of capital", {"like": symbol}
                st.page_link("pages/valuation.py", label=label, icon=":material/groups:", query_params=like)
                whole = {"table": "Businesses", "business": business}
                st.page_link("pages/sectors.py", label="All its rivals", icon=":material/domain:", query_params=whole)
