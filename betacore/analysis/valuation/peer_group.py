"""The peers' unlevered betas, their average, and what is doubtful about them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from betacore.analysis.valuation.dates import date_notes
from betacore.analysis.valuation.peer_betas import DIRECTORY, DIRECTORY_IN_FULL
from betacore.analysis.valuation.peer_leverage import BUILT_IN, PASTED, STAND_IN
from betacore.analysis.valuation.work import MADE_UP, PEERS_MEAN, PEERS_MEDIAN, PeerBeta, Valuation, is_placeholder
from betacore.domain.known_series import market_rank
from betacore.domain.notes import Note, listing
from betacore.errors import BetaError
from betacore.models.leverage import EXTREME_DEBT_TO_EQUITY, unlever
from betacore.reference.companies import is_financial
from betacore.reference.rivals import business_of, shared_business

TYPED = "Typed"
BANKS = "Unlevering does not suit banks and insurers, whose debt is their raw material. Use their equity betas."
COLUMNS = [
    *("name", "company", "beta", "origin", "standard_error", "correlation", "debt_to_equity", "tax_rate", "own_tax"),
    *("cash", "debt_beta", "unlevered", "cash_corrected", "beta_source", "beta_date", "debt_source", "debt_date"),
    "files",
]
# Peers whose median D/E is below the first of these, and whose highest is below the second, were given as ratios.
RATIO_MEDIAN, RATIO_HIGHEST = 2.5, 10.0
FRACTION_LABELS = {"debt_to_equity_percent": "D/E", "tax_percent": "tax rate", "cash_percent": "cash"}
MOSTLY_CASH = 0.5
IMPLAUSIBLE_BETA = 5.0
SP_500_RANK = 1


@dataclass(frozen=True, eq=False)
class PeerGroup:
    """`table` has the usable peers, in fractions. `left_out` gives the others under the reason for each."""

    table: pd.DataFrame
    left_out: dict[str, list[str]]
    notes: list[Note]
    made_up: bool

    @property
    def is_enough(self) -> bool:
        """An average of under half the peers would not be theirs."""
        return len(self.table) > 0 and len(self.table) >= sum(map(len, self.left_out.values()))

    @cached_property
    def business(self) -> str:
        """That of most of the listed peers, or else empty."""
        return shared_business(listed_companies(self.table))

    @property
    def is_financial(self) -> bool:
        """Whether they are banks or insurers whose betas are left levered, as they should be."""
        return is_financial(self.business) and not self.table["debt_to_equity"].any()

    @property
    def stand_ins(self) -> list[str]:
        """Those whose D/E is their business's."""
        return [name for name, source in self.table["debt_source"].items() if STAND_IN in source]

    @property
    def averages(self) -> dict[str, float]:
        betas = self.table["cash_corrected"]
        return {PEERS_MEDIAN: float(betas.median()), PEERS_MEAN: float(betas.mean())} if self.is_enough else {}

    @property
    def spread(self) -> float:
        return float(self.table["cash_corrected"].std())

    @property
    def standard_error(self) -> float:
        """Of the mean, with the peers taken as independent draws from their industry."""
        return self.spread / math.sqrt(len(self.table))

    @property
    def error_from_fits(self) -> float:
        """What the betas' own errors alone give the mean. A few peers can agree more closely than that by chance."""
        table = self.table
        scale = (1 + (1 - table["tax_rate"]) * table["debt_to_equity"]) * (1 - table["cash"])
        return math.hypot(*(table["standard_error"] / scale).dropna()) / len(table)

    @property
    def correlation(self) -> float:
        """The mean of those that were measured, or NaN when most were not."""
        known = self.table["correlation"].dropna()
        return float(known.mean()) if self.is_enough and 2 * len(known) >= len(self.table) else math.nan

    @property
    def omissions(self) -> list[str]:
        return [f"{listing(names)}: left out. {why}" for why, names in self.left_out.items()]


