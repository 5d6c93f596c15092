"""The Analysis page's own search: a symbol or a name typed here has its prices fetched."""

import streamlit as st

from betacore.reference.securities.finder import Finding, find_all
from betacore.ui.data import directory_figures, search_box
from betacore.ui.data.online.tickers import fetch_tickers

KEY = "analysis.symbol"


def ask() -> None:
    hint = "Analyse any symbol or name"
    st.text_input(hint, key=KEY, placeholder=hint, on_change=_fetch, width=320, **search_box.BOX)


def _must_choose(finding: Finding) -> bool:
    """Text that the directory knows nothing of, or that looks like a symbol, is left to Yahoo."""
    return bool(finding.choices) and not (finding.is_sure or finding.text.isupper())


def _fetch() -> None:
    findings = find_all(st.session_state[KEY])
    if findings and not any(map(_must_choose, findings)):
        symbols = [one.symbol or one.security.symbol or one.text for one in findings]
        fetch_tickers(symbols)
        st.session_state.update({"asset": symbols[0], "own.asset": symbols[0]})
        if not any(one.has_namesake for one in findings):
            st.session_state[KEY] = ""


def settle_doubts() -> None:
    """Until a choice is made the page stops, since it would show another asset's beta."""
    findings = find_all(st.session_state[KEY])
    for finding in findings:
        directory_figures.say_doubt(finding, KEY, _fetch)
    if any(map(_must_choose, findings)):
        st.stop()
