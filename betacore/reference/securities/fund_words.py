"""What the words of a fund's name say that it holds. In each table the first match wins. The lists are model-written.

Patterns are for a name as `names.plain` spells it. The symbols are US-listed funds in the directory.
"""

import re
from typing import NamedTuple


def pattern(text: str) -> re.Pattern[str]:
    """Whole words only, though scripts without spaces match anywhere."""
    choices = re.sub(r"\n\s*", "", text)
    return re.compile(rf"(?<![a-z\d])(?:{choices})(?![a-z])")


class Block(NamedTuple):
    words: re.Pattern[str]
    symbol: str
    called: str


def _table(*rows: tuple[str, str, str]) -> list[Block]:
    return [Block(pattern(words), symbol, called) for words, symbol, called in rows]


FUND = pattern(
    r"""funds?|fds?|fnd|etfs?|et[cnp]|ucits|u etf|index\w*|idx|indx|indeks\w*|ix|tracker|portfolio|pool|cit|oeic|sicav
    |\w*fonds?|fondo|fundo|fcp|fof|acc|accumul\w*|dist|admiral|adm|instl?|institutional|(direct|regular) plan|\w+bees
    |\w+etf|r[1-6]|ishares|ishs\w*|xtrackers|xtr|spdr|lyxor|proshares|direxion|betashares|emaxis|ifree\w*|kodex
    |ファンド|インデックス|投信|基金|指数|指數|펀드|קרן|קסם|מחקה|סל"""
)
# These mark a fund only in a name with no legal form: Northern Trust Corp and Amundi SA are companies.
FUND_OR_COMPANY = pattern(
    r"""trust|msci|vanguard|vang|amundi|wisdomtree|vaneck|spartan|tiger|dws|deka|pictet|carmignac|robeco|comgest"""
)
INVESTMENT_TRUST = pattern(r"inv(estment)? (trust|tr|tst)")
PREFERRED = pattern(r"pfd|preferred")
# Certificates and warrants are geared by an amount that their names do not tell.
CERTIFICATE = pattern(
    r"turbo|knock ?out|warrants?|wts?|rights?|optionssch\w*|zert(ifikat)?|certificates?|mini futures?|not its common"
)
NOT_AMERICAN = pattern(r"ucits|icav|etc|plc|sicav")
OF_CURRENCIES = pattern(r"currency(shares)?(?! hedge| neutral)|dollar (index|bull\w*)")
# What a plain tracker's name may have beside its index or its region.
PLAIN_WORDS = pattern(
    r"""core|total|ttl|tot|all|markets?|mkts?|cap|capped|ftse|s&p|imi|class|cl|shares|series|units?|sel|select|swap|ii+
    |usd|eur|gbp|chf|cad|aud|inc|plc|the|dis|slim|plus|investor|inv|currency|dl[ad]|[a-z]|\d+[a-z]?|株式|米国"""
)
HEDGED = pattern(r"hedged?|hdgd?|hgd|(eur|gbp|chf|cad|aud) ?h|h (eur|gbp|chf)|ヘッジあり|ヘッジ有")
UNHEDGED = pattern(r"(un|non ?|not )hedged|hedge funds?|hedged equity")
CASH_LIKE = pattern(
    r"""money (market|mkt|fund)|mmkt|mmf|stable (value|val|return|asset|income|principal)|guaranteed|gic|savings?
    |capital preservation|retirement savings|t ?bills?|(treasury|treas) bills?|(high interest |)cash(?! (flow|cows?))
    |liquid(ity|bees|case)?|overnight|eonia|estr|geldmarkt\w*|monetaire|monetario|tagesgeld|festgeld|deposits?|cds?
    |ultra ?short (term|duration|income|bond|maturity|muni\w*)|ultra short|\d \d+ months?|0 1 ?y\w*|short maturity
    |floating rate (treasury|notes?|bond)|tesouro selic|cdb|mrf|likviditet\w*|货币|כספ"""
)
TARGET_DATE = pattern(
    r"""target|trgt|tgt|retire\w*|ret|rtmt|freedom|fdm|frdm|life ?(path|cycle|time|point)|lp|smart ?ret\w*|one choice
    |mentor|date|td|l|pathway|destination|ターゲット"""
)
RETIRED = pattern(r"(retire\w*|ret|freedom|freedom index|target|target date) (income|inc)|lifepath (index )?retirement")
# The share of stocks that a fund of stocks and bonds usually has.
MIXES = [
    (
        pattern(
            r"wellesley|patrimoine|conservative|cnsrv|cautious|defensiv(e (allocation|portfolio))?|lifestrategy income"
        ),
        0.35,
    ),
    (pattern(r"(diversified|portfolio) high growth|high growth (index|portfolio)|aggressive (alloc\w*|hybrid)"), 0.85),
    (pattern(r"growth (etf )?portfolio|growth allocation|(lifestrategy|diversified) growth"), 0.78),
    (
        pattern(
            r"""balanced?|bal|wellington(?! management)|puritan|moderate|allocation|alloc|multi ?asset|mixed|hybrid
            |mischfonds|ausgewogen|equilibre|kombinasjon|asset manager|income builder|income fund of america|star fund
            |capital appreciation fund|バランス|均等型"""
        ),
        0.6,
    ),
]
STATED_MIX = re.compile(r"(?:lifestrategy|life strategy|asset manager) (\d0)\b|\b(\d\d) % (?:equity|eq|stocks?|aktien)")
STOCKS = pattern(
    r"""equit(y|ies)|eqty?|eq|stocks?|stk|(australian|international|global|us|uk) shares|\w*aktie\w*|aksje\w*|actions
    |azion\w*|acciones|acoes|aandelen|osake\w*|elss|(flexi|multi) ?cap|focused|blue ?chip|contrafund|large ?(cap|co\w*)
    |lg ?cap|all ?cap|株式?|股票|주식|מניות"""
)
BONDS = pattern(
    r"""bonds?|bnd|bds?|debt|fixed (income|inc|interest)|treasur(y|ies)|treas|trsy|tsy|gilts?|govt|gov
    |government|corporate|sovereign|aggregate|agg|credits?|muni\w*|tax (exempt|free)|tips|inflation|infl
    |high ?(yield|yld)(?! (div|equity))|hy|mortgage (backed|securities)|gnma|mbs|fl(oating)? rate|multi ?sector|loans?
    |duration|ibonds|bulletshares|total (return|rt)|(core|strategic|high|term|multisector) income|clo
    |\w*anleihe\w*|\w*renten\w*|obliga\w*|obbliga\w*|renta fija|renda fixa|\w*rante\w*|债|債|채권|אגח|אג """
)
INCOME = pattern(r"income")
VAGUE_BONDS = pattern(r"income|total return|credit|strategic|multi ?sector|opportunit\w+")
BOND_KINDS = _table(
    (r"convertibles?|wandel\w*", "CWB", "convertible bonds"),
    (r"preferred|pfd|pref", "PFF", "preferred shares"),
    (r"loans?|fl(oating)? rate", "BKLN", "floating-rate loans"),
    (r"emerging|emrg|emerg|em|新興国", "EMB", "emerging-market bonds"),
    (r"high ?(yield|yld|income)|hy|fallen angels?|junk|ハイイールド", "HYG", "high-yield bonds"),
    (r"muni\w*|tax (exempt|free)", "MUB", "municipal bonds"),
    (r"tips|inflation|infl|linked", "TIP", "inflation-linked bonds"),
    (r"mortgage|gnma|mbs", "MBB", "mortgage bonds"),
)
GOVERNMENT = pattern(r"treasur(y|ies)|treas|trsy|tsy|gilts?|govt?|government|staats\w*|sovereign|bund|国債|美債")
CORPORATE = pattern(r"corporate|corp|crp|credit|investment grade|unternehmens\w*")
TERMS = [(pattern(r"short|st|sh|ltd term|low duration"), 2.5), (pattern(r"long|lt|extended duration|20 ?年"), 22.0)]
# Indices that the directory has, or has a fund of.
INDICES = _table(
    (r"(s ?&? ?p ?)500|500 (index|idx)|(index|idx) 500|標普 500|标普 500", "VOO", "the S&P 500"),
    (r"nasdaq( ?100)?|qqq|eqqq|ナスダック|纳斯达克|나스닥", "QQQ", "the Nasdaq-100"),
    (r"russell 2000|russ 2000", "IWM", "the Russell 2000"),
    (r"dow jones industrial|dow 30|dow30|djia|ny ダウ", "DIA", "the Dow Jones"),
    (r"extended (market|mkt|equity)|ext (market|mkt)|completion", "VXF", "small and mid-sized US stocks"),
    (r"e(uro)? ?stoxx ?50", "^STOXX50E", "the Euro Stoxx 50"),
    (r"(lev|short)?dax", "^GDAXI", "the DAX"),
    (r"cac ?40", "^FCHI", "the CAC 40"),
    (r"ftse ?100", "^FTSE", "the FTSE 100"),
    (r"nikkei (225|average)|日経 225|日経平均", "^N225", "the Nikkei 225"),
    (r"nifty ?50|niftybees|sensex|nifty(?= (index|etf))", "^NSEI", "the Nifty 50"),
    (r"asx ?[23]00|australia 200|australian shares", "^AXJO", "the S&P/ASX 200"),
)
ELSEWHERE = r"(ex|excl|excluding|x) (the )?(us|usa|united states|north america)"
REGIONS = _table(
    (r"(developed|dev|msci world)( markets| world)? " + ELSEWHERE + "|eafe|developed (markets|mkts?)", "EFA",
     "developed-market stocks outside the US"),
    (ELSEWHERE + r"|(total|ttl|tot) (international|intl)", "VXUS", "stocks outside the US"),
    (r"all ?(world|wld|country|countries)|acwi|total world|global all ?cap|all equity|core equity etf portfolio"
     r"|全世界|オール ?カントリー", "VT", "world stocks"),
    (r"msci (em|emerging)", "IEMG", "emerging-market stocks"),
    (r"china (50|large cap)", "FXI", "Chinese stocks"),
    (r"emerging|emrg|emerg|emg|em|emergent\w*|schwellen\w*|tillvaxtm\w*|frontier|新興国|新兴", "VWO",
     "emerging-market stocks"),
    (r"msci (world|wld|wrld|monde)|developed|kokusai|先進国|外国株式|海外株式", "URTH",
     "developed-world stocks"),
    (r"world|wld|wrld|monde|welt|mondo|mundo|global\w*|glbl?|worldwide|verden|グローバル|世界|全球", "VT",
     "world stocks"),
    (r"international|intl|intnl|int l|foreign|overseas|europac\w*|eupac", "VXUS", "stocks outside the US"),
    (r"euro ?(zone|land|area)|emu|euro stoxx", "EZU", "euro-area stocks"),
    (r"europ\w*|euro|stoxx|nordic|norden|欧州", "VGK", "European stocks"),
    (r"pacific ex japan", "EPP", "Pacific stocks"),
    (r"asia\w*|asien|pacific", "AAXJ", "Asian stocks"),
    (r"latin america|latam", "ILF", "Latin American stocks"),
    (r"china(?! a\b)|chinese|中国", "MCHI", "Chinese stocks"),
    (r"vietnam", "VNM", "Vietnamese stocks"),
)  # fmt: skip
COUNTRIES = {
    country: pattern(words)
    for country, words in {
        "CA": r"canad\w*|cdn|tsx", "GB": r"uk|united kingdom|british|ftse (100|250|350|all ?share)",
        "DE": r"german\w*|deutschland|(m|s|tec|div)?dax", "FR": r"france|french|cac( ?40)?", "NL": r"netherlands|aex",
        "IT": r"ital\w+|mib", "ES": r"spain|espana|ibex", "BE": r"belgium|bel 20",
        "IE": r"ireland", "AT": r"austria|atx",
        "FI": r"finland|suomi", "GR": r"greece", "CH": r"swiss|switzerland|schweiz|suisse|smi|sli|spi",
        "SE": r"sweden|sverige|omxs ?30|avanza zero", "DK": r"denmark|danmark|danske aktier", "NO": r"norway|norge|obx",
        "PL": r"poland|m?wig ?\d*", "JP": r"japan\w*|nikkei|topix|日経|日本|国内",
        "HK": r"hong kong|hang seng|恒生|恆生",
        "CN": r"china a|a shares|csi ?\d+|沪深|中证", "KR": r"korea|kospi|kosdaq|코스피", "TW": r"taiwan|台灣|臺灣",
        "IN": r"india\w*|nifty\w*|sensex|(junior|bank)bees|インド",
        "AU": r"australia\w*|asx|aus", "NZ": r"new zealand|nzx?",
        "SG": r"singapore|straits times|sti", "MY": r"malaysia", "ID": r"indonesia", "TH": r"thailand",
        "BR": r"bra[sz]il|i?bovespa", "MX": r"mexico", "ZA": r"south africa", "IL": r"israel|ta ?(35|90|125)|ת א|תא",
        "TR": r"turkey", "SA": r"saudi",
        "US": r"us|usa|united states|america|north americ\w+|russell|wilshire|crsp"
        r"|(total|totl|tot) (stock|market|mkt|stk|sk)|米国|全米|美國|美国|미국",
    }.items()
}  # fmt: skip
# A country or a sector that the fund leaves out says nothing of what it holds. Nor does its manager's name.
NOT_SAID = pattern(
    r"""(ex|excl|excluding) (?!us|usa|united states|north|the us|japan)\w+|(?<!pacific )ex japan|除く日本
    |global x|first trust|legal & general|columbia
    |(state street|allianz|manulife|northern|rbc|bmo) global|global (advisors|investors)
    |nippon india|credit suisse|american (funds|century|beacon)|dow jones(?! industrial)|pacific (life|funds)
    |(direct|regular)( plan)? growth( option)?|growth (plan|option)|(direct|regular) plan|ishares core|non lending
    |(ireland|lux|luxembourg|ie)( plc| sicav)|income (units|shares)|(private equity|(company|employer) stock).*"""
)
SECTORS = _table(
    (r"(gold|silver|precious metals?) (min\w+|producers|explorers|bugs|equity|fund)|junior gold", "GDX", "gold-mining"),
    (r"semiconductors?|semicon\w*|semis?|sox|半導体|半导体", "SMH", "semiconductor"),
    (r"blockchain|crypto (industry|economy)|digital assets? eq\w+", "BLOK", "blockchain"),
    (r"biotech\w*|genom\w+", "IBB", "biotechnology"),
    (r"(clean|green|carbon|renewable|new|alternative) energy|solar|hydrogen|wind", "ICLN", "clean-energy"),
    (r"uranium|nuclear", "URA", "uranium"),
    (r"lithium|battery|rare earth", "LIT", "battery-metal"),
    (r"software|cloud|cyber\w*|internet|e ?commerce|fintech", "IGV", "software"),
    (r"\w*tech(nolog\w*)?|teknik|teknologi|it(bees)?|robot\w*|artificial|ai|innovat\w+|digital\w*|fang|disrupt\w+",
     "XLK", "technology"),
    (r"health\w*|hlth|pharma\w*|medical|gesundheit", "XLV", "health-care"),
    (r"real (estate|est)|reits?|realty|propert(y|ies)|immobili\w+|fastighet\w*|リート", "VNQ", "real-estate"),
    (r"banks?|banking|bankbees", "KBE", "bank"),
    (r"financials?|insurance", "XLF", "financial"),
    (r"mlps?|midstream|pipelines?", "AMLP", "pipeline"),
    (r"energy|oil (& |and )?(gas|services|equipment)|exploration", "XLE", "energy"),
    (r"utilit(y|ies)", "XLU", "utility"),
    (r"infrastru\w+|infra", "IGF", "infrastructure"),
    (r"staples|consumer goods|food|fmcg|agri\w*", "XLP", "consumer-staples"),
    (r"home ?builders|home construction", "XHB", "home-building"),
    (r"consumer|discretionary|retail(?! (class|cl|shares|acc|inc|fund$))|luxury|leisure|travel", "XLY", "consumer"),
    (r"aerospace|defen[cs]e", "ITA", "defence"),
    (r"industrials|transport\w*|water|airlines?", "XLI", "industrial"),
    (r"mining|miners", "PICK", "mining"),
    (r"materials|resources|timber|chemicals", "XLB", "materials"),
    (r"communications?|telecom\w*|media", "XLC", "communications"),
)  # fmt: skip
SIZES = _table(
    (r"(small|sm|sml|micro) ?(cap|cp|caps|co|companies)?\d*|smaller|smid|smabolag|600|2000|sdax|小型", "IWM", "small"),
    (r"mid ?(cap|cp|caps)?\d*|medium|400|mdax|ftse 250", "IWR", "mid-sized"),
)
STYLES = _table(
    (r"(min|minimum|low|managed) (vol|volatility|variance)|low beta", "USMV", "low-volatility"),
    (r"(growth|gr) (& |and )?(income|inc)", "VOO", ""),
    (
        r"\w*dividend\w*|div|divd|dvd|(equity|eq) (income|inc)|aristocrats?|high yield|配当|高股息|红利|배당",
        "VYM",
        "dividend",
    ),
    (r"growth|grwth|grth|grw|gro|gr|blue chip|contrafund", "IWF", "growth"),
    (r"value|val|windsor|fundamental|rafi|cash (flow|cows)", "IWD", "value"),
    (r"momentum", "MTUM", "momentum"),
    (r"equal (weight\w*|wt)", "RSP", "equally weighted"),
)
SIZED_STYLES = {("IWM", "IWF"): "IWO", ("IWM", "IWD"): "IWN", ("IWR", "IWF"): "IWP", ("IWR", "IWD"): "VOE"}
# Funds that give up part of their stocks' moves, and the share that they keep.
DAMPED = [
    (pattern(r"market neutral|arbitrage|merger|managed futures|absolute return|hedge funds?|alternatives?"), 0.15),
    (pattern(r"buffer\w*|defined outcome|hedged equity|long short|collar\w*|tactical"), 0.55),
    (pattern(r"covered call|buy ?write|premium income|option income|put ?write"), 0.65),
]
GOODS = _table(
    # SGB and a month of maturity is one of India's sovereign gold bonds.
    (r"gold(bees|case|i?etf)?|sgb[a-z]{1,4}\d\d[ivx]*|bullion|ゴールド|純金|黄金", "GLD", "gold"),
    (r"silver(bees|case|i?etf)?|silber", "SLV", "silver"),
    (r"platinum|palladium", "PPLT", "platinum"),
    (r"precious metals?", "GLD", "gold"),
    (r"copper|(industrial|base) metals", "CPER", "copper"),
    (r"natural gas", "UNG", "natural gas"),
    (r"oil|crude|wti|brent|gasoline", "USO", "oil"),
    (r"wheat|corn|soybeans?|sugar|coffee|cocoa", "DBA", "crops"),
    (r"commodit\w+|cmdty|rohstoff\w*", "DBC", "commodities"),
    (r"ether(eum)?|solana|xrp", "ETH-USD", "ether"),
    (r"bitcoin|crypto\w*", "BTC-USD", "bitcoin"),
    (r"vix", "VIXY", "volatility futures"),
)
TIMES = re.compile(r"(?<![a-z\d])(?:([1-5])(?: (5|25|75))? ?(?:x|倍)|x ?([2-5]))(?![a-z\d])")
GEARED = [
    (pattern(r"ultrapro|triple"), 3.0),
    (pattern(r"ultra(short)?|leveraged?|lev\w*dax|double|geared|レバ|正 2"), 2.0),
]
INVERSE = pattern(r"inverse|bear|ultrashort|short(dax)?(?! (term|duration|maturity|dated))|インバース|ベア|인버스")
