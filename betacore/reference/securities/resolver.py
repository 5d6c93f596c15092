"""What each row of a list is, or a typed text: a listing of the directory, its twin, an estimate, or nothing known."""

import re
from collections.abc import Sequence
from dataclasses import replace

from betacore.domain.codes import ISIN
from betacore.domain.notes import listing, shorten
from betacore.domain.sharing import shared
from betacore.inputs.online.symbols import FUND_DOMICILES
from betacore.reference.directory import directory
from betacore.reference.markets import MARKETS, currency_of_country
from betacore.reference.risk_model import Exposure, currency_symbol, exposure_of
from betacore.reference.securities import funds
from betacore.reference.securities.candidates import Candidate, Homes, Row, by_identity, candidates, read_row, weigh
from betacore.reference.securities.catalogue import COINS, Entry, Shelf
from betacore.reference.securities.debts import near_cash, single_debt
from betacore.reference.securities.fund_words import CERTIFICATE, INVESTMENT_TRUST
from betacore.reference.securities.names import LEGAL_FORMS, legal_forms, plain
from betacore.reference.securities.security import Closeness, Clues, Kind, Likeness, Rung, Security

# Above the first chance a reading is taken, and between the two it is taken with a warning. Below, the owner is asked.
SURE, LIKELY = 0.9, 0.7
WORTH_OFFERING = 0.02
# Tickers that people also write for a kind of asset.
LABELS = frozenset({"GOLD", "BOND", "BONDS", "FUND", "REIT", "LAND"})
STABLE_COIN = re.compile(r"USD[TCPE]|[BT]USD|PYUSD|FDUSD|DAI")
NO_SHARES = {"BR": re.compile(r"\w{4}11"), "IN": re.compile(r".*[A-Z]\d\d.*")}
SAYS_NOTHING = "its name does not say what it holds"
USUAL_BETA, FEWEST_FOR_A_MEDIAN = 0.9, 30


def resolve(holdings: Sequence[Clues], currency: str = "") -> list[Security]:
    """`currency` is the whole list's. Each row is read in the light of the others."""
    is_quoted = bool({clues.currency for clues in holdings} - {currency, ""})
    rows = [read_row(Clues(clues.like) if clues.like else clues, currency, is_quoted) for clues in holdings]
    shelf = Shelf((row.ticker for row in rows), (row.code for row in rows), (row.name or row.ticker for row in rows))
    debts = [_as_debt(row, currency) for row in rows]
    by_row = [[] if debt else candidates(row, shelf) for row, debt in zip(rows, debts, strict=True)]
    homes, chances = weigh(rows, by_row, currency)
    securities = []
    for clues, row, debt, options, chance in zip(holdings, rows, debts, by_row, chances, strict=True):
        if clues.like and (symbol := directory().listed_as(clues.like)) and row.ticker and not row.name:
            security = listed(symbol)
        elif debt:
            security = _estimated(debt, row.name, Kind.DEBT, row.place)
        else:
            security = _decided(row, by_identity(options, chance), homes, currency, trusted=bool(clues.like))
        if clues.like and security.rung is Rung.UNKNOWN:
            security = replace(security, doubt=f'nothing is known of "{shorten(clues.like, 40)}"')
        if security.likeness:
            exposure = Exposure(security.likeness.mix, security.likeness.specific, row.code or clues.symbol)
            security = replace(security, exposure=exposure)
        securities.append(security)
    return securities


def meant(text: str, currency: str = "") -> Security:
    """What someone means who types a symbol, a code or a name."""
    return resolve([Clues(text, like=text.strip())], currency)[0] if text.strip() else Security()


def twins(symbols: Sequence[str]) -> dict[str, str]:
    """For those of Yahoo's symbols, or codes, that stand for a row of the directory: its symbol. Never a guess."""
    rows = [read_row(Clues(symbol.strip().upper()), "") for symbol in symbols]
    shelf, twin_of = Shelf((row.ticker for row in rows), (row.code for row in rows), ()), {}
    for symbol, row in zip(symbols, rows, strict=True):
        same = [entry for entry in shelf.with_ticker(row.ticker) if entry.country == (row.place or "US")]
        entries = sorted([*shelf.with_code(row.code), *same], key=lambda entry: not entry.listed)
        if own := next(filter(None, (entry.listed or entry.twin for entry in entries)), ""):
            twin_of[symbol] = own
    return twin_of


