"""Nothing is lost to a refresh: what the browser tab kept is put back before a page that needs it draws."""

import zlib
from collections.abc import Callable
from functools import partial

import streamlit as st

from betacore.ui.data import kept as data
from betacore.ui.data.source import EXAMPLE
from betacore.ui.widgets import elements
from betacore.ui.widgets.browser import tab_storage

PROBLEMS = "refresh.problems"
# What a text that was damaged or tampered with can raise. BetaError is a ValueError.
DAMAGE = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError, zlib.error)


def bring_back(page: str, uses_data: bool) -> bool:
    """Whether the page may draw. One that waits would otherwise show an example in place of the visitor's work."""
    # Once the choice of data has been drawn the tab has had its chance, and a wait would lose the address's values.
    is_linked_to_own = "data" not in st.session_state and st.query_params.get("data", EXAMPLE) != EXAMPLE
    awaited = page in ("portfolio", "valuation") or (uses_data and is_linked_to_own)
    with st.container(key="script-reader"):
        tab_storage.read(partial(_restore, page), awaited=awaited)
    return tab_storage.is_read() or not awaited


def _restore(page: str, items: dict[str, str]) -> None:
    # Here, so that the first page does not wait for the code of these two.
    from betacore.ui.portfolio import kept as portfolio
    from betacore.ui.valuation import kept as valuation

    problems = st.session_state[PROBLEMS] = []
    restorers: dict[str, tuple[str, Callable[[str], object]]] = {
        data.CHOICES: ("data", lambda text: problems.extend(data.restore_data(items.get(data.FILES, ""), text))),
        data.INDUSTRIES: ("table of industries", data.restore_industries),
        portfolio.NAME: ("portfolio", portfolio.restore),
        valuation.NAME: ("valuation", partial(valuation.restore, link_has_the_numbers=page == "valuation")),
    }
    for name, (what, restore) in restorers.items():
        try:
            if name in items:
                restore(items[name])
        except DAMAGE:
            problems.append(f"The {what} that this tab kept is damaged, and could not be opened. Enter it again.")


def say_what_was_lost() -> None:
    """It stays until the visitor has read it, since a page may now lack some of their data."""
    if problems := st.session_state.get(PROBLEMS):
        with st.container(horizontal=True, vertical_alignment="center"):
            elements.warn(" ".join(problems))
            st.button("OK", on_click=problems.clear, type="tertiary")


def offer_to_clear() -> bool:
    """Whether there was anything to clear."""
    if has_data := tab_storage.holds_anything():
        with st.popover("Clear this tab's data", icon=":material/delete:", type="tertiary"):
            st.caption("This tab keeps your files, holdings and valuation through a refresh, until you close it.")
            if st.button("Clear it all", type="primary"):
                with st.container(key="script-clear-all"):
                    tab_storage.clear_and_reload()
                st.stop()
    return has_data
