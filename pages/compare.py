import streamlit as st

from betacore.errors import BetaError
from betacore.ui import compare, shell
from betacore.ui.data import directory_figures, scenarios, status
from betacore.ui.data.warnings import warnings
from betacore.ui.widgets import elements

fit = shell.enter().fit
top = st.container(horizontal=True, vertical_alignment="bottom")
top.title("Compare", anchor=False)
compare.symbols(fit)
status.show(fit)
directory_figures.in_place_of_failed_fetches(fit)
status.require_pair(fit)

try:
    result = fit.estimate(fit.assets, "every asset")
except BetaError as error:
    elements.refuse(error)
    st.stop()
scenarios.answer_and_stop(result)

warnings(result, *fit.assets, most=2 if len(fit.assets) <= 30 else 0)
compare.summary(result)
compare.overview(fit, result)
with elements.side_by_side():
    compare.ranking(result)
    compare.market_line(result)
compare.rolling(fit, result, top)
