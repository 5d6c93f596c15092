"""The table of peers: give each a beta, a D/E and its cash."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from betacore.analysis.valuation import peer_betas, peer_leverage
from betacore.analysis.valuation.choosing import one_name
from betacore.analysis.valuation.work import (
    LARGEST,
    RECIPES,
    USUAL_RECIPE,
    PeerBeta,
    PeerLeverage,
    is_placeholder,
    placeholder_peers,
)
from betacore.domain.notes import listing
from betacore.domain.series import Dataset
from betacore.errors import BetaError
from betacore.inputs.online.fundamentals import fetch_fundamentals
from betacore.inputs.online.symbols import yahoo_symbol
from betacore.outputs.provenance import sources
from betacore.reference.companies import CREDIT, is_financial
from betacore.reference.directory import directory
from betacore.reference.rivals import business_of
from betacore.reference.securities.search import stranger
from betacore.ui.data.online.tickers import request_fetch
from betacore.ui.data.settings import FitSettings
from betacore.ui.valuation import state
from betacore.ui.widgets import editors, elements
from betacore.ui.widgets.elements import IN_LINK, plain
from betacore.ui.widgets.paste import paste_box, paste_reading

MOST_STRANGERS = 3
LOOKED_UP = (peer_leverage.YAHOO, peer_leverage.BUILT_IN)
SAMPLE = "Symbol, D/E %, Cash %\nAAA, 18, 4\n\nSymbol, Market cap, Debt, Cash\nAAA, 250, 45, 12"


def number_column(label: str, about: str, digits: str = "%.10g") -> Any:
    return st.column_config.NumberColumn(label, help=about, min_value=-LARGEST, max_value=LARGEST, format=digits)


COLUMNS = {
    "name": st.column_config.TextColumn("Peer", help="A symbol, or the name of a loaded series"),
    "debt_to_equity_percent": number_column("D/E %", "Debt over the market value of equity", "%.2f"),
    "cash_percent": number_column("Cash %", "Of equity plus debt. Blank is 0.", "%.2f"),
    "tax_percent": number_column("Own tax %", "The marginal rate. Blank takes the company's.", "%.2f"),
    "beta": number_column("Own beta", "Blank takes it from your prices, or else from the directory.", "%.3f"),
    "debt_beta": number_column("Debt beta", "Blank is 0.", "%.2f"),
    "source": st.column_config.TextColumn("Source", help="Where typed figures came from, for the workbook"),
}


def start_from_link() -> None:
    """A link to the Sectors page's bottom-up beta asks for the made-up peers that it showed."""
    if st.query_params.get("peers") == "Placeholders":
        if editors.contents("peers") is None:
            editors.put("peers", placeholder_peers())
        elif not is_placeholder(state.sheet("peers")).any():
            del st.query_params["peers"]


def edit(fit: FitSettings) -> None:
    editors.edit("peers", "The peers", lambda: state.sheet("peers"), COLUMNS)
    peers = state.sheet("peers")
    names = list(dict.fromkeys(filter(None, peers["name"][~is_placeholder(peers)])))
    _say_built_in()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Betas over", list(RECIPES.values()), key=state.RECIPE, on_change=_measure_afresh, width=200, **IN_LINK
        )
        paste_box(
            "peers",
            SAMPLE,
            "With a header row, in either of these forms. Beta and Tax % may follow.",
            partial(_paste, fit),
        )
        fetch = st.button("Fetch D/E and cash from Yahoo", disabled=not names, icon=":material/cloud_download:")
        if known := peer_leverage.built_in(name for name in without_debt(peers) if name in names):
            st.button(plain(f"Use the built-in D/E for {listing(known, 3)}"), on_click=set_leverage, args=(known,))
    paste_reading("peers")
    if fetch:
        _fetch(peers[peers["name"].isin(names)])
    for problem in st.session_state.pop("valuation.fetch_problems", []):
        elements.refuse(problem)
    _measure(fit, list(dict.fromkeys(filter(None, peers["name"][peers["beta"].isna()]))))


def own_prices(fit: FitSettings) -> Dataset | None:
    """The example's prices never count: they are years old."""
    return None if fit.is_example else fit.dataset


def without_debt(peers: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(peers["name"][peers["debt_to_equity_percent"].isna()]))


def merge(new: Any) -> None:
    editors.put("peers", peer_leverage.merged(state.sheet("peers"), pd.DataFrame(new)))


def set_leverage(records: dict[str, PeerLeverage]) -> None:
    """A record's cash replaces any that came with an earlier D/E, and never one that was typed."""
    _drop_looked_up_cash(records)
    typed = state.sheet("peers").dropna(subset="cash_percent")["name"].tolist()
    rows = [record._asdict() | {"name": name, "source": ""} for name, record in records.items()]
    merge([row | {"cash_percent": None} if row["name"] in typed else row for row in rows])
    state.records().leverage |= records


