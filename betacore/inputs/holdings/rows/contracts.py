"""An option's or a future's terms, from however a broker spells them."""

import math
import re
from calendar import month_abbr
from datetime import date
from typing import NamedTuple

from betacore.domain.derivatives import CALL, FUTURE, PUT, ROOTS

MONTHS = [name.upper() for name in month_abbr]
MONTH = rf"(?P<name>{'|'.join(MONTHS[1:])})"
CODED = re.compile(r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)(?P<right>[CP])(?P<strike>[\d.]+)$")
EXPIRIES = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>20\d\d)-(?P<month>\d\d)-(?P<day>\d\d)",
        r"(?P<month>\d\d?)/(?P<day>\d\d?)/(?P<year>(20)?\d\d)",
        rf"(?<![\d.])(?P<day>\d\d?) ?{MONTH} ?'?(?P<year>(20)?\d\d)(?= )",
        rf"{MONTH}[A-Z]* (?P<day>\d\d?),? '?(?P<year>(20)?\d\d)(?= )",
        rf"{MONTH}\d? (?P<year>\d\d)(?= )",
        rf"(?<=[A-Z])(?P<year>\d\d){MONTH}",
    )
]
RIGHT = re.compile(r"\b(CALL|PUT)S?\b|(?<=[\d ])([CP])E?$")
STRIKE = re.compile(r" \$?(\d[\d,]*\.?\d*)")
SIZE = re.compile(r"^100 (\(\w+\) )?|\(\d+ SHS\)")
UNDERLYING = re.compile(r"^(?:(?:CALL|PUT) )?[-.$( ]*([A-Z][A-Z./]{0,9})")
FUTURES_ROOT = re.compile(r"\.?/?([A-Z\d]{2,4}?)(?:[FGHJKMNQUVXZ]\d|=F| \d\d[A-Z]{3}\d\d$)")
# Where only the month is given: about its third Friday.
USUAL_DAY = 18


class Contract(NamedTuple):
    """`underlying` is empty where only the row above names it."""

    underlying: str
    right: str
    multiplier: float
    strike: float = math.nan
    expiry: str = ""
    delta: float = math.nan
    underlying_price: float = math.nan


def read_contract(*texts: str) -> Contract | None:
    """From the first of a symbol and a name that has all the terms."""
    return next(filter(None, (_read(" ".join(text.upper().split())) for text in texts)), None)


def _read(text: str) -> Contract | None:
    text = SIZE.sub("", text).strip()
    root = f"/{match[1]}" if (match := FUTURES_ROOT.match(text)) and f"/{match[1]}" in ROOTS else ""
    if coded := CODED.search(text):
        digits = coded["strike"]
        terms, right, strike = coded, coded["right"], float(digits) / (1000 if len(digits) == 8 else 1)
        before = text[: coded.start()]
    else:
        if not (side := RIGHT.search(text)):
            return Contract(root, FUTURE, ROOTS[root].multiplier) if root else None
        # In SEP 14 15 CALL, the 15 must be the strike, and so is no year.
        readings = (
            (dated, strikes[0])
            for form in EXPIRIES
            if (dated := form.search(f"{text} "))
            and (strikes := STRIKE.findall(f" {text[dated.end() :]}") or STRIKE.findall(text[: dated.start()]))
        )
        if not (reading := next(readings, None)):
            return None
        terms, right, strike = reading[0], side[1] or side[2], float(reading[1].replace(",", ""))
        before = text[: terms.start()]
    named = UNDERLYING.search(before)
    underlying = root if text.startswith(("/", "./")) else named[1] if named else ""
    if not (expiry := _expiry(terms.groupdict())) or (text.startswith(("/", "./")) and not root):
        return None
    multiplier = ROOTS[underlying].multiplier if underlying in ROOTS else 1 if text.endswith(("CE", "PE")) else 100
    return Contract(underlying, CALL if right[0] == "C" else PUT, multiplier, strike, expiry)


def _expiry(parts: dict[str, str]) -> str:
    month = MONTHS.index(parts["name"]) if "name" in parts else int(parts["month"])
    try:
        return str(date(2000 + int(parts["year"]) % 100, month, int(parts.get("day") or USUAL_DAY)))
    except ValueError:
        return ""
