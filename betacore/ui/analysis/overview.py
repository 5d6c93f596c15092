"""The Analysis page's first screens, and its downloads."""

import pandas as pd
import streamlit as st

from betacore.analysis.asset import outlook
from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.asset.sample import Sample
from betacore.outputs import cards, directory_readings, readings
from betacore.outputs.figures import history
from betacore.outputs.figures.style import MOST_DOTS
from betacore.outputs.provenance import fit_facts
from betacore.outputs.report import analysis_report
from betacore.ui.data.settings import RECENT_YEARS, FitSettings, SidebarSettings
from betacore.ui.data.warnings import remedy
from betacore.ui.data.workbook_button import MOST_SHEETS, workbook_button
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import Column, chart, panel, plain
from betacore.ui.widgets.memory import remember
from betacore.ui.widgets.window import window_input


def summary(settings: SidebarSettings, result: Estimate, name: str) -> None:
    called = directory_readings.title(name, result.dataset.find(name).full_name)
    st.markdown(f"**{plain(readings.meaning(called, result.market, result.table.loc[name]))}**")
    forecast, why = remember("forecast", (result, name), lambda: cards.forecast_reading(result, name))
    elements.cards(cards.headline(result, name, forecast, settings.market_return, settings.risk_free))
    with st.container():
        if why:
            st.markdown(plain(why))
        st.caption(plain(readings.basis(result, name)))
        _offer_recent_years(settings.fit, result.table.loc[name])


def _offer_recent_years(fit: FitSettings, row: pd.Series) -> None:
    long = pd.notna(row["start"]) and row["start"] < row["end"] - pd.DateOffset(years=2 * RECENT_YEARS)
    if long and fit.start is None and not fit.is_example:
        start = (row["end"] - pd.DateOffset(years=RECENT_YEARS, days=-1)).date()
        label = f"Betas drift: use only the last {RECENT_YEARS} years"
        remedy(label, "recent years", lambda: st.session_state.update(start=start), "history")


def charts(result: Estimate, sample: Sample) -> None:
    name, key = sample.name, (result, sample.name)
    facts = remember("facts", key, lambda: fit_facts(result, name))
    with elements.side_by_side():
        with panel("Returns against the market's"):
            dot = sample.frequency.period if sample.dated and sample.is_even else "return"
            caption = f"Each dot is one {dot}. Beta is the fitted line's slope."
            if len(sample) > MOST_DOTS:
                caption += " Where dots crowd together, only some are drawn."
            chart(
                remember("scatter", key, lambda: history.scatter(sample)),
                "Returns against the market",
                caption,
                title=f"{name} against {result.market}",
                facts=facts,
            )
        with panel("Rolling beta"):
            window, beta = window_input(sample.frequency, len(sample)), result.table.loc[name, "beta"]
            chart(
                remember("rolling", (key, window), lambda: history.rolling(outlook.rolling(sample, window), beta)),
                "Rolling beta",
                title=f"Rolling beta of {name}, over {window} {sample.frequency.period}s",
                facts=facts,
            )


def growth(result: Estimate, name: str) -> None:
    figure = remember("growth", (result, name), lambda: history.growth(result.sample(name), result.market))
    chart(figure, "Growth of 100", title=f"Growth of 100 in {name}", facts=fit_facts(result, name))


def more_figures(result: Estimate, name: str) -> None:
    details = cards.details(result.table.loc[name])
    st.table(details.map(plain), border="horizontal")
    elements.csv_button(details, "Further figures")
    if remarks := [note for note in result.notes_on(name) if not note.alarm]:
        st.markdown("**What was assumed**")
        elements.bullets(remarks)


def track_record(result: Estimate, name: str) -> None:
    with elements.or_say_why():
        record = remember("track record", (result, name), lambda: outlook.track_record(result, name))
        misses, years = outlook.typical_misses(record)
        followed = record[outlook.REALISED]
        if len(followed) > 1:
            span, step = (
                readings.interval(followed.min(), followed.max()),
                readings.number(followed.diff().abs().median()),
            )
            st.markdown(f"**Over {len(followed)} years its beta ran from {span}, and typically moved {step} a year.**")
        st.markdown(
            f"What each method would have said of {plain(name)} each year, against the beta of the year that followed."
        )
        chart(
            history.track_record(record),
            "Track record",
            title=f"Track record for {name}",
            facts=fit_facts(result, name),
        )
        if years:
            ranking = ", ".join(f"{recipe} {readings.number(miss)}" for recipe, miss in misses.items())
            st.markdown(
                plain(f"Typical miss (root mean square) over the {years} years that all methods cover: {ranking}.")
            )
        st.caption(
            "A few years of one asset cannot rank the methods. What followed is measured on the finest returns "
            "loaded, which favours methods that use them. Bloomberg-style is the adjusted figure. Welch's is a daily "
            "beta that plays down freak days and old ones."
        )
        elements.table(record, {column: Column(column) for column in record}, "Track record", blank="–")


def downloads(settings: SidebarSettings, result: Estimate, name: str) -> None:
    stem = elements.file_stem(f"beta {name}")
    with st.container(horizontal=True):
        others = [] if settings.fit.is_example or len(settings.fit.assets) > MOST_SHEETS else settings.fit.assets
        workbook_button(settings.fit, [name, *others], stem)
        st.download_button(
            "Report",
            lambda: analysis_report(result, name, settings.market_return, settings.risk_free),
            f"{stem}.html",
            "text/html",
            help="One HTML file with the figures, charts, method and notes. It prints well.",
            on_click="ignore",
            icon=":material/description:",
        )
