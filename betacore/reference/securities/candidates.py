"""What each row may be, and how likely each reading is.

One ticker is several things around the world. A reading is likelier the better known its security is, the better the
row's name fits it, and the nearer it trades to the place that the row states, or else to the home of the whole list.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from betacore.domain.codes import ISIN, is_code
from betacore.domain.exchanges import BY_CURRENCY, listed_on, named_exchange
from betacore.inputs.online.symbols import yahoo_symbol
from betacore.reference.directory import directory
from betacore.reference.markets import MARKETS, currency_of_country
from betacore.reference.risk_model import Exposure, betas_against
from betacore.reference.securities import funds
from betacore.reference.securities.catalogue import COINS, Entry, Shelf
from betacore.reference.securities.fund_words import NOT_AMERICAN
from betacore.reference.securities.names import (
    BRANDS,
    is_another_form,
    is_short_for,
    legal_forms,
    name_words,
    names_agree,
    plain,
)
from betacore.reference.securities.security import Clues, Kind

TICKER = re.compile(r"[\^$]?[A-Z\d&]{1,12}([./:=_ -][A-Z\d]{1,6}){0,2}\.?( EQUITY)?")
TOLD_APART = re.compile(r"(\S+) \(.*\)")
# How many times likelier a reading is for the name beside its ticker, and for a name alone.
AGREES, CONFLICTS, WHOLE_NAME, SHORT_NAME = 1000.0, 0.001, 1000.0, 30.0
# ...and for a ticker that its security has given up, or that is not its own.
FORMER_TICKER, OTHER_TICKER = 0.01, 0.01
# How much of what people hold trades in the US or in their own currency, and how much elsewhere.
NEARBY, FAR, FROM_THE_US = 0.1, 0.003, 0.0001
# Americans hold few of the companies that are at home abroad.
VISITOR = 0.2
# The chance of a home that the currency speaks against, and of a ticker that no list has.
OTHER_HOME, STRANGER, US_STRANGER, INDIAN_STRANGER = 0.005, 1e-5, 1e-6, 2e-4
FAME_FLOOR, WELL_KNOWN, WELL_KNOWN_ABROAD, US_LISTINGS_EACH = 20, 400, 40, 5
SAME_FUND_BETA = 0.45
HOMES = (*MARKETS, COINS)


class Row(NamedTuple):
    """Clues, sorted out. `place` is the country that the row says it trades in."""

    ticker: str
    name: str
    code: str
    place: str
    currency: str
    has_price: bool


class Candidate(NamedTuple):
    """`agrees` says whether the row's name is this one's, or is None where the row does not tell."""

    entry: Entry
    weight: float
    agrees: bool | None


def read_row(clues: Clues, currency: str, is_quoted: bool = False) -> Row:
    """A row's currency may be only its account's, unless it `is_quoted` in it."""
    symbol = match[1] if (match := TOLD_APART.fullmatch(clues.symbol)) else clues.symbol
    upper, exchange = symbol.upper(), named_exchange(clues.exchange, clues.currency) if clues.exchange else None
    # Six digits are a ticker in China and Korea, and a German code elsewhere.
    coded = (
        is_code(upper) and not directory().listed_as(upper) and (currency == "EUR" or not re.fullmatch(r"\d{6}", upper))
    )
    # In mixed case, Voo is a ticker, Two and Ford are not, and Gold is a metal.
    known = directory().listed_as(symbol)
    is_word = symbol != upper and (funds.is_a_label(symbol) or not (symbol.islower() and " " not in symbol))
    is_word &= not (known and directory().facts(known)["rank"] < WELL_KNOWN and not funds.is_a_label(symbol))
    spelling = "" if is_word or coded else yahoo_symbol(upper)
    is_ticker = bool(spelling and TICKER.fullmatch(upper) and (" " not in upper or len(spelling) <= 8))
    own = listed_on(spelling) if is_ticker and "." in spelling else None
    by_currency = BY_CURRENCY.get(clues.currency) if is_quoted else None
    code = clues.isin.upper() or (upper if coded else "")
    place = next((market.country for market in (own, exchange, by_currency) if market), "")
    place = place or ("US" if re.search(r"[ ._]U[SNW]\b|^(NYSE|NASDAQ):", upper) else "")
    place = place or (code[:2] if ISIN.fullmatch(code) and code[:2] in MARKETS.keys() - {"IE"} else "")
    place = "US" if re.search(r"\bCDR\b", clues.name) else place  # a Canadian receipt has its US share's ticker
    ticker = (known or spelling).partition(".")[0] if is_ticker else ""
    if ticker.endswith("-USD"):
        ticker, place = ticker.removesuffix("-USD"), COINS
    is_a_name = not coded and not is_ticker
    name = clues.name if clues.name.upper() != upper or is_a_name else ""
    return Row(ticker, name or (symbol if is_a_name else ""), code, place, clues.currency, clues.has_price)


def directory_entry(symbol: str) -> Entry:
    row = directory().facts(symbol)
    is_coin = row["kind"] == Kind.COIN
    ticker = symbol.removesuffix("-USD") if is_coin else symbol.partition(".")[0]
    country = COINS if is_coin else row["country"]
    return Entry(ticker, country, row["name"], row["kind"], row["rank"], "", symbol, row["twin"])


def _rank(entry: Entry) -> int:
    """The US listings have the surest ranks, so a company abroad takes its twin's where that is higher."""
    in_us = entry.listed if entry.country == "US" else entry.twin if entry.kind == Kind.SHARE else ""
    if not in_us:
        return entry.rank
    known = directory().facts(in_us)["rank"]
    return known if entry.country == "US" else min(entry.rank, known // US_LISTINGS_EACH)


def _fame(entry: Entry) -> float:
    visiting = VISITOR if entry.country == "US" and entry.listed in directory().visitors else 1
    return visiting / (_rank(entry) + FAME_FLOOR)


def _agrees(row: Row, entry: Entry) -> bool | None:
    if not row.name:
        return None
    by_words = names_agree(row.name, entry.name, row.ticker)
    if entry.kind == Kind.SHARE:
        if by_words and entry.listed and is_another_form(row.name, directory().facts(entry.listed)["name"]):
            return None
        return False if funds.looks_like_a_fund(row.name) and not by_words else by_words
    if entry.kind == Kind.COIN:
        return False if funds.looks_like_a_fund(row.name) or legal_forms(row.name) else by_words
    if entry.country == "US" and NOT_AMERICAN.search(plain(row.name)):
        return False
    # Funds are renamed often, and described freely. What matters is that the name tells of the same kind of thing.
    symbol, told = entry.listed or entry.twin, funds.from_name(row.name, funds.Setting())
    if by_words or not symbol:
        return by_words
    if legal_forms(row.name) and not funds.looks_like_a_fund(row.name):
        return False if entry.name else None
    if not told:
        return None
    beta, own = betas_against("^GSPC", [Exposure(told.mix), Exposure({symbol: 1.0})], "USD")
    return None if abs(beta - own) < SAME_FUND_BETA + 2 * told.spread else False


def _by_name(row: Row, shelf: Shelf) -> Iterator[tuple[Entry, float]]:
    name = row.name or row.ticker
    words, is_label = name_words(name), funds.is_a_label(name)
    if not (is_label and len(words) < 3):
        yield from ((entry, WHOLE_NAME) for entry in shelf.filed_like(name, Kind.FUND))
    if funds.is_another_issue(name) or (is_label and not legal_forms(name)):
        return
    if (brand := BRANDS.get(" ".join(words), "")) in directory().table.index:
        yield directory_entry(brand), WHOLE_NAME
    is_bare = not (legal_forms(name) or row.has_price or row.code)
    alike = [entry for entry in shelf.filed_like(name, Kind.SHARE) if is_short_for(words, name_words(entry.name))]
    priced = {(entry.country, *name_words(entry.name)) for entry in alike if entry.listed}
    for entry in alike:
        whole, rank, has_prices = name_words(entry.name), _rank(entry), bool(entry.listed or entry.twin)
        is_whole, known = len(words) == len(whole), WELL_KNOWN if entry.country == "US" else WELL_KNOWN_ABROAD
        # One word, such as Toyota or Other, is only ever a well-known company. A bare name may be anything's.
        if len(words) == 1 and (is_bare or not is_whole) and rank > known * (5 if is_whole else 1):
            continue
        if (is_bare and not has_prices) or (not has_prices and (entry.country, *whole) in priced):
            continue
        if entry.kind == Kind.COIN and legal_forms(name):
            continue
        if words == whole or not funds.looks_like_a_fund(name):
            fit = WHOLE_NAME if is_whole else SHORT_NAME
            yield entry, fit * (CONFLICTS**2 if is_another_form(name, entry.name) else 1)


def candidates(row: Row, shelf: Shelf) -> list[Candidate]:
    """The likeliest entry of each listing. A known code settles it, unless the name plainly says otherwise."""
    options = []
    if coded := shelf.with_code(row.code):
        options = [Candidate(entry, _fame(entry), _agrees(row, entry)) for entry in coded]
        # An ISIN outlives a change of name, and the new name may then be known to have prices.
        trusted = ISIN.fullmatch(row.code) and any(
            entry.listed or entry.twin or entry.kind == Kind.FUND for entry in coded
        )
        if trusted or any(one.agrees is not False for one in options):
            best = max(
                options,
                key=lambda one: (
                    bool(one.entry.listed),
                    bool(one.entry.twin),
                    one.entry.country == row.place,
                    one.weight,
                ),
            )
            return [Candidate(best.entry, best.weight * AGREES**2, True)]
        options = [one._replace(agrees=None) for one in options] if ISIN.fullmatch(row.code) else []
    entries = list(shelf.with_ticker(row.ticker))
    listed = directory().listed_as(row.ticker) if row.ticker else None
    for symbol in {listed, *directory().with_ticker(row.ticker)} - {None, *(entry.listed for entry in entries)}:
        entries.append(directory_entry(str(symbol)))
    for entry in entries:
        agrees = _agrees(row, entry)
        is_former = entry.country == "US" and entry.listed not in ("", listed)
        weight = {True: AGREES, None: 1, False: CONFLICTS}[agrees] * (FORMER_TICKER if is_former else 1)
        options.append(Candidate(entry, _fame(entry) * weight, agrees))
    if not any(one.agrees for one in options) and (row.name or not options):
        share = OTHER_TICKER if row.ticker else 1
        options += [Candidate(entry, _fame(entry) * fit * share, True) for entry, fit in _by_name(row, shelf)]
    distinct: dict[tuple[str, str], Candidate] = {}
    for one in sorted(options, key=lambda one: -one.weight):
        distinct.setdefault((one.entry.country, one.entry.listed or one.entry.identity), one)
    return list(distinct.values())


@dataclass(frozen=True)
class Homes:
    """The chance that each country is a list's home, by all of its rows together."""

    chances: np.ndarray

    def likeliest(self, currency: str) -> str:
        """A bare $ may be any country's, but any other currency rules out the countries that lack it."""
        own = [home for home in MARKETS if currency_of_country(home) == currency != "USD"]
        return max(own or MARKETS, key=self.chance_of)

    def chance_of(self, country: str) -> float:
        return float(self.chances[HOMES.index(country)])


def _reach(home: str, country: str, holds_coins: bool) -> float:
    if home == country:
        return 1.0
    if country == COINS:
        return 5 * NEARBY if holds_coins else FROM_THE_US
    if home in ("US", "IN"):  # whose brokers seldom trade abroad
        return FROM_THE_US
    same_currency = home != COINS and country in MARKETS and currency_of_country(home) == currency_of_country(country)
    return NEARBY if country == "US" or same_currency else FAR


def _stranger(row: Row, home: str) -> float:
    """The weight of its being something that no list has."""
    if row.place == COINS or not row.ticker:
        return US_STRANGER
    return {"US": US_STRANGER, "IN": INDIAN_STRANGER}.get(row.place or home, STRANGER)


def _weights(row: Row, options: Sequence[Candidate], holds_coins: bool) -> np.ndarray:
    """A row for each home, and a column for each candidate and last for a stranger."""
    reach = {
        country: [_reach(row.place or home, country, holds_coins) for home in HOMES]
        for country in {one.entry.country for one in options}
    }
    # A row that states its place is not from elsewhere, unless its name or a long and famous ticker says so.
    elsewhere = 10 * FROM_THE_US if len(row.ticker) > 3 else FROM_THE_US
    stated = [elsewhere if row.place not in ("", one.entry.country) and not one.agrees else 1 for one in options]
    columns = [
        np.multiply(reach[one.entry.country], one.weight * away) for one, away in zip(options, stated, strict=True)
    ]
    taken = {one.entry.country for one in options if one.entry.ticker == row.ticker and one.agrees is not False}
    return np.array(
        [*columns, [_stranger(row, home) * (CONFLICTS if (row.place or home) in taken else 1) for home in HOMES]]
    ).T


def weigh(rows: Sequence[Row], by_row: Sequence[Sequence[Candidate]], currency: str) -> tuple[Homes, list[np.ndarray]]:
    """The list's home, and for each row the chance of each candidate and last of a stranger."""
    holds_coins = any(row.place == COINS for row in rows)
    in_currency = [home != COINS and currency_of_country(home) == (currency or "USD") for home in HOMES]
    logs = np.log(np.where(in_currency, 1, OTHER_HOME if currency in ("", "USD") else OTHER_HOME**2))
    logs[0] = max(logs[0], np.log(OTHER_HOME))
    weights = [_weights(row, options, holds_coins) for row, options in zip(rows, by_row, strict=True)]
    for row, options, weight in zip(rows, by_row, weights, strict=True):
        if row.place:
            logs += np.log([max(_reach(home, row.place, True), FAR) for home in HOMES])
        elif options:
            logs += np.log(weight.sum(axis=1))
    chances = np.exp(logs - logs.max()) / np.exp(logs - logs.max()).sum()
    return Homes(chances), [chances @ (w / w.sum(axis=1, keepdims=True)) for w in weights]


def by_identity(options: Sequence[Candidate], chances: np.ndarray) -> list[tuple[Candidate | None, float]]:
    """Each company or fund once, as its likeliest listing, the likeliest first. None is a stranger."""
    groups: dict[str, list[tuple[float, Candidate]]] = defaultdict(list)
    for one, chance in zip(options, chances, strict=False):
        groups[one.entry.identity].append((float(chance), one))
    readings: list[tuple[Candidate | None, float]] = [
        (max(group, key=lambda pair: pair[0])[1], sum(chance for chance, _ in group)) for group in groups.values()
    ]
    return sorted([*readings, (None, float(chances[-1]))], key=lambda reading: -reading[1])
