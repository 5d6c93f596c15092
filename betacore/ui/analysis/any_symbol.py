"""The Analysis page's own search: a symbol or a name typed here has its prices fetched."""

import streamlit as st

from betacore.ui.data import directory_figures, search_box
from betacore.ui.data.online.tickers import fetch_tickers

KEY = "analysis.symbol"


def ask() -> None:
    hint = "Analyse any symbol or name"
    st.text_input(hint, key=KEY, placeholder=hint, on_change=_fetch, width=320, **search_box.BOX)


def _fetch() -> None:
    """Text that the directory knows nothing of goes to Yahoo as it is. Text in doubt waits for a choice."""
    findings = search_box.findings(st.session_state[KEY])
    symbols = [one.symbol or one.security.symbol or one.text for one in findings]
    if symbols and not any(one.choices and not (one.is_sure or one.text.isupper()) for one in findings):
        fetch_tickers(symbols)
        st.session_state.update({KEY: "", "asset": symbols[0], "own.asset": symbols[0]})


def settle_doubts() -> None:
    """Until then the page stops, since it would show another asset's beta."""
    if st.session_state[KEY] and (findings := search_box.findings(st.session_state[KEY])):
        for finding in findings:
            directory_figures.say_doubt(finding, KEY, _fetch)
        st.stop()
