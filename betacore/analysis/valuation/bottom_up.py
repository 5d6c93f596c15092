"""From the peers and a mix of businesses to the company's cost of capital."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from betacore.analysis.valuation import quotes
from betacore.analysis.valuation.dates import quote_notes
from betacore.analysis.valuation.peer_group import BANKS, IMPLAUSIBLE_BETA, TYPED, PeerGroup
from betacore.analysis.valuation.work import ASSUMPTIONS, OPINIONS, PEERS_MEAN, PEERS_MEDIAN, Valuation
from betacore.domain.notes import Note, listing
from betacore.errors import BetaError
from betacore.models.leverage import leverage_notes, value_weights
from betacore.models.wacc import CostOfCapital, cost_of_capital

BETA_STEPS = np.array([-0.2, -0.1, 0, 0.1, 0.2])
# As multiples of the company's D/E, and for a company with next to no debt.
DEBT_MULTIPLES, USUAL_DEBT_STEPS = np.array([0, 0.5, 1, 1.5, 2]), np.array([0, 0.25, 0.5, 0.75, 1])
LITTLE_DEBT = 0.1
USUAL_PREMIUM = (0.02, 0.15)
WEAK_CORRELATION = 0.2
FROM_PEERS = [PEERS_MEAN, PEERS_MEDIAN, *OPINIONS]
# Shareholders are paid last, and ask at least this much more than lenders.
LEAST_EQUITY_MARGIN = 0.015
HEAVY_DEBT, ABOVE_PEERS = 0.75, 1.5
FINANCIAL_INDUSTRY = "(?i)bank|insurance|financial s|brokerage"
COUNTED_TWICE = (
    "Total beta and a size premium both charge for a small firm's own risk, so together they may count it twice. "
    "Drop one, unless you mean both."
)


class Unfinished(BetaError):
    """An input is still to come."""


@dataclass(frozen=True, eq=False)
class BottomUp:
    """`businesses` has each one's value, weight, unlevered beta and its source. `inputs` are `cost_of_capital`'s."""

    businesses: pd.DataFrame
    unlevered: float
    inputs: dict[str, float]
    cost: CostOfCapital
    notes: list[Note]
    made_up: bool

    def wacc_at(self, unlevered: float) -> float:
        return cost_of_capital(unlevered, **self.inputs).wacc

    def is_confirmed(self, valuation: Valuation) -> bool:
        """Any change that moves the answer makes it provisional again."""
        return valuation.confirmed is not None and math.isclose(valuation.confirmed, 100 * self.cost.wacc)

    def sensitivity(self) -> pd.DataFrame:
        """WACC, with a row per unlevered beta and a column per D/E. The company's own are among them."""
        ratio, betas = self.inputs["debt_to_equity"], self.unlevered + BETA_STEPS
        ratios = ratio * DEBT_MULTIPLES if ratio >= LITTLE_DEBT else ratio + USUAL_DEBT_STEPS
        wacc = cost_of_capital(betas[:, None], **self.inputs | {"debt_to_equity": ratios}).wacc
        return pd.DataFrame(wacc, betas, ratios)


def bottom_up(valuation: Valuation, peers: PeerGroup) -> BottomUp:
    uses_peers = valuation.businesses["source"][valuation.businesses["beta"].isna()].isin(FROM_PEERS).any()
    if uses_peers and not peers.is_enough:
        raise Unfinished(_awaited(peers))
    known = peers.averages | {name: industry.unlevered_beta for name, industry in valuation.industries.items()}
    mix = _mix(valuation.businesses, known)
    unlevered, inputs = float(mix["weight"] @ mix["unlevered"]), _inputs(valuation, peers)
    cost = cost_of_capital(unlevered, **inputs)
    notes = [*leverage_notes(inputs["debt_to_equity"]), *_rate_notes(inputs, cost), *_mix_notes(mix)]
    notes += quote_notes(valuation) + _rating_notes(valuation, peers)
    if uses_peers and peers.is_financial and inputs["debt_to_equity"]:
        notes.append(Note("These peers' betas already bear their debt. Set the company's D/E to 0.", alarm=True))
    if inputs["correlation"] < 1 and valuation.number("size_premium_percent") > 0:
        notes.append(Note(COUNTED_TWICE, alarm=True))
    if uses_peers:
        notes += [Note(text, alarm=True) for text in peers.omissions]
        if inputs["debt_beta"] and not peers.table["debt_beta"].any():
            notes.append(Note("The company has a debt beta and its peers have none, which lowers its equity beta."))
    return BottomUp(mix, unlevered, inputs, cost, notes, bool(uses_peers and peers.made_up))


def _awaited(peers: PeerGroup) -> str:
    if not peers.left_out:
        return "Name a business or a listed company, and its peers give a WACC at once. No network is needed."
    count = len(peers.table) + sum(map(len, peers.left_out.values()))
    so_far = f"The answer comes once half of the peers are usable. So far: {len(peers.table)} of {count}."
    return " ".join([so_far, *peers.omissions])