def listed(symbol: str, rung: Rung = Rung.LISTED) -> Security:
    facts = directory().facts(symbol)
    return Security(rung, symbol, facts["name"], Kind(facts["kind"]), facts["country"], exposure=exposure_of(symbol))


def _as_debt(row: Row, currency: str) -> Likeness | None:
    if funds.looks_like_a_fund(row.name) and "%" not in row.name:
        return None
    if row.ticker and len(row.ticker) < 6 and directory().listed_as(row.ticker):
        return None  # an exchange-traded note, which has prices
    return single_debt(row.code, row.name, row.currency or currency or "USD")


def _estimated(likeness: Likeness, name: str, kind: Kind, country: str) -> Security:
    return Security(Rung.ESTIMATED, "", name, kind, country, likeness)


def _decided(
    row: Row, readings: list[tuple[Candidate | None, float]], homes: Homes, currency: str, trusted: bool
) -> Security:
    (best, chance), others = readings[0], [one for one, share in readings[1:] if one and share > WORTH_OFFERING]
    choices = tuple(filter(None, (_spelling(one.entry) for one in (best, *others) if one)))
    if row.ticker in LABELS and not (row.name or row.place or row.has_price or trusted):
        return Security(doubt="it may name a kind of asset", choices=choices)
    if best is None:
        unlisted = _unlisted(row, homes, currency)
        renamed = next((one for one, _ in readings if one and one.entry.ticker == row.ticker), None)
        at_home = renamed and renamed.entry.country == (row.place or homes.likeliest(row.currency or currency))
        if renamed and at_home and unlisted.kind is not Kind.FUND and not funds.looks_like_a_fund(row.name):
            best, chance, others = renamed, 1.0, []
        elif chance >= LIKELY or not choices:
            return replace(unlisted, choices=choices)
    rivals = listing(_described(one.entry) for one in others[:2]) or "something that the directory lacks"
    if best is None or (chance < LIKELY and not trusted):
        either = f"{_described(best.entry)}, or {rivals}" if best else f"{rivals}, or something else"
        return Security(name=row.name, doubt=f"it may be {either}", choices=choices)
    security = _of_entry(best.entry, row, currency)
    if chance < SURE and not trusted:
        return replace(security, doubt=f"taken for {_described(best.entry)}, but it may be {rivals}", choices=choices)
    if best.agrees is False:
        return replace(security, doubt=f"taken for {_described(best.entry)}, though the file calls it {row.name}")
    if not (trusted or row.code) and (owner := _overruled(row, best.entry, readings, homes, currency)):
        doubt = f"taken for {_described(best.entry)} by its name, though it is the symbol of {_described(owner)}"
        return replace(security, doubt=doubt, choices=(_spelling(best.entry), _spelling(owner)))
    return security


def _overruled(
    row: Row, taken: Entry, readings: list[tuple[Candidate | None, float]], homes: Homes, currency: str
) -> Entry | None:
    """The listing that has the row's ticker where the row trades, if another was taken."""
    home = row.place or homes.likeliest(row.currency or currency)
    others = [one.entry for one, _ in readings[1:] if one and one.entry.listed and taken.ticker != row.ticker]
    return next((entry for entry in others if (entry.ticker, entry.country) == (row.ticker, home)), None)


def _spelling(entry: Entry) -> str:
    """A text that `meant` takes for this entry and no other."""
    return entry.listed or entry.twin or (f"{entry.ticker}-USD" if entry.country == COINS else entry.name)


def _described(entry: Entry) -> str:
    where = "a coin" if entry.country == COINS else MARKETS[entry.country].adjective if entry.country else ""
    name = shorten(entry.name, 40) or f"the fund {entry.ticker}"
    return f"{name} ({where})" if where else name


