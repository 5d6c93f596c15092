"""Other readings of the peers' unlevered beta: their whole business's, Blume's, and their own over ten years."""

from dataclasses import dataclass

import pandas as pd

from betacore.analysis.valuation.bottom_up import BottomUp
from betacore.analysis.valuation.peer_group import PeerGroup, listed_companies
from betacore.analysis.valuation.work import (
    BLUME,
    PEERS_MEAN,
    PEERS_MEDIAN,
    TEN_YEARS,
    WHOLE_BUSINESS,
    Industry,
    Valuation,
)
from betacore.domain.notes import Note, listing
from betacore.models.adjusted import Slope, blume
from betacore.models.leverage import unlever
from betacore.reference.companies import CREDIT
from betacore.reference.history import beta_history
from betacore.reference.rivals import business_table

YEARS, FEWEST_MONTHS = 10, 60
# In beta, and as a share of it. Either alone would flag every low beta or every high one.
FAR_APART, FAR_APART_SHARE = 0.2, 0.25


@dataclass(frozen=True, eq=False)
class Opinions:
    """`betas` are unlevered, by label. `history` is the peers' median by month, and is empty where too short."""

    betas: dict[str, Industry]
    history: pd.Series


def opinions(valuation: Valuation, peers: PeerGroup) -> Opinions:
    if not peers.is_enough or peers.made_up:
        return Opinions({}, pd.Series())
    table, betas = peers.table, {}
    if peers.business in business_table().index:
        row = business_table().loc[peers.business]
        how = "left levered" if row["financial"] else f"unlevered at 25% tax, with D/E and cash from {CREDIT}"
        source = f"The median five-year beta of {row['firms']} US-listed firms in {peers.business}, {how}."
        day = f"{row['as_of']:%Y-%m-%d}"
        betas[WHOLE_BUSINESS] = Industry(row["unlevered_beta"], source, day, 100 * row["debt_to_equity"], row["firms"])
    adjusted = _unlevered(table["beta"].map(lambda beta: blume(Slope(beta, 0)).beta).to_frame().T, table)
    source = "The peers' median, once each equity beta is moved a third of the way to 1."
    betas[BLUME] = Industry(float(adjusted.iloc[0]), source, max(table["beta_date"]))
    if len(history := _history(valuation, table)):
        source = f"The median over {len(history)} months of listed peers' five-year betas, unlevered at today's D/E."
        betas[TEN_YEARS] = Industry(float(history.median()), source, f"{history.index[-1]:%Y-%m-%d}")
    return Opinions(betas, history)


def _unlevered(betas: pd.DataFrame, peers: pd.DataFrame) -> pd.Series:
    """The median of each row, whose columns are the peers."""
    terms = (peers[key].to_numpy(float) for key in ("debt_to_equity", "tax_rate", "debt_beta", "cash"))
    return unlever(betas, *terms).median(axis=1)


def _history(valuation: Valuation, peers: pd.DataFrame) -> pd.Series:
    if not (listed := listed_companies(peers)):
        return pd.Series()
    betas = beta_history(listed, "yahoo").reindex(columns=peers.index)
    betas = betas[(betas.index.date <= valuation.date) & (2 * betas.count(axis=1) >= len(peers))]
    betas = betas.groupby(betas.index + pd.offsets.MonthEnd(0)).last().tail(12 * YEARS)
    return _unlevered(betas, peers) if len(betas) >= FEWEST_MONTHS else pd.Series()


def disagreement(others: Opinions, result: BottomUp) -> list[Note]:
    """A warning where the peers' own average is used, and is far from another reading."""
    mix = result.businesses[result.businesses["source"].isin([PEERS_MEDIAN, PEERS_MEAN])]
    if mix.empty:
        return []
    own = mix["unlevered"].iloc[0]
    limit = max(FAR_APART, FAR_APART_SHARE * abs(own))
    far = {label: other[0] for label, other in others.betas.items() if abs(other[0] - own) > limit}
    if not far:
        return []
    readings = listing(f"{beta:.2f} ({label})" for label, beta in far.items())
    text = f"The peers' unlevered beta of {own:.2f} is far from {readings}."
    if min(far.values()) > own:
        text += " Betas this low may not last as long as the cash flows, and a low WACC overstates value."
    return [Note(f"{text} Weigh the second opinions.", alarm=True)]
