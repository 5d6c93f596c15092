"""Say which of the packages' rows are which symbols of the price panels, and which are their twins.

The packages do not spell every ticker as Yahoo does. A `guide`, by Yahoo's symbols, with a name, an ISIN, a kind and a
country, bridges that and shows a ticker that was reused. No name or code of the guide's is kept.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from betacore.analysis.directory.abroad import country_of
from betacore.reference.securities.catalogue import COINS, OBSCURE, code_hash, search_key
from betacore.reference.securities.names import fund_key, is_another_form, name_words, names_agree
from betacore.reference.securities.security import Kind
from scripts.catalogue import sources

RECEIPT = re.compile(r"\b(?:ADR|ADS|DRC)\b")
SAME_SHARES = 0.7
# In the directory's one ranking, a market abroad starts about here.
ABROAD_RANK, RANK_STEP = 400, 10


def _company(name: str) -> str:
    return "".join(name_words(name))


def entries(prices: pd.DataFrame, guide: pd.DataFrame) -> pd.DataFrame:
    """Every row of the packages, the best source first, with the symbol that it is `listed` as, if it has prices."""
    sec = _without_other_issues(sources.sec_list(), prices)
    parts = {"own": sources.own_names(), "sec": sec, "members": sources.index_members()}
    table = pd.concat(parts | {"old": sources.investing_lists()}, names=["source", None]).reset_index("source")
    table = table.reset_index(drop=True).fillna({"others": ""})
    symbols = prices.columns[~prices.columns.str.startswith("^")]
    by_ticker = {(country_of(symbol), symbol.partition(".")[0]): symbol for symbol in symbols}
    by_ticker |= {(COINS, symbol.removesuffix("-USD")): symbol for symbol in symbols if symbol.endswith("-USD")}
    table["listed"] = [by_ticker.get(key, "") for key in zip(table["country"], table["ticker"], strict=True)]
    current = sec.set_index("ticker")["name"].combine_first(guide["name"].dropna())
    _settle_old_rows(table, current, symbols)
    _bridge(table, guide.reindex(symbols.difference(table["listed"][table["source"] == "old"])).dropna(subset="name"))
    return table


def _without_other_issues(sec: pd.DataFrame, prices: pd.DataFrame) -> pd.DataFrame:
    """An issuer's notes, warrants and preferred shares come after its stock, under the same name."""
    returns, later = prices.reindex(columns=sec["ticker"]).dropna(how="all").pct_change(), sec["first"] != sec["ticker"]
    apart = [
        row.Index
        for row in sec[later & sec["ticker"].isin(prices.columns) & sec["first"].isin(prices.columns)].itertuples()
        if not returns[row.ticker].corr(returns[row.first]) > SAME_SHARES
    ]
    sec.loc[apart, "name"] += " (not its common stock)"
    sec.loc[apart, "kind"] = Kind.FUND.value
    return sec.drop(columns="first")


def _settle_old_rows(table: pd.DataFrame, current: pd.Series, symbols: pd.Index) -> None:
    """A ticker of 2022 may since have changed, or gone to another security. A CUSIP tells, and else the name."""
    tickers, spelled = sources.cusips().to_dict(), {s.replace("-", ""): s for s in symbols if "." not in s}
    for row in table[(table["source"] == "old") & (table["kind"] != Kind.COIN)].itertuples():
        now = spelled.get(tickers.get(row.isin[2:11], ""), "") if row.country == "US" else ""
        agrees = names_agree(row.name, current.get(now or row.listed, ""))
        if now and (now == row.listed or agrees or now not in current or row.kind == Kind.SHARE):
            table.at[row.Index, "listed"] = now
        elif row.listed and (agrees is False or (row.country == "US" and not agrees)):
            table.loc[row.Index, ["listed", "ticker"]] = ""


def _bridge(table: pd.DataFrame, guide: pd.DataFrame) -> None:
    free = table[(table["listed"] == "") & (table["source"] == "old") & (table["country"] != "US")]
    keys = [_company(row.name) if row.kind == Kind.SHARE else fund_key(row.name) for row in free.itertuples()]
    by_isin, by_name = (
        free.groupby(["country", "isin"]).groups,
        free.assign(key=keys).groupby(["country", "key"]).groups,
    )
    for symbol, row in guide.iterrows():
        country, key = country_of(symbol), _company(row["name"]) if row["kind"] == "stock" else fund_key(row["name"])
        found = [at for at in by_isin.get((country, row["isin"]), []) if row["isin_check"] != "conflict"]
        if not any(names_agree(row["name"], free.at[at, "name"]) is not False for at in found):
            first = free.loc[by_name.get((country, key), [])[:1], "isin"]
            found = [at for isin in first if isin for at in by_isin[country, isin]]
        found = [at for at in found if not table.at[at, "listed"]]
        table.loc[found, ["listed", "ticker"]] = symbol, symbol.partition(".")[0]