def peer_group(valuation: Valuation) -> PeerGroup:
    has_figure = valuation.peers[["beta", "debt_to_equity_percent"]].notna().any(axis=1)
    peers = valuation.peers[(valuation.peers["name"] != "") | has_figure]
    placeholders = is_placeholder(peers)
    made_up = bool(len(peers) and placeholders.all())
    notes = []
    if placeholders.any() and not made_up:
        notes.append(Note(f"{listing(peers['name'][placeholders])}: made-up placeholders, so not counted."))
        peers = peers[~placeholders]
    rows, seen = [], set()
    left_out: dict[str, list[str]] = {}
    for number, peer in enumerate(peers.itertuples(), 1):
        name = peer.name or f"Peer {number}"
        try:
            if name.upper() in seen:
                raise BetaError("It is in the table twice. Delete one row.")
            rows.append({"name": name} | _unlevered(valuation, peer))
            seen.add(name.upper())
        except BetaError as error:
            left_out.setdefault(str(error), []).append(name)
    table = pd.DataFrame(rows, columns=COLUMNS).set_index("name")
    measured = {name: valuation.betas[name] for name in table.index[table["origin"] != TYPED]}
    notes += _fraction_notes(valuation) + _currency_notes(valuation) + date_notes(valuation, measured)
    notes += _figure_notes(table) + _business_notes(table) + _measurement_notes(measured)
    group = PeerGroup(table, left_out, notes, made_up)
    if 2 * len(group.stand_ins) >= len(table) > 0:
        text = "their debt is unknown, and their business's stands in. If they have less, beta and WACC are too low."
        notes.append(Note(f"{listing(group.stand_ins)}: {text} Type or fetch their D/E.", alarm=True))
    return group


def _unlevered(valuation: Valuation, peer: Any) -> dict[str, Any]:
    row: dict[str, Any] = {"beta": peer.beta, "origin": TYPED, "company": "", "files": ""}
    source = "" if peer.source == MADE_UP else peer.source
    row |= dict.fromkeys(("beta_source", "debt_source"), source or TYPED)
    row |= dict.fromkeys(("beta_date", "debt_date"), str(valuation.date))
    if pd.isna(peer.beta):
        if (measured := valuation.betas.get(peer.name)) is None:
            raise BetaError("There is no beta. Type one, or load prices under that name.")
        origin = DIRECTORY_IN_FULL if measured.origin == DIRECTORY else measured.origin
        how = f"{origin}: {measured.recipe} against {measured.market}"
        row |= measured._asdict() | {"beta_source": how, "beta_date": measured.date}
    if pd.isna(peer.debt_to_equity_percent):
        raise BetaError("There is no D/E. Type, paste or fetch it; 0 means no debt.")
    if record := valuation.recorded_leverage(peer):
        row |= {"debt_source": ". ".join(filter(None, [source, record.source])), "debt_date": record.date}
    elif (record := valuation.leverage.get(peer.name)) and record.debt_to_equity_percent == peer.debt_to_equity_percent:
        row |= {"debt_source": f"Cash: {source or TYPED}. D/E: {record.source}", "debt_date": record.date}
    elif record and record.cash_percent == peer.cash_percent:
        row["debt_source"] += f". Cash, of {record.date}: {record.source.replace(STAND_IN, 'a stand-in')}"
    own_tax = pd.notna(peer.tax_percent)
    ratio = peer.debt_to_equity_percent / 100
    tax = peer.tax_percent / 100 if own_tax else valuation.number("tax_percent")
    cash, debt_beta = (0.0 if pd.isna(value) else value for value in (peer.cash_percent / 100, peer.debt_beta))
    unlevered = unlever(row["beta"], ratio, tax, debt_beta)
    given = {"debt_to_equity": ratio, "tax_rate": tax, "own_tax": own_tax, "cash": cash, "debt_beta": debt_beta}
    return row | given | {"unlevered": unlevered, "cash_corrected": unlever(row["beta"], ratio, tax, debt_beta, cash)}


def typed_in_fractions(valuation: Valuation) -> pd.DataFrame:
    """For each percent column that looks like fractions, which of its rows were typed or pasted so."""
    records = map(valuation.recorded_leverage, valuation.peers.itertuples())
    as_given = pd.Series([record is None or record.source == PASTED for record in records], valuation.peers.index, bool)
    debt, tax, cash = (valuation.peers[column].abs().where(lambda sizes: sizes > 0) for column in FRACTION_LABELS)
    debt, cash = debt.where(as_given), cash.where(as_given)
    are_ratios = debt.notna().any() and debt.median() < RATIO_MEDIAN and debt.max() < RATIO_HIGHEST
    # Cash is often truly under 1%, so it counts only beside another column.
    cash_too = cash.max() < 1 and (are_ratios or (tax < 1).any())
    rows = (debt.notna() & are_ratios, tax < 1, cash.notna() & cash_too)
    return pd.DataFrame({column: mask for column, mask in zip(FRACTION_LABELS, rows, strict=True) if mask.any()})


