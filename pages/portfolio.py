import math
from functools import partial

import streamlit as st

from betacore.analysis.portfolio.assessment import MissingPrices
from betacore.domain.notes import listing
from betacore.errors import BetaError
from betacore.outputs.portfolio.readings import basis, today_cards
from betacore.ui import shell
from betacore.ui.data import status
from betacore.ui.portfolio import answer, files, holdings, kept, questions, state, today
from betacore.ui.widgets import elements

fit = shell.enter().fit
workspace = state.current()
state.follow_data(workspace, fit)
files.take_waiting(workspace)
added = files.take_candidates(workspace)
kept.keep(workspace)

top = st.container(horizontal=True, vertical_alignment="bottom")
top.title("Portfolio", anchor=False)
status.show(fit, credit=False)
files.stop_at_refusal(workspace)
with st.container():
    if added:
        elements.inform(f"Added at 0: {listing(added)}. Type an amount under Holdings to see what it does to the beta.")
    if workspace.is_example:
        files.uploader("Drop your broker's export or a saved portfolio here, or type over the example below")
loaded, about_prices = today.loaded_history(workspace, fit)

assessment, report = None, None
with st.container():
    try:
        assessment = today.assessed(workspace, loaded)
    except MissingPrices as error:
        questions.ask_for_prices(workspace, error.symbols)
    except BetaError as error:
        if workspace.portfolio.positions["amount"].notna().any():
            elements.warn(error)
        else:
            elements.inform("Type or paste your holdings and their amounts in the table, or open a file.")
    if assessment and math.isfinite(assessment.beta):
        today.headline(workspace, assessment)
        elements.cards(today_cards(assessment))
        answer.show(workspace, assessment)
        questions.ask_for_betas(workspace, assessment)
        st.caption(elements.plain(basis(assessment)))
        report = partial(answer.report, workspace, assessment)
    elif assessment:
        questions.ask_for_betas(workspace, assessment)
        elements.alarms(workspace.notes)
with top.container(horizontal=True, width="content"):
    files.buttons(workspace, assessment.benchmark.symbol if assessment else workspace.portfolio.benchmark, report)

elements.section("Holdings")
holdings.show(workspace, assessment, loaded)
if assessment and report:
    today.more(assessment)
files.how_read(workspace, [*(assessment.notes if assessment else workspace.notes), *about_prices])