def _drop_looked_up_cash(names: Iterable[str]) -> None:
    """A new D/E may be net of cash, or of another date."""
    peers, known, wanted = state.sheet("peers"), state.records().leverage, {name.upper() for name in names}
    for at, peer in enumerate(peers.itertuples()):
        record = known.get(peer.name)
        is_looked_up = record and record.source.startswith(LOOKED_UP) and record.cash_percent == peer.cash_percent
        if is_looked_up and peer.name.upper() in wanted:
            peers.loc[at, "cash_percent"] = math.nan
    editors.put("peers", peers)


def _say_built_in() -> None:
    valuation = state.current()
    records = {
        peer.name: record for peer in valuation.peers.itertuples() if (record := valuation.recorded_leverage(peer))
    }
    if dates := [record.date for record in records.values() if record.source.startswith(peer_leverage.BUILT_IN)]:
        text = f"Built-in debt and cash are from {CREDIT}, to {max(dates)}, and leave out most leases."
        if typical := [name for name, record in records.items() if record.source.startswith(peer_leverage.STAND_IN)]:
            text += f" For {listing(typical, 8)} the debt is unknown or doubtful, so the business's median stands in."
        st.markdown(plain(f"{text} Figures that you type, paste or fetch win."))


def _paste(fit: FitSettings, text: str) -> str:
    meant = partial(one_name, loaded=own_prices(fit))
    pasted, leverage, reading = peer_leverage.from_paste(text, datetime.date.today(), meant)
    _drop_looked_up_cash(leverage)
    merge(pasted)
    spelling = {name.upper(): name for name in state.sheet("peers")["name"]}
    state.records().leverage |= {spelling[name.upper()]: record for name, record in leverage.items()}
    return reading


def _fetch(peers: pd.DataFrame) -> None:
    """A peer whose D/E was typed or pasted stays as it is."""
    valuation = state.current()
    wanted = {
        peer.name: directory().listed_as(peer.name) or yahoo_symbol(peer.name)
        for peer in peers.itertuples()
        if pd.isna(peer.debt_to_equity_percent)
        or ((record := valuation.recorded_leverage(peer)) and record.source.startswith(LOOKED_UP))
        if not is_financial(business_of(peer.name))
    }
    if not wanted:
        elements.inform("Every peer has a D/E that you gave, or is a bank or insurer, which needs none.")
        return
    with st.spinner("Fetching…"):
        answers = fetch_fundamentals(wanted.values())
    problems = list(answers.problems)
    for name, symbol in wanted.items():
        if symbol in answers.found:
            try:
                set_leverage({name: peer_leverage.from_accounts(answers.found[symbol])})
            except BetaError as error:
                problems.append(str(error))
    st.session_state["valuation.fetch_problems"] = problems
    st.rerun()


def _measure_afresh() -> None:
    state.records().reopened_betas = {}


def _measure(fit: FitSettings, names: list[str]) -> None:
    """The visitor's prices win over the directory."""
    known, is_usual, own = state.records(), state.recipe() == USUAL_RECIPE, own_prices(fit)
    loaded = {name: series.name for name in names if own and (series := own.match(name))}
    listed = peer_betas.from_directory(names) if is_usual and names else {}
    known.betas = listed | _from_prices(fit, loaded)
    if any(beta.origin == peer_betas.DIRECTORY for beta in known.betas.values()):
        elements.alarms(directory().age_warnings(filter(None, map(directory().listed_as, listed))))
    if late := [name for name, beta in listed.items() if name not in loaded and beta.date > str(state.date())]:
        symbols = [yahoo_symbol(name) for name in late]
        st.button(f"Fetch prices, to measure the betas at {state.date()}", on_click=request_fetch, args=(symbols,))
    if missing := [name for name in names if name not in known.betas | known.reopened_betas | loaded]:
        strangers = [name for name in missing if directory().listed_as(name) is None]
        why = [stranger(name) for name in strangers[:MOST_STRANGERS]]
        if others := [name for name in missing if name not in strangers]:
            lack = "has no reliable monthly beta" if is_usual else "has only five-year monthly betas to use here"
            why.append(f"For {listing(others)}, the directory {lack}.")
        st.caption(plain(" ".join(why)))
        symbols = [yahoo_symbol(name) for name in missing]
        st.button(plain(f"Fetch prices for {listing(missing, 3)}"), on_click=request_fetch, args=(symbols,))


def _from_prices(fit: FitSettings, series: dict[str, str]) -> dict[str, PeerBeta]:
    if not series:
        return {}
    if not fit.market:
        elements.warn(f"The prices of {listing(series)} are not used: choose or load a market in the sidebar.")
        return {}
    try:
        result = replace(fit, preset=state.recipe(), end=state.date()).estimate(series.values(), "peers")
    except BetaError as error:
        elements.warn(f"The prices of {listing(series)} are not used. {error}")
        return {}
    for name, why in result.left_out.items():
        elements.warn(f"The prices of {name} are not used. {why}")
    return {
        peer: beta._replace(files=sources(fit.dataset, [series[peer], result.market]))
        for peer, beta in peer_betas.from_prices(result, series).items()
    }
