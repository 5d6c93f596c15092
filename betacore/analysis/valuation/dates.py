"""Figures that do not belong to the valuation date."""

import contextlib
import datetime
from collections.abc import Iterable, Mapping

from betacore.analysis.valuation.peer_leverage import BUILT_IN, YAHOO
from betacore.analysis.valuation.work import OPINIONS, Valuation
from betacore.domain.notes import Note, listing

STALE_DAYS, STALE_RATE_DAYS = 366, 92
MARKET_RATES = ("risk_free_percent", "market_premium_percent")


def date_notes(valuation: Valuation, measured: Iterable[str]) -> list[Note]:
    """`measured` names the peers whose betas are used and were not typed."""
    records = {peer.name: valuation.recorded_leverage(peer) for peer in valuation.peers.itertuples()}
    kinds = [
        (
            "the prices behind beta end on",
            {name: valuation.betas[name].date for name in measured},
            "Fetch or upload prices that cover it (later ones are left out), type the betas",
        ),
        (
            "the debt and market value are of",
            {
                name: record.date
                for name, record in records.items()
                if record and record.source.startswith((YAHOO, BUILT_IN))
            },
            "Type or paste the figures of that time",
        ),
        (
            "Damodaran's table is of",
            {name: industry.date for name, industry in valuation.industries.items() if name not in OPINIONS},
            "Upload his edition of that year",
        ),
    ]
    notes = []
    for what, texts, remedy in kinds:
        dates = _dates(texts)
        late = {name: date for name, date in dates.items() if date > valuation.date}
        stale = {name: date for name, date in dates.items() if (valuation.date - date).days > STALE_DAYS}
        for misdated, when in ((late, "after"), (stale, "over a year before")):
            if misdated:
                days = listing(sorted(set(misdated.values())), 3)
                text = f"{listing(misdated)}: {what} {days}, {when} the valuation date, {valuation.date}."
                notes.append(Note(f"{text} {remedy}, or change that date.", alarm=True))
    return notes


def quote_notes(valuation: Valuation) -> list[Note]:
    """Whether the quoted market rates suit the valuation's currency and date."""
    quotes = {name: quote for name in MARKET_RATES if (quote := valuation.quote(name))}
    texts = []
    if quotes and valuation.currency != "USD":
        texts.append(
            f"The rates are for US dollars, and the cash flows are in {valuation.currency}. Type a long government "
            f"bond's yield in {valuation.currency} as the risk-free rate, and the market premium that goes with it."
        )
    elif len(quotes) == 1:
        texts.append(
            "The quoted market premium and Treasury yield belong together, and one of them was changed. "
            "The premium is what the market's expected return leaves over that yield, so check both."
        )
    for day in set(_dates({name: quote.date for name, quote in quotes.items()}).values()):
        if not 0 <= (age := (valuation.date - day).days) <= STALE_RATE_DAYS:
            when = "after" if age < 0 else f"{age} days before"
            texts.append(f"The quoted rates are of {day}, {when} the valuation date. Type those of {valuation.date}.")
    return [Note(text, alarm=True) for text in texts]


def _dates(texts: Mapping[str, str]) -> dict[str, datetime.date]:
    dates = {}
    for name, text in texts.items():
        with contextlib.suppress(ValueError):
            dates[name] = datetime.date.fromisoformat(text)
    return dates
