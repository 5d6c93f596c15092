"""The one search: suggestions as one types, each of which leads to Look up."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import streamlit as st

from betacore.domain.notes import listing, shorten
from betacore.ui.widgets.elements import plain

if TYPE_CHECKING:
    from betacore.reference.securities.finder import Finding

LOOK_UP = "pages/lookup.py"
BOX: dict[str, Any] = {"type": "search", "label_visibility": "collapsed"}
HINT = "Tesla, NVDA, Bitcoin, an ISIN, or a list"


def findings(text: str) -> list["Finding"]:
    # Here, so that the home page opens without the directory.
    from betacore.reference.securities.finder import find_all

    return find_all(text)


@st.fragment
def draw(page: str, *, compact: bool = False) -> None:
    """habits.js presses the button on Enter, which a live input does not report."""
    with st.container(key="search", gap="xsmall", width="stretch" if compact else 640):
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            hint = "Find any beta" if compact else HINT
            text = st.text_input("Search for a beta", key=f"find.{page}", placeholder=hint, live=True, **BOX).strip()
            if st.button("Go" if compact else "Find beta", "search-go", type="secondary" if compact else "primary"):
                st.switch_page(LOOK_UP, query_params={"symbol": text} if text else {})
        if text:
            with st.container(border=True, gap="xsmall"):
                _suggest(text, findings(text))


def _suggest(text: str, items: list["Finding"]) -> None:
    if len(items) != 1:
        if items:
            _link(f"**Side by side:** {plain(listing([item.symbol or item.text for item in items]))}", text)
        return
    finding = items[0]
    if finding.is_sure:
        _link(label_of(finding.symbol, finding.security.name or text), finding.symbol or text)
    for choice in finding.choices:
        _link(label_of(*choice), choice.symbol)
    if not (finding.is_sure or finding.choices):
        _link(plain(f'Nothing is called "{shorten(text, 30)}". See what else to try'), text)


def _link(label: str, symbol: str) -> None:
    st.page_link(LOOK_UP, label=label, query_params={"symbol": symbol}, width="stretch")


def label_of(symbol: str, name: str, longest: int = 50) -> str:
    from betacore.reference.securities.names import display_name

    shown = plain(shorten(display_name(name, symbol), longest))
    return f"**{plain(symbol)}** {shown}".strip() if symbol else shown


def offer(label: str, finding: "Finding", key: str, then: Callable[[], object] = bool) -> None:
    """Buttons for what else it may mean. Each takes its place in the input `key`, and then calls `then`."""

    def choose(symbol: str) -> None:
        items = findings(st.session_state[key])
        st.session_state[key] = ", ".join(symbol if item.text == finding.text else item.text for item in items)
        then()

    if finding.choices:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(plain(label), width="content")
            for symbol, name in finding.choices[: 3 if finding.is_sure else None]:
                st.button(label_of(symbol, name, 32), f"offer.{finding.text}.{symbol}", on_click=choose, args=(symbol,))
