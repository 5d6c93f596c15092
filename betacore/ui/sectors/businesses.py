"""Our own groups of businesses: their table, and the members of the one chosen."""

import pandas as pd
import streamlit as st

from betacore.outputs import directory_readings
from betacore.reference import companies, rivals
from betacore.reference.directory import directory
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import IN_LINK, Column, plain

CHOSEN, CLICKED = "business", "businesses.clicked"
DEBT = {
    "debt_to_equity": Column("D/E %", "%.1f", "Book debt, without most leases, over market value"),
    "cash_share": Column("Cash %", "%.1f", "Of equity plus debt"),
    "unlevered_beta": Column("Unlevered", help="At 25% tax, and corrected for cash"),
}
COLUMNS = {
    "firms": Column("Firms", "%d"),
    "beta": Column("Beta", help="The median of five-year monthly betas"),
    **DEBT,
    "firms_with_debt": Column("With a D/E", "%d", "The firms whose debt is known"),
    "sector": Column("Sector", None),
}
MEMBER_COLUMNS = {"beta_yahoo": Column("Five-year beta"), "name": Column("Name", None), **DEBT}


def draw() -> None:
    table, basis = rivals.business_table(), directory().basis(rivals.members().index)
    st.markdown("**What is usual in each kind of business. Open one for its members, and from there a WACC.**")
    st.caption(
        plain(
            f"US-listed firms worth over $250 million. Betas are from {basis}. Debt and cash are from "
            f"{companies.CREDIT}, to {companies.valued_on()}, and leave out most leases. The groups are "
            f"{companies.GROUPS_CREDIT}. Banks and insurers are not unlevered."
        )
    )
    chosen = st.selectbox(
        "Business",
        table.index,
        None,
        key=CHOSEN,
        placeholder="Find a business",
        label_visibility="collapsed",
        width=320,
        **IN_LINK,
    )
    with st.container():
        if chosen:
            _members(chosen, table.loc[chosen])
    open_row = st.column_config.ButtonColumn(
        "Members",
        type="tertiary",
        key=CLICKED,
        on_click=lambda: st.session_state.update({CHOSEN: table.index[st.session_state[CLICKED]["row"]]}),
    )
    shown = table.assign(unlevered_beta=table["unlevered_beta"].mask(table["financial"]), open="Open")
    elements.table(shown, COLUMNS, f"businesses to {directory().as_of}", blank="–", open=open_row)


def _members(business: str, typical: pd.Series) -> None:
    members = rivals.members()
    with elements.panel(f"{business}: {typical['firms']} firms, the largest first"):
        if not typical["financial"]:
            st.markdown(
                f"Unlevered beta **{typical['unlevered_beta']:.2f}**: the median beta of {typical['beta']:.2f}, at the "
                f"typical D/E of {typical['debt_to_equity']:.0%} and cash of {typical['cash_share']:.0%}."
            )
        label, like = "Value a company in this business", {"like": business}
        st.page_link("pages/valuation.py", label=label, icon=":material/arrow_forward:", query_params=like)
        rows = directory_readings.rows(members.index[members["industry"] == business])
        elements.table(rows, MEMBER_COLUMNS, f"Members of {business}", blank="–")
        st.caption("A blank D/E is unknown, or withheld as doubtful. Correcting for cash raises an unlevered beta.")
