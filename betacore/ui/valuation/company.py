"""The company's debt, the rates, the date and the sources."""

from datetime import date
from typing import Any

import streamlit as st

from betacore.analysis.valuation import quotes
from betacore.analysis.valuation.peer_group import PeerGroup
from betacore.analysis.valuation.work import ASSUMPTIONS, Valuation
from betacore.errors import BetaError
from betacore.outputs.valuation.steps import source_of
from betacore.reference.exchange_rates import live_currencies
from betacore.reference.rates import MARKET_RATES, RATINGS
from betacore.ui.valuation import state
from betacore.ui.valuation.one_beta import DEBT_BETA
from betacore.ui.widgets import editors, elements
from betacore.ui.widgets.elements import IN_LINK, KEPT, plain
from betacore.ui.widgets.percent import ON_FORM, RATIO, SMALL_RATE, number_input, percent_input

TEXT = st.column_config.TextColumn
RATING, COVER, REFUSED = "valuation.rating", "valuation.cover", "valuation.cover_refused"
OPTIONS: dict[str, dict[str, Any]] = {
    "debt_to_equity_percent": {
        "hint_below": RATIO,
        "help": "Debt over the market value of equity, now or as a target.",
    },
    "tax_percent": {"help": "The marginal rate."},
    "cost_of_debt_percent": {"help": "The yield at which the company could borrow for the long term today."},
    "debt_beta": {"step": 0.05, "help": DEBT_BETA},
    "risk_free_percent": {
        "hint_below": SMALL_RATE,
        "help": "A long government bond's yield, in the cash flows' currency.",
    },
    "market_premium_percent": {"help": "The market's expected return, less the risk-free rate."},
    "size_premium_percent": {"hint_below": SMALL_RATE, "help": "Added in full to the cost of equity."},
    "country_premium_percent": {"hint_below": SMALL_RATE, "help": "Added in full, and not scaled by beta."},
    "correlation": {"step": 0.05, "placeholder": "The peers' mean", "width": 240},
}


def _assumption(name: str) -> None:
    label, start, least, most = ASSUMPTIONS[name]
    draw: Any = percent_input if name.endswith("_percent") else number_input
    draw(label, state.KEYS[name], start, least, most, **OPTIONS[name], **ON_FORM)


def rates() -> None:
    with st.grid(4, min_column_width=170):
        for name in ASSUMPTIONS:
            if name != "correlation":
                _assumption(name)
        st.session_state.setdefault(state.DATE, state.date())
        cut = "Loaded prices after it are left out of the betas."
        st.date_input("Valuation date", None, date.min, date.max, key=state.DATE, help=cut, format="YYYY-MM-DD", **KEPT)
        currencies = list(dict.fromkeys(["USD", state.current().currency, *sorted(live_currencies())]))
        st.selectbox("Cash flows in", currencies, key=state.CURRENCY, accept_new_options=True, **KEPT)
        st.selectbox(
            "Cost of debt from a rating",
            list(RATINGS),
            None,
            key=RATING,
            on_change=_use_rating,
            placeholder="Such as BBB",
        )
        about = "Operating profit over interest. Cover earns a private firm a lower rating than a listed one."
        st.number_input("Or from interest cover", value=None, key=COVER, on_change=_use_cover, help=about, step=0.5)
    if problem := st.session_state.pop(REFUSED, None):
        elements.refuse(problem)
    about = "Beta divided by the correlation with the market, so that all the risk counts. For a private owner."
    if st.toggle("Total beta: the owner is not diversified", key=state.TOTAL_BETA, help=about, **IN_LINK):
        _assumption("correlation")


def _use_rating() -> None:
    if rating := st.session_state[RATING]:
        state.adopt({quotes.INTEREST: quotes.from_rating(rating, _risk_free(), "as chosen")})
    st.session_state.update({RATING: None, COVER: None})


def _use_cover() -> None:
    if (cover := st.session_state[COVER]) is not None:
        try:
            is_small = state.current().private is not False
            state.adopt({quotes.INTEREST: quotes.from_cover(cover, _risk_free(), is_small=is_small)})
        except BetaError as error:
            st.session_state[REFUSED] = str(error)


def _risk_free() -> float:
    """A blank one counts as 0 for now: the cost of debt follows it once it is typed."""
    return state.current().assumptions[quotes.RISK_FREE] or 0.0


def offer_quotes(valuation: Valuation, peers: PeerGroup) -> None:
    """Where the quoted inputs came from, and a button for each other figure that has a source."""
    lines = [
        f"- **{item.label}:** {plain(source_of(valuation, name)[0])}, {plain(source_of(valuation, name)[1])}."
        for name, item in ASSUMPTIONS.items()
        if valuation.quote(name)
    ]
    if lines:
        st.caption("\n".join(lines))
    offers = {
        f"Rates of {rates.date}: {rates.treasury}% and a premium of {rates.premium}%": quotes.market(rates)
        for rates in MARKET_RATES
    }
    if peers.is_enough and not peers.made_up:
        median = quotes.peers_debt(peers)
        offers[f"The peers' median D/E, {median.value:.2f}%"] = {quotes.DEBT: median}
    if own := quotes.own_debt(valuation.like):
        offers[f"{valuation.like}'s own D/E, {own.value:.2f}%"] = {quotes.DEBT: own}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption("Use instead:", width="content")
        for label, offer in offers.items():
            if any(valuation.assumptions[name] != quote.value for name, quote in offer.items()):
                st.button(plain(label), on_click=state.adopt, args=(offer,))


def sources() -> None:
    with st.expander("Name and sources, for the workbook"):
        st.text_input("Company", key=state.COMPANY, width=420, **KEPT)
        columns = {
            "input": st.column_config.SelectboxColumn("Input", options=[item.label for item in ASSUMPTIONS.values()]),
            "source": TEXT("Source", width="large"),
            "date": TEXT("Date", help="Blank is the valuation date"),
        }
        editors.edit("sources", "Sources", lambda: state.sheet("sources"), columns)
