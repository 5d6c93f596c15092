"""Assumptions that come with a source and a date, so that nobody has to invent one."""

import datetime
import re

from betacore.analysis.valuation.peer_group import PeerGroup
from betacore.analysis.valuation.peer_leverage import STAND_IN, built_in
from betacore.analysis.valuation.work import ASSUMPTIONS, Quote, Valuation
from betacore.errors import BetaError
from betacore.reference.companies import TAX_RATE
from betacore.reference.rates import MARKET_RATES, RATINGS, RATINGS_CREDIT, RATINGS_DATE, MarketRates

DEBT, TAX, INTEREST = "debt_to_equity_percent", "tax_percent", "cost_of_debt_percent"
RISK_FREE, PREMIUM = "risk_free_percent", "market_premium_percent"
PEERS_DEBT = "The peers' median D/E, as a target"
USUAL_RATING, ASSUMED = "BBB", "assumed"
SPREAD = re.compile(r"Risk-free rate \+ (\d+\.\d+)%")


def market(rates: MarketRates) -> dict[str, Quote]:
    credit = f"Aswath Damodaran, {rates.provenance}"
    return {
        RISK_FREE: Quote(rates.treasury, f"The 10-year US Treasury yield behind the premium. {credit}", rates.date),
        PREMIUM: Quote(rates.premium, f"Implied by the S&P 500's price, over that yield. {credit}", rates.date),
    }


def rates_at(day: datetime.date) -> MarketRates:
    """The latest that were known by then, or else the earliest."""
    return next((rates for rates in MARKET_RATES if rates.date <= str(day)), MARKET_RATES[-1])


def from_rating(rating: str, risk_free: float, basis: str) -> Quote:
    spread = RATINGS[rating].spread
    source = f"Risk-free rate + {spread:.2f}%, the spread of {rating} ({basis}). {RATINGS_CREDIT}"
    return Quote(round(risk_free + spread, 8), source, RATINGS_DATE)


def from_cover(cover: float, risk_free: float, *, is_small: bool) -> Quote:
    """`cover` is operating profit over interest. The table has whole grades only, so it errs toward dearer debt."""
    for name, rating in RATINGS.items():
        if cover > (rating.small_cover if is_small else rating.large_cover):
            basis = f"by an interest cover of {cover:g}, for a {'small' if is_small else 'large'} firm"
            return from_rating(name, risk_free, basis)
    raise BetaError(f"A cover of {cover:g} means distress, where no table holds. Type the rate that lenders ask.")


def peers_debt(peers: PeerGroup) -> Quote:
    return Quote(round(100 * peers.table["debt_to_equity"].median(), 2), PEERS_DEBT, max(peers.table["debt_date"]))


def own_debt(symbol: str) -> Quote | None:
    record = built_in([symbol]).get(symbol)
    if record is None or record.source.startswith(STAND_IN):
        return None
    return Quote(record.debt_to_equity_percent, f"{symbol}'s own. {record.source}", record.date)


def in_place_of_starts(valuation: Valuation) -> dict[str, Quote]:
    """For the assumptions that nobody has touched. The D/E is only marked, and `followed` gives its value."""
    sourced = set(valuation.sources["input"][valuation.sources["source"] != ""])
    untouched = {name for name, item in ASSUMPTIONS.items() if valuation.assumptions[name] == item.start}
    untouched -= {name for name, item in ASSUMPTIONS.items() if item.label in sourced or valuation.quote(name)}
    quotes = market(rates_at(valuation.date)) if {RISK_FREE, PREMIUM} <= untouched else {}
    risk_free = quotes[RISK_FREE].value if quotes else valuation.assumptions[RISK_FREE]
    if risk_free is not None:
        quotes[INTEREST] = from_rating(USUAL_RATING, risk_free, ASSUMED)
    quotes[DEBT] = Quote(valuation.assumptions[DEBT] or 0.0, PEERS_DEBT, "")
    quotes[TAX] = Quote(
        100 * TAX_RATE, "Assumed: the US federal rate of 21%, and about 4% for states", str(valuation.date)
    )
    return {name: quote for name, quote in quotes.items() if name in untouched}


def followed(valuation: Valuation, peers: PeerGroup) -> dict[str, Quote]:
    """The quotes that rest on other inputs, brought up to date: the peers' D/E, and a spread's base."""
    quotes, risk_free = {}, valuation.assumptions[RISK_FREE]
    debt, interest = valuation.quote(DEBT), valuation.quote(INTEREST)
    if debt and debt.source == PEERS_DEBT and peers.is_enough:
        quotes[DEBT] = peers_debt(peers)
    if interest and risk_free is not None and (spread := SPREAD.match(interest.source)):
        quotes[INTEREST] = interest._replace(value=round(risk_free + float(spread[1]), 8))
    allowed = {name: quote for name, quote in quotes.items() if quote.value <= ASSUMPTIONS[name].most}
    return {name: quote for name, quote in allowed.items() if quote != valuation.quote(name)}
