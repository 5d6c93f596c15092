"""Say what a row holds: a security, cash, a coin, a bond or a derivative."""

import math
import re
from dataclasses import dataclass, replace
from enum import Enum, auto

from betacore.domain.codes import DEBT_CUSIP, ISIN
from betacore.domain.names import clean_name, fold
from betacore.domain.portfolio import CASH
from betacore.inputs.holdings.layout.layout import Layout
from betacore.inputs.holdings.money import CODES, currency_named
from betacore.inputs.holdings.symbols import COINS, Spelling, is_ticker, read_symbol, ticker_in_name

# The bank whose ticker is CASH needs another symbol here.
CASH_THE_STOCK = "CASH (stock)"
_ANY_CODE = "|".join(sorted(code.lower() for code in CODES))
_BESIDE_CASH = (
    rf"{_ANY_CODE}|and|total|available|free|settled|uninvested|net|ending|core|futures|ftx|held|in|on|at|bank|account"
    r"|balances?|investments?|equivalents?|funds?|reserves?|sweep|vehicle|collateral|position|deposits?|other|money"
    r"|market|alternatives|management|us|dollars?|cash"
)
CURRENCY_NAME = re.compile(
    r"(u ?s|canadian|australian|hong kong) dollars?|euros?|(pounds? )?sterling|british pounds?|japanese yen"
    r"|swiss francs?"
)
CASH_WORDS = re.compile(
    rf"(({_BESIDE_CASH}) )*cash( ({_BESIDE_CASH}))*|(bargeld|barbestand|verrechnungskonto|guthaben|liquidit\w*"
    rf"|efectivo|contanti|especes|kontanter|likvider|caixa|saldo|现金|現金|預り金(合計)?|예수금)( ({_ANY_CODE}))?"
    rf"|{CURRENCY_NAME.pattern}"
)
MONEY_FUND = re.compile(
    r"\b(money market|mmkt|cash (reserves?|sweep)|(deposit|bank) sweep|(insured|bank( n a)?) deposit)\b"
)
SWEEP_SYMBOL = re.compile(r"[A-Z]{3}XX|CORE|FCASH|SWEEP|(\w{5,}|CORE)\*\*")
CASH_CLASS = re.compile(r"(cash|money market|forex|currency)\b.*")
# Typed alone, these are cash; NOK, COP and PEN are companies.
CASH_CODES = {"USD", "EUR", "GBP", "CHF", "CAD", "AUD", "JPY", "HKD", "INR", "CNY", "SEK", "DKK", "PLN", "BRL", "KRW"}
FUND_WORD = re.compile(r"\b(etf|etp|etn|etc|trust|fund|ucits|shares)\b")
DERIVATIVE_CLASS = re.compile(
    r"\b(options?|opt|optionen|futures?|fut|fop|forwards?|fx|swaps?|cfds?|warrants?|optionsscheine?|derivative)\b"
)
OPTION = re.compile(
    r"\d{6}[CP]\d|#[A-X]\d{4}[A-Z]\d{6}| \d\S* [\d.]+ [CP]$|^(CALL|PUT)\b.*\d|\d.* \$?[\d.]+ (CALL|PUT)S?$"
    r"|\d/\d+/\d+ (CALL|PUT) \$?\d|^\d+ ?[A-Z]{3} ?\d+ [\d.]+ ?[CP]E?$|\d\d[A-Z]{3}\d*(CE|PE|FUT)$",
    re.IGNORECASE,
)
FUTURE = re.compile(r"/[A-Z\d]{2,4}[FGHJKMNQUVXZ]\d\d?|[A-Z]{1,3}=F")
BOND_CLASS = re.compile(r"\b(fixed income|bonds?|treasury bills?|cds?)\b")
# Funds trade under the tickers of these two coins, at far lower prices.
COINS_WITH_FUNDS, DEAREST_COIN_FUND = ("BTC", "ETH"), 300


class Nature(Enum):
    SECURITY = auto()
    CASH = auto()
    COIN = auto()
    BOND = auto()  # priced per 100 of face value, unlike a bond fund
    DERIVATIVE = auto()


@dataclass(frozen=True)
class Security:
    """`label` is what the file calls it. `currency` is one that the symbol itself names."""

    label: str
    symbol: str
    name: str = ""
    isin: str = ""
    exchange: str = ""
    currency: str = ""
    nature: Nature = Nature.SECURITY
    guessed: bool = False