def _of_entry(entry: Entry, row: Row, currency: str) -> Security:
    # A fund that only its name has found may be another class of the listed one, at another price.
    if entry.listed and (entry.kind != Kind.FUND or row.code or row.ticker == entry.ticker):
        return listed(entry.listed)
    if entry.listed or entry.twin:
        return replace(
            listed(entry.listed or entry.twin, Rung.TWIN), name=entry.name, country=entry.country or row.place
        )
    if entry.kind == Kind.COIN:
        return _coin(entry.ticker, entry.name)
    is_a_trust = entry.country == "GB" and INVESTMENT_TRUST.search(plain(entry.name))
    if entry.kind == Kind.SHARE and not is_a_trust:
        issuer = row.code[:2] if ISIN.fullmatch(row.code) and row.code[:2] in MARKETS else row.place or entry.country
        return typical_share(entry.name, issuer)
    usual = currency_of_country(entry.country) if entry.country in MARKETS else "USD"
    own = "USD" if entry.country == "US" else row.currency or currency or usual
    about = "equity" if is_a_trust else entry.about
    # Either name says more than the bare word that it holds shares.
    readings = [(name, holds) for holds in (about.removesuffix("equity"), about) for name in (entry.name, row.name)]
    guesses = (funds.from_name(name, funds.Setting(entry.country, own, holds)) for name, holds in readings if name)
    likeness = next(filter(None, guesses), None)
    if not likeness:
        return Security(name=entry.name, kind=Kind.FUND, doubt=SAYS_NOTHING)
    return _estimated(likeness, entry.name, Kind.FUND, entry.country)


def _unlisted(row: Row, homes: Homes, currency: str) -> Security:
    """What no list has is known by its name, or by where it trades."""
    if row.place == COINS or homes.chance_of(COINS) > SURE:
        return _coin(row.ticker, row.name) if row.ticker else Security(name=row.name)
    country, text = row.place or homes.likeliest(row.currency or currency), row.name or row.ticker.partition("-")[0]
    is_fund = funds.looks_like_a_fund(text) or (row.code[:2] in FUND_DOMICILES and not legal_forms(text))
    is_fund |= bool(re.fullmatch("[A-Z]{4}X", row.ticker)) and country == "US"
    if is_fund or funds.plainly_says(text) or funds.is_a_label(text):
        own = row.currency or currency or currency_of_country(country)
        sold_in = "" if row.code[:2] in FUND_DOMICILES or "ucits" in plain(text) else country
        if likeness := funds.from_name(text, funds.Setting(sold_in, own)):
            return _estimated(likeness, row.name, Kind.FUND, country)
        if is_fund:
            return Security(name=row.name, kind=Kind.FUND, doubt=SAYS_NOTHING if row.name else "")
    is_company = bool(legal_forms(text) & (LEGAL_FORMS - {"lp", "llc"}))
    is_traded = bool(row.ticker or (row.name and (row.code or row.has_price))) and not CERTIFICATE.search(plain(text))
    is_abroad = country != "US" and (
        bool(row.place) or (row.currency or currency) not in ("", "USD") or homes.chance_of("US") < 1 - SURE
    )
    if is_traded and (is_abroad or (is_company and (row.ticker or row.code))):
        if not row.name and country in NO_SHARES and NO_SHARES[country].fullmatch(row.ticker):
            return Security(doubt="its symbol is a fund's or a bond's, and nothing says which")
        doubt = "" if row.name else "in no list and with no name, so taken for a share"
        return replace(typical_share(row.name, country), doubt=doubt)
    return Security(name=row.name)


def _coin(ticker: str, name: str) -> Security:
    if STABLE_COIN.fullmatch(ticker):
        return _estimated(near_cash("USD"), name, Kind.COIN, "")
    return _estimated(
        Likeness({"ETH-USD": 1.0}, "ether, with more risk of its own", Closeness.COIN), name, Kind.COIN, ""
    )


@shared
def _typical_beta(country: str) -> float:
    table = directory().table
    shares = table["forecast"][(table["country"] == country) & (table["kind"] == Kind.SHARE) & (table["caution"] == "")]
    return round(float(shares.median()), 2) if len(shares) >= FEWEST_FOR_A_MEDIAN else USUAL_BETA


def typical_share(name: str, country: str) -> Security:
    market = MARKETS[country]
    index = market.benchmark if market.benchmark in directory().table.index else market.fund
    beta, own = _typical_beta(country), currency_symbol(currency_of_country(country))
    mix = {key: beta * weight for key, weight in exposure_of(index).mix.items()}
    if country != "US":  # it moves by its beta with the index, and wholly with its currency
        mix[own] = mix.get(own, 0) + 1 - beta
    return _estimated(Likeness(mix, f"a typical {market.adjective} share", Closeness.SHARE), name, Kind.SHARE, country)
