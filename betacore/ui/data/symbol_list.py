"""Several symbols side by side, from the directory, with any of the visitor's own series among them."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from betacore.analysis.asset import outlook
from betacore.analysis.portfolio.one_symbol import estimated
from betacore.domain.notes import listing
from betacore.errors import BetaError
from betacore.outputs import directory_readings
from betacore.outputs.figures import history, rankings
from betacore.outputs.readings import FIVE_YEAR, FORECAST
from betacore.reference.directory import directory
from betacore.reference.history import beta_history
from betacore.reference.markets import benchmark_label
from betacore.reference.securities.finder import Finding
from betacore.reference.securities.names import display_name
from betacore.reference.securities.search import benchmark_symbol
from betacore.ui.data import directory_figures
from betacore.ui.data.settings import FitSettings
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import Column, chart, panel, plain
from betacore.ui.widgets.memory import remember

MOST_LINES, MOST_OWN_LINES = 8, 4
LEAST_MONTHS = 24
COLUMNS = {
    key: directory_figures.COLUMNS[key]
    for key in ("beta_yahoo", "forecast", "forecast_low", "forecast_high", "name", "volatility")
} | {"market": Column("Against", None), "prices": Column("Prices", None)}


def draw(findings: list[Finding], key: str, own: FitSettings | None = None) -> None:
    """`key` is the input that the list was typed in."""
    for finding in findings:
        if finding.is_sure or not (own and own.dataset.match(finding.text)):  # one's own series are shown anyway
            directory_figures.say_doubt(finding, key)
    rows = {finding.symbol or finding.text: _row(finding) for finding in findings if finding.is_sure}
    if not rows:
        return
    table = pd.DataFrame(rows).T.reindex(columns=[*COLUMNS, "listed_as", "caution"])
    own_lines = remember("lines beside", own, lambda: _own_lines(own)) if own else {}
    if own:
        table = pd.concat([table, remember("beside", own, lambda: _own_rows(own), "Fitting betas…")])
    table = table.astype({key: float for key, column in COLUMNS.items() if column.number_format})
    listed = table["listed_as"].dropna()
    st.subheader(plain(directory_readings.spread(table)), anchor=False)
    if gaps := directory_readings.gaps(table):
        st.markdown(plain(gaps))
    if len(markets := table["market"].unique()) > 1:
        elements.inform(f"Each is measured against its own market, so compare with care: {listing(markets)}.")
    for caution in filter(None, table["caution"].dropna()):
        elements.warn(caution)
    elements.alarms(directory().age_warnings(listed))
    elements.table(table.rename_axis("symbol"), COLUMNS, "Betas side by side", blank="–")
    _charts(table, listed, own_lines)


def _row(finding: Finding) -> pd.Series:
    security = finding.security
    name = display_name(security.name, finding.symbol)
    if security.likeness:
        return pd.concat([estimated(security), pd.Series({"name": name, "prices": "None: estimated by its name"})])
    row = directory().rows([security.symbol]).iloc[0]
    whose = "To" if finding.symbol == security.symbol else f"{security.symbol}'s, to"
    return pd.concat([row.drop("name"), pd.Series({"name": name, "prices": f"{whose} {row['as_of']:%Y-%m-%d}"})])


def _own_rows(fit: FitSettings) -> pd.DataFrame:
    """By the directory's two methods, whatever the sidebar's preset."""
    try:
        result = replace(fit, preset="yahoo", frequency=None, start=None).fresh_estimate(fit.assets)
        five_years = result.table["beta"].where(result.table["observations"] >= LEAST_MONTHS)
    except BetaError:
        five_years = pd.Series(dtype=float)
    result = fit.estimate(fit.assets, "every asset")
    ahead = outlook.forecasts(result.recipe, [result.dataset.series[name] for name in fit.assets])
    index = benchmark_symbol(result.market, by_name=False)
    market = benchmark_label(index) if index else result.market
    table = result.table[["volatility"]].assign(beta_yahoo=five_years, market=market)
    table[["forecast", "forecast_low", "forecast_high"]] = ahead[["beta", "low", "high"]].reindex(table.index)
    table["prices"] = [f"To {end:%Y-%m-%d}" if pd.notna(end) else "No dates" for end in result.table["end"]]
    return table.rename(index="Your {}".format)


def _own_lines(fit: FitSettings) -> dict[str, pd.Series]:
    recipe, lines = fit.estimate(fit.assets, "every asset").recipe, {}
    for name in fit.assets[:MOST_OWN_LINES]:
        with suppress(BetaError):  # the chart's caption names it
            lines[f"Your {name}"] = outlook.five_year_history(recipe, fit.dataset.series[name], LEAST_MONTHS)
    return lines


def _charts(table: pd.DataFrame, listed: pd.Series, own_lines: dict[str, pd.Series]) -> None:
    facts = [f"From {directory().basis(listed)}."] if len(listed) else []
    facts += ["Those marked Your are from your own prices."] if own_lines else []
    with elements.side_by_side():
        with panel(f"{FIVE_YEAR} over time"):
            betas = dict(beta_history(listed.unique()[:MOST_LINES], "yahoo").items()) | own_lines
            lines = {name: line.dropna().to_frame("beta") for name, line in betas.items() if line.notna().any()}
            if not lines:
                raise BetaError("None of them has the two years of prices that this needs.")
            drawn = [*lines, *listed.index[listed.isin(lines)]]
            left_out = table.index.difference(drawn, sort=False)
            why = "for want of room or of two years of prices"
            caption = f"Not drawn, {why}: {listing(left_out)}." if len(left_out) else ""
            chart(history.rolling_together(lines, 320), f"{FIVE_YEAR}s over time", caption, facts=facts)
        with panel(f"{FORECAST}, with its 80% range"):
            ranges = table[["forecast", "forecast_low", "forecast_high"]].dropna()
            ranges.columns = ["beta", "beta_robust_low", "beta_robust_high"]
            chart(rankings.intervals(ranges.sort_values("beta", ascending=False)), f"{FORECAST}s", facts=facts)
