"""What brokers call their columns. Within a role, earlier words win. Currencies are taken off before matching."""

import re

from betacore.inputs.cells.small_files import ranked_words

_WORDS = {
    "symbol": """symbol, ticker, ticker symbol, stock symbol, trading symbol, tradingsymbol, holding ticker, tickers,
        symbols, stock ticker, instrument symbol, security symbol, asset symbol, symbol cusip, symbol isin,
        symbool isin, símbolo isin, symbole isin, simbolo isin, ticker isin, symbool, símbolo, symbole, simbolo,
        kortnamn, epic, tidm, stock code, security code, instrument code, asx code, scrip code, código de negociação,
        código, codice, code, kod, coin, financial instrument, instrument, scrip, ativo, papel, тикер, 代码, 证券代码,
        股票代码, 股票代號, 代號, 銘柄コード, 銘柄コード ティッカー, ティッカー, コード, 종목코드, 티커,
        stock, asset, security, holding, holdings, fund""",
    "isin": "isin, isin code, code isin, codice isin, instrument isin",
    "other_id": "cusip, wkn, sedol, security id, valor number, valorennummer",
    "name": """security description, investment name, security name, holding name, stock name, fund name, company name,
        instrument name, asset name, scheme name, scrip name, name of the fund, symbol description, name, company,
        description, investment, investments, product, produkt, producto, produit, prodotto, produto, bezeichnung,
        wertpapiername, wertpapier, naam, navn, namn, nimi, nom, nombre, nome, nazwa, libellé, titolo, descrizione,
        värdepapper, värdepapper beskrivning, verdipapir, værdipapir, title, 名称, 证券名称, 股票名称, 股票名稱, 銘柄,
        銘柄名, 銘柄名称, ファンド名, 종목명""",
    "value": """current value, market value, mkt val, mkt value, marketvalue, cur val, present value, ending value,
        total market value, position value, closing value, net liq, total value, value, valuation, holding value,
        aktueller wert, kurswert, marktwert, gesamtwert, wert, waarde, marktwaarde, valeur, valorisation, valor,
        valor atualizado, valor de mercado, valore, controvalore, marknadsvärde, värde, markedsverdi, verdi,
        markedsværdi, værdi, markkina arvo, arvo, wartość, стоимость, 市值, 最新市值, 時価評価額, 評価額, 평가금액""",
    "local_value": "local value, lokale waarde, wert in lokalwährung, valor local, valore locale, valeur locale",
    "shares": """filled qty, filled quantity, filled, quantity, qty, shares, units, shares held, units held,
        number of shares, no of shares, num shares, share count, total quantity, net qty, owned quantity,
        quantity available, avail units, available units, anzahl, stück, stückzahl, stück nominale, stk nominale, menge,
        bestand, aantal, cantidad, títulos, quantité, quantità, quantidade, qtd, qtde, antal, antall, volym, määrä,
        ilość, liczba, количество, 数量, 持仓数量, 股票余额, 股數, 保有数量, 保有株数, 保有口数, 보유수량, 수량""",
    "amount": """net amount, amount, total amount, total, transaction amount, amount invested, position, balance,
        betrag, bedrag, montant, importe, importo, belopp, beløp, beløb, totaal, gesamt, posição, 金額, 金额""",
    "price": """last price, current price, market price, latest price, mark price, close price, closing price, ltp, cmp,
        current nav, last, mark, closing, close, previous closing price, share price, price, price share,
        price per share, unit price, t price, nav, aktueller kurs, akt kurs, slotkoers, schlusskurs, siste kurs,
        senaste kurs, dernier cours, último preço, kurs, koers, cours, prix, precio, preço, prezzo, kurssi,
        cena, цена,
        現在値, 基準価額, 现价, 最新价, 市价, 현재가, 단가, 체결가, 単価, 約定単価, 成交价, 成交价格""",
    "weight": """weight, weights, weight %, % weight, weighting, portfolio weight, allocation, allocation %,
        % of portfolio, portfolio %, % of net assets, % of fund, percent, percentage, %, gewicht, gewichtung, anteil,
        poids, peso""",
    "beta": "beta, β, stock beta",
    "class": """asset class, asset category, asset type, security type, assetclass, product type, instrument type,
        investment type, vermögenswertkategorie""",
    "type": "type, typ, category, kategorie",
    "currency": """currency, currency primary, ccy, währung, valuta, devise, divisa, moneda, moeda, waluta, 通貨, 币种,
        통화""",
    "quote_currency": """instrument currency, market currency, local currency, trading currency, asset currency,
        security currency, listing currency, local ccy, instrumentvaluta""",
    "account_currency": """account currency, valuation currency, transaction currency, settlement currency,
        base currency, base ccy, transaktionsvaluta""",
    "rate": """fx rate to base, fxrate to base, fx rate, exchange rate, conversion rate, wechselkurs, devisenkurs,
        wisselkoers, valutakurs, taux de change""",
    "direction": "position direction, direction, long short, side, position type, position side",
    "action": """action, transaction type, buy sell, trans code, trade type, activity, activity type, transaction,
        order, operation, event, transfer type, 거래종류, 거래구분, 매매구분""",
    "status": "status, order status, state",
    "detail": "data discriminator, level of detail",
    "multiplier": "mult, multiplier",
    "exchange": """exchange, listing exchange, stock exchange, market, market code, mic, exchange description,
        börse, boerse, handelsplatz, beurs, marknad, bourse, mercado, mercato, 市場""",
    "country": "country, location, land, pays, país",
    "volume": "volume, vol",
    "bar": "open, high, low, open price, high price, low price, adj close",
    "trade_mark": "order id, trade id, transaction id, order no, proceeds, execution id",
}
WORDS = {role: ranked_words(text) for role, text in _WORDS.items()}

