"""Spell a broker's symbol as Yahoo does."""

import re

from betacore.domain.codes import ISIN
from betacore.domain.exchanges import (
    BY_CODE,
    BY_COUNTRY,
    BY_CURRENCY,
    BY_SUFFIX,
    GERMAN_REGIONS,
    SHARED_NAMES,
    US,
    Exchange,
    named_exchange,
)
from betacore.inputs.online.failures import Cause
from betacore.inputs.online.units import quote_unit

TICKER = re.compile(r"[A-Z0-9^][A-Z0-9.=&^-]{0,19}")
REUTERS_US = ("N", "O", "OQ", "K", "PK")
# After a dot, these are part of the symbol: a class of shares, units, warrants or rights.
SHARE_KINDS = re.compile(r"[A-EGHJMPRSUWXYZ]|UN|DB|WS|WT|RT")
PREFERRED = re.compile(r"(.+?)(?:[. /-]PR[. /-]?|[$^])([A-Z])")
# Funds are set up here and trade elsewhere, in euros most often on Xetra.
FUND_DOMICILES = ("IE", "LU")
DIGITS = {"HK": 4, "SS": 6, "SZ": 6, "KS": 6, "KQ": 6}


def not_a_symbol(text: str) -> Cause | None:
    if ISIN.fullmatch(text):
        return Cause.ISIN
    return None if TICKER.fullmatch(text) else Cause.MALFORMED


def yahoo_symbol(symbol: str, suffix: str = "", *, exchange: str = "", currency: str = "", isin: str = "") -> str:
    """BRK.B is BRK-B, BP. is BP.L, REI.UN is REI-UN.TO and 700 is 0700.HK.

    The market comes from the first of these to tell it: the symbol's own suffix or prefix, `suffix`, `exchange`,
    `currency` with `isin`, and the symbol's shape. `currency` is the price's, not the account's.
    """
    symbol = " ".join(symbol.upper().split())
    if symbol.startswith("^") or "=" in symbol or ISIN.fullmatch(symbol) or not re.search(r"\w", symbol):
        return symbol
    currency, suffix = quote_unit(currency).currency, suffix.upper().strip(" .")
    stem, own_suffix = _split(symbol, currency)
    if own_suffix is not None:
        return _spell(stem, own_suffix) or symbol
    if suffix:
        known = BY_SUFFIX.get(suffix) or (None if suffix in GERMAN_REGIONS else named_exchange(suffix, currency))
        return _spell(stem, known.suffix if known else suffix)
    market = named_exchange(exchange, currency) or _by_currency(currency, isin.strip().upper()[:2]) or _by_shape(stem)
    return _spell(stem, _board(stem, market))


def _split(symbol: str, currency: str) -> tuple[str, str | None]:
    """The symbol without the market that it names, and Yahoo's suffix for that market; None if it names none."""
    symbol = symbol.removesuffix(" EQUITY")
    left, colon, right = (part.strip() for part in symbol.partition(":"))
    if colon:
        # Both LON:BP and BP:xlon occur. Where each side could be an exchange, the longer is.
        for stem, name in sorted([(right, left), (left, right)], key=lambda pair: -len(pair[1])):
            if market := named_exchange(name, currency):
                return stem, market.suffix
        return (right, None) if left.lower() in SHARED_NAMES else (symbol, "")
    stem, _, code = symbol.removesuffix("_EQ").replace("_", " ").rpartition(" ")
    if stem and code in BY_CODE and not _is_part_of_symbol(code, currency):
        return stem, _board(stem, BY_CODE[code])
    stem, _, code = symbol.rpartition(".")
    if not stem or not code or SHARE_KINDS.fullmatch(code) or PREFERRED.fullmatch(symbol):
        return symbol, None
    if code in BY_SUFFIX:
        return stem, code
    return stem, "" if code in REUTERS_US else BY_CODE[code].suffix if code in BY_CODE else code


def _is_part_of_symbol(code: str, currency: str) -> bool:
    """Toronto has REI UN, and the Nordic exchanges NDA SE, NDA FI and NDA DK."""
    return (code, currency) in {("UN", "CAD"), ("SE", "SEK"), ("FI", "EUR"), ("DK", "DKK")}


def _board(stem: str, market: Exchange) -> str:
    """China's two exchanges share a currency and a code, but not their ranges of numbers."""
    in_shenzhen = market.suffix == "SS" and stem.isdigit() and stem.zfill(6)[0] in "0123"
    return "SZ" if in_shenzhen else market.suffix


def _by_currency(currency: str, country: str) -> Exchange | None:
    """`country` is the ISIN's. A US share keeps its US symbol, whatever currency it was bought in."""
    if country == "US":
        return US
    if currency == "EUR":
        home = BY_COUNTRY.get("DE" if country in FUND_DOMICILES else country)
        return home if home and home.currency == "EUR" else None
    if currency:
        return BY_CURRENCY.get(currency)
    return None if country in FUND_DOMICILES else BY_COUNTRY.get(country)


def _by_shape(stem: str) -> Exchange:
    """Only shapes that one market alone has. Four digits could be Tokyo, Taipei or Hong Kong."""
    if re.fullmatch(r"[A-Z0-9]{2}\.|BT\.A", stem):
        return BY_SUFFIX["L"]
    if re.fullmatch(r"[A-Z]+\.(UN|DB)", stem):
        return BY_SUFFIX["TO"]
    if re.fullmatch(r"\d{1,3}|0\d{3,4}", stem):
        return BY_SUFFIX["HK"]
    return US


def _spell(stem: str, suffix: str) -> str:
    if suffix in ("NS", "BO"):
        stem = re.sub(r"-(EQ|BE)$", "", stem)
        suffix = "BO" if stem.isdigit() else suffix
    if stem.isdigit() and suffix in DIGITS:
        stem = stem.lstrip("0").zfill(DIGITS[suffix])
    if suffix in ("", "TO") and (preferred := PREFERRED.fullmatch(stem)):
        stem = f"{preferred[1]}-P{preferred[2]}"
    if not suffix:
        stem = re.sub(r"^(BRK|BF)([AB])$", r"\1-\2", stem)
    stem = re.sub(r"(?<=\w)[./ ](?=\w)", "-", re.sub(r"(?<=\w)[./*]$", "", stem))
    return f"{stem}.{suffix}" if suffix else stem
