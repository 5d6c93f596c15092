"""Model-written: what people call the common indices, assets and companies, and the directory's row for each."""

import re

from betacore.reference.securities.funds import is_another_issue, looks_like_a_fund
from betacore.reference.securities.names import BRANDS, name_words, plain

# A fund stands for an asset, or for an index that the directory lacks.
ASSETS = {
    "^GSPC": "spx, s&p, s&p 500, sp500, s and p 500, inx, gspc, us500, market, stock market",
    "QQQ": "nasdaq 100, ndx", "ONEQ": "nasdaq composite, ixic", "DIA": "dow jones, djia, dji, dow 30",
    "IWM": "russell, russell 2000, rut, small caps", "^FTSE": "ftse, footsie, ukx", "^GDAXI": "dax, dax 40",
    "^FCHI": "cac", "^N225": "nikkei", "^NSEI": "nifty", "^HSI": "hang seng, hsi", "^AXJO": "asx 200",
    "^STOXX50E": "stoxx 50, euro stoxx", "VGK": "stoxx 600, stoxx europe 600, european stocks", "EWC": "tsx",
    "URTH": "msci world", "ACWI": "msci acwi", "VT": "ftse all world, world stocks", "EFA": "msci eafe, eafe",
    "EEM": "emerging markets, msci emerging markets",
    "BTC-USD": "bitcoin, btc, btc usd, xbt", "ETH-USD": "ethereum, ether, eth, eth usd", "SOL-USD": "solana, sol",
    "XRP-USD": "ripple, xrp", "GLD": "gold, xau, xau usd", "SLV": "silver, xag", "PPLT": "platinum",
    "CPER": "copper", "USO": "oil, crude, crude oil, wti", "BNO": "brent", "UNG": "natural gas",
    "DBC": "commodities", "AGG": "bonds, us bonds", "GOVT": "treasuries, treasury bonds", "BIL": "t-bills, cash",
    "HYG": "junk bonds, high yield bonds", "VNQ": "real estate, reits", "UUP": "dollar, us dollar, dxy",
    "XLK": "tech, technology", "XLU": "utilities", "XLE": "energy", "XLF": "financials", "XLV": "health care",
    "SMH": "semiconductors",
}  # fmt: skip
# Brands, old names, and the one company of a family that its name alone stands for.
COMPANIES = {
    "005930.KS": "samsung", "005380.KS": "hyundai", "0700.HK": "tencent, wechat", "9984.T": "softbank",
    "1211.HK": "byd", "2317.TW": "foxconn", "9983.T": "uniqlo", "ITX.MC": "zara", "KER.PA": "gucci",
    "MC.PA": "louis vuitton", "RELIANCE.NS": "reliance", "TTE": "total", "GSK": "glaxo, glaxosmithkline",
    "BP": "british petroleum", "TD": "td bank", "RY": "rbc", "BUD": "budweiser, ab inbev", "USB": "us bank",
    "GOOGL": "youtube", "META": "whatsapp", "TSLA": "tesla motors", "AAPL": "apple computer", "HPQ": "hp",
    "XYZ": "square, cash app", "TJX": "tj maxx", "COP": "conoco", "YUM": "kfc, taco bell, pizza hut",
    "QSR": "burger king, tim hortons", "PYPL": "venmo", "MTCH": "tinder", "SLB": "schlumberger", "CART": "instacart",
    "SNA": "snap on",
}  # fmt: skip
EITHER = {
    "nasdaq": ("QQQ", "ONEQ", "NDAQ"), "dow": ("DIA", "DOW"), "crypto": ("BTC-USD", "ETH-USD"),
    "porsche": ("P911.DE", "PAH3.DE"),
}  # fmt: skip


def _spelling(text: str) -> str:
    return re.sub(r"^the | (index|industrial average)$|[ &]", "", plain(text))


_BY_SPELLING = EITHER | {
    _spelling(name): (symbol,) for symbol, names in (ASSETS | COMPANIES).items() for name in names.split(",")
}


def well_known(text: str) -> tuple[str, ...]:
    if symbols := _BY_SPELLING.get(_spelling(text)):
        return symbols
    brand = BRANDS.get(" ".join(name_words(text)))
    return (brand,) if brand and not (is_another_issue(text) or looks_like_a_fund(text)) else ()
