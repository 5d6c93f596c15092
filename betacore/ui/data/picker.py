"""The sidebar's top half: the example, uploads and tickers."""

import pandas as pd
import streamlit as st

from betacore.domain.series import Dataset
from betacore.inputs.cells.sources import Source
from betacore.reference.example import MARKET, example_dataset
from betacore.ui.data import currencies
from betacore.ui.data.files import drop
from betacore.ui.data.online.tickers import (
    fetch_wanted,
    list_fetched,
    ticker_inputs,
)
from betacore.ui.data.session import own_data, own_dataset
from betacore.ui.data.settings import FINEST
from betacore.ui.data.source import EXAMPLE, TICKERS, UPLOAD
from betacore.ui.widgets.elements import IN_LINK, KEPT, plain
from betacore.ui.widgets.uploader import take_files, uploader_key

MOST_LISTED = 8


def pick_data(with_uploader: bool) -> Dataset:
    """The visitor's own data when they have chosen it and there is some; otherwise the example."""
    source = st.segmented_control(
        "Data",
        [EXAMPLE, UPLOAD, TICKERS],
        default=EXAMPLE,
        required=True,
        key="data",
        width="stretch",
        **IN_LINK,
    )
    if source == TICKERS:
        ticker_inputs()
    elif not with_uploader:
        if source == UPLOAD:
            st.caption("Price files go where your holdings do: drop them on the page.")
    else:
        st.file_uploader(
            "Your prices, returns or holdings",
            accept_multiple_files=True,
            key=uploader_key("prices"),
            on_change=_add_uploads,
            help="A stock's file and an index's, or your own workbook: CSV, Excel, JSON, Parquet, Stata, R or zip. "
            "A broker's export, a saved file or Damodaran's table goes to its own page.",
        )
        _paste_and_template()
    if source == EXAMPLE:
        return example_dataset()
    own = own_data()
    if own.has_unread:
        with st.spinner("Reading your file…"):
            own.read_new()
    fetch_wanted()
    _list_files()
    return own_dataset() or example_dataset()


def _add_uploads() -> None:
    drop.receive(take_files("prices"), drop.PRICES)


def _add_pasted() -> None:
    if (text := st.session_state["pasted"]).strip():
        drop.receive([Source("Pasted", text.encode(errors="replace"))], drop.PRICES)


def _template() -> str:
    """The layout that needs no guessing, filled with the example's last months."""
    series = example_dataset().series
    prices = pd.DataFrame({name: series[name].values for name in ("AAPL", "KO", MARKET)}, series[MARKET].dates)
    return prices.rename_axis("Date").iloc[-90:].to_csv()


def _paste_and_template() -> None:
    with st.container(horizontal=True):
        with st.popover("Paste", icon=":material/content_paste:"):
            st.text_area("A table copied from a spreadsheet or a web page", key="pasted", height=180, **KEPT)
            st.button("Add the table", on_click=_add_pasted, type="primary")
        st.download_button(
            "Template",
            _template,
            "betacore-template.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )


def _remove(*names: str) -> None:
    """Dates, a frequency and a currency that were chosen for these files would quietly shape the next ones."""
    own = own_data()
    own.remove(*names)
    if not (own.uploads or own.fetches.entries):
        st.session_state.update(
            {"start": None, "end": None, "frequency": FINEST, currencies.TARGET: currencies.AS_QUOTED}
        )


def _list_files() -> None:
    own = own_data()
    with st.container(gap=None):
        for name, upload in list(own.uploads.items())[-MOST_LISTED:]:
            broken = all(reading.error for reading in upload.readings or [])
            with st.container(
                horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", wrap=False
            ):
                st.markdown(f":red[{plain(name)}]" if broken else plain(name), wrap=False)
                st.button("Remove", f"remove.{name}", on_click=_remove, args=(name,), type="tertiary")
        if len(own.uploads) > MOST_LISTED:
            with st.popover("Remove all", type="tertiary"):
                st.button(f"Remove all {len(own.uploads)} files", on_click=_remove, args=tuple(own.uploads))
        list_fetched()
