"""The Compare page's sections."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from betacore.analysis.asset import outlook
from betacore.analysis.asset.estimate import Estimate
from betacore.domain.notes import listing
from betacore.errors import BetaError
from betacore.outputs import readings
from betacore.outputs.figures import capm, history, rankings
from betacore.outputs.provenance import fit_facts
from betacore.ui.data import search_box, symbol_list
from betacore.ui.data.settings import FitSettings, series_widget
from betacore.ui.data.source import UPLOAD, wants_own_data
from betacore.ui.data.workbook_button import MOST_SHEETS, workbook_button
from betacore.ui.widgets import elements
from betacore.ui.widgets.columns import INTERVAL, R_SQUARED
from betacore.ui.widgets.elements import IN_LINK, Column, chart, panel, plain
from betacore.ui.widgets.memory import remember
from betacore.ui.widgets.window import window_input

COLUMNS = {
    "beta": Column("Beta"),
    "beta_blume": Column("Blume"),
    **INTERVAL,
    "forecast": Column(readings.FORECAST, help="For the year after the prices end. It needs daily returns."),
    "alpha_annual": Column("Alpha %", "%.1f", "A year"),
    **R_SQUARED,
    "beta_up": Column("Up beta"),
    "beta_down": Column("Down beta"),
    "observations": Column("Returns", "%,d"),
    "data": Column("Data", None),
}
MOST_LINES = 8
SYMBOLS = "symbols"


def symbols(fit: FitSettings) -> None:
    """Any symbols, beside the visitor's own series. They replace the example, which is years older."""
    hint = "Any symbols or names: Costco, Walmart, Target"
    text = st.text_input("Symbols", key=SYMBOLS, placeholder=hint, live=True, width=520, **search_box.BOX, **IN_LINK)
    if not text.strip():
        return
    with elements.or_say_why(elements.refuse):
        is_ready = not fit.is_example and fit.market and fit.assets
        symbol_list.draw(search_box.findings(text), SYMBOLS, fit if is_ready else None)
    if not wants_own_data():
        st.button("Add your own prices", on_click=st.session_state.update, kwargs={"data": UPLOAD})
        st.stop()
    elements.section("Your own prices")
    st.markdown("These betas follow the sidebar's period and frequency, so they can differ from the five-year ones.")


def summary(result: Estimate) -> None:
    table = result.table
    betas = table["beta"]
    if len(table) > 1:
        low, high = (f"{readings.number(betas[name])} ({name})" for name in (betas.idxmin(), betas.idxmax()))
        label, median = readings.beta_label(result, *table.index), readings.number(betas.median())
        st.markdown(f"**{plain(f'{label}: from {low} to {high}, with a median of {median}.')}**")
    span = f", {table['start'].min():%Y-%m-%d} to {table['end'].max():%Y-%m-%d}" if table["start"].notna().all() else ""
    st.caption(
        plain(
            f"Against {result.market}, on {result.frequency} returns{span}, {readings.rate_phrase(result)}. Each "
            "asset uses the dates that it has."
        )
    )
    if result.left_out:
        with st.expander(f":orange[Left out: {plain(listing(result.left_out, 3))}]", icon=":material/warning:"):
            elements.bullets([str(error) for error in result.left_out.values()])


def overview(fit: FitSettings, result: Estimate) -> None:
    assets = [result.dataset.series[name] for name in fit.assets]
    key = (fit.dataset, fit.market, fit.end, tuple(fit.assets))
    ahead = remember(
        "forecasts", key, lambda: outlook.forecasts(result.recipe, assets), "Forecasting…", for_all=fit.is_example
    )
    lines = remember("sparklines", fit.for_betas_only, lambda: outlook.sparklines(result), for_all=fit.is_example)
    flagged = {name for note in result.notes if note.alarm for name in note.series}
    table = result.table.assign(
        forecast=ahead["beta"],
        rolling=lines,
        data=["Check" if name in flagged else "" for name in result.table.index],
    )
    columns = {key: column for key, column in COLUMNS.items() if key in table and (key != "data" or table[key].any())}
    columns["beta"] = Column(readings.beta_label(result, *table.index))
    if len(ahead):
        columns["forecast"] = columns["forecast"]._replace(label=readings.forecast_label(ahead["as_of"].max()))
    spark = st.column_config.LineChartColumn("Rolling beta", color=history.BLUE, help="Each row has its own scale.")
    elements.table(table.sort_values("beta", ascending=False).rename_axis("asset"), columns, "Betas", rolling=spark)


def ranking(result: Estimate) -> None:
    with panel("Ranked, with 95% intervals"):
        table = result.table.sort_values("beta", ascending=False)
        chart(rankings.intervals(table), "Ranked betas", facts=fit_facts(result, *table.index))


def market_line(result: Estimate) -> None:
    with panel("The security market line, with realised returns"):
        sample = result.sample(result.table["observations"].idxmax())
        market, risk_free = (float(side.mean()) * sample.per_year for side in (sample.market, sample.risk_free))
        uneven = result.table["observations"].min() < 0.9 * len(sample)
        caption = "Average returns a year. An asset above the line earned more than its beta called for."
        if uneven:
            caption += " The line is for the longest history; shorter ones lived through other markets."
        chart(
            capm.security_market_line(result.table, market, risk_free, "Assets"),
            "Realised returns against beta",
            caption,
            facts=fit_facts(result, *result.table.index),
        )


def rolling(fit: FitSettings, result: Estimate, downloads: DeltaGenerator) -> None:
    """Among very many assets, those chosen here also go into the workbook, whose button is put in `downloads`."""
    with panel("Rolling betas"):
        names = list(result.table.index)
        with st.container(horizontal=True):
            chosen = st.multiselect(
                "Assets",
                names,
                names[:3],
                max_selections=MOST_LINES,
                label_visibility="collapsed",
                **series_widget(fit, "rolling"),
            )
            window = window_input(result.frequency, int(result.table["observations"].max()))
        with downloads:
            whole = len(names) <= MOST_SHEETS
            workbook_button(fit, names if whole else chosen or names[:1], "betas")
        lines: dict[str, pd.DataFrame] = {}
        for name in chosen:
            with elements.or_say_why():
                lines[name] = outlook.rolling(
                    result.recipe.at(result.frequency).sample(result.dataset.series[name]), window
                )
        if not lines:
            raise BetaError("Choose an asset with a history longer than the window.")
        chart(history.rolling_together(lines), "Rolling betas", facts=fit_facts(result, *lines))
