"""An OFX or QFX statement as a table of its positions, or failing those, of its trades.

Only ofxtools' parser is used: its models refuse the many real files that stray from the standard.
"""

import html
import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from ofxtools.Parser import TreeBuilder

SECURITY = ["Symbol", "Name", "CUSIP", "ISIN"]
POSITIONS = ["Account", *SECURITY, "Security type", "Quantity", "Price", "Market value", "Currency"]
TRADES = ["Account", "Date", "Action", *SECURITY, "Quantity", "Price", "Amount", "Currency"]
TYPES = {"POSSTOCK": "Stock", "POSMF": "Mutual fund", "POSDEBT": "Bond", "POSOPT": "Option"}
Securities = dict[str, Element]


def ofx_tables(data: bytes) -> Iterator[tuple[str, int, Iterable[Iterable[object]]]]:
    root = _parse(data)
    securities = {_text(info, "UNIQUEID"): info for info in root.iter("SECINFO")}
    accounts = list(root.iter("INVSTMTRS"))
    if any(account.find("INVPOSLIST/*") is not None for account in accounts):
        rows = [[f"As of {max(_day(account, 'DTASOF') for account in accounts)}"], [], POSITIONS]
        rows += [row for account in accounts for row in _positions(account, securities)]
    else:
        rows = [TRADES, *(row for account in accounts for row in _trades(account, securities))]
    if len(rows) > 1:
        yield "Statement", len(rows) * len(rows[-1]), rows


def _parse(data: bytes) -> Element:
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    builder, text = TreeBuilder(), text[text.index("<OFX>") : text.rindex("</OFX>") + len("</OFX>")]
    # An empty field with no closing tag would swallow the fields after it.
    closed = set(re.findall(r"</([\w.]+)>", text))
    builder.feed(re.sub(r"<([\w.]+)>\s*(?=<)", lambda tag: tag[0] if tag[1] in closed else "", text))
    return builder.close()


def _text(element: Element | None, tag: str) -> str:
    return "" if element is None else html.unescape(element.findtext(f".//{tag}") or "")


def _number(element: Element, tag: str) -> float:
    return float(_text(element, tag).replace(",", "" if "." in _text(element, tag) else ".") or 0)


def _figure(number: float) -> str:
    return f"{number:.6f}" if number else ""


def _day(element: Element, tag: str) -> str:
    return re.sub(r"(\d{4})(\d\d)(\d\d).*", r"\1-\2-\3", _text(element, tag))


def _security(row: Element, securities: Securities) -> list[str]:
    code, scheme = _text(row, "UNIQUEID"), _text(row, "UNIQUEIDTYPE")
    ticker, name = (_text(securities.get(code), tag) for tag in ("TICKER", "SECNAME"))
    codes = [code if scheme == wanted else "" for wanted in ("CUSIP", "ISIN")]
    return ["" if ticker == code and name else ticker, name or ("" if any(codes) else code), *codes]


def _currency(row: Element, account: Element) -> str:
    return _text(row, "CURRENCY/CURSYM") or _text(account, "CURDEF")


def _positions(account: Element, securities: Securities) -> Iterator[list[str]]:
    name, values = _text(account, "ACCTID"), []
    for position in account.findall("INVPOSLIST/*"):
        units, price, value = (_number(position, tag) for tag in ("UNITS", "UNITPRICE", "MKTVAL"))
        if _text(position, "POSTYPE") == "SHORT":
            units, value = -abs(units), -abs(value)
        values += [value] if price == 1 else []
        about = [*_security(position, securities), TYPES.get(position.tag, "")]
        yield [name, *about, *map(_figure, (units, price, value)), _currency(position, account)]
    # Some brokers count their money fund both as a position and as the cash.
    if (cash := _number(account, "AVAILCASH")) and cash not in values:
        yield [name, "CASH", "Cash", "", "", "Cash", "", "", _figure(cash), _text(account, "CURDEF")]
    if (margin := _number(account, "MARGINBALANCE")) < 0 and margin != cash:
        yield ["Margin balance:", _figure(margin)]


def _trades(account: Element, securities: Securities) -> Iterator[list[str]]:
    for trade in account.findall("INVTRANLIST/*"):
        units, price, total = (_number(trade, tag) for tag in ("UNITS", "UNITPRICE", "TOTAL"))
        if trade.tag == "SPLIT":
            units = _number(trade, "NEWUNITS") - _number(trade, "OLDUNITS")
        action = re.sub(r"^(BUY|SELL).*", r"\1", trade.tag)
        action = "SELL SHORT" if _text(trade, "SELLTYPE") == "SELLSHORT" else action
        if units:
            what = [f"{action} {_text(trade, 'TFERACTION')}".strip().capitalize(), *_security(trade, securities)]
            figures = map(_figure, (units, price, total))
            yield [_text(account, "ACCTID"), _day(trade, "DTTRADE"), *what, *figures, _currency(trade, account)]
