"""Exchanges: Yahoo's suffix for each, the names that brokers give it, and the index that suits it."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from betacore.domain.names import fold

US_INDEX, EUROPE_INDEX = "^GSPC", "^STOXX"
# Links hold these labels, so they must not be reworded.
INDICES = {
    US_INDEX: "S&P 500",
    "^IXIC": "Nasdaq Composite",
    "^GSPTSE": "S&P/TSX",
    "^FTSE": "FTSE 100",
    "^GDAXI": "DAX",
    "^FCHI": "CAC 40",
    EUROPE_INDEX: "STOXX Europe 600",
    "^NSEI": "Nifty 50",
    "^N225": "Nikkei 225",
    "^HSI": "Hang Seng",
    "^AXJO": "S&P/ASX 200",
    "^BVSP": "Ibovespa",
    "^AEX": "AEX",
    "^IBEX": "IBEX 35",
    "FTSEMIB.MI": "FTSE MIB",
    "^SSMI": "SMI",
    "^OMX": "OMX Stockholm 30",
    "XU100.IS": "BIST 100",
    "^TA125.TA": "TA-125",
    "^J203.JO": "FTSE/JSE All Share",
    "000001.SS": "SSE Composite",
    "^KS11": "KOSPI",
    "^TWII": "TAIEX",
    "^STI": "Straits Times",
    "^KLSE": "FTSE Bursa Malaysia KLCI",
    "^JKSE": "IDX Composite",
    "^NZ50": "S&P/NZX 50",
    "^MXX": "S&P/BMV IPC",
}


class Exchange(NamedTuple):
    """`codes` are the two-letter ones that Bloomberg and brokers write after a symbol. `names` are all the others."""

    suffix: str
    country: str
    currency: str
    main_index: str
    codes: str
    names: str


US = Exchange(
    "",
    "US",
    "USD",
    US_INDEX,
    "US UN UW UQ UR UA UP UF",
    "xnys, xnas, xngs, xnms, xncm, xase, arcx, bats, nyse, nasdaq, nsdq, ndq, nsy, nms, nyq, amex, arca, nysearca, "
    "nysemkt, nyseamerican, island, otc, otcmkts, pink, new york, usa, united states",
)
# A country's or a currency's main exchange comes first.
EUROPE = [
    Exchange("L", "GB", "GBP", "^FTSE", "LN UK GB", "xlon, lse, lseetf, lon, aim, london, united kingdom"),
    Exchange("DE", "DE", "EUR", "^GDAXI", "GY GR DE", "xetr, xetra, xet, etr, ibis, ibis2, ger, tradegate, tdg"),
    Exchange("F", "DE", "EUR", "^GDAXI", "GF", "xfra, fra, fwb, fwb2, frankfurt"),
    Exchange("PA", "FR", "EUR", "^FCHI", "FP FR", "xpar, epa, par, sbf, paris"),
    Exchange("AS", "NL", "EUR", "^AEX", "NA NL", "xams, ams, eam, aeb, amsterdam"),
    Exchange("MI", "IT", "EUR", "FTSEMIB.MI", "IM IT", "xmil, mtaa, mil, bit, bvme, milan, milano, borsa italiana"),
    Exchange("MC", "ES", "EUR", "^IBEX", "SM SQ ES", "xmad, bmex, bme, bm, mad, mce, madrid"),
    Exchange("BR", "BE", "EUR", EUROPE_INDEX, "BB", "xbru, ebr, bru, enext be, brussels"),
    Exchange("LS", "PT", "EUR", EUROPE_INDEX, "PL PT", "xlis, eli, lis, bvl, lisbon"),
    Exchange("IR", "IE", "EUR", EUROPE_INDEX, "ID IE", "xdub, xmsm, ise, ised, dublin, irish"),
    Exchange("VI", "AT", "EUR", EUROPE_INDEX, "AV", "xwbo, xvie, vie, vse, vienna, wien, wiener"),
    Exchange("HE", "FI", "EUR", EUROPE_INDEX, "FH FI", "xhel, hel, hex, helsinki"),
    Exchange("AT", "GR", "EUR", EUROPE_INDEX, "GA", "xath, ath, athens"),
    Exchange("SW", "CH", "CHF", "^SSMI", "SW SE VX", "xswx, xvtx, six, swx, ebs, vtx, zurich, swiss"),
    Exchange("ST", "SE", "SEK", "^OMX", "SS", "xsto, sto, sfb, stockholm"),
    Exchange("CO", "DK", "DKK", EUROPE_INDEX, "DC DK", "xcse, cph, copenhagen"),
    Exchange("OL", "NO", "NOK", EUROPE_INDEX, "NO", "xosl, osl, ose, oslo"),
    Exchange("WA", "PL", "PLN", EUROPE_INDEX, "PW", "xwar, wse, gpw, warsaw"),
    Exchange("PR", "CZ", "CZK", EUROPE_INDEX, "CP", "xpra, prague"),
    Exchange("BD", "HU", "HUF", EUROPE_INDEX, "HB", "xbud, budapest"),
]
EXCHANGES = [
    US,
    *EUROPE,
    Exchange("TO", "CA", "CAD", "^GSPTSE", "CN CT", "xtse, tsx, tor, toronto, canada"),
    Exchange("V", "CA", "CAD", "^GSPTSE", "CV", "xtsx, tsxv, tsx v, cve, venture, tsx venture"),
    Exchange("NE", "CA", "CAD", "^GSPTSE", "", "neoe, neo, cboe canada"),
    Exchange("CN", "CA", "CAD", "^GSPTSE", "", "xcnq, cnsx, canadian securities"),
    Exchange("MX", "MX", "MXN", "^MXX", "MM", "xmex, bmv, mexi, mexico, mexicana"),
    Exchange("SA", "BR", "BRL", "^BVSP", "BZ BS", "bvmf, xbsp, b3, bovespa, sao paulo"),
    Exchange("NS", "IN", "INR", "^NSEI", "IN IS", "xnse, nse, nsi, national stock exchange of india"),
    Exchange("BO", "IN", "INR", "^NSEI", "IB", "xbom, bse, bom, bombay"),
    Exchange("T", "JP", "JPY", "^N225", "JP JT", "xtks, xjpx, tyo, tsej, jpx, tokyo, 東証"),
    Exchange("HK", "HK", "HKD", "^HSI", "HK", "xhkg, hkex, hkg, hks, hkse, sehk, hong kong"),
    Exchange("SS", "CN", "CNY", "000001.SS", "CH CG SH", "xshg, sse, sha, shanghai"),
    Exchange("SZ", "CN", "CNY", "000001.SS", "CS", "xshe, szse, she, shenzhen"),
    Exchange("KS", "KR", "KRW", "^KS11", "KS KP", "xkrx, krx, kse, kospi, korea"),
    Exchange("KQ", "KR", "KRW", "^KS11", "KQ", "xkos, kosdaq, korea exchange kosdaq"),
    Exchange("TW", "TW", "TWD", "^TWII", "TT", "xtai, twse, tpe, taiwan"),
    Exchange("TWO", "TW", "TWD", "^TWII", "", "roco, tpex, gretai"),
    Exchange("SI", "SG", "SGD", "^STI", "SP", "xses, sgx, singapore"),
    Exchange("KL", "MY", "MYR", "^KLSE", "MK", "xkls, klse, malaysia"),
    Exchange("JK", "ID", "IDR", "^JKSE", "IJ", "xidx, idx, jakarta, indonesia"),
    Exchange("BK", "TH", "THB", "", "TB", "xbkk, set, bkk, thailand"),
    Exchange("AX", "AU", "AUD", "^AXJO", "AU AT", "xasx, asx, australian"),
    Exchange("NZ", "NZ", "NZD", "^NZ50", "NZ", "xnze, nzx, nze, new zealand"),
    Exchange("JO", "ZA", "ZAR", "^J203.JO", "SJ", "xjse, jse, johannesburg"),
    Exchange("TA", "IL", "ILS", "^TA125.TA", "", "xtae, tase, tlv, tel aviv"),
    Exchange("IS", "TR", "TRY", "XU100.IS", "TI", "xist, bist, ist, istanbul"),
    Exchange("SR", "SA", "SAR", "", "AB", "xsau, tadawul, saudi"),
]
BY_SUFFIX = {exchange.suffix: exchange for exchange in EXCHANGES}
BY_CODE = {code: exchange for exchange in EXCHANGES for code in exchange.codes.split()}
BY_COUNTRY = {exchange.country: exchange for exchange in reversed(EXCHANGES)}
BY_CURRENCY = {exchange.currency: exchange for exchange in reversed(EXCHANGES) if exchange.currency != "EUR"}
BY_NAME = {fold(name): exchange for exchange in EXCHANGES for name in exchange.names.split(", ")}
GERMAN_REGIONS = ("BE", "DU", "HA", "HM", "MU", "SG")
# Groups that run exchanges in several countries, as in "Nasdaq Stockholm" and "NYSE Euronext Paris".
OPERATORS = ("nasdaq", "nyse")
# To some brokers these are Toronto's and Canada's, and to others Tokyo's and Copenhagen's.
SHARED_NAMES = {"tse": {"CAD": "TO", "JPY": "T"}, "cse": {"CAD": "CN", "DKK": "CO"}}


def named_exchange(text: str, currency: str = "") -> Exchange | None:
    """The exchange that a code or a name stands for. The longest name in the text decides."""
    folded = fold(text)
    if folded in SHARED_NAMES:
        return BY_SUFFIX.get(SHARED_NAMES[folded].get(currency, "?"))
    if exchange := BY_NAME.get(folded) or BY_CODE.get(folded.upper()):
        return exchange
    names = [name for name in BY_NAME if f" {name} " in f" {folded} "]
    return BY_NAME[max(names, key=lambda name: (name not in OPERATORS, len(name)))] if names else None


def listed_on(symbol: str) -> Exchange | None:
    """Where one of Yahoo's symbols trades. Indices, currencies, futures and coins have no exchange."""
    stem, _, suffix = symbol.partition(".")
    is_coin = stem.rpartition("-")[2] in (*BY_CURRENCY, "EUR") and "-" in stem
    if symbol in INDICES or symbol.startswith("^") or "=" in symbol or is_coin:
        return None
    return BY_SUFFIX.get("DE" if suffix in GERMAN_REGIONS else suffix)


def suited_index(symbols: Iterable[str]) -> str:
    """The index of the market where most of the symbols trade, Europe's for a European mix, and else the S&P 500."""
    exchanges = [exchange for symbol in symbols if (exchange := listed_on(symbol))]
    for index, count in Counter(exchange.main_index for exchange in exchanges).items():
        if index and 2 * count > len(exchanges):
            return index
    return EUROPE_INDEX if 2 * sum(exchange in EUROPE for exchange in exchanges) > len(exchanges) else US_INDEX
