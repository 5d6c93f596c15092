"""The top of the page: what business, and which peers."""

import re
import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from betacore.analysis.valuation import peer_leverage, quotes
from betacore.analysis.valuation.choosing import LEAD_IN, PRIVATE, read_list, subject
from betacore.analysis.valuation.peer_group import PeerGroup
from betacore.analysis.valuation.work import Valuation, is_placeholder
from betacore.domain.series import Dataset
from betacore.errors import BetaError
from betacore.reference import rivals
from betacore.reference.companies import businesses
from betacore.reference.directory import directory
from betacore.reference.securities.names import display_name
from betacore.ui.data.settings import FitSettings
from betacore.ui.valuation import state
from betacore.ui.valuation.peers import merge, own_prices, set_leverage, without_debt
from betacore.ui.widgets import editors, elements
from betacore.ui.widgets.elements import KEPT, plain

LIKE, ADD, BROWSED = "valuation.like", "valuation.add", "valuation.browsed"
BUSINESS_DOUBT, PEER_DOUBTS = "valuation.business_doubt", "valuation.peer_doubts"
MOST_SUGGESTIONS, MOST_SHOWN, LONGEST_NAME = 2, 20, 15
LEGAL_FORM = re.compile(r"(?i)^the |,? (&|and)? ?\b(inc|corp|corporation|co|company|ltd|plc|holdings?|group)\b.*")
SUGGESTION: dict[str, Any] = {"type": "tertiary", "icon": ":material/add:"}


def start_from_link() -> None:
    """`like` then leaves the address, which carries the peers themselves. Back must not undo later work."""
    text = st.query_params.pop("like", "")[:200]
    if text and "work" not in st.query_params and text != state.records().like:
        _choose(text)


def business() -> None:
    with st.container(horizontal=True, gap="small"):
        st.text_input(
            "What business is it in?",
            key=LIKE,
            placeholder="Such as restaurants, or Pfizer; then Enter",
            max_chars=200,
            on_change=lambda: _choose(st.session_state[LIKE]),
            icon=":material/search:",
            width=400,
            **KEPT,
        )
        st.segmented_control("Is the company private?", list(state.IS_PRIVATE), key=state.OWNERS, **KEPT)
    with st.container():
        if doubt := st.session_state.get(BUSINESS_DOUBT):
            _ask(doubt, _choose, "business")
            if earlier := state.records().like:
                st.caption(plain(f"Until then, the figures below are still for {earlier}."))
            st.selectbox(
                "Or choose the nearest business",
                sorted(businesses().index),
                None,
                key=BROWSED,
                on_change=lambda: _choose(st.session_state[BROWSED] or ""),
                width=400,
            )


def _choose(text: str) -> None:
    """The new peers take the place of all but those with figures of the visitor's."""
    st.session_state.update({LIKE: text, BUSINESS_DOUBT: None, PEER_DOUBTS: []})
    if not text.strip():
        return
    try:
        chosen = subject(text)
        names, like = chosen.peers, chosen.symbol or chosen.business
        if chosen.symbol and state.current().currency == "USD":
            st.session_state[state.CURRENCY] = rivals.home_currency(chosen.symbol)
        if PRIVATE.search(text) and (not chosen.symbol or LEAD_IN.match(text)):
            st.session_state[state.OWNERS] = "Private"
    except BetaError as doubt:
        names, st.session_state[PEER_DOUBTS] = read_list(text, None)
        if len(names) < 2:
            st.session_state.update({BUSINESS_DOUBT: doubt.with_traceback(None), PEER_DOUBTS: []})
            return
        like = ""
    valuation = state.current()
    is_own = pd.Series([_is_own(valuation, peer) for peer in valuation.peers.itertuples()], dtype=bool)
    editors.put("peers", valuation.peers[is_own])
    state.records().like = like
    state.records().forget_saved_opinions()
    _add(names)
    state.adopt(quotes.in_place_of_starts(state.current()))


