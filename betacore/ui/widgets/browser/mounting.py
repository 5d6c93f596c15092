"""Run a script in the page, with nothing to show."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def _source(name: str) -> str:
    return Path(__file__).with_name(f"{name}.js").read_text("utf-8")


def mount(name: str, key: str, data: object = None, **callbacks: Any) -> None:
    """The script runs when it is first drawn, and again whenever `data` changes."""
    component = st.components.v2.component(f"betacore_{name}", js=_source(name))
    component(key=f"script-{key}", data=data, **callbacks)


def has_browser() -> bool:
    """False in a test that runs the pages with no browser to answer."""
    return bool(st.context.url)
