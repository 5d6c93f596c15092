"""What the Valuation page shows once every input is drawn."""

import pandas as pd
import streamlit as st

from betacore.analysis.valuation.bottom_up import BottomUp, Unfinished, bottom_up
from betacore.analysis.valuation.opinions import Opinions, disagreement
from betacore.analysis.valuation.peer_group import TYPED, PeerGroup, typed_in_fractions
from betacore.analysis.valuation.work import OPINIONS, PEERS_MEDIAN, Valuation
from betacore.domain.notes import listing
from betacore.errors import BetaError
from betacore.outputs.figures import rankings
from betacore.outputs.rounding import rounded
from betacore.outputs.valuation import figures, steps
from betacore.ui.valuation import state
from betacore.ui.widgets import editors, elements
from betacore.ui.widgets.elements import Column, plain

PEER_COLUMNS = {
    "beta": Column("Beta"),
    "origin": Column("From", None),
    "debt_from": Column("D/E from", None),
    "tax_rate": Column("Tax %"),
    "unlevered": Column("Unlevered"),
    "cash_corrected": Column("Corrected for cash"),
    "standard_error": Column("Beta's error", help="The standard error of the measured beta"),
    "correlation": Column("Correlation"),
    "company": Column("Company", None),
}
MOST_PLOTTED = 40


def compute(valuation: Valuation, peers: PeerGroup) -> BottomUp | BetaError:
    try:
        return bottom_up(valuation, peers)
    except BetaError as error:
        return error


def answer(valuation: Valuation, peers: PeerGroup, others: Opinions, result: BottomUp | BetaError) -> None:
    notes = list(peers.notes)
    if isinstance(result, BetaError):
        (elements.inform if isinstance(result, Unfinished) else elements.refuse)(result)
    elif result.made_up:
        elements.inform("Peers A, B and C are made up, so these figures describe no company. Name a business above.")
        elements.cards(steps.headline(valuation, result))
        notes += result.notes
    else:
        elements.cards(steps.headline(valuation, result))
        meaning = plain(steps.meaning(valuation, peers, result))
        if result.is_confirmed(valuation):
            st.markdown(f":green-badge[Confirmed] {meaning}")
        else:
            st.markdown(f":orange-badge[{steps.PROVISIONAL}] {meaning} {plain(steps.to_check(valuation, peers))}")
        if valuation.private and (advice := steps.private_owner(valuation, peers, result)):
            elements.inform(advice)
            if peers.correlation > 0:
                st.button("Use total beta", on_click=st.session_state.update, args=({state.TOTAL_BETA: True},))
        notes += result.notes + disagreement(others, result)
    elements.alarms(notes)
    if not (fractions := typed_in_fractions(valuation)).empty:
        st.button("Convert them to percent", on_click=_to_percent, args=(fractions,), icon=":material/build:")
    for note in notes:
        if not note.alarm:
            st.caption(plain(note))
    if newer := state.records().superseded:
        st.caption(plain(f"{listing(newer)}: the saved beta is used, and today's data gives another."))
        st.button("Use today's betas", on_click=state.records().refresh, icon=":material/refresh:")


def second_opinions(valuation: Valuation, peers: PeerGroup, others: Opinions, result: BottomUp) -> None:
    elements.section("Second opinions on the unlevered beta")
    elements.cards(steps.opinion_cards(peers, others, result))
    own = valuation.businesses["source"].isin([PEERS_MEDIAN, *OPINIONS]) & valuation.businesses["beta"].isna()
    if own.sum() == 1:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption("Use instead:", width="content")
            for source in (PEERS_MEDIAN, *others.betas):
                if source not in set(valuation.businesses["source"][own]):
                    mix = valuation.businesses.assign(source=valuation.businesses["source"].mask(own, source))
                    st.button(source, on_click=editors.put, args=("businesses", mix))
    if len(others.history):
        about = "The listed peers' five-year betas at each month's end, unlevered at today's D/E."
        elements.chart(figures.peers_over_time(others.history, result.unlevered), "Peers' beta over time", about)