def _fraction_notes(valuation: Valuation) -> list[Note]:
    if (in_fractions := typed_in_fractions(valuation)).empty:
        return []
    first = valuation.peers.loc[in_fractions.iloc[:, 0], in_fractions.columns[0]].iloc[0]
    text = (
        f"The peers' figures for {listing(FRACTION_LABELS[column] for column in in_fractions)} look like fractions, "
        f"but the table is in percent: {first:g} is read as {first:g}%. If you meant {100 * first:g}%, convert them."
    )
    return [Note(text, alarm=True)]


def _currency_notes(valuation: Valuation) -> list[Note]:
    """A peer's own source shows that its figure was checked."""
    records = {peer.name: valuation.recorded_leverage(peer) for peer in valuation.peers.itertuples() if not peer.source}
    return [
        Note(f"{name}: {record.caution}", alarm=True) for name, record in records.items() if record and record.caution
    ]


def _figure_notes(table: pd.DataFrame) -> list[Note]:
    ratio, cash = table["debt_to_equity"], table["cash"]
    lacks_cash = (cash == 0) & (ratio > 0) & table["debt_source"].astype("str").str.startswith(BUILT_IN)
    rules = [
        (
            ratio > EXTREME_DEBT_TO_EQUITY,
            True,
            f"D/E is over {EXTREME_DEBT_TO_EQUITY:,.0%}. Use equity's market value.",
        ),
        ((ratio < 0) & (cash > 0), True, "a negative D/E is net of cash, so the cash is counted twice. Set it to 0."),
        ((ratio < 0) & (cash == 0), False, "the negative D/E is taken as net debt: more cash than debt."),
        (lacks_cash, False, "with no figure for cash, the beta is not corrected for it."),
        (cash > MOSTLY_CASH, True, "cash is over half of firm value, so correcting for it more than doubles beta."),
        (table["beta"].abs() > IMPLAUSIBLE_BETA, True, f"a beta beyond {IMPLAUSIBLE_BETA:g} is very rare. Check it."),
    ]
    return [Note(f"{listing(table.index[rows])}: {text}", alarm=alarm) for rows, alarm, text in rules if rows.any()]


def listed_companies(table: pd.DataFrame) -> list[str]:
    """The peers whose business is known. A letter beside a typed beta is a textbook's firm C, not Citigroup."""
    named = table.index[(table.index.str.len() > 1) | (table["origin"] != TYPED)] if len(table) else []
    return list(filter(business_of, named))


def _business_notes(table: pd.DataFrame) -> list[Note]:
    trades = {name: business_of(name) for name in listed_companies(table)}
    shared, notes = shared_business(list(trades)), []
    if lenders := [name for name, trade in trades.items() if is_financial(trade) and table.at[name, "debt_to_equity"]]:
        notes.append(Note(f"{listing(lenders)}: in banking or insurance. {BANKS} Set their D/E to 0.", alarm=True))
    others = [f"{name} ({trade})" for name, trade in trades.items() if trade != shared]
    if others:
        notes.append(Note(f"Not in {shared or 'one business'}: {listing(others)}."))
    return notes


def _measurement_notes(betas: dict[str, PeerBeta]) -> list[Note]:
    texts = list(dict.fromkeys(beta.caution for beta in betas.values() if beta.caution))
    markets = {_market_key(beta.market): beta.market for beta in betas.values()}
    if len(markets) > 1:
        texts.append(
            f"The betas are against different markets, {listing(markets.values())}. Load all the peers' prices."
        )
    dates = pd.to_datetime([beta.date for beta in betas.values()], errors="coerce", format="%Y-%m-%d").dropna()
    if len(dates) and (dates.max() - dates.min()).days > 366:
        texts.append(
            f"The betas are of different periods, ending from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}. "
            "Load prices that end together."
        )
    return [Note(text, alarm=True) for text in texts]


def _market_key(name: str) -> str:
    return "S&P 500" if market_rank(name.removeprefix("the ")) == SP_500_RANK or name in ("SPY", "VOO", "IVV") else name