def with_twins(table: pd.DataFrame, guide: pd.DataFrame) -> pd.DataFrame:
    """`twin` is another symbol with prices for the same company or portfolio. For a share abroad, it is a US one."""
    priced, is_share = table[table["listed"] != ""], table["kind"] == Kind.SHARE
    in_us, coded = priced[priced["country"] == "US"], priced[priced["isin"] != ""]
    at_home = pd.concat([coded[coded["isin"].str[:2] == coded["country"]], coded])
    by_isin, us_by_isin = (
        rows.drop_duplicates("isin").set_index("isin")["listed"] for rows in (at_home, coded[coded["country"] == "US"])
    )
    foreign = in_us["listed"].map(guide["country"]).fillna("United States") != "United States"
    foreign |= in_us["name"].str.contains(RECEIPT) | ~in_us["isin"].str[:2].isin(["", "US"])
    visitors = in_us[in_us["listed"].isin(in_us["listed"][foreign]) & (in_us["kind"] == Kind.SHARE)]
    abroad = priced[(priced["country"] != "US") & (priced["kind"] == Kind.SHARE)]
    visitor_names, names_abroad = (
        {_company(row.name): row for row in rows[::-1].itertuples()} for rows in (visitors, abroad)
    )
    either_names = visitor_names | names_abroad
    funds = in_us[in_us["kind"] == Kind.FUND]
    fund_names, us_symbols = (
        dict(zip(funds["name"].map(fund_key)[::-1], funds["listed"][::-1], strict=True)),
        {*in_us["listed"]},
    )

    def twin(row: Any) -> str:
        if row.kind == Kind.FUND:
            key = fund_key(row.name)
            by_name = fund_names.get(key, "") if row.country == "US" and " " in key else ""
            return "" if row.listed else by_isin.get(row.isin, by_name)
        if row.country == "US":
            is_visitor = RECEIPT.search(row.name) or re.fullmatch("[A-Z]{4}[YF]", row.ticker)
            same = either_names.get(_company(row.name)) if is_visitor else None
            return "" if row.listed else by_isin.get(row.isin, same.listed if same else "")
        same = visitor_names.get(_company(row.name))
        found = [us_by_isin.get(row.isin), *(symbol for symbol in row.others.split() if symbol in us_symbols)]
        found += [same.listed] if same and not is_another_form(row.name, same.name) else []
        return next(filter(None, found if row.listed else [by_isin.get(row.isin), *found]), "")

    table = table.assign(twin=[twin(row) if row.kind != Kind.COIN else "" for row in table.itertuples()])
    # What one name of a listing has found, its other names share.
    for key in ("listed", "isin"):
        known = table[is_share & (table[key] != "") & (table["twin"] != "")].groupby(key)["twin"].first()
        table["twin"] = table["twin"].mask(table["twin"] == "", table[key].map(known).fillna(""))
    return table.assign(twin=table["twin"].mask(table["twin"] == table["listed"], ""))


def directory_names(table: pd.DataFrame, symbols: pd.Index, guide: pd.DataFrame) -> pd.DataFrame:
    """For analysis.directory.build: each symbol's name, kind, twin and rank among all."""
    groups = table[table["listed"] != ""].groupby("listed")
    names = groups[["name", "kind", "country", "source"]].first().assign(twin=groups["twin"].max())
    ranks = groups["rank"].min().where(names["country"] != "US", groups["rank"].first())
    ranks = ranks.where(names["country"] == "US", ABROAD_RANK + RANK_STEP * ranks)
    names = names.assign(rank=ranks).reindex(symbols)
    # The build tests each twin against the prices, so a guess from the guide's names is safe.
    known = guide.reindex(symbols).dropna(subset="name")
    keys, is_abroad = known["name"].map(_company), known.index.str.contains(".", regex=False)
    visitors = keys[~is_abroad & (known["country"] != "United States") & (known["kind"] == "stock")].drop_duplicates()
    names["twin"] = names["twin"].replace("", None).fillna(keys[is_abroad].map(pd.Series(visitors.index, visitors)))
    is_stock = guide["kind"].reindex(symbols).fillna("stock") == "stock"
    abroad = pd.Series(np.where(is_stock & symbols.str.contains(".", regex=False), Kind.SHARE, Kind.FUND), symbols)
    return names.fillna({"kind": abroad, "rank": 2 * OBSCURE})


def catalogue(table: pd.DataFrame, directory: pd.DataFrame) -> pd.DataFrame:
    """The rows as they ship: with only the directory's symbols, and a hash in place of each code."""
    table = table.assign(**{key: table[key].where(table[key].isin(directory.index), "") for key in ("listed", "twin")})
    proven = table["listed"].map(directory["twin"])
    table["twin"] = proven.where(table["listed"] != "", table["twin"])
    spelled = table[(table["country"] == "US") & (table["ticker"] != "")].drop_duplicates("ticker")
    nameless = directory.index[(directory["country"] == "US") & ~directory.index.isin(spelled["ticker"])]
    spelled = pd.concat(
        [spelled, pd.DataFrame({"ticker": nameless, "listed": nameless, "country": "US", "kind": "fund"})]
    )
    spelled = spelled.set_index(spelled["ticker"].str.replace("-", ""))
    spelled = pd.concat([spelled[spelled["listed"] == spelled["ticker"]], spelled])
    tickers = sources.cusips()
    tickers = tickers[tickers.isin(spelled.index) & ~tickers.index.isin(table["isin"].str[2:11])]
    coded = spelled[~spelled.index.duplicated()].loc[tickers].assign(isin=tickers.index, ticker="")
    table = pd.concat([table.assign(key=list(map(search_key, table["name"], table["kind"]))), coded.assign(key="")])
    table["key"] = table["key"].mask((table["kind"] == Kind.FUND) & (table["ticker"] == ""), "")
    table["code"] = [code_hash(code) for code in table["isin"].fillna("")]
    table = table[["ticker", "country", "name", "kind", "rank", "about", "listed", "twin", "key", "code"]]
    table = table.fillna({"rank": OBSCURE}).fillna("").astype({"rank": "int16", "code": "int64"})
    return table.drop_duplicates().sort_values(["kind", "country", "name"], kind="stable", ignore_index=True)
