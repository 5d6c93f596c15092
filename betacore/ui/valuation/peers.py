"""Step 1: choose the peers, and give each a beta, a D/E and its cash."""

import datetime
import textwrap
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from betacore.analysis.valuation import peer_betas, peer_leverage
from betacore.analysis.valuation.suggestions import likely_peers
from betacore.analysis.valuation.work import LARGEST, RECIPES, USUAL_RECIPE, PeerBeta, is_placeholder, placeholder_peers
from betacore.domain.notes import listing
from betacore.domain.series import Dataset
from betacore.errors import BetaError
from betacore.inputs.online.fundamentals import fetch_fundamentals
from betacore.inputs.online.symbols import yahoo_symbol
from betacore.outputs.provenance import sources
from betacore.reference.directory import directory
from betacore.reference.securities.search import stranger
from betacore.ui.data.online.tickers import request_fetch
from betacore.ui.data.settings import FitSettings
from betacore.ui.valuation import state
from betacore.ui.widgets import editors, elements
from betacore.ui.widgets.elements import IN_LINK, plain
from betacore.ui.widgets.memory import remember
from betacore.ui.widgets.paste import paste_box, paste_reading

ADD, SUGGESTED = "valuation.add", "valuation.suggested"
MOST_SUGGESTIONS, MOST_STRANGERS, LONGEST_NAME = 6, 3, 24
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
    with st.grid(2, min_column_width=260):
        st.text_input(
            "Add peers",
            key=ADD,
            placeholder="Such as KO, PEP, Monster; then Enter",
            max_chars=1000,
            on_change=_add_typed,
            args=(fit,),
        )
        recipes = list(RECIPES.values())
        st.selectbox("Betas over", recipes, key=state.RECIPE, on_change=_measure_afresh, **IN_LINK)
    suggestions = st.container()
    editors.edit("peers", "The peers", lambda: state.sheet("peers"), COLUMNS)
    peers = state.sheet("peers")
    names = list(dict.fromkeys(filter(None, peers["name"][~is_placeholder(peers)])))
    with suggestions:
        _suggest(names)
    with st.container(horizontal=True, vertical_alignment="center"):
        paste_box(
            "peers",
            SAMPLE,
            "With a header row, in either of these forms. Beta and Tax % may follow.",
            partial(_paste, fit),
        )
        fetch = st.button("Fetch D/E and cash from Yahoo", disabled=not names, icon=":material/cloud_download:")
    paste_reading("peers")
    if fetch:
        _fetch(peers[peers["name"].isin(names)])
    for problem in st.session_state.pop("valuation.fetch_problems", []):
        elements.refuse(problem)
    _measure(fit, list(dict.fromkeys(filter(None, peers["name"][peers["beta"].isna()]))))


def _own_prices(fit: FitSettings) -> Dataset | None:
    """The example's prices never count: they are years old."""
    return None if fit.is_example else fit.dataset


def _merge(new: Any) -> None:
    editors.put("peers", peer_leverage.merged(state.sheet("peers"), pd.DataFrame(new)))


def _add_typed(fit: FitSettings) -> None:
    if names := peer_betas.names_in(st.session_state[ADD], _own_prices(fit)):
        _merge({"name": names})
    st.session_state[ADD] = ""


def _add_suggested() -> None:
    if symbol := st.session_state[SUGGESTED]:
        _merge({"name": [symbol]})
    st.session_state[SUGGESTED] = None


def _suggest(names: list[str]) -> None:
    alike = remember("alike", tuple(names), lambda: likely_peers(names, MOST_SUGGESTIONS).to_dict())
    if alike:
        short = {symbol: textwrap.shorten(name, LONGEST_NAME, placeholder="…") for symbol, name in alike.items()}
        st.pills(
            "Their shares move alike. Add those in the same business:",
            list(short),
            format_func=lambda symbol: f"**{plain(symbol)}** {plain(short[symbol].replace(',…', '…'))}",
            key=SUGGESTED,
            on_change=_add_suggested,
        )


def _paste(fit: FitSettings, text: str) -> str:
    meant = partial(peer_betas.meant, loaded=_own_prices(fit))
    pasted, leverage, reading = peer_leverage.from_paste(text, datetime.date.today(), meant)
    _merge(pasted)
    spelling = {name.upper(): name for name in state.sheet("peers")["name"]}
    state.records().leverage |= {spelling[name.upper()]: record for name, record in leverage.items()}
    return reading


def _fetch(peers: pd.DataFrame) -> None:
    """A peer whose D/E was typed or pasted stays as it is."""
    work, known = state.current(), state.records()
    wanted = {
        peer.name: directory().listed_as(peer.name) or yahoo_symbol(peer.name)
        for peer in peers.itertuples()
        if pd.isna(peer.debt_to_equity_percent)
        or ((record := work.recorded_leverage(peer)) and record.source.startswith(peer_leverage.YAHOO))
    }
    if not wanted:
        elements.inform("Every peer has a D/E that you gave. Clear one to fetch it.")
        return
    with st.spinner("Fetching…"):
        answers = fetch_fundamentals(wanted.values())
    problems = list(answers.problems)
    for name, symbol in wanted.items():
        if symbol in answers.found:
            try:
                record = known.leverage[name] = peer_leverage.from_accounts(answers.found[symbol])
                _merge([record._asdict() | {"name": name, "source": ""}])
            except BetaError as error:
                problems.append(str(error))
    st.session_state["valuation.fetch_problems"] = problems
    st.rerun()


def _measure_afresh() -> None:
    state.records().reopened_betas = {}


def _measure(fit: FitSettings, names: list[str]) -> None:
    """The visitor's prices win over the directory."""
    known, is_usual, own = state.records(), state.recipe() == USUAL_RECIPE, _own_prices(fit)
    loaded = {name: found.name for name in names if own and (found := own.match(name))}
    listed = peer_betas.from_directory(names) if is_usual else {}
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
