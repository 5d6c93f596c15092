"""What Streamlit lacks: our styles, and the habits that habits.js describes."""

from pathlib import Path

import streamlit as st

from betacore.ui.widgets.browser.mounting import mount

STYLE = Path(__file__).with_name("style.css").read_text("utf-8")


def install() -> None:
    st.html(f"<style>{STYLE}</style>")
    mount("habits", "habits")
