"""A valuation's figures with their working. The text is plain: whoever shows it escapes it."""

import math

import pandas as pd

from betacore.analysis.valuation import quotes
from betacore.analysis.valuation.bottom_up import BottomUp
from betacore.analysis.valuation.opinions import Opinions
from betacore.analysis.valuation.peer_group import TYPED, PeerGroup
from betacore.analysis.valuation.peer_leverage import BUILT_IN, NOT_UNLEVERED, PASTED, STAND_IN, YAHOO
from betacore.analysis.valuation.work import (
    ASSUMPTIONS,
    BLUME,
    PEERS_MEAN,
    PEERS_MEDIAN,
    TEN_YEARS,
    WHOLE_BUSINESS,
    Industry,
    Valuation,
)
from betacore.domain.notes import counted, listing
from betacore.models.wacc import cost_of_capital
from betacore.outputs.readings import Card
from betacore.outputs.rounding import number, percent

UNLEVERED, RELEVERED, TOTAL = "Unlevered beta", "Relevered beta", "Total beta"
EQUITY, DEBT, WACC = "Cost of equity", "After-tax cost of debt", "WACC"
NO_FIGURE, MADE_UP = "–", "Made up: not a result"
STARTING_VALUE = "A round starting value, with no source"
PROVISIONAL = "Provisional"


def _beta(value: float) -> str:
    """A term of the working has places enough for the sum to come out by hand."""
    return number(value, 3, 4)


def _rate(value: float) -> str:
    return percent(value, 2, 3)


def _share(value: float) -> str:
    return percent(value, 0, 3)


def steps(valuation: Valuation, result: BottomUp) -> list[Card]:
    """Each step from the unlevered beta down, as the next step uses it. Made-up peers get no WACC."""
    given, cost = result.inputs, result.cost
    unlevered, levered = _beta(result.unlevered), _beta(cost.levered_beta)
    after_tax = f"(1 − {_share(given['tax_rate'])})"
    leverage = f"{after_tax} × {_share(given['debt_to_equity'])}"
    borne_by_debt = f" − {given['debt_beta']:g} × {leverage}" if given["debt_beta"] else ""
    mix = " + ".join(f"{_share(row.weight)} × {_beta(row.unlevered)}" for row in result.businesses.itertuples())
    cards = [
        Card(UNLEVERED, unlevered, mix),
        Card(RELEVERED, levered, f"{unlevered} × (1 + {leverage}){borne_by_debt}"),
    ]
    if valuation.total_beta:
        cards.append(Card(TOTAL, _beta(cost.beta), f"{levered} ÷ {_beta(given['correlation'])}"))
    premiums = [valuation.number(name) for name in ("size_premium_percent", "country_premium_percent")]
    terms = [_rate(given["risk_free"]), f"{_beta(cost.beta)} × {_rate(given['market_premium'])}"]
    equity, debt = _rate(cost.cost_of_equity), _rate(cost.after_tax_cost_of_debt)
    cards.append(Card(EQUITY, equity, " + ".join([*terms, *map(_rate, filter(None, premiums))])))
    if result.made_up:
        return [card._replace(detail=MADE_UP) for card in cards]
    weighted = f"{_share(1 - cost.debt_weight)} × {equity} + {_share(cost.debt_weight)} × {debt}"
    return [
        *cards,
        Card(DEBT, debt, f"{_rate(given['cost_of_debt'])} × {after_tax}"),
        Card(WACC, percent(cost.wacc), weighted, leads=True),
    ]


def headline(valuation: Valuation, result: BottomUp) -> list[Card]:
    labels = [WACC, EQUITY, TOTAL if valuation.total_beta else RELEVERED, UNLEVERED]
    cost, details = result.cost, {card.label: card.detail for card in steps(valuation, result)}
    if len(result.businesses) == 1 and not result.made_up:
        details[UNLEVERED] = result.businesses["source"].iloc[0]
    values = [percent(cost.wacc), percent(cost.cost_of_equity), number(cost.beta, 3), number(result.unlevered, 3)]
    return [
        Card(label, value, details[label], leads=label == WACC) if label in details else Card(label, NO_FIGURE)
        for label, value in zip(labels, values, strict=True)
    ]


def blend(result: BottomUp) -> str:
    """Empty for a company of one business."""
    parts = [f"{percent(weight, 0, 1)} {name}" for name, weight in result.businesses["weight"].items()]
    return f"a blend of {listing(parts)}" if len(parts) > 1 else ""


def comparison(industry: Industry, result: BottomUp | None) -> list[Card]:
    """One of Damodaran's industries, beside the company's own figures."""
    ratio, firms = industry.debt_to_equity_percent / 100, industry.firms
    cards = [
        Card("Damodaran's beta", number(industry.unlevered_beta, 3), "Unlevered, corrected for cash"),
        Card("WACC at his beta", NO_FIGURE),
        Card("His industry's D/E", percent(ratio) if math.isfinite(ratio) else NO_FIGURE),
        Card("Firms in it", number(firms, 0) if math.isfinite(firms) else NO_FIGURE),
    ]
    if result is None or result.made_up:
        return cards
    return [
        cards[0]._replace(detail=f"{cards[0].detail}. Yours is {number(result.unlevered, 3)}"),
        cards[1]._replace(
            value=percent(result.wacc_at(industry.unlevered_beta)),
            detail=f"With your D/E and rates. Yours is {percent(result.cost.wacc)}",
        ),
        cards[2]._replace(detail=f"Yours is {percent(result.inputs['debt_to_equity'])}"),
        cards[3],
    ]


