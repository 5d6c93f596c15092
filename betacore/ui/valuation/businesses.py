"""Compare with one of Damodaran's industries, and mix the company's businesses."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from betacore.analysis.valuation.work import (
    OPINIONS,
    PEERS_MEAN,
    PEERS_MEDIAN,
    Industry,
    first_business,
    is_placeholder,
)
from betacore.inputs.online.damodaran import IndustryBetas
from betacore.ui.data.files.industries import industry_credit, industry_loader
from betacore.ui.valuation import state
from betacore.ui.valuation.peers import number_column
from betacore.ui.widgets import editors
from betacore.ui.widgets.elements import KEPT

ADD, SHARE, OPEN = "add_industry", "valuation.added_share", "valuation.adding"


def draw() -> DeltaGenerator:
    """Returns the place for the comparison, which waits for the rates."""
    known = state.records()
    with st.expander("Load Damodaran's betas by industry"):
        loaded = industry_loader()
    if loaded:
        known.industries = _industries(loaded)
    industries = [name for name in known.all_industries if name not in OPINIONS]
    with st.container():
        if industries:
            label = "Compare with an industry. This does not change your WACC."
            st.selectbox(label, industries, None, key=state.COMPARED, width=420, **KEPT)
        comparison = st.container()
    columns = {
        "name": st.column_config.TextColumn("Business"),
        "source": st.column_config.SelectboxColumn(
            "Beta from", options=[PEERS_MEDIAN, PEERS_MEAN, *OPINIONS, *industries]
        ),
        "beta": number_column("Or type an unlevered beta", "A typed beta wins"),
        "value": number_column("Value", "In any unit: only the proportions matter"),
    }
    editors.edit("businesses", "The company's businesses", first_business, columns)
    with st.container(horizontal=True, vertical_alignment="center"):
        if industries:
            _offer_to_add(industries)
        st.caption("Give each business a row. For a merger, give each company one.")
    return comparison


def _industries(loaded: IndustryBetas) -> dict[str, Industry]:
    table, credit = loaded.table, industry_credit(loaded)
    table = table.assign(used=table["cash_corrected_beta"].fillna(table["unlevered_beta"])).dropna(subset="used")
    return {
        row.Index: Industry(row.used, credit, loaded.date, 100 * row.debt_to_equity, float(row.firms))
        for row in table.astype({"firms": float}).itertuples()
    }


def _offer_to_add(industries: list[str]) -> None:
    """The share is asked for, unless there is nothing yet to blend with."""
    is_first = state.sheet("businesses").equals(first_business()) and is_placeholder(state.sheet("peers")).all()
    with st.popover("Add a business", icon=":material/add:", key=OPEN, on_change="rerun"):
        st.caption("Its industry's beta is blended into the company's, which changes the WACC.")
        industry = st.selectbox("Its industry", industries, None, key=ADD)
        about = "100 replaces the other businesses."
        share = (
            100.0 if is_first else st.number_input("Its share of value (%)", 0.1, 100.0, None, key=SHARE, help=about)
        )
        st.button("Add it", on_click=_add, args=(industry, share), type="primary", disabled=not (industry and share))


def _add(industry: str, share: float) -> None:
    rows, added = state.sheet("businesses"), first_business().assign(name=industry, source=industry)
    if share < 100:
        if rows.equals(first_business()):  # its value of 100 is only a share too
            rows = rows.assign(value=100 - share)
        added = pd.concat([rows, added.assign(value=round(rows["value"].sum() * share / (100 - share), 6))])
    editors.put("businesses", added)
    st.session_state.update({ADD: None, SHARE: None, OPEN: False})
