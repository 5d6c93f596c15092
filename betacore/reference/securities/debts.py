"""A bill, a deposit or a bond, by its issuer and its maturity."""

import re
from datetime import date

import numpy as np

from betacore.domain.codes import DEBT_CUSIP
from betacore.reference.risk_model import Mix, currency_symbol
from betacore.reference.securities.fund_words import pattern
from betacore.reference.securities.names import plain
from betacore.reference.securities.security import Closeness, Likeness

# Funds by the years that their bonds have left.
LADDERS = {
    "government": {0.3: "BIL", 2: "SHY", 5: "IEI", 8.5: "IEF", 15: "TLH", 25: "TLT"},
    "corporate": {0.3: "BIL", 3: "VCSH", 7.5: "VCIT", 22: "VCLT"},
    "municipal": {0.3: "BIL", 2: "SUB", 10: "MUB"},
    "": {0.3: "BIL", 3: "BSV", 8: "AGG", 22: "BLV"},
}
USUAL_YEARS = 6.0
# The years that the US Treasury's debts usually have left, by the start of their CUSIPs.
TREASURY_CUSIPS = {"91279": 0.3, "91282": 4.0, "91281": 20.0, "91283": 10.0, "91280": 10.0}
COUPON = re.compile(r"\d ?%|\b\d{1,2}[.,]\d{1,5}\b|\b\d \d/\d\b")
STATE = pattern(
    r"""(united states|us|usa) (treas\w*|trsy|tsy)|ust|treasury|t (note|bond)|gilt|bund|bobl|bundes\w+|btp|oat|bonos?
    |cct|republi[ck]|kingdom|govt?|government|goi|gs|tesouro|fhlb|fnma|federal (home|farm|natl)|strips|国債"""
)
MUNICIPAL = pattern(r"muni\w*|cnty|county|city|sch dist|auth|rev|go bds?|st go")
DEPOSIT = pattern(r"cds?|(ctf|certificate) (of )?dep\w*|fdic|gic|bills?|bot|bubill|term deposit")
DEBT = pattern(r"notes?|nts?|bonds?|bds?|debentures?|deb|mtn|due|cpn|anleihe|anl|ihs|obl\w*|ncd")
DAY_AND_YEAR = re.compile(r"\b(\d\d?)[/.-](\d\d?)[/.-]((?:20)?\d\d)\b")
YEAR = re.compile(r"\b20([2-7]\d)\b|\b\d\d ?[A-Z]{2,3} ?([2-7]\d)\b|\b\d\d ?[/(]([2-7]\d)\b", re.IGNORECASE)


def near_cash(currency: str) -> Likeness:
    return Likeness(held_in({"BIL": 1.0}, currency), f"cash in {currency}", Closeness.CASH)


def held_in(mix: Mix, currency: str) -> Mix:
    """What moves in `currency` as `mix` does in dollars."""
    return mix if currency == "USD" else mix | {currency_symbol(currency): 1.0}


def on_ladder(issuer: str, years: float) -> Mix:
    steps = LADDERS[issuer]
    shares = (np.interp(years, list(steps), row) for row in np.eye(len(steps)))
    return {symbol: float(share) for symbol, share in zip(steps.values(), shares, strict=True) if share}


def years_left(name: str) -> float | None:
    """From the last date or year in a name. Day and month may be either way round, which matters little."""
    if days := DAY_AND_YEAR.findall(name):
        first, second, year = map(int, days[-1])
        ends = 2000 + year % 100 + ((first if first <= 12 else second) - 0.5) / 12
    elif years := YEAR.findall(name):
        ends = 2000.5 + int("".join(years[-1]))
    else:
        return None
    return max(ends - date.today().year - date.today().timetuple().tm_yday / 366, 0)


def single_debt(code: str, name: str, currency: str) -> Likeness | None:
    """`code` is its CUSIP or ISIN, if it has one. `name` must not be a fund's."""
    cusip = code[2:11] if code.startswith("US") and len(code) == 12 else code
    text, years, usual = plain(name), years_left(name), TREASURY_CUSIPS.get(cusip[:5]) if len(cusip) == 9 else None
    signs = [COUPON.search(name), years is not None, any(words.search(text) for words in (STATE, DEPOSIT, DEBT))]
    if not DEBT_CUSIP.fullmatch(cusip) and usual is None and (years is None or sum(map(bool, signs)) < 2):
        return None
    currency = "USD" if len(cusip) == 9 else currency
    years = (usual or USUAL_YEARS) if years is None else years
    if DEPOSIT.search(text) or years < 1:
        return near_cash(currency)
    issuer = "government" if usual or STATE.search(text) else "municipal" if MUNICIPAL.search(text) else "corporate"
    words = f"a {years:.0f}-year {issuer} bond in {currency}"
    return Likeness(held_in(on_ladder(issuer, years), currency), words, Closeness.BONDS)
