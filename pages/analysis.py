import streamlit as st

from betacore.errors import BetaError
from betacore.ui import shell
from betacore.ui.analysis import any_symbol, overview, why_sources_differ
from betacore.ui.data import directory_figures, kept, scenarios, status
from betacore.ui.data.warnings import warnings
from betacore.ui.widgets import elements
from betacore.ui.widgets.rates import rate_warnings

settings = shell.enter()
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Analysis", anchor=False)
    any_symbol.ask()
any_symbol.settle_doubts()
status.show(settings.fit)
directory_figures.in_place_of_failed_fetches(settings.fit)
status.require_pair(settings.fit)


@st.fragment
def chosen_asset() -> None:
    """A fragment, so that another asset redraws nothing else."""
    top = st.container(horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute")
    with top:
        name = status.choose_asset(settings.fit)
    kept.keep_choices("asset")
    try:
        result = settings.fit.estimate([name])
    except BetaError as error:
        elements.refuse(error)
        st.stop()
    scenarios.answer_and_stop(result)
    with top:
        overview.downloads(settings, result, name)

    warnings(result, name)
    rate_warnings(settings.market_return, settings.risk_free)
    overview.summary(settings, result, name)
    overview.charts(result, result.sample(name))

    sections = {
        "More figures": overview.more_figures,
        "Growth of 100": overview.growth,
        "Why sources differ": why_sources_differ.explain,
        "Will it hold?": overview.track_record,
    }
    with elements.open_tab(sections, "detail") as draw:
        draw(result, name)


chosen_asset()
