import streamlit as st

from betacore.ui import shell
from betacore.ui.calculator import any_unknown, from_moments, from_returns, from_weights, three_rates
from betacore.ui.data import search_box
from betacore.ui.widgets import elements

shell.enter()
st.title("Find a beta", anchor=False)
st.markdown("Beta is how far a price tends to move with the market: at 1.5, a 10% market fall means about 15%.")
search_box.draw("calculator")
st.subheader("Or calculate one", anchor=False)

forms = {
    "Three rates": three_rates.draw,
    "Solve the CAPM": any_unknown.draw,
    "Correlation": from_moments.from_correlation,
    "Covariance": from_moments.from_covariance,
    "Scenarios": from_returns.from_scenarios,
    "Table of returns": from_returns.from_history,
    "Portfolio beta": from_weights.portfolio_beta,
    "Target beta": from_weights.target_beta,
}
with elements.open_tab(forms, "form") as draw:
    st.fragment(draw)()  # so that a changed input redraws its form alone
st.caption("Copy the address to share this calculation.")
