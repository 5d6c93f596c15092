"""Header words. A new vendor or language costs a few words here."""

import re
from enum import IntEnum
from functools import lru_cache

from betacore.domain.names import fold, words


class Field(IntEnum):
    """What a column holds. Of an asset's columns, the lowest number is used."""

    ADJUSTED = 1
    TOTAL_RETURN = 2
    CLOSE = 3
    PRICE = 4
    LAST = 5
    UNLABELLED = 6
    RETURN = 7
    CHANGE = 8
    RANGE = 9
    OTHER = 10


FIELD_WORDS = {
    Field.ADJUSTED: """adj close, adjusted close, adjclose, adjusted, adj, close adj, adj price, adjusted price,
        adjusted closing price, adj closing price, adjusted close price, adj close price, close adjusted, closeadj,
        adjusted nav, total return index, tot return index, tot return index gross dvds, tot return index net dvds,
        bereinigter schlusskurs, ber schluss, cours ajusté, clôture ajustée, cierre ajustado, fechamento ajustado,
        fechamento ajust, adjprcwd, chiusura aggiustata, 调整后收盘价, 复权收盘价, 调整收盘价, 調整後終値,
        修正後終値, 終値調整値, 수정종가, 수정주가""",
    Field.TOTAL_RETURN: """ret, dlyret, mthret, dretwd, mretwd, wretwd, total return, total returns,
        holding period return, day to day tot return, cust trr return holding per""",
    Field.CLOSE: """close, closing, closing price, closing prices, close price, close last, closing value, px last,
        official close, close index value, closing index value, clspric, clsprc, mclsprc, wclsprc, clsindex,
        closing level, closing rate, close value, closing nav, schluss, schlusskurs, clôture, cours de clôture,
        cierre, precio de cierre, fechamento, fecho, chiusura, slot, slotkoers, zamknięcie, slutkurs,
        stängningskurs, sluttkurs, lukkekurs, päätöskurssi, kapanış, закрытие, цена закрытия, 收盘, 收盘价, 收盤,
        收盤價, 終値, 종가""",
    Field.PRICE: """price, prices, prc, dlyprc, mthprc, prccd, prccm, nav, net asset value, value, level,
        index value, index level, rate, yield, kurs, preis, wert, cours, prix, precio, preço, prezzo, cotação,
        koers, cena, precios, cours de bourse, share price, stock price, stock prices, price per share, valor,
        fiyat, цена, 价格, 单位净值, 価格, 株価, 基準価額, 가격""",
    Field.LAST: """last, last price, ltp, last traded price, settle, zuletzt, letzter, dernier, último, laatste,
        ostatnio, senaste, şimdi, 最新价, 현재가""",
    Field.RETURN: """return, returns, retx, rtn, rate of return, excess return, log return, log returns, ln return,
        ln returns, retornos, rendimientos, renditen, rendements, rendimenti, rentabilité,
        performance, rendite, rendement, rendimiento, rentabilidad, retorno, rendimento, stopa zwrotu,
        avkastning, getiri, доходность, 收益率, 報酬率, リターン, 収益率, 수익률""",
    Field.CHANGE: """%, change %, % change, chg %, % chg, pct change, pct chg, percent change, change percent,
        var %, variation %, variação %, zmiana %, изм %, 涨跌幅, 漲跌幅, 変化率 %, 騰落率, 등락률, 변동 %""",
    Field.RANGE: """open, high, low, open price, high price, low price, opening price, px open, px high, px low,
        opnprc, hiprc, loprc, eröffnung, eröffn, erster, hoch, tief, ouverture, ouv, plus haut, plus bas, haut, bas,
        apertura, abertura, máximo, mínimo, máxima, mínima, massimo, minimo, hoog, laag, otwarcie, najwyższy,
        najniższy, högsta, lägsta, açılış, yüksek, düşük, откр, макс, мин, открытие, 开盘, 开盘价, 最高, 最高价,
        最低, 最低价, 高, 低, 開盤價, 最高價, 最低價, 始値, 高値, 安値, 시가, 고가, 저가""",
    Field.OTHER: """volume, vol, px volume, total volume, adj volume, adj open, adj high, adj low, prev close,
        previous close, prior close, pre close, spread close open, spread high low, change, chg, net change,
        dividend, dividends, dividend amount, stock splits, split coefficient, splits, capital gains, market cap,
        turnover, trades, vwap, bid, ask, openint, open interest, shares, shares traded, shrout, per, time,
        currency, year, month, day, week, weekday, quarter, period, row, nr, no, obs, observation, id, volumen,
        no of shares, number of shares, no of trades, total traded quantity, traded quantity, dividend yield,
        distribution, distributions, capital gain, 成交股數, 成交金額, 成交筆數, 漲跌價差, umsatz, stücke, volumi,
        wolumen, объём, 成交量, 成交额, 成交金额, 前收盘, 涨跌额, 换手率, 出来高, 前日比, 거래량,
        px bid, px ask, px mid""",
}
FIELDS = {word: field for field, text in FIELD_WORDS.items() for word in words(text)}

