import streamlit as st

from betacore.ui import shell
from betacore.ui.data import status
from betacore.ui.sectors import businesses, moved_links, reference
from betacore.ui.widgets import elements
from betacore.ui.widgets.rates import rate_warnings

settings = shell.enter()
moved_links.follow(settings)
elements.heading("Sectors", "Is a beta high for its kind of business?")
status.show(settings.fit, credit=False)
rate_warnings(settings.market_return, settings.risk_free)

sections = {
    "Sectors": lambda: reference.built_in(settings, "sectors"),
    "Businesses": businesses.draw,
    "Industries": lambda: reference.built_in(settings, "industries"),
    "Other assets": lambda: reference.built_in(settings, "assets"),
    "Damodaran": lambda: reference.industry_betas(settings),
}
with elements.open_tab(sections, "table") as draw:
    draw()
st.page_link(
    "pages/valuation.py",
    label="Valuing a company? Build a bottom-up beta and its WACC",
    icon=":material/arrow_forward:",
)
