"""The directory's figures, as the Look up page shows them and as other pages fall back on them."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from betacore.outputs import directory_readings
from betacore.reference.directory import directory
from betacore.reference.markets import INDEX_NAMES
from betacore.reference.securities.search import rows_of
from betacore.ui.data.session import own_data
from betacore.ui.data.settings import FitSettings
from betacore.ui.data.source import wants_own_data
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import Column, plain

COLUMNS = {
    "name": Column("Name", None),
    "forecast": Column("Forecast", help="Next year's beta"),
    "forecast_low": Column("80% low"),
    "forecast_high": Column("80% high"),
    "beta_yahoo": Column("Yahoo-style", help="Five years of monthly returns"),
    "beta_daily": Column("1-year daily"),
    "volatility": Column("Volatility %", "%.1f"),
    "sector": Column("Sector", None),
    "industry": Column("Business", None),
}


def source_line(symbols: Sequence[str], rests_on: str = "") -> None:
    st.caption(plain(f"From {directory().basis(symbols)}.{f' It rests on {rests_on}.' if rests_on else ''}"))
    elements.alarms(directory().age_warnings(symbols))


def answer(row: pd.Series) -> None:
    st.subheader(plain(directory_readings.title(row)), anchor=False)
    st.markdown(f"**{plain(directory_readings.meaning(row))}**")
    if row["caution"]:
        elements.warn(row["caution"])
    elements.cards(directory_readings.cards(row))
    if why := directory_readings.why_they_differ(row):
        st.markdown(plain(why))
    if isinstance(row["industry"], str):
        st.markdown(plain(f"Its business is {row['industry']}, in the {row['sector']} sector."))
    if not row["name"]:
        st.caption("The directory has no name for this symbol. Check that it is the one you mean.")
    st.caption(directory_readings.WHICH_TO_USE)
    source_line([row["listed_as"]], row["rests_on"])


def in_place_of_failed_fetches(fit: FitSettings) -> None:
    """Answer from the directory for tickers that did not arrive. The example is no answer, so the page then stops."""
    failed = [symbol for symbol in own_data().fetches.failed if symbol not in INDEX_NAMES] if wants_own_data() else []
    rows = rows_of(failed).dropna(subset="forecast") if failed else pd.DataFrame()
    if rows.empty:
        return
    if len(rows) == 1 and fit.is_example:
        answer(rows.iloc[0])
    else:
        with st.expander("Not fetched, but in the built-in directory", expanded=fit.is_example or not fit.assets):
            elements.table(rows, COLUMNS, "Betas from the directory", blank="–")
            for caution in filter(None, rows["caution"]):
                elements.warn(caution)
            source_line(rows["listed_as"])
    if fit.is_example:
        st.stop()
