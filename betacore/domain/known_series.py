"""The names by which indices, interest rates and factors go."""

import re
from functools import lru_cache

from betacore.domain.names import fold, words
from betacore.domain.vocabulary import QUALIFIERS, split_label

# Broad indices and their funds, the plainest first. Spaces are taken out of a name before it is compared.
MARKETS = [
    re.compile(pattern)
    for pattern in (
        r"(stock|equity)?(market|mkt|rm|benchmark|markt|marche|mercado|mercato|рынок|rynek|pasar|市场|市場|시장)"
        r"(portfolio|portefeuille|benchmark|rm)?",
        r"gspc|spxt?|inx|(sp|snp)(500|comp)(tr|spx|gspc|inx)?|s&p|sandp(500)?|standard(and)?poors?(500)?|spx500|us500|vwretd|sprtrn"
        r"|spindx|crspvw|(crsp)?valueweighted|(mkt|rm)rf",
        r"(cnx)?nifty(50|100|200|500)?|nsei|crsldx|(sp)?(bse)?sensex(30)?|bsesn|bse(100|200|500)|dax(30|40)?|gdaxi"
        r"|ftse(100|250|350|allshare|mib|jse|klci)?|ft(100|350)|ftas|ukx|cac(40)?|fchi|sbf120|n225|nikkei(225)?|topix"
        r"|hsi|hangseng|kospi(200)?|ks11|ibov(espa)?|bovespa|bvsp|gsptse|(sp)?tsx(60)?|axjo|(sp)?asx(200|300)"
        r"|allord(inarie)?s|(euro)?stoxx(europe)?(50e?|600)|sx5e|sxxp|ssmi|aex|bel20|ibex(35)?|psi20|wig(20)?"
        r"|omx([schn]|stockholm|helsinki|copenhagen)?(20|25|30|40|pi)?"
        r"|osebx|obx|(csi|hs)300|(sh)?000300(ss|sh)?|sh000001|000001(ss|sh)|shanghai|ssec"
        r"|taiex|twii|straitstimes|klci|jkse|ihsg|lq45|psei|set(50|100)|vn(index|30)|kse100|dsex|tepix|tedpix|tasi"
        r"|egx30|ta(35|125)|bist(30|100)|xu(030|100)|imoex|moex|rtsi|(sp)?bmvipc|mxx|ipsa|merval|colcap|nzx?50"
        r"|jse(allshare|top40)|沪深300|上证(指数|综指)|加權指數|日経平均(株価)?|코스피|мосбиржи|ммвб|msci(world|acwi)"
        r"|russell[13]000|wilshire5000|aord|xao|ftmc|ftsemib|ftmib|n100|nz50|klse|xu100|jalsh|j203|kq11|kosdaq"
        r"|nky|hscei|shcomp|szse|as51|sptsx|ibxx|mexbol|mxwo|cdax|omxspi|w5000|nya|sp100|oex",
        r"spy|voo|ivv|vti|acwi",
        r"ixic|ndx|nasdaq(100)?|dji|djia|dowjones(industrials?(average)?)?|dow30|rut|nyse|ewretd",
    )
]
EXCHANGES = words("nasdaq, nyse, tsx, moex, shanghai, index")  # after a company's name, these only say where it trades
# Words that go with an index's name and do not change which index it is.
INDEX_WORDS = words("index, indices, indice, indeks, индекс, 指数, composite, tri")
INDEX_TRIMMINGS = QUALIFIERS | words(
    "the, of, on, de, del, nse, total, net, gross, tr, pr, price, close, closing, level, points, return, returns"
)
# Parts of a name, and short codes, that an index may have, and so may a company or a fund.
MARKET_HINT = re.compile(
    r"(.* )?(index|indice|indeks|индекс|market|mkt|mercado|benchmark|composite|all share|s ?p ?\d{3,4}|spy|spx|nifty\w*"
    r"|sensex|ftse|dax|stoxx|nikkei|nasdaq|dow jones|russell ?\d+|msci \w+|omx\w*)( .*)?|.*指[数數]"
    r"|ipc|smi|sti|set|atx|px|bux|bet|jci|sse|bse|nse|asx|xjo|mib|dow|rts|aspi|alsi|twse|crsp|tpx|bfx|rua|rui"
)
# A course's short mark for a price or a return, as in P_IBEX35, r.dax and rSP500.
CODE_FOR_A_FIELD = re.compile(r"^(?i:p|px|r|rt|ri|ln|log|lr|idx)[_.](?=\w\w)|^r(?=[A-Z]{2})|(?<=\w\w)_(?i:p|px|r|idx)$")
LISTING = re.compile(r"(?i)[(,]\s*(nasdaq|[nb]se|asx|sse)\b.*|\b(nasdaq|[nb]se|asx|sse)\s*:")
NOT_A_MARKET = re.compile(r"\b(cap|capitali[sz]ation|value|share of|premium|volatility|strength|money|price index)\b")
TERM = r"\d+( \d)? ?(m|mo|mos|mth|months?|y|yr|years?|w|wk|weeks?|d|days?)"
YIELD_NAME = re.compile(
    r"(dtb|dgs|wgs|gs|wtb)\d+(mo|wk|yr|ms)?|tb\dms|dff|fedfunds|\d+( \d)? ?(mo|yr|month|year|wk|weeks?)"
    r"( bank discount| coupon equivalent)?"
    rf"|(us|uk|de|jp|in|ca|au|ust|us ?tb|tb|usgg|gt) ?{TERM}t?( rr| index)?"
    r"|(.* )?(t ?bills?\w*|treasury bills?|yields?|ytm|(interest|bond|treasury|policy|repo|cash|deposit|funds) rates?"
    r"|sofr|(eur|l|sh|m|h|w|st|n|j)ibor\w*|euribor\w*|sonia|eonia|selic|cetes|zins(satz)?|tasa|taux|利率|金利)( .*)?"
    rf"|(.* )?({TERM} (.* )?(treasury|t bond|t note|gilt|bund|jgb|g sec|govt?|government)"
    rf"|(treasury|t bond|t note|gilt|bund|jgb|g sec) (.* )?{TERM})( .*)?"
)
NOT_A_YIELD = re.compile(r"high|\b(etf|fund|trust|ishares|spdr|vanguard|tr)\b")
YIELD_TICKERS = {"^IRX", "^FVX", "^TNX", "^TYX"}
RISK_FREE_NAME = re.compile(
    r"(.* )?(rf|r f|rfr|(risk|rk|r) ?free|risikofrei\w*|sans risque|libre de riesgo|livre de risco"
    r"|безрисков\w*|无风险利率)( .*)?"
)
PROBABILITY_NAME = re.compile(r"\b(prob(s?|abil\w+)|likelihood|chance|wahrschein\w+|вероят\w+)\b|[概機確]率")
FACTORS = words("smb, hml, rmw, cma, mom, umd, wml, st rev, lt rev, qmj, liq, ps vwf, r me, r ia, r roe, r eg")
EXCESS_MARKET = words("mkt rf, mktrf, rm rf, rmrf")