_PAID = (
    r"cost|\bbook\b|invested|purchase|\bpaid\b|\bbuy(ing)? (price|value|avg|rate)|acqui|einstand|kauf|aankoop|revient"
    r"|acquisto|carico|compra|custo|anskaff|inkop|取得|成本|매입"
)
_AVERAGE = r"\bavg\b|average|\b(gav|gak|pru|pmc)\b|medio|durchschnitt|(open|opening|trade|entry) price|平均|평균"
# For a header that no word matches. The first pattern that it holds gives its role.
PATTERNS = {
    "closed": r"\b(date sold|sold date|clos(e|ed|ing) (date|time)|date closed|sell date|sale date)\b",
    "date": r"\b(date|datum|data|dato|fecha|time|timestamp|datetime|as of|day$)\b|日付|約定日|日期|일자|날짜",
    "currency": r"currency|\bccy\b|wahrung|^valuta | valuta$|devise",
    "percent": r"%|percent|\bpct\b",
    "gain": r"gain|\bloss|profit|\bp ?n? ?l\b|\bg [lv]\b|unreali|return|result|gewinn|performance|損益|盈亏|손익",
    "ignored": r"change|variation|\bchg|chng|\bday|today|dividend|yield|income|accrued|\bfees?\b|commission|\btax"
    r"|strike|target"
    r"|beginning|prior|previous|\bstart|notional|outstanding|\bcap\b|capitali|margin req|delta|\b52\b|sector|industry"
    r"|broker|platform|owner"
    r"|account|konto|rating|recommend|signal|long term|short term|kosten|\bbid\b|\bask\b|前日",
    "pledged": r"pledge|discrepant|unsettled|\bt1\b",
    "unit_cost": rf"{_AVERAGE}|(?=.*({_PAID}))(.*(price|share|unit|kurs|koers|prix|prezzo|precio|単価|价|단가))",
    "cost": _PAID,
    "value": r"\b(market|mkt|current|curr?) val",
    "shares": r"\b(quantity|qty|qtd|shares|units|stuck)\b",
    "price": r"\b(last|current|market|closing|asset|share) price",
    "symbol": r"\b(symbol|ticker)\b",
    "action": r"transa[ck]|opera[tzc]|mutatie|movimi|取引|売買|操作",
}
ROLE_PATTERNS = {role: re.compile(pattern) for role, pattern in PATTERNS.items()}
# A price or value of today, where a plainer word might be that of a trade.
CURRENT = re.compile(
    r"\b(current|cur|market|mkt|last|latest|ltp|cmp|closing|close|ending|present|mark|akt)\b"
    r"|aktuell|mark(t|nads|eds)|評価額|現在値|市值|평가"
)
AMOUNT_OF_A_TRADE = re.compile(r"\b(amount|total|montant|betrag|bedrag|importo|importe|cash flow)\b")
TRADE_DATE = re.compile(r"\b(trade|settlement|settle|run|transaction|activity|execution|order) (date|time)")
PART_OF_THE_SHARES = re.compile(r"\b(avail|available|free)\b")