def identify(layout: Layout, index: int, shares: float, price: float) -> Security:
    security = _named(layout, index)
    kind, loose_kind = fold(layout.text("class", index)), fold(layout.text("type", index))
    if _is_cash(security, layout.text("symbol", index), kind, shares, price):
        code = currency_named(security.symbol) if len(security.symbol) == 3 else ""
        return Security(security.label, CASH, currency=code, nature=Nature.CASH)
    if _is_derivative(security, f"{kind} {loose_kind}"):
        return replace(security, nature=Nature.DERIVATIVE)
    if coin := _as_coin(security, "crypto" if layout.lists_coins else f"{kind} {loose_kind}", price):
        return coin
    if DEBT_CUSIP.fullmatch(security.symbol) or (BOND_CLASS.search(kind) and len(security.symbol) > 6):
        return replace(security, nature=Nature.BOND)
    return replace(security, symbol=CASH_THE_STOCK) if security.symbol.upper() == CASH else security


def is_cash_label(text: str) -> bool:
    return bool(CASH_WORDS.fullmatch(fold(text)))


def _named(layout: Layout, index: int) -> Security:
    """A ticker serves best as the symbol, then an ISIN, another number and the name."""
    cell, name, other_id = (clean_name(layout.text(role, index)) for role in ("symbol", "name", "other_id"))
    cell = cell.rstrip("*")
    isin = match[0] if (match := ISIN.search(f"{layout.text('isin', index)} {cell} {other_id}")) else ""
    spelling = read_symbol(cell) if cell else ticker_in_name(name) or Spelling("")
    is_a_name = not is_ticker(spelling.symbol) and not spelling.symbol.isdigit() and not ISIN.fullmatch(cell)
    symbol = isin if isin and is_a_name else spelling.symbol or other_id or name
    name = spelling.name or name or (cell if is_a_name and isin else "")
    in_name = ticker_in_name(name) or spelling
    exchange = (
        spelling.exchange
        or in_name.exchange
        or clean_name(layout.text("exchange", index) or layout.text("country", index))
    )
    label = cell or name or symbol
    name = name.removesuffix(isin).removesuffix("ISIN ").strip(" /")
    return Security(label, symbol, name, isin, exchange, spelling.currency)


def _is_cash(security: Security, cell: str, kind: str, shares: float, price: float) -> bool:
    symbol, name = security.symbol.upper(), fold(security.name)
    is_fund = bool(cell) and "etf" in name
    if (MONEY_FUND.search(f"{fold(cell)} {name}") and not is_fund) or (is_cash_label(name) and not security.isin):
        # A fund may go by the name of the currency that it holds.
        return not (CURRENCY_NAME.fullmatch(name) and is_ticker(cell) and symbol not in (*CODES, CASH) and price > 1)
    if is_cash_label(cell) and symbol != CASH:
        return True
    # What follows is also true of some tickers, which a market price gives away.
    if price > 0 and price not in (1, 100) and abs(shares) != 1 and not math.isnan(shares):
        return symbol in CODES and bool(CASH_CLASS.fullmatch(kind))
    if CASH_CLASS.fullmatch(kind) or SWEEP_SYMBOL.fullmatch(cell.upper()):
        return True
    if symbol == CASH:
        return not re.search(r"\b(financial|inc|corp|bancorp)\b", name)
    return (symbol in CASH_CODES or (symbol in CODES and price == 1)) and name in ("", symbol.lower())


def _is_derivative(security: Security, kind: str) -> bool:
    if DERIVATIVE_CLASS.search(kind) and not FUND_WORD.search(f"{kind} {fold(security.name)}"):
        return True
    return bool(OPTION.search(security.label) or OPTION.search(security.name) or FUTURE.fullmatch(security.label))


def _as_coin(security: Security, kind: str, price: float) -> Security | None:
    """A coin takes Yahoo's symbol, BTC-USD, so that it cannot pass for the fund whose ticker is BTC."""
    name = fold(security.name)
    code = re.sub(r"(?<=\w{3})[-/]?(USD|EUR|GBP|CAD)$", "", security.symbol)
    code = next((coin for coin, full in COINS.items() if full == fold(code)), code)
    if security.isin[:2] not in ("", "XF") or FUND_WORD.search(f"{name} {kind}") or not is_ticker(code):
        return None
    by_spelling = code in COINS and (code != security.symbol or name.startswith(COINS[code]) or bool(security.currency))
    bare = code in COINS_WITH_FUNDS and name in ("", code.lower()) and not price < DEAREST_COIN_FUND
    if not ("crypto" in kind or by_spelling or bare):
        return None
    guessed = "crypto" not in kind and not by_spelling and math.isnan(price)
    return replace(security, symbol=f"{code}-USD", isin="", nature=Nature.COIN, guessed=guessed)