DATE_WORDS = words(
    """date, dates, datetime, timestamp, time, day, week, month, quarter, year, period, yyyymm, yyyymmdd, caldt,
    dlycaldt, mthcaldt, trddt, trdmnt, datadate, snapped at, unix, datum, zeit, monat, jahr, fecha, mes, año, data,
    mois, année, anno, dato, päivä, tarih, дата, 日期, 时间, 交易日期, 净值日期, 日付, 年月日, 年月, 날짜, 일자"""
)
TICKER_WORDS = words(
    """ticker, symbol, tic, ticker symbol, code, stock code, ts code, tckrsymb, stkcd, ric, secid, stock, asset,
    security, instrument, fund, symbole, símbolo, тикер, 股票代码, 代码, 证券代码, 銘柄コード, コード, 종목코드"""
)
NAME_WORDS = words("name, index name, company, company name, nom, nombre, nome, 名称, 銘柄名, 종목명")
PERMANENT_ID_WORDS = words("permno, gvkey, isin")
CURRENCIES = words("usd, eur, gbp, gbx, jpy, chf, cad, aud, cny, hkd, inr, krw, brl, sek, nok, dkk, pln, rs, us")
QUALIFIERS = CURRENCIES | words("%, in, pct, percent, daily, weekly, monthly, quarterly, annual, yearly, simple")
QUALIFIERS |= words("historical, historic, históricos, histórico, mensual, diario, semanal, mensal")
ADJECTIVES = words("adj, adjusted, close, closing, log, ln, logarithmic, lognormal, normal, continuous, arithmetic")
VOLUME_WORDS = words(
    """volume, vol, px volume, total volume, no of shares, number of shares, shares, shares traded, quantity,
    total traded quantity, traded quantity, turnover, volumen, umsatz, 成交量, 成交股數, 出来高, 거래량"""
)


# Whether a price or a return counts dividends, as in `Return incl. dividends` and `TOT_RETURN_INDEX_GROSS_DVDS`.
DIVIDEND_CLAUSE = re.compile(
    r"(?i)[\W_]+(?:(?P<without>excl(?:uding|\.)?|ex|without|w/o|no|before)|incl?(?:uding|\.)?|with|plus|and|gross|net"
    r"|adj(?:usted|\.)? for)(?:[\W_]+(?:of|all|reinvested|splits and))*[\W_]+(?:dividends?|dvds|divs?|distributions)"
    r"(?:[\W_]+reinvested)?\W*$|[\W_]+dividends? (?:reinvested|included|adjusted)\W*$"
)
# What is worked out from a security, and is none itself.
STATISTIC = re.compile(
    r"\b(deviations?|squared|residuals?|predicted|fitted|abnormal|cumulative|cum ret\w*|sorted|percentile|z score"
    r"|simulat(ed|ion)|moving av\w+|[se]ma ?\d+|rolling (av\w+|beta|mean)|drawdown|covariance|correlation"
    r"|normali[sz]ed|rebased|st(d| ) ?dev)\b"
    r"|^(mean|average|variance|std|stdev|sharpe( ratio)?|r square|weights?|frequency|bins?|rank|random)$"
)
# What is measured of a security or an economy. A company's or a fund's name can hold these words too.
MEASURE = re.compile(
    r"\b(bid|ask|offer|spread|px|p ?[eb]|ratio|eps|dps|beta|alpha|vol(ume|atility)|turnover|(mkt|market) cap|resid"
    r"|errors?|expected|cum|ma ?\d+|rsi|macd|variance|mean|weights?|diff(erence)?|cpi|inflation|gdp|unemployment)\b"
)
ISSUER = re.compile(r"\b(inc|corp\w*|co|ltd|plc|ag|sa|bank|group|holdings?|fund|etf|trust|index|portfolio)\b")


