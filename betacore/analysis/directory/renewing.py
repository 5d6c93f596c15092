"""New rows and histories for some of the directory's symbols, from their prices and a few guides'."""

import io
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from betacore.analysis.directory import abroad, figures, ties
from betacore.analysis.directory.build import tidy
from betacore.analysis.directory.factors import CURRENCY_FUNDS
from betacore.analysis.directory.falls import fall_returns
from betacore.analysis.directory.history import continued, history_table, write_history
from betacore.domain.exchanges import BY_COUNTRY, EUROPE, US_INDEX, listed_on
from betacore.domain.notes import listing
from betacore.domain.series import Kind as SeriesKind
from betacore.errors import BetaWarning
from betacore.inputs.online.paced import Quoted
from betacore.reference.directory import directory
from betacore.reference.markets import EURO_INDEX, MARKETS, currency_of_country
from betacore.reference.renewals import RECENT, RESIDUAL, Renewals
from betacore.reference.securities.catalogue import OBSCURE, us_funds
from betacore.reference.securities.security import Kind

KINDS = {"EQUITY": Kind.SHARE, "ETF": Kind.FUND, "MUTUALFUND": Kind.FUND, "CRYPTOCURRENCY": Kind.COIN}
# Prices of under this many years do not replace a row that rests on more.
LEAST_YEARS = 1.9
AMERICAS = ("CA", "MX")


class Measured(NamedTuple):
    """`unrenewed` says why, for each symbol that got no new row."""

    rows: pd.DataFrame
    history: pd.DataFrame
    unrenewed: dict[str, str]
    reused: frozenset[str] = frozenset()


def has_a_market(symbol: str) -> bool:
    """Not a rate, a future or a further index, nor where the only benchmark is a fund that closes half a day later."""
    if symbol in directory().table.index or symbol.endswith("-USD"):
        return True
    exchange = listed_on(symbol)
    return bool(
        exchange and (MARKETS[exchange.country].own_index or exchange in EUROPE or exchange.country in AMERICAS)
    )


def needs_of(symbol: str) -> list[str]:
    """The series that its benchmark is made from."""
    country = abroad.country_of(symbol)
    market, currency_fund = MARKETS[country], CURRENCY_FUNDS.get(currency_of_country(country))
    if market.own_index:
        return [market.own_index]
    if BY_COUNTRY[country] in EUROPE:
        return [market.fund, abroad.EURO_FUND, EURO_INDEX, CURRENCY_FUNDS["EUR"]]
    return [market.fund, currency_fund] if currency_fund else [market.fund]


def guides_of(symbol: str) -> list[str]:
    """What it needs, and then what places it in the risk model, if it is not there already."""
    if symbol in directory().table.index and not directory().facts(symbol)["mix"]:
        return [US_INDEX]
    country = abroad.country_of(symbol)
    leanings = abroad.US_LEANINGS if country == "US" else [MARKETS[country].fund]
    return list(dict.fromkeys([US_INDEX, *needs_of(symbol), *leanings, *ties.THEMES]))


