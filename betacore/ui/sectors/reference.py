"""The Sectors page's tables: the built-in ones, and Damodaran's."""

import pandas as pd
import streamlit as st

from betacore.analysis.asset.comparison import by_table_recipe, slope_of
from betacore.errors import BetaError
from betacore.inputs.online.damodaran import IndustryBetas
from betacore.models.capm import expected_return
from betacore.outputs import directory_readings, readings
from betacore.outputs.figures import rankings
from betacore.reference.directory import directory
from betacore.reference.sector_tables import sector_table
from betacore.reference.securities.search import plainly_meant, stranger
from betacore.ui.data import status
from betacore.ui.data.files.industries import industry_credit, industry_loader
from betacore.ui.data.settings import FitSettings, SidebarSettings
from betacore.ui.data.source import wants_own_data
from betacore.ui.data.warnings import warnings
from betacore.ui.widgets import elements
from betacore.ui.widgets.columns import BETA_WITH_INTERVAL, R_SQUARED
from betacore.ui.widgets.elements import IN_LINK, KEPT, Column, chart, panel, plain

SHARED = BETA_WITH_INTERVAL | R_SQUARED
EXPECTED = {"expected": Column("CAPM return %", "%.1f", "At the sidebar's rates")}
COLUMNS = {
    "sectors": {
        "symbol": Column("Fund", None),
        "members": Column("Members", "%d", "S&P 500 members with the full 60 months"),
        "members_q1": Column("Lower quartile", help="Of the members' betas"),
        "members_median": Column("Median", help="Of the members' betas"),
        "members_q3": Column("Upper quartile", help="Of the members' betas"),
    },
    "industries": {
        "beta_up": Column("Up beta"),
        "beta_down": Column("Down beta"),
        "past_low": Column("30-year low", help="The lowest 5-year beta of the past 30 years"),
        "past_high": Column("30-year high", help="The highest 5-year beta of the past 30 years"),
    },
    "assets": {"volatility": Column("Volatility %", "%.1f"), "symbol": Column("Fund", None)},
}
ADVICE = {
    "sectors": "A sector is context, not a forecast for one stock: see how widely its members' betas spread.",
    "industries": "An industry is context, not a forecast for one stock, and its own beta has ranged widely.",
    "assets": "Where R² is near 0, beta explains little: gold and oil swing widely for reasons of their own.",
}
INDUSTRY_COLUMNS = {
    "firms": Column("Firms", "%d"),
    "beta": Column("Beta"),
    "debt_to_equity": Column("D/E %", "%.1f"),
    "tax_rate": Column("Tax %", "%.1f", "The rate that he unlevers with"),
    "unlevered_beta": Column("Unlevered"),
    "cash_to_firm_value": Column("Cash %", "%.1f", "Of firm value"),
    "cash_corrected_beta": Column("Corrected for cash"),
}


def _searched(table: pd.DataFrame, settings: SidebarSettings, key: str) -> pd.DataFrame:
    query = st.text_input(
        "Search",
        key=key,
        placeholder="Search",
        icon=":material/search:",
        label_visibility="collapsed",
        width=320,
        **KEPT,
    )
    text = table.index + " " + table.get("symbol", "")
    matches = table[[query.strip().lower() in name.lower() for name in text]]
    if matches.empty:
        raise BetaError(f'Nothing matches "{query}". Try a shorter word.')
    betas = matches["beta"].dropna()
    expected = betas.map(lambda beta: expected_return(beta, settings.market_return, settings.risk_free))
    return matches.assign(expected=expected).sort_values("beta", ascending=False)


def built_in(settings: SidebarSettings, kind: str) -> None:
    whole = sector_table(kind)
    first = whole.iloc[0]
    st.markdown(f"**{ADVICE[kind]}**")
    basis = (
        f"{first['months']} monthly returns to {first['end']}, against {first['market']}. Source: {first['source']}."
    )
    st.caption(plain(basis))
    with elements.or_say_why():
        table = _searched(whole, settings, f"search.{kind}")
        elements.table(table, SHARED | EXPECTED | COLUMNS[kind], f"{kind} to {first['end']}")
        with panel("Ranked, with 95% intervals"):
            marked, caption = _marked(settings.fit, first["end"])
            chart(rankings.intervals(table, marked), f"Ranked {kind}", caption, facts=[basis, caption])