def _mix(businesses: pd.DataFrame, known: Mapping[str, float]) -> pd.DataFrame:
    rows = businesses[(businesses["source"] != "") | businesses[["beta", "value"]].notna().any(axis=1)]
    if rows.empty:
        raise Unfinished(
            "There is no business yet. Under Several businesses, add a row with an unlevered beta and a value."
        )
    names = [row.name or row.source or f"Business {at}" for at, row in enumerate(rows.itertuples(), 1)]
    table = pd.DataFrame(
        {
            "value": rows["value"].to_numpy(float),
            "unlevered": rows["beta"].fillna(rows["source"].map(known).astype(float)).to_numpy(float),
            "source": rows["source"].where(rows["beta"].isna(), TYPED).to_numpy(),
        },
        pd.Index(names, name="business"),
    )
    for column, remedy in (
        ("unlevered", "no beta. Type one, or choose where it comes from"),
        ("value", "no value. Type one"),
    ):
        if len(missing := table.index[table[column].isna()]):
            raise Unfinished(f"{listing(missing)}: there is {remedy}.")
    table.insert(1, "weight", value_weights(table["value"].tolist()))
    return table


def _inputs(valuation: Valuation, peers: PeerGroup) -> dict[str, float]:
    needed = {name: item.label for name, item in ASSUMPTIONS.items() if item.start is not None}
    if blank := [label for name, label in needed.items() if valuation.assumptions[name] is None]:
        raise Unfinished(f"{listing(blank)}: blank. Enter a value below.")
    correlation = valuation.number("correlation") if valuation.total_beta else 1.0
    if math.isnan(correlation) and math.isnan(correlation := peers.correlation):
        raise Unfinished("Total beta needs a correlation with the market, and most peers have none. Type one below.")
    return {
        "debt_to_equity": valuation.number("debt_to_equity_percent"),
        "tax_rate": valuation.number("tax_percent"),
        "risk_free": valuation.number("risk_free_percent"),
        "market_premium": valuation.number("market_premium_percent"),
        "cost_of_debt": valuation.number("cost_of_debt_percent"),
        "correlation": correlation,
        "extra_premium": valuation.number("size_premium_percent") + valuation.number("country_premium_percent"),
        "debt_beta": valuation.number("debt_beta"),
    }


def _rate_notes(inputs: Mapping[str, float], cost: CostOfCapital) -> list[Note]:
    has_debt, interest, premium = inputs["debt_to_equity"] > 0, inputs["cost_of_debt"], inputs["market_premium"]
    rules = [
        (
            not USUAL_PREMIUM[0] <= premium <= USUAL_PREMIUM[1],
            f"A market risk premium of {100 * premium:g}% is unusual. It is the market's return less the "
            "risk-free rate, in percent.",
        ),
        (
            0 < inputs["tax_rate"] < 0.01,
            f"The tax rate is {100 * inputs['tax_rate']:g}%. For 21%, type 21.",
        ),
        (
            has_debt and interest < inputs["risk_free"],
            "The cost of debt is below the risk-free rate. Use the yield at which the company could borrow today.",
        ),
        (
            has_debt and interest > cost.cost_of_equity,
            "The cost of debt is above the cost of equity, though lenders are paid first. Check it, and the beta.",
        ),
        (
            has_debt and 0 <= cost.cost_of_equity - interest < LEAST_EQUITY_MARGIN,
            f"The cost of equity, {cost.cost_of_equity:.1%}, is barely above the cost of debt, {interest:.1%}, though "
            "shareholders are paid last. The beta is probably too low for a valuation.",
        ),
        (
            inputs["correlation"] < WEAK_CORRELATION,
            f"Total beta divides by a correlation of only {inputs['correlation']:.2f}, so it is very uncertain.",
        ),
    ]
    return [Note(text, alarm=True) for applies, text in rules if applies]


def _rating_notes(valuation: Valuation, peers: PeerGroup) -> list[Note]:
    """At a fixed rate, WACC falls with every further loan."""
    interest, ratio = valuation.quote(quotes.INTEREST), valuation.number(quotes.DEBT)
    is_heavy = ratio >= HEAVY_DEBT and ratio > ABOVE_PEERS * peers.table["debt_to_equity"].median()
    if not (interest and quotes.ASSUMED in interest.source and is_heavy):
        return []
    text = f"A D/E of {ratio:.0%} is far above the peers', so the assumed {quotes.USUAL_RATING} rate may be too low"
    return [Note(f"{text}, and WACC with it. Give a rating, or the rate that lenders ask.", alarm=True)]


def _mix_notes(mix: pd.DataFrame) -> list[Note]:
    rules = [
        ((mix["value"] < 0).any(), "A value is negative, which counts as a business that is sold."),
        (
            not mix["unlevered"].between(0, IMPLAUSIBLE_BETA).all(),
            f"An unlevered beta is below 0 or above {IMPLAUSIBLE_BETA:g}, which is very rare for a business. Check it.",
        ),
        (mix["source"].str.contains(FINANCIAL_INDUSTRY).any(), BANKS),
    ]
    return [Note(text, alarm=True) for applies, text in rules if applies]