def measure(quoted: Mapping[str, Quoted], guides: Mapping[str, Quoted]) -> Measured:
    levels = {symbol: _prices(one) for symbol, one in {**guides, **quoted}.items()}
    known = directory().table.reindex(pd.Index(list(quoted), dtype="str"))
    # A name and a history that starts after the old one's end: the symbol has gone to another security.
    reused = [s for s in quoted if quoted[s].history.full_name and levels[s].index[0] > known.at[s, "as_of"]]
    known = known.drop(reused, errors="ignore").dropna(subset="kind")
    names, in_model = _names(quoted, known), known.index[known["mix"] == ""]
    start = min(levels[symbol].index[-1] for symbol in quoted) - pd.DateOffset(months=figures.MONTHS + 2)
    recent = {symbol: prices[start:] for symbol, prices in levels.items() if prices.index[-1] >= start}
    recent |= abroad.currency_levels()
    lacking = {symbol: [need for need in needs_of(symbol) if need not in recent] for symbol in quoted}
    unrenewed = {s: f"no prices of {listing(needs)} to measure against" for s, needs in lacking.items() if needs}
    with warnings.catch_warnings(action="ignore", category=BetaWarning):  # the faults are dealt with in `figures`
        rows = abroad.tied_rows(names.index.drop(list(unrenewed)), names, recent, in_model)
    unrenewed = dict.fromkeys(names.index.difference(rows.index), "too few prices, or none that move") | unrenewed
    if len(rows):
        old = known.reindex(rows.index)
        is_shorter = rows["years"] < (0.9 * old["years"]).clip(upper=LEAST_YEARS)
        is_shorter |= (rows["months"] < figures.LEAST_MONTHS) & (old["months"] >= figures.LEAST_MONTHS)
        unrenewed |= dict.fromkeys(rows.index[is_shorter], "under two years of prices")
        unrenewed |= dict.fromkeys(rows.index[rows["as_of"] <= old["as_of"]], "no later prices than the directory's")
        expected = old["currency"].fillna(rows["currency"].mask(rows["market"] == US_INDEX, "USD"))
        unrenewed |= dict.fromkeys(rows.index[rows["currency"] != expected], "not in its listing's currency")
        rows = rows.drop(list(unrenewed), errors="ignore")
    if rows.empty:
        return Measured(pd.DataFrame(), pd.DataFrame(), unrenewed)
    prices = pd.concat(levels, axis=1, sort=True).copy()  # in one block, which is far quicker
    rows = rows.join(names[["name", "kind", "rank"]]).join(fall_returns(prices[rows.index]))
    rows = _with_what_lasts(rows.assign(country=rows.index.map(abroad.country_of)), known)
    history = continued(history_table(rows, prices), known.index)
    return Measured(rows, history, unrenewed, frozenset(rows.index.intersection(reused)))


def _prices(quoted: Quoted) -> pd.Series:
    dates, values = quoted.history.present()
    values = values if quoted.history.kind is SeriesKind.PRICES else (1 + values).cumprod()
    return pd.Series(values, pd.DatetimeIndex(dates).as_unit("us"))[values > 0]


def _names(quoted: Mapping[str, Quoted], known: pd.DataFrame) -> pd.DataFrame:
    """By what came with the prices, else the directory, else the catalogue's funds."""
    came = [(one.history.full_name, KINDS.get(one.instrument), one.history.currency) for one in quoted.values()]
    table = pd.DataFrame(came, list(quoted), ["name", "kind", "currency"], object).replace("", None)
    table.update(known.loc[known["kind"] == Kind.INDEX, ["name"]])
    table.update(known[["kind"]])
    funds = us_funds()[["name", "rank"]].assign(kind=Kind.FUND).reindex(table.index.difference(known.index))
    table = table.assign(rank=None).combine_first(known[["name", "rank", "currency"]]).combine_first(funds)
    return table.fillna({"name": "", "kind": Kind.SHARE, "rank": OBSCURE}).assign(twin="").rename_axis("symbol")


def _with_what_lasts(rows: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """Past falls, sectors and what a row is a copy of rest on more than these prices."""
    old = known.reindex(rows.index).dropna(subset="kind")
    rows.update(old.filter(like="fall_"))
    rows.update(old.loc[old["sector"] != "", ["sector"]])
    copies = old[(old["country"] != "US") & ((old["twin"] != "") | (old["kind"] != Kind.SHARE))]
    rows.update(copies[["twin", "mix", "specific"]])
    links = rows.reindex(columns=[RECENT, RESIDUAL]).loc[old.index[old["mix"] == ""]]
    return tidy(rows).drop(columns=["parent", "link"]).join(links.astype(float).round(5))


def with_measured(renewals: Renewals, measured: Measured) -> Renewals:
    if measured.rows.empty:
        return renewals
    rows, history, packed = measured.rows, measured.history, io.BytesIO()
    if len(renewals.rows):
        earlier = pd.read_parquet(io.BytesIO(renewals.history))
        history = pd.concat([earlier[~earlier["symbol"].isin(rows.index)], history]).sort_values(["symbol", "kind"])
        rows = pd.concat([renewals.rows.drop(rows.index, errors="ignore"), rows])
    write_history(history, packed)
    return replace(renewals, rows=rows, history=packed.getvalue(), reused=renewals.reused | measured.reused)
