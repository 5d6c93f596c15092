"""A transport that answers yfinance's requests in Yahoo's formats, from synthetic prices, and fails as Yahoo does."""

import json
import threading
import time
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

import pandas as pd
import requests

from betacore.inputs.online.transport import BASE_URL
from tests.samples import prices

PRICES = prices(300).rename(columns={"SPX": "^GSPC"}).assign(**{"7203.T": lambda t: t["AAA"], "^IRX": 4.5})
CRUMB = "crumb"
SERVICE_PAGE = "<html><title>Yahoo</title>Will be right back...</html>"


@dataclass
class Listing:
    """What Yahoo holds for one symbol. `closes` are adjusted, and are the traded ones too unless `traded` is given."""

    closes: pd.Series
    currency: str | None = "USD"
    name: str = ""
    traded: pd.Series | None = None
    dividends: dict = field(default_factory=dict)
    gains: dict = field(default_factory=dict)
    zone: str = "America/New_York"
    opens: int = 9
    kind: str = "EQUITY"
    meta: dict = field(default_factory=dict)

    def stamp(self, day):
        return int(pd.Timestamp(day).replace(hour=self.opens).tz_localize(self.zone).timestamp())

    def chart(self, symbol):
        stamps = [self.stamp(day) for day in self.closes.index]
        adjusted, traded = _cells(self.closes), _cells(self.closes if self.traded is None else self.traded)
        hours = {"timezone": "EST", "start": stamps[-1], "end": stamps[-1] + 7 * 3600, "gmtoffset": 0}
        meta = {
            "currency": self.currency,
            "symbol": symbol,
            "longName": self.name or None,
            "instrumentType": self.kind,
            "exchangeTimezoneName": self.zone,
            "regularMarketTime": stamps[-1],
            "regularMarketPrice": traded[-1],
            "firstTradeDate": stamps[0],
            "priceHint": 2,
            "dataGranularity": "1d",
            "validRanges": ["1d", "max"],
            "currentTradingPeriod": dict.fromkeys(("pre", "regular", "post"), hours),
        }
        events = {
            name: {self.stamp(day): {"amount": amount, "date": self.stamp(day)} for day, amount in paid.items()}
            for name, paid in (("dividends", self.dividends), ("capitalGains", self.gains))
            if paid
        }
        quote = dict.fromkeys(("open", "high", "low", "close"), traded) | {"volume": [1000] * len(traded)}
        indicators = {"quote": [quote], "adjclose": [{"adjclose": adjusted}]}
        result = {"meta": meta | self.meta, "timestamp": stamps, "indicators": indicators}
        return {"chart": {"result": [result | ({"events": events} if events else {})], "error": None}}


def company(market_cap, debt, cash, currency="USD", financial_currency=None, name="", price=50.0, shares=None):
    """A quoteSummary result, quoted on 2026-03-02, with a balance sheet of 2025-12-31. None leaves a figure out."""
    modules = {
        "price": {
            "quoteType": "EQUITY",
            "longName": name,
            "currency": currency,
            "marketCap": market_cap,
            "regularMarketPrice": price,
            "regularMarketTime": int(pd.Timestamp("2026-03-02 16:00Z").timestamp()),
        },
        "financialData": {"financialCurrency": financial_currency or currency, "totalDebt": debt, "totalCash": cash},
        "defaultKeyStatistics": {
            "sharesOutstanding": shares,
            "mostRecentQuarter": int(pd.Timestamp("2025-12-31 00:00Z").timestamp()),
        },
    }
    return {name: {k: v for k, v in module.items() if v is not None} for name, module in modules.items()}


def match(symbol, name, exchange="NYSE", kind="Equity"):
    """One result of a search."""
    return {"symbol": symbol, "longname": name, "exchDisp": exchange, "typeDisp": kind, "quoteType": kind.upper()}


class FakeYahoo(requests.Session):
    """`listings`, `companies` and `matches` are what it knows, the last by search text in upper case.

    `faults` gives a symbol or a search text a status, an exception or a body in place of its reply. A symbol that is
    `held` gets no reply until `release` is set. `asked` lists the symbols and texts requested, and `exchanged` the
    addresses visited for a cookie or a crumb. Only company figures need the crumb.
    """

    def __init__(self):
        super().__init__()
        self.listings = {symbol: Listing(PRICES[symbol]) for symbol in PRICES}
        self.listings["7203.T"] = Listing(PRICES["7203.T"], "JPY", zone="Asia/Tokyo")
        self.companies, self.matches, self.faults = {}, {}, {}
        self.asked, self.exchanged, self.held, self.release = [], [], set(), threading.Event()
        self.offline = self.silent = self.refuses_crumb = False
        self.skipped_seconds = 0

    def add(self, symbol, closes, currency="USD", name="", **more):
        self.listings[symbol] = Listing(closes, currency, name, **more)

    def clock(self):
        return time.time() + self.skipped_seconds

    def request(self, method, url, params=None, **options):
        if self.silent:
            self.release.wait(60)
        if self.offline:
            raise requests.ConnectionError("no route")
        path = urlsplit(url).path
        if "/finance/" not in path:
            if url != BASE_URL:
                self.exchanged.append(url)
            if "getcrumb" in path and self.refuses_crumb:
                return _reply(url, 401, _error("finance", "Unauthorized", "Invalid Cookie"))
            return _reply(url, 200, CRUMB)
        key = params["q"].upper() if path.endswith("/search") else unquote(path.rpartition("/")[2])
        self.asked.append(key)
        if key in self.held:
            self.release.wait(60)
        if "/quoteSummary/" in path and params.get("crumb") != CRUMB:
            return _reply(url, 401, _error("finance", "Unauthorized", "Invalid Crumb"))
        return _reply(url, *(_failure(self.faults[key]) if key in self.faults else self._answer(path, key)))

    def _answer(self, path, key):
        if path.endswith("/search"):
            return 200, {"quotes": self.matches.get(key, []), "news": []}
        if "/chart/" in path and key in self.listings:
            return 200, self.listings[key].chart(key)
        if "/chart/" in path:
            return 404, _error("chart", "Not Found", "No data found, symbol may be delisted")
        if key in self.companies:
            return 200, {"quoteSummary": {"result": [self.companies[key]], "error": None}}
        return 404, _error("quoteSummary", "Not Found", f"Quote not found for symbol: {key}")


def _failure(fault):
    if isinstance(fault, Exception):
        raise fault
    if not isinstance(fault, int):
        return 200, fault
    bodies = {429: "Too Many Requests", 500: _error("chart", "Internal Server Error", "Internal error")}
    return fault, bodies.get(fault, SERVICE_PAGE)


def _error(root, code, description):
    return {root: {"result": None, "error": {"code": code, "description": description}}}


def _cells(series):
    return [None if pd.isna(value) else value for value in series.tolist()]


def _reply(url, status, body):
    response = requests.Response()
    response.url, response.status_code = url, status
    response._content = (body if isinstance(body, str) else json.dumps(body)).encode()
    return response