def bare(label: str) -> str:
    """A folded label without its unit or currency, and without a number that a program put on it."""
    unnumbered = re.sub(r"^\d+[a-z]?\. |\.\d+$", "", label)
    return " ".join(word for word in fold(unnumbered).split() if word not in QUALIFIERS)


@lru_cache(maxsize=4096)
def field_of(label: str) -> Field | None:
    """The field that a whole label names, such as `Adj Close**` or `Close (USD)`."""
    explained = re.match(r"(adj close|close) .* adjusted for ", fold(label))  # a footnote pasted into the header
    return FIELDS.get(explained[1] if explained else fold(label)) or FIELDS.get(bare(label)) or _described_field(label)


def _described_field(label: str) -> Field | None:
    """A price or a return with nothing but adjectives, such as `Log Normal Daily Returns`."""
    *adjectives, noun = bare(label).split() or [""]
    if not adjectives or not ADJECTIVES.issuperset(adjectives):
        return None
    if noun in ("price", "prices"):
        return Field.ADJUSTED if {"adj", "adjusted"} & {*adjectives} else Field.PRICE
    return Field.RETURN if noun in ("return", "returns") else None


def split_label(label: str) -> tuple[str, Field]:
    """The asset's name and the field in a label such as `AAPL.Close`. Either may be absent."""
    if clause := DIVIDEND_CLAUSE.search(label[:120]):
        name, stated = split_label(label[: clause.start()])
        with_dividends = Field.TOTAL_RETURN if stated in (Field.TOTAL_RETURN, Field.RETURN) else Field.ADJUSTED
        return name, stated if clause["without"] or stated is Field.UNLABELLED else min(stated, with_dividends)
    if field := field_of(label):
        return "", field
    if label.isalnum():
        return label, Field.UNLABELLED
    parts = list(re.finditer(r"[^\s_.:/()\[\],'|-]+", label[:120]))[:12]
    cuts = [part.start() for part in parts[1:]]
    suffixes = [(label[:cut], label[cut:]) for cut in cuts]
    prefixes = [(label[cut:], label[:cut]) for cut in reversed(cuts)]
    for position, (name, rest) in enumerate(suffixes + prefixes):
        field = field_of(rest)
        if field and _belongs_to_a_field(rest, field, leads=position >= len(suffixes)):
            name = name.strip(" _.:/()[],'|-<>")
            return _name_after_field(name) if position >= len(suffixes) else name, field
    return label, Field.UNLABELLED


def _name_after_field(text: str) -> str:
    """`Return on the S&P 500` names the S&P 500, and `Close adjusted for payouts PETR4` its last word."""
    described = re.fullmatch(r"(?:\S*[a-z]\S* )+[a-z]\S* ([A-Z][A-Z\d]{1,7})", text)
    if described and fold(described[1]) not in CURRENCIES:
        return described[1]
    return re.sub(r"(?i)^(on|of|for|de|del|do|da)( the| la)? ", "", text)


def _belongs_to_a_field(text: str, field: Field, *, leads: bool) -> bool:
    """Words that are also parts of names (`Low Volatility`, `Small Value`, `10 Year`) do not."""
    word = bare(text)
    if field is Field.OTHER:
        return word in ("volume", "dividends", "market cap", "prev close", "adj open", "adj high", "adj low")
    if field is Field.RANGE and leads:
        return text.rstrip("' ")[-1:] in "_.,("
    return word not in ("", "value", "level", "rate", "yield", "last", "performance")


def is_date_label(label: str) -> bool:
    return not DATE_WORDS.isdisjoint([fold(label), *fold(label).split()])


_FOREIGN = {
    word.strip().casefold()
    for text in (
        *FIELD_WORDS.values(),
        "дата, 日期, 时间, 日付, 年月日, 날짜, 일자, 代码, 名称, 銘柄, 数量, währung",
    )
    for word in text.split(",")
    if not word.isascii() and len(word.strip()) > 1
}


def count_foreign_words(text: str) -> int:
    """How many of the header words that need more than ASCII occur in `text`."""
    text = text.casefold()
    return sum(word in text for word in _FOREIGN)
