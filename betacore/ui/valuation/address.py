"""The peers, businesses and sources in the page's address."""

import streamlit as st

from betacore.analysis.valuation import link
from betacore.analysis.valuation.peer_betas import DIRECTORY
from betacore.analysis.valuation.work import Valuation
from betacore.ui.valuation import state
from betacore.ui.widgets import elements

PARAMETER, READ = "work", "valuation.link_read"
# Proxies commonly refuse an address of over 8,000 characters, and send it again as the referrer.
LONGEST = 4000


def read() -> None:
    """Once a session, since Back leads to addresses that are older than the work.

    After a refresh the tab has brought back the same valuation, with what a link leaves out.
    """
    text = None if st.session_state.get(READ) else st.query_params.get(PARAMETER)
    st.session_state[READ] = True
    with st.container(), elements.or_say_why(elements.refuse):
        if text and text != link.to_link(state.current()):
            state.restore_tables(link.from_link(text))
    state.read_linked_numbers()


def write(valuation: Valuation) -> str:
    """Returns what to say of anything that the address leaves out."""
    text = link.to_link(valuation)
    if not 0 < len(text) <= LONGEST:
        st.query_params.pop(PARAMETER, None)
        return text and "These tables are too long for the address. To share them, send the saved file."
    if st.query_params.get(PARAMETER) != text:
        st.query_params[PARAMETER] = text
    left_out = {
        "the company's name": valuation.company,
        "your price files": any(beta.origin != DIRECTORY for beta in valuation.betas.values()),
        "the rest of Damodaran's table": valuation.industries,
    }
    missing = " or ".join(what for what, applies in left_out.items() if applies)
    return f"The address carries every figure{f', but not {missing}' if missing else ''}."
