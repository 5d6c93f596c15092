import streamlit as st

from betacore.analysis.valuation import quotes
from betacore.analysis.valuation.bottom_up import BottomUp
from betacore.analysis.valuation.opinions import opinions
from betacore.analysis.valuation.peer_group import peer_group
from betacore.ui import shell
from betacore.ui.data import status
from betacore.ui.valuation import address, businesses, choosing, company, files, kept, one_beta, peers, results, state
from betacore.ui.widgets import elements

settings = shell.enter()
elements.heading("Valuation", "A company's beta from its peers, and from there its cost of equity and WACC.")
status.show(settings.fit, credit=False)
address.read()
files.open_waiting()
peers.start_from_link()
choosing.start_from_link()


def cost_of_capital() -> None:
    choosing.business()
    chosen, answer, downloads, second = (st.container() for _ in range(4))
    is_begun = len(state.sheet("peers")) > 0
    elements.section("The inputs")
    with st.expander("The peers' betas, debt and cash", expanded=is_begun):
        peers.edit(settings.fit)
        peers_found = st.container()
    state.adopt(quotes.followed(state.current(), peer_group(state.current())))
    with st.expander("The company's debt, and the rates", expanded=is_begun):
        company.rates()
        after_rates = st.container()
    with st.expander("Several businesses, or Damodaran's industries"):
        comparison = businesses.draw()
        after_mix = st.container()
    company.sources()

    group = peer_group(state.current())
    others = opinions(state.current(), group)
    state.records().renew_opinions(others.betas)
    valuation = state.current()
    result = results.compute(valuation, group)
    kept.keep()
    with chosen:
        choosing.peers(settings.fit, valuation, group)
    with answer:
        results.answer(valuation, group, others, result)
    with downloads:
        files.buttons(valuation, group, result)
    with peers_found:
        results.peers_found(valuation, group)
    with comparison:
        results.comparison(valuation, result)
    with after_rates:
        company.offer_quotes(valuation, group)
    if not isinstance(result, BottomUp):
        return
    if others.betas:
        with second:
            results.second_opinions(valuation, group, others, result)
    with after_rates:
        results.so_far(valuation, group, result, is_last=True)
    with after_mix:
        results.so_far(valuation, group, result)
    elements.section("The working")
    results.working(valuation, result)


with elements.open_tab({"Cost of capital": cost_of_capital, "Unlever one beta": one_beta.draw}, "tool") as draw:
    draw()
