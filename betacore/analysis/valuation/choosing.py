"""From typed words to peers: a kind of business, a company, or a list whose names are read in each other's light."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

import pandas as pd

from betacore.domain.names import clean_name
from betacore.domain.notes import listing, shorten
from betacore.domain.series import Dataset
from betacore.domain.sharing import shared
from betacore.errors import BetaError
from betacore.reference import rivals
from betacore.reference.companies import businesses
from betacore.reference.directory import directory
from betacore.reference.securities import finder, search
from betacore.reference.securities.names import plain
from betacore.reference.securities.well_known import well_known

USUAL_COUNT, MOST_CHOICES = 8, 5
IDLE_WORDS = re.compile(
    "an?|the|and|&|of|for|in|my|our|we|us|private|privately|held|listed|small|family|owned|local|company|business|"
    "firm|chain|group|industry|sector|startup|operator|provider|maker|producer|brand|inc|llc|ltd"
)
# These bring up size, and not small peers: thin trading makes their betas lower than their risk.
PRIVATE = re.compile(
    r"(?i)\b(private(?! (equity|credit|bank))(ly)?|unlisted|small|local|community|family|start-? ?ups?)\b"
)
LEAD_IN = re.compile(r"(?i)^(.* )?(like|similar to|such as|(peers|rivals|competitors) (of|for|to)) (?=\S)")
SYMBOL = re.compile(r"[A-Z\d^][A-Z\d.=-]{0,11}|\w+\.[a-z]{1,2}")
COLUMNS = ["name", "industry", "beta_yahoo", "debt_to_equity", "unlevered_beta", "cash_share", "debt_from"]


class Subject(NamedTuple):
    """A business, and the listed company that stood for it, if one did."""

    business: str
    symbol: str = ""

    @property
    def peers(self) -> list[str]:
        return rivals.closest(self.business, [self.symbol] if self.symbol else [])[:USUAL_COUNT]


def _unclear(message: str, choices: Sequence[str]) -> BetaError:
    """`choices` are the businesses and symbols that a text may stand for."""
    return BetaError(message, choices=list(dict.fromkeys(choices))[:MOST_CHOICES])


def peers(symbol_or_business: str) -> pd.DataFrame:
    """About eight US-listed rivals, by symbol, the closest first and without the company asked for.

    D/E leaves out leases. Where `debt_from` is "business", the company's own is unknown or doubtful, and its
    business's median stands in. The unlevered beta is at 25% tax, corrected for cash, and NaN for a bank or insurer.
    """
    if not isinstance(symbol_or_business, str):
        raise BetaError('Pass one symbol, name or kind of business, such as "MCD" or "restaurants".')
    try:
        return rivals.with_typical_debt(subject(symbol_or_business).peers)[COLUMNS]
    except BetaError as doubt:
        remedy = f"Pass one of {listing(doubt.choices)}." if doubt.choices else 'See sector_table("businesses").'
        raise BetaError(f"{doubt} {remedy}") from None


def subject(text: str) -> Subject:
    """A symbol in capitals, else a business's own words, else a company's name, else a business among the words.

    Where it is unclear, the BetaError has the `choices`.
    """
    text = LEAD_IN.sub("", text.strip())
    words = _stems(text)
    named = [name for name in businesses().index if name.lower() == text.lower()] or _phrases().get(words, [])
    is_symbol = text.isupper() and rivals.business_of(text) and text not in ("AI", "GOLD")
    if len(named) == 1 and not is_symbol:
        return Subject(named[0])
    symbols = [] if named and not is_symbol else _companies(text)
    if symbols and (symbol := _plain_choice(text, symbols)):
        if business := rivals.business_of(symbol):
            return Subject(business, symbol)
        raise _unclear(f"{symbol} is not a company whose business is known here.", _mentioned(words))
    mentioned = _mentioned(words)
    if len(mentioned) == 1 and not symbols and "," not in text:
        return Subject(mentioned[0])
    if choices := [*mentioned, *filter(rivals.business_of, symbols)]:
        raise _unclear(f'"{shorten(text, 40)}" may mean several things.', choices)
    spelt = {" ".join(phrase): names[0] for phrase, names in _phrases().items()}
    near = [spelt[phrase] for phrase in get_close_matches(" ".join(words), spelt, 3, 0.8)]
    near += filter(rivals.business_of, search.near_matches(text))
    raise _unclear(f'No business or listed company is known as "{shorten(text, 40)}".', near)


def _stems(text: str) -> tuple[str, ...]:
    words = (re.sub("ies$", "y", word) for word in plain(text).split())
    stems = (re.sub(r"(?<=ss|sh|ch)es$|(?<=\w\w[^s])s$", "", word) for word in words)
    return tuple(stem for stem in stems if not IDLE_WORDS.fullmatch(stem))


@shared
def _phrases() -> dict[tuple[str, ...], list[str]]:
    by_phrase = defaultdict(list)
    for name, words in businesses()["words"].items():
        for phrase in filter(None, dict.fromkeys(map(_stems, [name, *words.split(";")]))):
            by_phrase[phrase].append(name)
    return dict(by_phrase)


def _mentioned(words: tuple[str, ...]) -> list[str]:
    """The businesses whose phrases are among the words, less those whose phrase is part of a longer one."""
    spans = [(start, end) for start in range(len(words)) for end in range(start + 1, len(words) + 1)]
    known = [(start, end) for start, end in spans if words[start:end] in _phrases()]
    whole = [span for span in known if not any(a <= span[0] and span[1] <= b for a, b in set(known) - {span})]
    # In English the last noun says what a thing is: restaurant software.
    return list(dict.fromkeys(name for start, end in reversed(whole) for name in _phrases()[words[start:end]]))


def _companies(text: str) -> list[str]:
    """The listings that a symbol, code or the start of a name may stand for, one a company, the best-known first."""
    if text.isupper() and (symbol := directory().listed_as(text)):
        return [symbol]
    if len(known := well_known(text)) == 1 and known[0] in directory().table.index:
        return [*known]
    return finder.companies(text) or list(filter(None, [search.plainly_meant(text)]))


def _plain_choice(text: str, symbols: list[str]) -> str:
    """The one that anyone would mean, or else empty."""
    symbol = search.plainly_meant(text)
    listings = [symbol, directory().facts(symbol)["twin"]] if symbol else []
    return next((one for one in listings if one in symbols), symbols[0] if len(symbols) == 1 else "")


def one_name(text: str, loaded: Dataset | None) -> str | None:
    """The loaded series or the listing that a name plainly stands for."""
    if series := loaded and loaded.match(text):
        return series.name
    symbols = _companies(text)
    return (symbols and _plain_choice(text, symbols)) or None


def read_list(text: str, loaded: Dataset | None, beside: Sequence[str] = ()) -> tuple[list[str], list[BetaError]]:
    """The peers in a typed list, and a question for each piece that is unclear. `beside` are the peers so far.

    A kind of business stands for its largest members, and a symbol that the directory lacks is kept as typed.
    """
    pieces = [part for piece in finder.split_list(text) for part in _parts(clean_name(piece), loaded)]
    options = {piece: _options(piece, loaded) for piece in pieces}
    trades = [{rivals.business_of(symbol) for symbol in symbols} for symbols in options.values()]
    votes = Counter([*map(rivals.business_of, beside), *(trade for some in trades for trade in some)])
    del votes[""]
    names, questions = [], []
    for piece, symbols in options.items():
        support = [votes[rivals.business_of(symbol)] for symbol in symbols]
        likeliest = [symbol for symbol, count in zip(symbols, support, strict=True) if count == max(support)]
        if support == [1] and len(votes) > 1 and symbols[0].startswith(f"{piece}."):
            # A ticker abroad, in none of the others' businesses: likelier a US one that has left the market.
            questions.append(_unclear(f"No US listing is known here as {piece}.", symbols))
        elif len(symbols) == 1:
            names += symbols
        elif symbols and max(support) > 1 and len(set(map(rivals.business_of, likeliest))) == 1:
            names.append(likeliest[0])
        elif symbols and (symbol := _plain_choice(piece, symbols)):
            names.append(symbol)
        elif symbols:
            questions.append(_unclear(f'Which company is "{shorten(piece, 40)}"?', [*likeliest, *symbols]))
    among = set(map(rivals.business_of, names))
    for piece in (piece for piece, symbols in options.items() if not symbols):
        try:
            names += _members(piece, among)
        except BetaError as doubt:
            questions.append(doubt)
    return list(dict.fromkeys(names)), questions


def _members(piece: str, among: set[str]) -> list[str]:
    """Among airlines, "Spirit" is likelier a company that is not listed than the makers of spirits."""
    meant = subject(piece)
    if among and meant.business not in among and not (meant.symbol or piece.endswith("s")):
        choices = [*filter(rivals.business_of, _companies(piece)[:3]), meant.business]
        raise _unclear(f'No company is plainly known here as "{shorten(piece, 40)}".', choices)
    return meant.peers


def _parts(piece: str, loaded: Dataset | None) -> list[str]:
    """A run of symbols or one-word names, such as "ko pep", is several."""
    words = piece.split()
    if len(words) < 2 or (loaded and loaded.match(piece)) or _stems(piece) in _phrases() or _companies(piece):
        return [piece] if piece else []
    if len(halves := re.split(r"(?:^| )(?:and|or) ", piece)) > 1:
        return [part for half in halves for part in _parts(half, loaded)]
    are_symbols = all(SYMBOL.fullmatch(word) or directory().listed_as(word) for word in words)
    are_names = not _mentioned(_stems(piece)) and len(words) > 2 and all(map(_companies, words))
    return words if (are_symbols and not piece.istitle()) or are_names else [piece]


def _options(piece: str, loaded: Dataset | None) -> list[str]:
    if series := loaded and loaded.match(piece):
        return [series.name]
    if _stems(piece) in _phrases() and not (piece.isupper() and directory().listed_as(piece)):
        return []
    return _companies(piece) or ([piece.upper()] if SYMBOL.fullmatch(piece) else [])
