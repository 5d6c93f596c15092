"""What a fund holds, by its name: a mix of the directory's funds."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, TypeVar

import numpy as np

from betacore.reference.markets import MARKETS, WORLD
from betacore.reference.risk_model import Mix, exposure_of
from betacore.reference.securities import fund_words as vocab
from betacore.reference.securities.debts import USUAL_YEARS, held_in, near_cash, on_ladder, years_left
from betacore.reference.securities.fund_words import Block
from betacore.reference.securities.names import legal_forms, name_words, plain
from betacore.reference.securities.security import Closeness, Likeness

Value = TypeVar("Value")
# The share of stocks in a usual target-date fund, by the years left to its date.
GLIDE_PATH = {-10: 0.3, 0: 0.5, 5: 0.62, 15: 0.78, 25: 0.92}
# Abroad, a sector or a style differs from its market by less than in the US, whose market is led by technology.
TILT_ABROAD = 0.6
# Elsewhere, a fund that names no region is most often a world fund.
INVESTS_AT_HOME = ("US", "IN", "CN", "KR", "TW", "BR", "JP", "ID", "TH", "MY", "TR", "ZA", "MX", "IL")
CURRENCIES = {
    code: vocab.pattern(words)
    for code, words in {
        "EUR": r"euro?|eurozone|germany|bund", "GBP": r"gbp|sterling|gilts?|uk", "CHF": r"chf|swiss",
        "CAD": r"cad|canad\w+", "AUD": r"aud|australia\w*", "JPY": r"jpy|国内", "INR": r"india|bharat",
        "USD": r"usd?|treasury|treas|t ?bills?|tips|米国|美債",
    }.items()
}  # fmt: skip
LABEL_WORDS = vocab.pattern(
    r"my|the|and|&|of|other|total|market|markets|mkt|cap|large|term|physical|xetra|shares|\d+|%"
)


class Setting(NamedTuple):
    """Where a fund is sold. `about` is what a list says of it: its class of asset, and its benchmark."""

    country: str = "US"
    currency: str = "USD"
    about: str = ""


def looks_like_a_fund(name: str) -> bool:
    text = plain(name)
    return bool(vocab.FUND.search(text) or (vocab.FUND_OR_COMPANY.search(text) and not legal_forms(name)))


def is_another_issue(name: str) -> bool:
    """Whether what follows a company's name tells of a bond, a preferred share or a certificate."""
    rest = plain(name).partition(name_words(name)[-1])[2] if name_words(name) else ""
    return any(words.search(rest) for words in (vocab.BONDS, vocab.PREFERRED, vocab.CERTIFICATE))


def is_a_label(name: str) -> bool:
    """Whether every word names a kind of asset, as in "US small caps" or "Gold"."""
    text = plain(name)
    tables = (vocab.INDICES, vocab.REGIONS, vocab.SECTORS, vocab.SIZES, vocab.STYLES, vocab.GOODS, vocab.BOND_KINDS)
    known = [vocab.CASH_LIKE, *(block.words for table in tables for block in table), *vocab.COUNTRIES.values()]
    others = (vocab.STOCKS, vocab.BONDS, vocab.CORPORATE, *(words for words, _ in vocab.TERMS))
    for words in (*known, *others, *(words for words, _ in vocab.MIXES), LABEL_WORDS):
        text = words.sub("", text)
    return not text.strip()


def plainly_says(name: str) -> bool:
    """Some names are a fund's though they have no such word: no company is called Russell 2000 or Stable Value."""
    text = plain(name)
    if legal_forms(name):
        return bool(vocab.PREFERRED.search(text))
    signs = [
        _first(vocab.INDICES, text),
        _value(vocab.MIXES, text),
        _first(vocab.SIZES, text) and re.search("cap|cp", text),
        vocab.TARGET_DATE.search(text) and re.search(r"\b20[1-7][05]\b", text),
        re.search("bitcoin|ethereum", text),
        *(words.search(text) for words in (vocab.STOCKS, vocab.BONDS, vocab.CASH_LIKE, vocab.PREFERRED)),
    ]
    return any(signs)


def from_name(name: str, setting: Setting) -> Likeness | None:
    """None where the name says nothing. The name is taken to be a fund's, or a label."""
    text = " ".join(vocab.NOT_SAID.sub("", plain(name)).split())
    if vocab.CERTIFICATE.search(text) or (vocab.OF_CURRENCIES.search(text) and not vocab.BONDS.search(text)):
        return None
    likeness = _stocks_and_bonds(text, setting) or _cash_or_bonds(name, text, setting) or _goods(text)
    if not (likeness := likeness or _stocks(text, setting)):
        return None
    mix, words, closeness, _ = likeness
    is_debt = closeness in (Closeness.CASH, Closeness.BONDS, Closeness.CREDIT)
    if (gearing := _gearing(text, is_debt)) != 1:
        mix, words = _geared(mix, gearing), f"{gearing:g} times {words}"
    if not is_debt and vocab.HEDGED.search(text) and not vocab.UNHEDGED.search(text) and setting.currency != "USD":
        unhedged = {symbol: weight for symbol, weight in mix.items() if not symbol.endswith("=X")}
        mix, words = held_in(unhedged, setting.currency), f"{words}, hedged to {setting.currency}"
    return Likeness(mix, words, closeness, gearing)