def _marked(fit: FitSettings, end: str) -> tuple[tuple[str, float] | None, str]:
    """The chosen asset's beta for the chart, and how it was measured. The visitor's own prices win."""
    with st.container(horizontal=True):
        name = status.choose_asset(fit, "Mark an asset") if fit.market and fit.assets and not fit.is_example else None
        label = "Or any US symbol" if name else "Mark a US symbol"
        if not wants_own_data() and (linked := st.query_params.pop("asset", "")):  # an old link to the example
            st.session_state["mark"] = st.query_params.get("mark", linked)
        typed = st.text_input(label, key="mark", placeholder="NVDA", max_chars=100, width=200, **IN_LINK)
    if typed := typed.strip():
        own = None if fit.is_example or not fit.market else fit.dataset.match(typed)
        return _from_prices(fit, own.name, end) if own else _from_directory(typed)
    return _from_prices(fit, name, end) if name else (None, "Type a symbol to see it marked here.")


def _from_directory(text: str) -> tuple[tuple[str, float] | None, str]:
    if (symbol := plainly_meant(text)) is None:
        return None, stranger(text)
    row = directory().rows([symbol]).iloc[0]
    elements.alarms(directory().age_warnings([symbol]))
    if row["caution"]:
        elements.warn(row["caution"])
    if pd.isna(row["beta_yahoo"]):
        return None, f"{symbol} has no monthly beta to compare. Its forecast is {readings.number(row['forecast'])}."
    if row["sector"] in (sectors := sector_table()).index:
        verdict = directory_readings.in_its_sector(symbol, row["beta_yahoo"], sectors.loc[row["sector"]])
        st.markdown(f"**{plain(verdict)}**")
    how = f"{directory_readings.title(symbol, row['name'])}: its five-year beta, from {directory().basis([symbol])}."
    return (symbol, row["beta_yahoo"]), how


def _from_prices(fit: FitSettings, name: str, end: str) -> tuple[tuple[str, float] | None, str]:
    try:
        result = fit.estimate([name])
    except BetaError as error:
        return None, f"{name} is not marked. {error}"
    warnings(result, name)
    sample = by_table_recipe(result, name, end)
    if sample is None:
        why = f"{name} has under three years of monthly returns, so its method is not the table's."
        return (name, result.table.loc[name, "beta"]), f"{why} {readings.basis(result, name)}"
    last = str(sample.dates[-1])
    period = "" if last[:7] == end[:7] else " That is another period than the table's, so compare with care."
    caption = (
        f"{name} is measured by the same method: {len(sample)} monthly returns to {last}, against "
        f"{result.market}.{period}"
    )
    return (name, slope_of(sample).beta), caption


def industry_betas(settings: SidebarSettings) -> None:
    st.markdown("**Levered and unlevered betas for about 94 industries, as valuation analysts cite them.**")
    if loaded := industry_loader():
        _industry_table(settings, loaded)


def _industry_table(settings: SidebarSettings, loaded: IndustryBetas) -> None:
    st.markdown(f"**{plain(industry_credit(loaded))}**")
    st.caption(
        "His betas blend 2-year and 5-year weekly fits, so they differ from 5-year monthly ones. "
        "To value a company with them, pick its industries on the Valuation page."
    )
    for note in loaded.notes:
        elements.warn(note)
    with elements.or_say_why():
        table = _searched(pd.concat([loaded.table, loaded.totals]), settings, "search.damodaran")
        elements.table(table, INDUSTRY_COLUMNS | EXPECTED, "Damodaran industry betas", blank="–")
        with st.expander("Ranked chart"):
            chart(
                rankings.intervals(table.dropna(subset="beta")),
                "Ranked Damodaran industries",
                facts=[industry_credit(loaded)],
            )
