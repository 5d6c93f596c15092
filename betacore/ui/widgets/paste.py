"""A box that takes a pasted table."""

from collections.abc import Callable

import streamlit as st

from betacore.errors import BetaError
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import KEPT, plain


def paste_box(name: str, sample: str, about: str, use: Callable[[str], str]) -> None:
    """`use` takes the text, and says how it read it. After a BetaError the text stays, to be corrected."""
    text, reading, shown = (f"paste.{name}.{part}" for part in ("text", "said", "shown"))

    def read() -> None:
        try:
            st.session_state.update({reading: use(st.session_state[text] or ""), shown: False})
        except BetaError as error:
            st.session_state[reading] = error.with_traceback(None)

    with st.popover("Paste a table", icon=":material/content_paste:", key=shown, on_change="rerun"):
        # Beside the box, since the popover may have little room below it.
        with st.container(horizontal=True, vertical_alignment="top", width=480):
            st.text_area(about, key=text, placeholder=sample, height=130, **KEPT)
            st.button("Read the table", key=f"paste.{name}.read", on_click=read, type="primary")
        if isinstance(st.session_state.get(reading), BetaError):
            elements.refuse(st.session_state.pop(reading))


def paste_reading(name: str) -> None:
    """Say once how the last paste was read."""
    if reading := st.session_state.pop(f"paste.{name}.said", None):
        st.caption(plain(reading))