def _first(table: Iterable[Block], text: str) -> Block | None:
    return next((block for block in table if block.words.search(text)), None)


def _value(table: Iterable[tuple[re.Pattern[str], Value]], text: str) -> Value | None:
    return next((value for words, value in table if words.search(text)), None)


def _scaled(mix: Mix, share: float) -> Mix:
    return {symbol: share * weight for symbol, weight in mix.items()}


def _geared(mix: Mix, times: float) -> Mix:
    """Gearing multiplies an index's moves, and not its currency's."""
    return {symbol: weight if symbol.endswith("=X") else times * weight for symbol, weight in mix.items()}


def _added(*mixes: Mix) -> Mix:
    total: Counter[str] = Counter()
    for mix in mixes:
        total.update(mix)
    return {symbol: float(weight) for symbol, weight in total.items() if weight}


def _gearing(text: str, is_debt: bool) -> float:
    """Of bonds, "short" and "ultra" tell the term, unless the fund is plainly geared."""
    stated = vocab.TIMES.search(text)
    if is_debt and not stated and not re.search(r"proshares|direxion|inverse|daily", text):
        return 1.0
    size = float(stated[3] or f"{stated[1]}.{stated[2] or 0}") if stated else _value(vocab.GEARED, text) or 1.0
    if not stated and "ultra" in text and "proshares" not in text and "profund" not in text:
        return 1.0
    return -size if vocab.INVERSE.search(text) and "long short" not in text else size


def _stocks_and_bonds(text: str, setting: Setting) -> Likeness | None:
    year, stated = re.search(r"(?<!\d)20[0-7][05](?!\d)", text.replace("2000", "")), vocab.STATED_MIX.search(text)
    if year and (vocab.TARGET_DATE.search(text) or not vocab.BONDS.search(text)) and "bond" not in text:
        share = float(np.interp(int(year[0]) - date.today().year, list(GLIDE_PATH), list(GLIDE_PATH.values())))
    elif stated:
        share = int(stated[1] or stated[2]) / 100
    elif vocab.RETIRED.search(text):
        share = min(GLIDE_PATH.values())
    elif (usual := _value(vocab.MIXES, text)) and not vocab.BONDS.search(text) and not _says_only_stocks(text):
        share = usual
    else:
        return None
    share, country = round(share, 2), setting.country
    at_home = not year and country in INVESTS_AT_HOME and not _first(vocab.REGIONS, text) and country != "JP"
    stocks, called = _of_country(country if at_home else "")
    bonds = _scaled(held_in({"AGG": 1.0}, setting.currency), 1 - share)
    words = f"{share:.0%} {called} and {1 - share:.0%} {'US ' if setting.currency == 'USD' else ''}bonds"
    return Likeness(_added({stocks: share}, bonds), words, Closeness.BROAD)


def _says_only_stocks(text: str) -> bool:
    return bool(_first(vocab.SECTORS, text) or (vocab.STOCKS.search(text) and "hybrid" not in text and "%" not in text))


def _cash_or_bonds(name: str, text: str, setting: Setting) -> Likeness | None:
    kind, of_stocks = _first(vocab.BOND_KINDS, text), vocab.STOCKS.search(text) or _first(vocab.STYLES[:3], text)
    currency = next((code for code, words in CURRENCIES.items() if words.search(text)), "")
    if vocab.HEDGED.search(text) and not vocab.UNHEDGED.search(text):
        currency = setting.currency
    elif not currency:
        abroad = _first(vocab.REGIONS, text) and setting.currency != "USD"
        currency = "USD" if abroad and kind and kind.symbol == "EMB" else setting.currency
    risky = _first(vocab.INDICES, text) or _first(vocab.GOODS, text) or re.search("proshares|elss|tax sav", text)
    if vocab.CASH_LIKE.search(text) and not of_stocks and not risky:
        return near_cash(currency)
    by_list = setting.about.startswith("bond") and not (_first(vocab.SECTORS, text) or _first(vocab.INDICES, text))
    only_income = vocab.INCOME.search(text) and not setting.about and not _stocks(text, setting)
    is_hybrid = kind is not None and kind.symbol in ("CWB", "PFF")
    says_bonds = vocab.BONDS.search(text) and not (
        re.search(r"dividend|equity|reit|growth|natural|real asset", text) or _first(vocab.GOODS, text)
    )
    if not (says_bonds or is_hybrid or ((by_list or only_income) and not of_stocks)):
        return None
    span = re.search(r"\b(\d\d?) (?:to )?(\d\d?) ?(?:y|$|etf|ucits|us|treas|bond)|\b(\d\d?) ?(?:y|plus)", text)
    if span:
        years = (int(span[1]) + int(span[2])) / 2 if span[1] else 1.2 * int(span[3])
    else:
        years = _value(vocab.TERMS, text) or years_left(name) or (USUAL_YEARS if vocab.GOVERNMENT.search(text) else 8)
    if kind:
        share = 0.5 if years < 4 and not is_hybrid else 1.0
        closeness = Closeness.BONDS if kind.symbol in ("MUB", "TIP", "MBB") else Closeness.CREDIT
        return Likeness(held_in({kind.symbol: share}, currency), f"{kind.called} in {currency}", closeness)
    issuer = "corporate" if vocab.CORPORATE.search(text) else "government" if vocab.GOVERNMENT.search(text) else ""
    term = "short-term" if years < 4 else "long-term" if years > 12 else ""
    words = " ".join(filter(None, [term, issuer, f"bonds in {currency}"]))
    is_vague = not issuer and vocab.VAGUE_BONDS.search(text) and "fixed income" not in text
    return Likeness(
        held_in(on_ladder(issuer, years), currency), words, Closeness.CREDIT if is_vague else Closeness.BONDS
    )


