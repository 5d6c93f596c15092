"""The sidebar's inputs for fetching prices."""

import re
from contextlib import suppress
from functools import lru_cache

import streamlit as st
from streamlit.errors import StreamlitAPIException

from betacore.domain.codes import is_code
from betacore.domain.exchanges import INDICES, US_INDEX, suited_index
from betacore.domain.notes import shorten
from betacore.inputs.online import yahoo
from betacore.inputs.online.symbols import yahoo_symbol
from betacore.ui.data import search_box
from betacore.ui.data.online.symbol_search import find_symbols
from betacore.ui.data.session import own_data
from betacore.ui.data.source import TICKERS, wants_own_data
from betacore.ui.widgets.elements import IN_LINK, KEPT, plain

AUTOMATIC = "Automatic"
NAME, SEARCHED, FINDER = "tickers.name", "tickers.searched", "tickers.finder"


def _typed_tickers() -> list[str]:
    return _tickers_in(st.session_state.get("tickers") or "")


@lru_cache(maxsize=64)
def _tickers_in(text: str) -> list[str]:
    """A name gives way to its symbol. Capitals, a code, and a listed symbol in lower case stay as typed."""
    tickers = []
    for part in re.split("[,;]", text):
        is_name = part != part.upper() and not is_code(part.strip().upper())
        findings = search_box.findings(part) if is_name else []
        if not any(one.symbol for one in findings):
            tickers += yahoo.split_tickers(part)
            continue
        for one in findings:
            is_ticker = one.text.islower() and one.text.upper() in (choice.symbol for choice in one.choices)
            tickers += [one.symbol] if one.symbol and not is_ticker else yahoo.split_tickers(one.text)
    return list(dict.fromkeys(tickers))


def fetch_tickers(texts: list[str]) -> None:
    """A name that we do not know goes to Yahoo's search, since its words may be other companies' symbols."""
    symbols = [text for text in texts if " " not in text and text == text.upper()]
    st.session_state.update(data=TICKERS, tickers=" ".join(symbols))
    with suppress(StreamlitAPIException):  # an input that is on screen writes its own link, and refuses ours
        st.query_params["tickers"] = " ".join(symbols)
    if names := [text for text in texts if text not in symbols]:
        st.session_state.update({NAME: names[0][:100], SEARCHED: True})
    request_fetch()


def chosen_index() -> str:
    """The visitor's choice, or else the index that suits the exchanges of their tickers or their files."""
    if (index := st.session_state.get("index")) in INDICES:
        return index
    own, typed = own_data(), _typed_tickers()
    uploaded = (entry.history.name.upper() for reading in own.readings for entry in reading.entries)
    ignored = {*INDICES, *own.fetches.unknown}
    assets = [ticker for ticker in (*typed, *own.fetches.private_tickers) if ticker not in ignored]
    suited = suited_index(assets or uploaded)
    # "SAP.DE ^STOXX" names its own market.
    return next((ticker for ticker in typed if ticker in INDICES and suited != US_INDEX), suited)


def index_input() -> None:
    st.selectbox(
        "Index",
        [AUTOMATIC, *INDICES],
        format_func=lambda key: INDICES.get(key, key),
        key="index",
        help="Automatic takes the main index of the market where most of your tickers trade.",
        **IN_LINK,
    )


def request_fetch(private: list[str] | None = None) -> None:
    """Fetch on the next run: `private` and the failures, or without it everything afresh.

    With no tickers at all, that is the index alone.
    """
    fetches = own_data().fetches
    fetches.ask_again(private or [], refresh=not private)
    if not (st.session_state.get("tickers") or fetches.private_tickers):
        fetches.private_tickers = [chosen_index()]
    if not wants_own_data():
        st.session_state["data"] = TICKERS


def ticker_inputs() -> None:
    st.text_input(
        "Tickers",
        key="tickers",
        placeholder="AAPL SAP.DE, or Tesla",
        max_chars=1000,
        help="Yahoo's symbols, or names. Add ^IRX for the T-bill rate. Yahoo's data is for personal use.",
        **IN_LINK,
    )
    index_input()
    st.button("Fetch from Yahoo", on_click=request_fetch, type="primary", width="stretch")


def fetch_wanted() -> None:
    fetches, bar, tickers = own_data().fetches, st.empty(), _typed_tickers()
    for _ in range(2):  # a word that turns out to be no symbol can change which index suits the rest
        fetches.update(
            [chosen_index(), *tickers] if tickers or fetches.private_tickers else [],
            lambda done, count: bar.progress(done / count, f"Fetched {done} of {count}…"),
        )
    bar.empty()
    if st.session_state.get("data") == TICKERS:
        _finder([ticker for ticker in fetches.unknown if ticker in tickers])


def _finder(unknown: list[str]) -> None:
    """Search for a name that is typed here, or for the words among the tickers that Yahoo does not know."""
    state = st.session_state

    def add(symbols: dict[str, str]) -> None:
        words = re.findall(r"[^\s,;]+", state.get("tickers") or "")
        replaced = [symbols.get(yahoo_symbol(word), word) for word in words]
        state["tickers"], state[NAME] = " ".join(dict.fromkeys([*replaced, *symbols.values()])), ""
        del state[f"{FINDER}.searches"]  # so that the same name can be looked for again

    with st.expander("Find by name or ISIN", expanded=bool(unknown or state.get(NAME)), icon=":material/search:"):
        name = st.text_input(
            "Name or ISIN",
            key=NAME,
            placeholder="Nestlé, or CH0038863350",
            max_chars=100,
            label_visibility="collapsed",
            on_change=lambda: state.update({SEARCHED: True}),
            **KEPT,
        ).strip()
        queries = {name: name} if name else {word: word for word in unknown}
        find_symbols(queries, FINDER, add, at_once=state.pop(SEARCHED, False) and bool(name))


def list_fetched() -> None:
    if private := own_data().fetches.private_tickers:
        label = f"Fetched: {plain(shorten(' '.join(private), 24))}"
        st.button(label, help="Remove these", on_click=private.clear, type="tertiary", icon=":material/close:")