@lru_cache(maxsize=2**14)
def market_rank(name: str) -> int | None:
    """How plainly a name is a market's: 0 is plainest, None is not at all."""
    # In `Nifty 50 (^NSEI)` and `NSE:NIFTY`, either part will do.
    parts = [part for part in re.split(r"[():,]", name)[:6] if fold(part) not in EXCHANGES] if name.strip() else []
    return min((rank for part in {name, *parts} if (rank := _rank(part)) is not None), default=None)


def _rank(name: str) -> int | None:
    given = fold(split_label(CODE_FOR_A_FIELD.sub("", name))[0] or name).split()
    if NOT_A_MARKET.search(" ".join(given)) and given[0] in ("market", "mkt"):
        return None
    core = "".join(word for word in given if word not in INDEX_TRIMMINGS and word not in INDEX_WORDS)
    core = "s&p" if core == "sp" and "p" in given else core  # SP alone is a company's ticker
    spellings = {core, "".join(given), core.removesuffix("index"), core.removesuffix("equity")}
    rank = next((rank for rank, pattern in enumerate(MARKETS) if any(map(pattern.fullmatch, spellings))), None)
    if rank is None and not core and not INDEX_WORDS.isdisjoint(given):
        return len(MARKETS) - 1
    return rank


def hints_at_market(name: str) -> bool:
    """A name that may be an index's, but needs the numbers to bear it out."""
    folded = fold(LISTING.sub("", name))
    is_yahoo_index = name.startswith("^") and not name.upper().startswith(("^V", "^SKEW", "^MOVE"))
    return (is_yahoo_index or bool(MARKET_HINT.fullmatch(folded))) and not NOT_A_MARKET.search(folded)


def is_yield_name(name: str) -> bool:
    folded = fold(name)
    is_ticker = "^" + name.upper().lstrip("^$.") in YIELD_TICKERS
    return is_ticker or bool(YIELD_NAME.fullmatch(folded) and not NOT_A_YIELD.search(folded))


def is_risk_free_name(name: str) -> bool:
    return bool(RISK_FREE_NAME.fullmatch(fold(name))) and not re.search(r"[-–] ?r_?f\b", name.lower())


def is_probability_name(name: str) -> bool:
    return bool(PROBABILITY_NAME.search(fold(name)))
