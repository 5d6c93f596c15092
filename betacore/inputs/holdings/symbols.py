"""Symbols as brokers spell them, and what their spelling says of where they trade."""

import re
from typing import NamedTuple

from betacore.domain.codes import ISIN
from betacore.domain.exchanges import BY_CODE, EXCHANGES, US
from betacore.inputs.holdings.money import CODES, PENCE

TICKER = re.compile(r"(?=.*[A-Z])[\^$]?[A-Z\d&]{1,12}([./:\-][A-Za-z\d]{1,6}){0,2}|[A-Z]{1,6} [A-Z]{1,2}")
# By Yahoo's suffix for an exchange, the currency of its prices. Some brokers name the country instead.
QUOTED_IN = {exchange.suffix: exchange.currency for exchange in EXCHANGES if exchange is not US} | {
    "L": PENCE, "JO": "ZAC", "TA": "ILA", "UK": PENCE, "PL": "PLN", "FR": "EUR", "NL": "EUR", "ES": "EUR", "IT": "EUR",
}  # fmt: skip
# In a file, these after a word are more often part of a name, as in VOLVO AB. To Bloomberg, IT is Tel Aviv.
NOT_BLOOMBERGS = {"UK", "GB", "DE", "FR", "NL", "ES", "PT", "IE", "FI", "DK", "CH", "SH", "BS", "AB", *US.codes.split()}
BLOOMBERG = {code: BY_CODE[code].suffix for code in BY_CODE.keys() - NOT_BLOOMBERGS} | {"IT": "TA", "CF": "CN"}
US_CODE = re.compile(r"([A-Z\d./]{1,7})(?: U[SWNQRPFAV](?: Equity)?|\.US|_US_EQ)", re.IGNORECASE)
OTHER_CODE = re.compile(r"([A-Z\d./]{1,7}) ([A-Z]{2})( Equity| EQUITY)?")
EXCHANGE_FIRST = re.compile(r"([A-Z]{3,12}): ?([A-Z\d.&\-]{1,12})")
EXCHANGE_LAST = re.compile(r"([A-Za-z\d.\-]{1,12}):([xX][A-Za-z]{3}|arcx|bats|US|CA)")
NSE_SERIES = re.compile(r"([A-Z\d&\-]{2,})-(EQ|BE)")
PAIR = re.compile(r"([A-Z\d.]{1,10})/([A-Z]{3})")
IN_BRACKETS = re.compile(r"(.{3,}?) ?\(((?:[A-Z]{3,12}: ?)?[A-Z][A-Z\d.\-]{0,6})\)")
CODE_THEN_NAME = re.compile(r"(\d{3}[\dA-Z]\d{0,2}) (.*[^\x00-\x7f].*)")
COINS = {
    "BTC": "bitcoin", "ETH": "ethereum", "SOL": "solana", "XRP": "ripple", "ADA": "cardano", "DOGE": "dogecoin",
    "LTC": "litecoin", "DOT": "polkadot", "LINK": "chainlink", "AVAX": "avalanche", "BCH": "bitcoin cash",
    "XLM": "stellar", "BNB": "binance coin", "USDT": "tether", "USDC": "usd coin", "SHIB": "shiba inu",
}  # fmt: skip
NOT_TICKERS = CODES | {"ACC", "DIST", "DIS", "INC", "ADR", "GDR", "ETF", "REIT", "UK", "US", "DE", "IE", "A", "B", "C"}


class Spelling(NamedTuple):
    symbol: str
    exchange: str = ""
    currency: str = ""
    name: str = ""


def is_ticker(text: str) -> bool:
    return bool(TICKER.fullmatch(text)) and not ISIN.fullmatch(text)


def read_symbol(text: str) -> Spelling:
    """A symbol cell, parted from the exchange, currency or name that is written with it."""
    if match := US_CODE.fullmatch(text):
        return Spelling(match[1].upper(), "US")
    if (match := OTHER_CODE.fullmatch(text)) and match[2] in BLOOMBERG:
        return Spelling(f"{match[1].rstrip('/')}.{BLOOMBERG[match[2]]}")
    if match := EXCHANGE_LAST.fullmatch(text):
        return Spelling(match[1].upper(), match[2].upper())
    if match := EXCHANGE_FIRST.fullmatch(text):
        return Spelling(match[2], match[1])
    if match := NSE_SERIES.fullmatch(text):
        return Spelling(match[1], "NSE")
    if (match := PAIR.fullmatch(text)) and match[2] in CODES:
        return Spelling(match[1], currency=match[2])
    return ticker_in_name(text) or Spelling(text.upper() if re.fullmatch(r"[a-z\d.\-^]{1,12}", text) else text)


def ticker_in_name(text: str) -> Spelling | None:
    if (match := IN_BRACKETS.fullmatch(text)) and match[2] not in NOT_TICKERS:
        return read_symbol(match[2])._replace(name=match[1])
    if match := CODE_THEN_NAME.fullmatch(text):
        return Spelling(match[1], name=match[2])
    return None


def listing_currency(symbol: str) -> str | None:
    """The currency of the exchange that a symbol's suffix names: empty with no suffix, and None for a strange one."""
    stem, _, suffix = symbol.rpartition(".")
    if not stem or " " in stem:
        return ""
    if suffix in QUOTED_IN:
        return QUOTED_IN[suffix]
    return None if re.fullmatch("[A-Z]{2,3}", suffix) else ""
