"""The one sidebar that drives every page. Its keys are the address's parameters."""

from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from betacore.analysis.asset.markets import pick_market
from betacore.analysis.asset.recipe import PRESETS
from betacore.analysis.asset.risk_free import usual_rate
from betacore.domain.series import Dataset
from betacore.inputs.online import yahoo
from betacore.reference.example import example_dataset
from betacore.ui.data import currencies, search_box
from betacore.ui.data.needs import Inputs
from betacore.ui.data.online.tickers import chosen_index
from betacore.ui.data.picker import pick_data
from betacore.ui.data.session import own_data
from betacore.ui.data.settings import FINEST, RECENT_YEARS, FitSettings, SidebarSettings, series_widget
from betacore.ui.data.source import EXAMPLE, wants_own_data
from betacore.ui.widgets.elements import IN_LINK
from betacore.ui.widgets.memory import remember
from betacore.ui.widgets.rates import MARKET_RETURN, RISK_FREE, market_return_input, risk_free_input

CUSTOM, TYPED = "Custom", "The rate above"
EARLIEST, LATEST = date(1800, 1, 1), date(2200, 1, 1)


def draw(page: str, inputs: Inputs) -> SidebarSettings:
    if Inputs.OWN_SEARCH not in inputs:
        search_box.draw(page, compact=True)
    if Inputs.DATA not in inputs:
        return SidebarSettings(FitSettings(Dataset({}, [])), MARKET_RETURN / 100, RISK_FREE / 100)
    has_own = wants_own_data() or st.query_params.get("data", EXAMPLE) != EXAMPLE
    symbols = st.session_state.get("symbols") or st.query_params.get("symbols", "")
    if Inputs.SYMBOLS in inputs and symbols.strip() and not has_own:
        inputs = Inputs.DATA | Inputs.OWN_ONLY
    with st.expander("Use your own prices") if Inputs.OWN_ONLY in inputs and not has_own else st.container():
        dataset, own = pick_data(Inputs.UPLOADS not in inputs), own_data()
    fit = FitSettings(dataset, in_link=dataset is example_dataset() or not (own.uploads or own.fetches.private_tickers))
    if fit.is_example and (Inputs.OWN_ONLY in inputs or wants_own_data()):
        inputs &= Inputs.MARKET_RETURN | Inputs.RISK_FREE
    fit, risk_free = replace(fit, market=_market(fit) if Inputs.DATA in inputs else None), RISK_FREE / 100
    fit = currencies.apply(fit)
    if Inputs.PERIOD in inputs:
        fit = _period(fit)
    if Inputs.RISK_FREE in inputs:
        risk_free = risk_free_input() / 100
        fit = replace(fit, risk_free=_rate_series(fit) or risk_free)
    market_return = market_return_input() if Inputs.MARKET_RETURN in inputs else MARKET_RETURN
    st.caption("Copy the address to share this view. Your files are never in it, nor kept on the server.")
    return SidebarSettings(fit, market_return / 100, risk_free)


def _plain_market(dataset: Dataset) -> str | None:
    """An uploaded index first, then the one chosen for fetching."""
    uploaded = [dataset.series[e.history.name] for r in dataset.readings if r.file != yahoo.SOURCE for e in r.entries]
    market = (
        pick_market(dict.fromkeys(uploaded))
        or dataset.series.get(chosen_index())
        or pick_market(dataset.series.values())
    )
    return market.name if market else None


def _follow_default(widget: dict[str, Any], default: str | None, options: list[str]) -> None:
    """When new data brings a new default, move to it, unless the visitor has chosen for themselves."""
    key, state = widget["key"], st.session_state
    before = state.get(f"default.{key}", default)
    if key in state and before != default and (state[key] == before or state[key] not in options):
        state[key] = default
    state[f"default.{key}"] = default


def _market(fit: FitSettings) -> str | None:
    names = [name for name, history in fit.dataset.series.items() if not history.is_rate]
    default = remember("market", (fit.dataset, chosen_index()), lambda: _plain_market(fit.dataset))
    widget = series_widget(fit, "market")
    _follow_default(widget, default, names)
    index = names.index(default) if default in names else None
    return st.selectbox(
        "Market",
        names,
        index,
        placeholder="Choose the index",
        help="Picked by its name, where that is plain.",
        **widget,
    )


def _period(fit: FitSettings) -> FitSettings:
    labels = {preset.label: key for key, preset in PRESETS.items()}
    about = " ".join(f"**{preset.label}:** {preset.description}." for preset in PRESETS.values())
    preset = labels.get(st.selectbox("Preset", [CUSTOM, *labels], key="recipe", help=about, **IN_LINK))
    frequency = FINEST
    if preset is None:
        st.caption("For the five-year beta, choose Yahoo-style.")
        frequency = st.selectbox(
            "Frequency", [FINEST, "Daily", "Weekly", "Monthly", "Quarterly", "Yearly"], key="frequency", **IN_LINK
        )
    bounds: dict[str, Any] = {
        "value": None,
        "min_value": EARLIEST,
        "max_value": LATEST,
        "format": "YYYY-MM-DD",
        **IN_LINK,
    }
    start, end = st.date_input("From", key="start", **bounds), st.date_input("To", key="end", **bounds)
    if start is None and preset is None and (start := _start_of_fetched(fit, end)):
        st.caption(f"Fetched prices start {RECENT_YEARS} years back, unless you set From.")
    return replace(
        fit,
        preset=preset,
        frequency=None if frequency == FINEST else frequency.lower(),
        start=start,
        end=end,
    )


def _start_of_fetched(fit: FitSettings, end: date | None) -> date | None:
    """Twenty years are fetched, which is nobody's beta. An upload keeps all its dates."""
    uploaded = any(not entry.history.is_rate for reading in own_data().readings for entry in reading.entries)
    if fit.is_example or uploaded or fit.market is None:
        return None
    days = fit.dataset.series[fit.market].dates
    start = pd.Timestamp(min(days[-1].item(), end or LATEST)) - pd.DateOffset(years=RECENT_YEARS, days=-1)
    return start.date() if start > pd.Timestamp(days[0]) else None


def _rate_series(fit: FitSettings) -> str | None:
    series = fit.dataset.series
    rates = [name for name, history in series.items() if history.is_rate]
    others = (
        [] if fit.in_link or len(series) < 3 else [n for n, h in series.items() if not h.is_rate and n != fit.market]
    )
    if not rates and not others:
        return None
    options, widget = [TYPED, *rates, *others], series_widget(fit, "rate")
    default = usual.name if (usual := usual_rate(series.values())) else TYPED
    _follow_default(widget, default, options)
    about = "A loaded series of yields or T-bill returns can take the typed rate's place in the fit."
    chosen = st.selectbox("Risk-free rate in the fit", options, options.index(default), help=about, **widget)
    return None if chosen == TYPED else chosen