def _to_percent(fractions: pd.DataFrame) -> None:
    peers = state.sheet("peers")
    for column, rows in fractions.items():
        peers[column] = peers[column].mask(rows, (100 * peers[column]).round(10))
    editors.put("peers", peers)


def peers_found(valuation: Valuation, peers: PeerGroup) -> None:
    if not peers.is_enough:
        if valuation.betas:
            measured = pd.DataFrame(valuation.betas.values(), pd.Index(valuation.betas, name="peer"))
            columns = {key: column for key, column in PEER_COLUMNS.items() if key in measured}
            elements.table(measured, columns, "Peers", blank="–")
        return
    elements.cards(steps.peer_cards(peers))
    shown = peers.table.assign(debt_from=peers.table["debt_source"].map(steps.debt_origin))
    elements.table(shown.rename_axis("peer"), PEER_COLUMNS, "Peers", blank="–")
    st.caption(plain(" ".join(_bases(peers))))
    if 1 < len(peers.table) <= MOST_PLOTTED:
        with elements.panel("How far the peers agree"):
            industry = valuation.industries.get(valuation.compared)
            used = set(valuation.businesses["source"][valuation.businesses["beta"].isna()])
            elements.chart(figures.peer_spread(peers, used, industry), "Peers' betas")


def _bases(peers: PeerGroup) -> list[str]:
    measured = peers.table[peers.table["origin"] != TYPED]
    return [
        f"{source}{f', to {date}' if date else ''}, for {listing(group.index)}."
        for (source, date), group in measured.groupby(["beta_source", "beta_date"], sort=False)
    ]


def comparison(valuation: Valuation, result: BottomUp | BetaError) -> None:
    if industry := valuation.industries.get(valuation.compared):
        elements.cards(steps.comparison(industry, result if isinstance(result, BottomUp) else None))
        st.caption(plain(f"{industry.source} His betas blend 2-year and 5-year weekly fits, so some gap is normal."))


def so_far(valuation: Valuation, peers: PeerGroup, result: BottomUp, *, is_last: bool = False) -> None:
    """The answer again, under inputs from which the top of the page cannot be seen."""
    with st.container(border=True, gap="xsmall"):
        wacc, *others = steps.headline(valuation, result)
        rest = " · ".join(f"{card.label} {card.value}" for card in others)
        mix = f", {plain(steps.blend(result))}" if steps.blend(result) else ""
        st.markdown(f"**{steps.MADE_UP if result.made_up else f'WACC {wacc.value}'}** · {rest}{mix}")
        if not is_last:
            return
        for note in [note for note in (*result.notes, *peers.notes) if note.alarm][: elements.MOST_ALARMS]:
            st.caption(f":orange[:material/warning:] {plain(note)}")
        if not (result.made_up or result.is_confirmed(valuation)):
            about = "You have checked the peers, their debt and the rates. The answer is then no longer provisional."
            st.button("Confirm the inputs", on_click=_confirm, args=(result,), help=about, icon=":material/check:")


def _confirm(result: BottomUp) -> None:
    state.records().confirmed = 100 * result.cost.wacc


def working(valuation: Valuation, result: BottomUp) -> None:
    columns = {"value": Column("Result", None), "working": Column("Working", None)}
    elements.table(steps.working(valuation, result), columns, "Bottom-up beta")
    if not result.made_up:
        with elements.panel("WACC in percent, against beta and D/E"):
            grid = figures.sensitivity_in_percent(result)
            about = "The cost of debt is held fixed. In truth it rises with debt, so do not read a best D/E from this."
            elements.chart(rankings.heat_map(grid.map(rounded)), "WACC by beta and debt", about)
            elements.csv_button(grid.add_prefix("D/E "), "WACC by beta and debt")
