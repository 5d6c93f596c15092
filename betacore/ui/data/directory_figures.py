"""The directory's figures, as the Look up page shows them and as other pages fall back on them."""

from collections.abc import Callable, Sequence
from urllib.parse import quote

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from betacore.domain.notes import shorten
from betacore.outputs import directory_readings
from betacore.outputs.figures import history
from betacore.outputs.readings import FIVE_YEAR, FORECAST, ONE_YEAR
from betacore.reference.directory import directory
from betacore.reference.history import stored_betas
from betacore.reference.markets import INDEX_NAMES
from betacore.reference.securities.finder import Finding
from betacore.reference.securities.search import rows_of
from betacore.reference.securities.security import Kind
from betacore.ui.data import search_box
from betacore.ui.data.session import own_data
from betacore.ui.data.settings import FitSettings
from betacore.ui.data.source import UPLOAD, wants_own_data
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import Column, plain

FEWEST_POINTS, MOST_LINKED = 3, 5
EARLY_POINTS = "The five-year line starts once there are two years of prices."
YAHOO = "https://finance.yahoo.com/quote/{}/history/"
NASDAQ = "https://www.nasdaq.com/market-activity/stocks/{}/historical"
COLUMNS = {
    "name": Column("Name", None),
    "beta_yahoo": Column(FIVE_YEAR, help="From monthly returns, as other sites show it"),
    "forecast": Column(FORECAST, help="For the year ahead"),
    "forecast_low": Column("80% low"),
    "forecast_high": Column("80% high"),
    "beta_daily": Column(ONE_YEAR, help="From daily returns"),
    "volatility": Column("Volatility %", "%.1f"),
    "sector": Column("Sector", None),
    "industry": Column("Business", None),
}


def source_line(symbols: Sequence[str]) -> None:
    st.caption(plain(f"From {directory().basis(symbols)}."))
    elements.alarms(directory().age_warnings(symbols))


def say_doubt(finding: Finding, key: str, then: Callable[[], object] = bool) -> None:
    """Where the text has no answer, or may be another company's name. A choice replaces it in the input `key`."""
    text = shorten(finding.text, 40)
    if finding.has_namesake:
        own = directory_readings.title(finding.symbol, finding.security.name or "a fund")
        elements.warn(f"{text} is taken as a symbol: {own}. It is also another's name.")
        search_box.offer("Did you mean", finding, key, then)
    elif not finding.is_sure and finding.choices:
        search_box.offer(f'By "{text}", do you mean', finding, key, then)
    elif not finding.is_sure:
        elements.inform(
            f'We have no prices for "{finding.security.name or text}". Try its full name, symbol or ISIN. '
            "With a file of its prices, the Analysis page measures its beta."
        )


def answer(row: pd.Series, actions: Callable[[], object] = bool) -> DeltaGenerator:
    """Returns the grid that it began, for further panels."""
    symbol = row["listed_as"]
    st.header(plain(directory_readings.title(symbol, row["name"])), anchor=False)
    if row["caution"]:
        elements.warn(row["caution"])
    elements.alarms(directory().age_warnings([symbol]))
    grid = elements.side_by_side()
    with grid:
        with st.container():
            st.markdown(f"**{plain(directory_readings.verdict(row))}** {plain(directory_readings.meaning(row))}")
            elements.cards(directory_readings.cards(row))
            if why := directory_readings.why_they_differ(row):
                st.markdown(plain(why))
            unnamed = "" if row["name"] else " We have no name for this symbol: check that it is the one you mean."
            st.markdown(plain(directory_readings.basis(row) + unnamed))
            actions()
        _over_time(row)
    return grid


def _over_time(row: pd.Series) -> None:
    symbol = row["listed_as"]
    one_year, five_year = stored_betas(symbol)
    if len(one_year) < FEWEST_POINTS:
        return
    change = directory_readings.change(five_year, one_year)
    figure, facts = history.beta_over_time(five_year, one_year, row), [change, directory_readings.basis(row)]
    with elements.panel("Beta over time"):
        st.markdown(change)
        elements.chart(
            figure,
            "Beta over time",
            EARLY_POINTS if len(five_year) else "",
            title=f"The beta of {symbol} over time",
            facts=facts,
        )


def _where_to_download(symbols: Sequence[str]) -> None:
    """Links only: nothing is asked of these sites until one is clicked."""
    lines = []
    for symbol in symbols:
        links = {"Yahoo Finance": YAHOO.format(quote(symbol, safe=""))}
        facts = directory().facts(symbol) if symbol in directory().table.index else {}
        if facts.get("country") == "US" and facts["kind"] == Kind.SHARE:
            links["Nasdaq"] = NASDAQ.format(symbol.lower().replace("-", "."))
        lines.append(f"- **{plain(symbol)}:** " + " or ".join(f"[{site}]({url})" for site, url in links.items()))
    with elements.panel("For today's figure, bring the prices yourself"):
        st.markdown("\n".join(["Download or copy five years of daily prices for each of these:", "", *lines]))
        st.button("Upload or paste them", on_click=st.session_state.update, kwargs={"data": UPLOAD})


def in_place_of_failed_fetches(fit: FitSettings) -> None:
    """Answer from the directory for tickers that did not arrive. The example is no answer, so the page then stops."""
    failed = own_data().fetches.failed if wants_own_data() else []
    assets = [symbol for symbol in failed if symbol not in INDEX_NAMES]
    rows = rows_of(assets).dropna(subset="forecast") if assets else pd.DataFrame()
    if len(rows) == 1 and fit.is_example:
        answer(rows.iloc[0])
    elif len(rows):
        with st.expander("Not fetched, but in the built-in directory", expanded=fit.is_example or not fit.assets):
            elements.table(rows, COLUMNS, "Betas from the directory", blank="–")
            for caution in filter(None, rows["caution"]):
                elements.warn(caution)
            source_line(rows["listed_as"])
    linked = [symbol for symbol in assets if symbol not in own_data().fetches.unknown or symbol in rows.index]
    if linked and (fit.is_example or not fit.assets):
        _where_to_download([*linked[:MOST_LINKED], *(symbol for symbol in failed if symbol in INDEX_NAMES)])
    if len(rows) and fit.is_example:
        st.stop()
