import math
from functools import partial

import streamlit as st

from betacore.analysis.portfolio.assessment import MissingPrices
from betacore.errors import BetaError
from betacore.outputs.portfolio.readings import basis, today_cards
from betacore.ui import shell
from betacore.ui.data import status
from betacore.ui.portfolio import answer, files, holdings, kept, questions, state, today
from betacore.ui.widgets import elements

fit = shell.enter().fit
work = state.workspace()
state.follow_data(work, fit)
files.take_waiting(work)
kept.keep(work)

top = st.container(horizontal=True, vertical_alignment="bottom")
top.title("Portfolio", anchor=False)
status.show(fit, credit=False)
files.stop_at_refusal(work)
with st.container():
    if work.is_example:
        files.uploader("Drop your broker's export or a saved portfolio here, or type over the example below")
loaded, about_prices = today.loaded_history(work, fit)

assessment, report = None, None
with st.container():
    try:
        assessment = today.assessed(work, loaded)
    except MissingPrices as error:
        questions.ask_for_prices(work, error.symbols)
    except BetaError as error:
        if work.portfolio.positions["amount"].notna().any():
            elements.warn(error)
        else:
            elements.inform("Type or paste your holdings and their amounts in the table, or open a file.")
    if assessment and math.isfinite(assessment.beta):
        today.headline(work, assessment)
        elements.cards(today_cards(assessment))
        answer.show(work, assessment)
        questions.ask_for_betas(work, assessment)
        st.caption(elements.plain(basis(assessment)))
        report = partial(answer.report, work, assessment)
    elif assessment:
        questions.ask_for_betas(work, assessment)
        elements.alarms(work.notes)
with top.container(horizontal=True, width="content"):
    files.buttons(work, assessment.benchmark.symbol if assessment else work.portfolio.benchmark, report)

elements.section("Holdings")
holdings.show(work, assessment, loaded)
if assessment and report:
    today.more(assessment)
files.how_read(work, [*(assessment.notes if assessment else work.notes), *about_prices])
