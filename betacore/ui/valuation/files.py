"""Download a valuation's workbook, save it, and open a saved one."""

import streamlit as st

from betacore.analysis.valuation import saved
from betacore.analysis.valuation.bottom_up import BottomUp
from betacore.analysis.valuation.peer_group import PeerGroup
from betacore.analysis.valuation.work import Valuation
from betacore.errors import BetaError
from betacore.outputs.valuation.workbook import valuation_workbook
from betacore.ui.data.files import drop
from betacore.ui.valuation import address, state
from betacore.ui.widgets import elements
from betacore.ui.widgets.uploader import take_files, uploader_key

EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
OPEN = "valuation.open"


def open_waiting() -> None:
    """Open the files that any uploader has sent here. Call this before the page draws its inputs."""
    with st.container():
        for source in drop.take_waiting(drop.VALUATION):
            try:
                state.restore(source.data)
            except BetaError as error:
                elements.refuse(f"{source.name}: {error}")


def _receive() -> None:
    drop.receive(take_files("valuation"), drop.VALUATION)
    st.session_state[OPEN] = False


def buttons(valuation: Valuation, peers: PeerGroup, result: BottomUp | BetaError) -> None:
    """Beside them, what the address leaves out."""
    stem = elements.file_stem(f"{valuation.company} valuation")
    real = result if isinstance(result, BottomUp) and not result.made_up else None
    with st.container(horizontal=True, vertical_alignment="center"):
        if real:
            st.download_button(
                "Excel workbook",
                lambda: valuation_workbook(valuation, peers, real),
                f"{stem}.xlsx",
                EXCEL,
                on_click="ignore",
                type="primary",
                icon=":material/download:",
            )
        if real or len(valuation.peers):
            st.download_button(
                "Save the valuation",
                lambda: saved.to_text(valuation).encode(errors="replace"),
                f"{stem}.json",
                "application/json",
                on_click="ignore",
                icon=":material/save:",
            )
        with st.popover("Open a saved one", icon=":material/folder_open:", key=OPEN, on_change="rerun"):
            st.file_uploader("It replaces what is on this page", key=uploader_key("valuation"), on_change=_receive)
        if shared := address.write(valuation):
            st.caption(shared, width="content")