def _is_own(valuation: Valuation, peer: Any) -> bool:
    record, cells = valuation.recorded_leverage(peer), valuation.peers.loc[peer.Index]
    is_built_in = record is not None and record.source.startswith(peer_leverage.BUILT_IN)
    return not is_built_in or bool(cells["source"]) or cells[["tax_percent", "beta", "debt_beta"]].notna().any()


def _add(names: Sequence[str]) -> None:
    """The first peers bring rates with a source. Later ones leave the rates alone, as an old valuation needs."""
    is_first = is_placeholder(state.sheet("peers")).all()
    merge({"name": names})
    set_leverage(peer_leverage.built_in(name for name in without_debt(state.sheet("peers")) if name in names))
    if is_first:
        state.adopt(quotes.in_place_of_starts(state.current()))


def _add_typed(loaded: Dataset | None) -> None:
    names, doubts = read_list(st.session_state[ADD], loaded, state.sheet("peers")["name"].tolist())
    st.session_state.update({ADD: "", PEER_DOUBTS: [doubt.with_traceback(None) for doubt in doubts]})
    if names:
        _add(names)


def _strike_out(name: str) -> None:
    rows = state.sheet("peers")
    editors.put("peers", rows[rows["name"] != name])


def _label(name: str, longest: int = LONGEST_NAME) -> str:
    """Short enough for two to share a phone's line."""
    if (symbol := directory().listed_as(name)) is None:
        return plain(name)
    company = LEGAL_FORM.sub("", display_name(directory().facts(symbol)["name"], symbol))
    short = textwrap.shorten(company, longest, placeholder="…").lstrip("…") or company[:longest]
    return f"**{plain(name)}** {plain(short)}".strip()


def _ask(doubt: BetaError, answer: Callable[[str], None], key: str, remedy: str = "") -> None:
    offer = "Or choose here." if remedy else "Choose one."
    elements.warn(f"{doubt} {remedy} {offer if doubt.choices else ''}")
    with st.container(horizontal=True, gap="xsmall"):
        for choice in doubt.choices:
            st.button(_label(choice, 40), f"choice.{key}.{choice}", on_click=answer, args=(choice,))


def _answer(doubt: BetaError, choice: str) -> None:
    st.session_state[PEER_DOUBTS].remove(doubt)
    _add(subject(choice).peers if choice in businesses().index else [choice])


def peers(fit: FitSettings, valuation: Valuation, group: PeerGroup) -> None:
    names = list(dict.fromkeys(filter(None, valuation.peers["name"])))
    if 0 < len(names) <= MOST_SHOWN:
        trade = f"{group.business}{f', like {valuation.like}' if valuation.like not in ('', group.business) else ''}. "
        st.markdown(f"**Which peers?** {plain(trade) if group.business else ''} Strike out any that are unlike yours.")
        with st.container(horizontal=True, gap="xsmall"):
            for name in names:
                st.button(
                    _label(name),
                    f"strike.{name}",
                    on_click=_strike_out,
                    args=(name,),
                    icon=":material/close:",
                    icon_position="right",
                )
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.text_input(
            "Add peers",
            key=ADD,
            placeholder="Add peers: names or symbols" if names else "Or list your own peers: Delta, United, LUV",
            label_visibility="collapsed",
            max_chars=1000,
            on_change=_add_typed,
            args=(own_prices(fit),),
            icon=":material/add:",
            width=260 if names else 400,
        )
        listed = list(filter(None, map(directory().listed_as, [*names, valuation.like])))
        for symbol in rivals.closest(group.business, listed)[:MOST_SUGGESTIONS]:
            st.button(_label(symbol), f"add.{symbol}", on_click=_add, args=([symbol],), **SUGGESTION)
    for at, doubt in enumerate(st.session_state.get(PEER_DOUBTS, [])):
        if any(f'"{name.lower()}"' in str(doubt).lower() for name in names):  # since typed into the table
            continue
        remedy = "For an unlisted peer, type its beta and D/E in the table below."
        _ask(doubt, partial(_answer, doubt), f"peer{at}", remedy)