def _goods(text: str) -> Likeness | None:
    good, sector = _first(vocab.GOODS, text), _first(vocab.SECTORS, text)
    if not good or vocab.STOCKS.search(text) or (sector and sector.symbol in ("GDX", "XLE", "PICK", "BLOK", "XLB")):
        return None
    return Likeness({good.symbol: 1.0}, good.called, Closeness.NARROW)


def _region(text: str) -> tuple[str, str] | None:
    if region := _first(vocab.REGIONS, text):
        return region.symbol, region.called
    country = next((country for country, words in vocab.COUNTRIES.items() if words.search(text)), None)
    return _of_country(country) if country else None


def _of_country(country: str) -> tuple[str, str]:
    return (MARKETS[country].fund, f"{MARKETS[country].adjective} stocks") if country else (WORLD, "world stocks")


def _stocks(text: str, setting: Setting) -> Likeness | None:
    index, region, damping = _first(vocab.INDICES, text), _region(text), _value(vocab.DAMPED, text)
    sector, size, style = (_first(table, text) for table in (vocab.SECTORS, vocab.SIZES, vocab.STYLES))
    if "stoxx" in text or "all cap" in text or "& mid" in text or (index and index.symbol == "VXF"):
        size = size if size and size.symbol == "IWM" and "small" in text else None
    tilts = [sector] if sector else [block for block in (size, style) if block]
    if not (index or region or tilts or damping or vocab.STOCKS.search(text) or setting.about.startswith("equity")):
        return None
    if not (index or region or tilts) and _gearing(text, False) != 1:
        return None  # it may be geared on a single share
    tracks = index or re.search(r"index|idx|indx|etf|msci|ftse|tracker|ucits|インデックス|slim", text)
    closeness = Closeness.TRACKER if tracks and (index or region) and not tilts and _is_plain(text) else Closeness.BROAD
    if index and not tilts and not (region and index.symbol in ("VOO", "QQQ") and region[0] != "VTI"):
        likeness = Likeness(exposure_of(index.symbol).mix, index.called, closeness)
    else:
        usual = _of_country("US" if index else setting.country if setting.country in INVESTS_AT_HOME else "")
        fund, called = region or _region(plain(setting.about)) or usual
        if fund == "VXUS" and setting.country != "US" and not re.search(vocab.ELSEWHERE, text):
            fund, called = "URTH", "developed-world stocks"  # to the rest of the world, the US is abroad too
        blocks = [block.symbol for block in tilts]
        blocks = [vocab.SIZED_STYLES[blocks[0], blocks[1]]] if tuple(blocks) in vocab.SIZED_STYLES else blocks
        if fund == "VTI" and blocks:
            mix = _added({"VOO": 1.0 - len(blocks)}, *({symbol: 1.0} for symbol in blocks))
        else:
            share = 1.0 if fund in (WORLD, "URTH") and sector else TILT_ABROAD
            share = 0.0 if size and not style and fund not in (WORLD, "URTH") else share
            mix = _added({fund: 1.0}, *({symbol: share, "VOO": -share} for symbol in blocks))
        adjectives = " ".join(block.called for block in tilts if block.called)
        words = called.replace("stocks", f"{adjectives} stocks") if adjectives else called
        likeness = Likeness(mix, words, Closeness.NARROW if sector else closeness)
    if not damping:
        return likeness
    return Likeness(_geared(likeness.mix, damping), f"{damping:.0%} {likeness.words}", Closeness.NARROW)


def _is_plain(text: str) -> bool:
    """Whether, after the manager's name, there is no word of a theme or a strategy that the tables do not know."""
    holds = [*(block.words for block in (*vocab.INDICES, *vocab.REGIONS)), *vocab.COUNTRIES.values()]
    rest = text[min(match.start() for words in holds if (match := words.search(text))) :]
    for words in (*holds, vocab.FUND, vocab.FUND_OR_COMPANY, vocab.STOCKS, vocab.HEDGED, vocab.PLAIN_WORDS):
        rest = words.sub("", rest)
    return not rest.strip()
