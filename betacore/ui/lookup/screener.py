"""Every symbol of the directory that has the beta, sector and volatility asked for."""

import pandas as pd
import streamlit as st

from betacore.analysis.asset.standing import Screen, countries, sector_names
from betacore.domain.notes import listing
from betacore.errors import BetaError
from betacore.reference.markets import MARKETS
from betacore.ui.data import candidates, directory_figures
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import IN_LINK, plain
from betacore.ui.widgets.percent import number_input, percent_input

KINDS = {"All": None, "Companies": True, "Funds and others": False}
MOST_SHOWN = 500
CLICKED = "screener.clicked"


def screen() -> None:
    with elements.or_say_why():
        wanted = _inputs()
        rows = wanted.rows()
        if rows.empty:
            raise BetaError("No symbol passes. Widen the range of beta, or raise the maximum volatility.")
        _results(rows, wanted.with_doubtful)
        directory_figures.source_line(rows.index)


def _inputs() -> Screen:
    blank = {"placeholder": "Any", **IN_LINK}
    with st.grid(3, min_column_width=150):
        lowest = number_input("Minimum forecast beta", "min_beta", None, -100.0, 100.0, **blank)
        highest = number_input("Maximum forecast beta", "max_beta", None, -100.0, 100.0, **blank)
        volatility = percent_input("Maximum volatility", "max_volatility", None, 0.0, **blank)
        sectors = st.multiselect("Sector, or kind of fund", sector_names(), key="sector", **blank)
        kind = st.selectbox("Kind", list(KINDS), key="kind", **IN_LINK)
        country = st.selectbox(
            "Listings", countries(), format_func=lambda code: MARKETS[code].adjective, key="listings", **IN_LINK
        )
    doubtful = st.toggle("Include thinly traded symbols and doubtful prices", key="doubtful", **IN_LINK)
    return Screen(lowest, highest, tuple(sectors), volatility and volatility / 100, KINDS[kind], doubtful, country)


def _results(rows: pd.DataFrame, with_doubtful: bool) -> None:
    shown = rows.head(MOST_SHOWN)
    more = f" The best-known {MOST_SHOWN} are shown; the CSV has all." if len(rows) > MOST_SHOWN else ""
    st.markdown(f"**{len(rows):,} {'passes' if len(rows) == 1 else 'pass'}.**{more}")
    add = st.column_config.ButtonColumn(
        "Portfolio",
        type="tertiary",
        help="Adds it as a candidate, which a route to your target may buy",
        key=CLICKED,
        on_click=lambda: candidates.offer([shown.index[st.session_state[CLICKED]["row"]]]),
    )
    columns = directory_figures.COLUMNS | ({"caution": elements.Column("Caution", None)} if with_doubtful else {})
    labels = ["Added" if symbol in candidates.waiting() else "Add" for symbol in shown.index]
    elements.table(shown.assign(add=labels), columns, "Screened symbols", blank="–", whole=rows, add=add)
    if added := candidates.waiting():
        label = plain(f"Added {listing(added)}. Open the portfolio")
        st.page_link("pages/portfolio.py", label=label, icon=":material/check:")
