"""Fetch adjusted daily closes from Yahoo Finance."""

import re
import time
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from urllib.parse import quote

from betacore.domain.notes import Note
from betacore.domain.series import Entry, Reading
from betacore.inputs.online.chart import Prices, read_chart
from betacore.inputs.online.failures import Cause
from betacore.inputs.online.service import Progress, Question, gather
from betacore.inputs.online.symbols import not_a_symbol, yahoo_symbol
from betacore.inputs.online.transport import Transport

SOURCE = "Yahoo"
YEARS = 20


@dataclass(frozen=True)
class Fetched:
    entries: dict[str, Entry]
    notes: dict[str, tuple[Note, ...]]
    failures: dict[str, Cause]
    problems: list[str]


def split_tickers(text: str) -> list[str]:
    """Typed symbols, in Yahoo's spelling."""
    return list(dict.fromkeys(yahoo_symbol(word) for word in re.findall(r"[^\s,;]+", text)))


def as_reading(entries: Mapping[str, Entry], notes: Mapping[str, Iterable[Note]]) -> Reading:
    """A note that several series share is given once."""
    shared: dict[Note, list[str]] = {}
    for symbol in entries:
        for note in notes[symbol]:
            shared.setdefault(note, []).append(symbol)
    merged = (Note(note, alarm=note.alarm, series=symbols) for note, symbols in shared.items())
    return Reading(SOURCE, tuple(entries.values()), tuple(merged))


def fetch(tickers: Iterable[str], progress: Progress | None = None, refresh: Collection[str] = ()) -> Fetched:
    """Each ticker that arrives, and a message for the rest."""
    answers = gather(Question("prices", ", or upload a file", ask_prices, not_a_symbol), tickers, progress, refresh)
    entries = {symbol: prices.entry for symbol, prices in answers.found.items()}
    notes = {symbol: prices.notes for symbol, prices in answers.found.items()}
    return Fetched(entries, notes, answers.failures, answers.problems)


def ask_prices(transport: Transport, symbol: str, years: int = YEARS) -> Prices:
    now = int(time.time())
    parameters = {
        "period1": now - round(years * 365.25) * 86400,
        "period2": now,
        "interval": "1d",
        "includePrePost": False,
        "events": "div,splits,capitalGains",
    }
    return read_chart(symbol, transport.get(f"/v8/finance/chart/{quote(symbol, safe='=')}", parameters), now)
