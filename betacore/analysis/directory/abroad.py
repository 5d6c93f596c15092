"""Rows that enter the risk model as mixes: all listings abroad, and any that a refresh adds."""

from collections.abc import Container

import pandas as pd

from betacore.analysis.directory import ties
from betacore.analysis.directory.factors import CURRENCY_FUNDS, market_links
from betacore.analysis.directory.figures import LEAST_MONTHS, daily_returns, figures, live_histories, monthly_figures
from betacore.analysis.directory.ties import Levels
from betacore.domain.exchanges import BY_COUNTRY, EUROPE, US_INDEX, listed_on
from betacore.reference.exchange_rates import daily_rates, live_currencies
from betacore.reference.markets import EURO_INDEX, MARKETS, currency_of_country
from betacore.reference.renewals import RECENT, RESIDUAL
from betacore.reference.risk_model import Mix, currency_symbol, write_mix
from betacore.reference.securities.funds import Setting, from_name
from betacore.reference.securities.security import Kind

INDEX_COUNTRIES = {market.own_index: country for country, market in reversed(MARKETS.items()) if market.own_index} | {
    "^TOPX": "JP",
    "^KQ11": "KR",
    "000300.SS": "CN",
}
EURO_FUND = "FEZ"
# The share of the euro fund's move after Europe's close that another European fund makes too.
AFTER_THE_CLOSE = 0.8
US_LEANINGS = ["IWM", "EFA", "AGG", "GLD"]
LEAST_TWINSHIP, LEAST_LIKENESS = 0.8, 0.85


def country_of(symbol: str) -> str:
    exchange = listed_on(symbol)
    return INDEX_COUNTRIES.get(symbol) or (exchange.country if exchange else "US")


def dollar_values(currency: str) -> pd.Series:
    dates, values = daily_rates(currency, "USD")
    return pd.Series(values, pd.DatetimeIndex(dates).as_unit("us"))


def converted(prices: pd.Series, source: str, target: str) -> pd.Series:
    """As it is, where either currency has no rates. Otherwise it ends where they do."""
    if source == target:
        return prices
    rates = (dollar_values(source) / dollar_values(target)).dropna()
    return (prices * rates.reindex(prices.index, method="ffill"))[: rates.index[-1]] if len(rates) else prices


def home_index(country: str, levels: Levels) -> pd.Series | None:
    """In the country's currency. With no index, its US-listed fund stands in, as of the local close."""
    market, currency = MARKETS[country], currency_of_country(country)
    if market.benchmark not in levels:
        return None
    series = levels[market.benchmark]
    if market.own_index:
        return series
    if BY_COUNTRY[country] in EUROPE and {EURO_FUND, EURO_INDEX, "FXE"} <= levels.keys():
        since_the_close = levels[EURO_FUND] / levels["FXE"] / levels[EURO_INDEX]
        return converted((series / levels["FXE"] / since_the_close**AFTER_THE_CLOSE).dropna(), "EUR", currency)
    fund = CURRENCY_FUNDS.get(currency, "")
    return (series / levels[fund]).dropna() if fund in levels else converted(series, "USD", currency)


def index_for(country: str, currency: str, last: pd.Timestamp, levels: Levels) -> pd.Series | None:
    """What a group of listings is measured against: their home index in their currency, up to their last day."""
    index = home_index(country, levels)
    return None if index is None else converted(index, currency_of_country(country), currency)[:last].dropna()


def currency_levels() -> dict[str, pd.Series]:
    return {currency_symbol(code): dollar_values(code) for code in set(live_currencies()) - {"USD"}}


def currency_rows(levels: Levels) -> pd.DataFrame:
    """A currency moves as its fund does, or else as a mix of others' and of its country's stocks."""
    rows = {}
    for code in set(live_currencies()) - {"USD"}:
        symbol, funds = currency_symbol(code), [m.fund for c, m in MARKETS.items() if currency_of_country(c) == code]
        if CURRENCY_FUNDS.get(code) in levels:
            rows[symbol] = write_mix({CURRENCY_FUNDS[code]: 1.0}), 0.0
        else:
            tie = ties.tie(levels[symbol], {}, ["FXE", "FXA", *funds], levels, ties.FUND_PRIOR)
            rows[symbol] = write_mix(tie.mix), tie.specific
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["mix", "specific"]).sort_index()
    return table.assign(kind=Kind.CURRENCY.value, currency="USD", market="")


