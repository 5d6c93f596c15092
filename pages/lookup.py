import streamlit as st

from betacore.ui import shell
from betacore.ui.lookup import screener, symbol
from betacore.ui.widgets import elements

shell.enter()
st.title("Look up", anchor=False)

with elements.open_tab({"A symbol": symbol.find, "Screener": screener.screen}, "view") as draw:
    st.fragment(draw)()  # so that another symbol redraws nothing else