def working(valuation: Valuation, result: BottomUp) -> pd.DataFrame:
    businesses = [
        (name, _beta(row["unlevered"]), f"{row['source']}; weight {_share(row['weight'])}")
        for name, row in result.businesses.iterrows()
    ]
    rows = businesses + [card[:3] for card in steps(valuation, result)]
    return pd.DataFrame(rows, columns=["step", "value", "working"]).set_index("step")


def meaning(valuation: Valuation, peers: PeerGroup, result: BottomUp) -> str:
    owner = "an owner with no other investments" if valuation.total_beta else "diversified investors"
    firm = valuation.company or "the whole firm"
    text = f"For {owner}, discount the cash flows of {firm} at {percent(result.cost.wacc)}."
    if peers.is_financial and not result.inputs["debt_to_equity"]:
        text = (
            "A bank's or insurer's debt is its raw material, so none is taken out and WACC is the cost of equity. "
            f"Discount its dividends, or other cash flows to shareholders, at {percent(result.cost.cost_of_equity)}."
        )
    return text + (f" Its beta is {blend(result)}." if blend(result) else "")


def to_check(valuation: Valuation, peers: PeerGroup) -> str:
    """What a provisional answer assumes."""
    unsourced = [
        f"{item.label[0].lower()}{item.label[1:]} {item.start:g}%"
        for name, item in ASSUMPTIONS.items()
        if source_of(valuation, name)[0] == STARTING_VALUE
    ]
    assumed = []
    if (debt := valuation.quote(quotes.DEBT)) and debt.source == quotes.PEERS_DEBT and debt.value:
        assumed.append(f"the peers' D/E of {debt.value:.0f}%")
    if (interest := valuation.quote(quotes.INTEREST)) and quotes.ASSUMED in interest.source and not peers.is_financial:
        assumed.append(f"a {quotes.USUAL_RATING} rating")
    if valuation.quote(quotes.RISK_FREE):
        assumed.append("US rates")
    if peers.stand_ins:
        assumed.append(f"typical debt for {listing(peers.stand_ins, 3)}")
    text = f"It assumes {listing(assumed)}. " if assumed else ""
    text += f"With no source yet: {listing(unsourced)}. " if unsourced else ""
    return f"{text}Check the inputs below, and confirm them."


def private_owner(valuation: Valuation, peers: PeerGroup, result: BottomUp) -> str:
    """What else the owner of a private company may ask for, unless it is already counted."""
    if valuation.total_beta or valuation.number("size_premium_percent"):
        return ""
    text = (
        "This is a listed firm's cost. A small private firm's is higher: each point of size premium, set among the "
        f"rates, adds {number(1 - result.cost.debt_weight)} to WACC."
    )
    if peers.correlation > 0:
        total = cost_of_capital(result.unlevered, **result.inputs | {"correlation": peers.correlation})
        text += f" Or, if it is most of its owner's wealth, total beta gives {percent(total.wacc, 1)}."
    return f"{text} No WACC allows for a young firm's chance of failing: put that in its cash flows."


def opinion_cards(peers: PeerGroup, others: Opinions, result: BottomUp) -> list[Card]:
    """Each with the WACC that it would give as the whole company's beta."""
    cards = []
    for label, other in others.betas.items():
        about = {
            WHOLE_BUSINESS: f"{peers.business}, {other.firms:.0f} firms",
            BLUME: "Moved a third of the way to 1",
            TEN_YEARS: f"It ranged from {number(others.history.min())} to {number(others.history.max())}",
        }[label]
        detail = f"WACC {percent(result.wacc_at(other.unlevered_beta))}. {about}"
        cards.append(Card(label, number(other.unlevered_beta), detail, other.source))
    return cards


def source_of(valuation: Valuation, name: str) -> tuple[str, str]:
    """An assumption's source and date: as the visitor gave them, as it was quoted, or else what can be said."""
    item = ASSUMPTIONS[name]
    row = next((row for row in valuation.sources.itertuples() if row.input == item.label), None)
    if quote := valuation.quote(name):
        return f"{row.source}. {quote.source}" if row and row.source else quote.source, (row and row.date) or quote.date
    otherwise = "Typed" if valuation.assumptions[name] != item.start else STARTING_VALUE if item.start else "Not used"
    return (row and row.source) or otherwise, (row and row.date) or str(valuation.date)


def debt_origin(source: str) -> str:
    """A peer's source of D/E, in a word or two."""
    kinds = {STAND_IN: "Its business", NOT_UNLEVERED: "Left in", BUILT_IN: "Filings", YAHOO: "Yahoo", PASTED: PASTED}
    return next((words for mark, words in kinds.items() if mark in source.partition(". Cash, of")[0]), TYPED)


def peer_cards(peers: PeerGroup) -> list[Card]:
    table, averages = peers.table, peers.averages
    before = {PEERS_MEDIAN: table["unlevered"].median(), PEERS_MEAN: table["unlevered"].mean()}
    cards = [
        Card(f"{label} unlevered beta", number(value), f"{number(before[label])} before correcting for cash")
        for label, value in averages.items()
    ]
    if math.isfinite(peers.spread):
        betas = table["cash_corrected"]
        spread = f"{counted(len(table), 'peer')}, from {number(betas.min())} to {number(betas.max())}"
        about = "The peers' standard deviation over the square root of their number."
        detail = f"{spread}; standard deviation {number(peers.spread)}"
        if round(peers.error_from_fits, 2) > round(peers.standard_error, 2):
            detail += f". Their betas' own errors imply more: {number(peers.error_from_fits)}"
        cards.append(Card("Standard error of the mean", number(peers.standard_error), detail, about))
    if peers.made_up:
        cards = [card._replace(detail=MADE_UP) for card in cards]
    return cards