def tied_rows(symbols: pd.Index, names: pd.DataFrame, levels: Levels, in_model: Container[str] = ()) -> pd.DataFrame:
    """Series of one market, currency and last date are measured together. Those `in_model` need no careful tie."""
    about = pd.DataFrame({"country": symbols.map(country_of), "last": [levels[s].index[-1] for s in symbols]}, symbols)
    about["currency"] = (
        names["currency"].reindex(symbols).astype("str").fillna(about["country"].map(currency_of_country))
    )
    parts = []
    for (country, last, currency), group in about.groupby(["country", "last", "currency"]):
        if (index := index_for(country, currency, last, levels)) is None:
            continue
        prices = on_open_days(pd.DataFrame({symbol: levels[symbol] for symbol in group.index}), index, country)
        if live_histories(prices)[0].empty:
            continue
        table, returns = figures(prices, index[prices.index])
        table = table.assign(market=MARKETS[country].benchmark, currency=currency, twin="", mix="", sector="")
        table["specific"] = 0.0
        if country == "US" and len(table):
            table = table.join(market_links(returns, daily_returns(index)))
            table = table.assign(mix=[write_mix({US_INDEX: beta}) for beta in table[RECENT]], specific=table[RESIDUAL])
        for symbol in (symbol for symbol in table.index if symbol not in in_model):
            mended = (1 + returns[symbol].dropna()).cumprod()
            for key, value in _place(symbol, table.loc[symbol], mended, index, names, levels).items():
                table.at[symbol, key] = value
        parts.append(table)
    return pd.concat(parts).sort_index() if parts else pd.DataFrame()


def on_open_days(prices: pd.DataFrame, index: pd.Series, country: str) -> pd.DataFrame:
    """The index's days, less the holidays of an exchange abroad, on which its stand-in index moved."""
    prices = prices.reindex(index.index)
    return prices if country == "US" else prices[prices.count(axis=1) > prices.ffill().count(axis=1) / 2]


def _in_currency(mix: Mix, currency: str) -> Mix:
    symbol = currency_symbol(currency)
    return mix if currency == "USD" else mix | {symbol: mix.get(symbol, 0) - 1}


def _place(
    symbol: str, row: pd.Series, prices: pd.Series, index: pd.Series, names: pd.DataFrame, levels: Levels
) -> dict[str, object]:
    """A series follows its US twin, the fund that its name tells of, or its index, and leans toward a few others."""
    country, currency = country_of(symbol), row["currency"]
    market, home = MARKETS[country], currency_of_country(country)
    name, kind, twin = names.reindex([symbol])[["name", "kind", "twin"]].astype(object).fillna("").iloc[0]
    leanings = US_LEANINGS if country == "US" else [US_INDEX, market.fund, currency_symbol(home)]
    if symbol == market.own_index:
        fund = EURO_FUND if symbol == EURO_INDEX else market.fund
        tie = ties.tie(prices, _in_currency({fund: 1.0}, home), [fund, US_INDEX, "SMH"], levels, ties.INDEX_PRIOR)
        return {"mix": write_mix(tie.mix), "specific": tie.specific}
    if twin in levels and ties.likeness(prices, _in_currency({twin: 1.0}, currency), levels) > LEAST_TWINSHIP:
        return {"twin": twin, "mix": write_mix(_in_currency({twin: 1.0}, currency))} | _longer(row, twin, index, levels)
    told = from_name(name, Setting(country, currency)) if kind == Kind.FUND else None
    if told and ties.likeness(prices, _in_currency(told.mix, currency), levels) > LEAST_LIKENESS:
        tie = ties.tie(prices, _in_currency(told.mix, currency), [], levels, ties.FUND_PRIOR)
        return {"mix": write_mix(tie.mix), "specific": tie.specific}
    in_dollars = {market.benchmark: 1.0} | ({currency_symbol(home): 1.0} if market.own_index and home != "USD" else {})
    anchor = {part: weight for part, weight in _in_currency(in_dollars, currency).items() if weight}
    prior = ties.FUND_PRIOR if kind == Kind.FUND else ties.SHARE_PRIOR
    tie = ties.tie_to_index(prices, index, anchor, row["forecast"], leanings, levels, prior)
    return {"mix": write_mix(tie.mix), "specific": tie.specific, "sector": tie.sector}


def _longer(row: pd.Series, twin: str, index: pd.Series, levels: Levels) -> dict[str, object]:
    """A listing with too few months takes the monthly figures of its twin's prices, in its own currency."""
    if row["months"] >= LEAST_MONTHS:
        return {}
    prices = converted(levels[twin], "USD", row["currency"]).reindex(index.index).to_frame()
    monthly = monthly_figures(prices, index).iloc[0]
    return monthly.to_dict() if monthly["months"] >= LEAST_MONTHS else {}
