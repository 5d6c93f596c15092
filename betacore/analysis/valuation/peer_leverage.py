"""Peers' D/E and cash, from the built-in figures, fetched accounts or a pasted table."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd

from betacore.analysis.valuation.work import PEER_TYPES, PeerLeverage, is_placeholder, table
from betacore.domain.names import fold
from betacore.domain.notes import listing
from betacore.errors import BetaError
from betacore.inputs.cells.pasted_table import HeaderTest, read_pasted
from betacore.inputs.online.fundamentals import Amount, Fundamentals
from betacore.reference import companies, rivals
from betacore.reference.exchange_rates import CREDIT, rate_on

YAHOO, PASTED, BUILT_IN = "Yahoo Finance", "Pasted", "Betacore's"
STAND_IN, NOT_UNLEVERED = f"{BUILT_IN} stand-in", f"{BUILT_IN} rule for banks and insurers"
# Yahoo sometimes names the wrong currency for the accounts. A converted D/E outside this range shows that.
PLAUSIBLE_CONVERTED = (0.001, 10.0)
# Or it names the quote's currency for accounts that are in dollars. That matters where a dollar is many units, and
# may be so where debt and cash are a sliver of the market value, yet would be ordinary if they were dollars.
MANY_PER_DOLLAR, SLIVER, MOST_ORDINARY = 15, 0.1, 4.0
# Enough that the ratios agree with the workbook's formulas on the amounts.
PLACES = 8
SCALE_WORDS = r"m|mm|mn|bn|b|k|000s?|(?:m|b)illions?|thousands?"
CURRENCY_WORDS = "usd|eur|gbp|jpy|cny|rmb|inr|chf|cad|aud|hkd|krw|twd|brl|sek|nok|dkk"
UNIT_WORDS = re.compile(rf"%|\b(total|ratio|rate|in|x|mrq|ttm|{SCALE_WORDS}|{CURRENCY_WORDS})\b")
AMOUNTS = ["market value", "debt", "net debt", "cash"]


def _header(pattern: str) -> HeaderTest:
    """The whole header must fit, but for its unit: an unlevered beta is no beta, and net debt is no debt."""
    return lambda header: bool(re.fullmatch(pattern, " ".join(UNIT_WORDS.sub("", fold(header)).split())))


def _is_cash_share(header: str) -> bool:
    return bool(_header("cash (to |of )?(firm )?value")(header) or (_header("cash")(header) and "%" in header))


ROLES = {
    "beta": _header(r"(levered |equity |raw |5 ?y\w* )?beta( 5 ?y\w*)?( monthly)?"),
    "D/E": _header("(market |net )?(d e|de|debt (to )?equity|gearing)"),
    "debt to capital": _header("d (d e|v)|debt (to )?(capital|value)"),
    "tax rate": _header("(marginal |effective |corporate )?tax"),
    "cash %": _is_cash_share,
    "debt beta": _header("debt beta"),
    "market value": _header("(market|mkt) (cap\\w*|value( of equity)?)|m ?cap|equity( value)?|mv (of )?equity"),
    "debt": _header("(gross |market value of |mv (of )?)?debt|borrowings"),
    "net debt": _header("net debt"),
    "cash": _header("cash( (and )?(cash )?equivalents)?"),
}


def built_in(names: Iterable[str]) -> dict[str, PeerLeverage]:
    """For those that are listed companies. A bank or insurer gets no debt, which leaves its beta as it is."""
    if not (names := [name for name in names if name]):
        return {}
    records = {}
    for row in rivals.with_typical_debt(names).itertuples():
        ratio, cash = round(100 * row.debt_to_equity, 2), round(100 * row.cash_share, 2)
        if companies.is_financial(row.industry):
            ratio, cash, source = 0.0, 0.0, f"{NOT_UNLEVERED}: their debt is their raw material, and is not taken out."
        elif row.debt_from == "company":
            source = (
                f"{BUILT_IN} ratios, from {companies.CREDIT}: book debt, without most leases, and cash in the last "
                "reports before the date, over the market value on it."
            )
            if math.isnan(cash):
                source += " No usable figure for cash."
        elif row.debt_from == "business":
            source = f"{STAND_IN}: the median of {row.industry}, as the company's own debt is unknown or doubtful."
        else:
            continue
        records[row.Index] = PeerLeverage(ratio, cash, source, companies.valued_on())
    return records


def from_accounts(figures: Fundamentals) -> PeerLeverage:
    """Debt and cash are converted to the market value's currency, at the rate of the day of that value."""
    equity, debt = figures.market_value, figures.debt
    if equity is None or debt is None:
        missing = "market value" if equity is None else "debt"
        raise BetaError(f"Yahoo gives no {missing} for {figures.symbol}. Type its D/E.")
    factor, conversion = 1.0, ""
    if debt.currency != equity.currency:
        rate = rate_on(debt.currency, equity.currency, np.datetime64(equity.date) if equity.date else None)
        if rate is None:
            raise BetaError(
                f"{figures.symbol} has its debt in {debt.currency} and its market value in {equity.currency}, "
                "and there is no built-in rate between them. Convert one, and type its D/E."
            )
        factor, conversion = rate.value, f" Converted at {rate.value:.5g}, from {CREDIT} of {rate.date}."
    ratio = factor * debt.value / equity.value
    if conversion and ratio and not PLAUSIBLE_CONVERTED[0] <= ratio <= PLAUSIBLE_CONVERTED[1]:
        raise BetaError(
            f"Yahoo says that {figures.symbol}'s accounts are in {debt.currency}, which gives a D/E of "
            f"{ratio:,.2%}. That currency is probably wrong. Type its D/E from its annual report."
        )
    cash = factor * figures.cash.value if figures.cash else math.nan
    amounts = {"market value": equity, "debt": debt, "cash": figures.cash}
    stated = "; ".join(f"{label} {_in_words(amount)}" for label, amount in amounts.items() if amount)
    source = f"{YAHOO}, {figures.name or figures.symbol}: {stated}.{conversion}"
    caution = ""
    if not conversion and _may_be_dollars(ratio + np.nan_to_num(cash) / equity.value, equity.currency):
        caution = (
            f"Yahoo's debt and cash are small beside the market value (D/E {ratio:.2%}), and may be dollars or "
            f"euros that it calls {equity.currency}. Check the annual report, then type the D/E or fill in Source."
        )
    return PeerLeverage(
        debt_to_equity_percent=round(100 * ratio, PLACES),
        cash_percent=round(100 * cash / (equity.value * (1 + ratio)), PLACES),
        source=f"{source} Amounts are in millions of {equity.currency}." if conversion else source,
        date=str(debt.date or equity.date or ""),
        market_value=equity.value / 1e6,
        debt=factor * debt.value / 1e6,
        cash=cash / 1e6,
        caution=caution,
    )


def _may_be_dollars(share: float, currency: str) -> bool:
    """`share` is debt and cash over the market value. A currency with no built-in rate is taken to be a small unit."""
    if currency == "USD" or not 0 < share < SLIVER:
        return False
    rate = rate_on("USD", currency)
    return rate is None or (rate.value > MANY_PER_DOLLAR and share * rate.value < MOST_ORDINARY)


def _in_words(amount: Amount) -> str:
    return f"{amount.currency} {amount.value / 1e6:,.1f} million" + (f" on {amount.date}" if amount.date else "")


def from_paste(
    text: str, today: datetime.date, meant: Callable[[str], str | None]
) -> tuple[pd.DataFrame, dict[str, PeerLeverage], str]:
    """The pasted peers, the record of their leverage, and how the text was read.

    `meant` gives the symbol for a name, which a peer with no pasted beta needs.
    """
    pasted = read_pasted(text, ROLES, [])
    given = pasted.numbers
    has_ratio = {"beta", "D/E", "debt to capital", "tax rate", "cash %", "debt beta"} & set(given)
    has_amounts = "market value" in given and {"debt", "net debt"} & set(given)
    if not (has_ratio or has_amounts) or not given.index.str.len().all():
        raise BetaError(
            "Start with a header row, and each row with a symbol. The columns can be Beta, D/E %, Tax % and "
            "Cash %, or Market cap, Debt and Cash in one currency."
        )
    _require_one_unit([header for role, header in pasted.headers.items() if role in AMOUNTS])
    column = given.reindex(columns=list(ROLES))
    names = [(math.isnan(beta) and meant(name)) or name for name, beta in column["beta"].items()]
    given, column = given.set_axis(names), column.set_axis(names)
    if len(twice := given.index[given.index.str.upper().duplicated()]):
        raise BetaError(f"{listing(twice)}: pasted twice. Keep one row for each peer.")
    equity = column["market value"].where(column["market value"] > 0)
    capital = column["debt to capital"] * (100 if column["debt to capital"].max() < 1 else 1)
    from_amounts = 100 * column["debt"].fillna(column["net debt"]) / equity
    ratio = from_amounts.fillna(column["D/E"]).fillna(100 * capital / (100 - capital.where(capital < 100)))
    cash = 100 * column["cash"] / (equity * (1 + ratio / 100)) if "market value" in given else column["cash"]
    # Net debt has the cash in it already.
    is_net = column["debt"].isna() & column["net debt"].notna() & equity.notna()
    figures = {
        "beta": column["beta"],
        "debt_to_equity_percent": ratio.round(PLACES),
        "tax_percent": column["tax rate"],
        "cash_percent": column["cash %"].fillna(cash).mask(is_net, 0).round(PLACES),
        "debt_beta": column["debt beta"],
    }
    peers = table(PEER_TYPES, pd.DataFrame(figures).replace([np.inf, -np.inf], np.nan).assign(name=given.index))
    amounts = column[AMOUNTS].where(from_amounts.notna(), axis=0)
    records = {
        peer.name: PeerLeverage(
            *(peer.debt_to_equity_percent, peer.cash_percent, _pasted(row.dropna()), str(today)),
            market_value=row["market value"],
            debt=row["net debt" if math.isnan(row["debt"]) else "debt"],
            cash=row["cash"],
        )
        for peer, (_, row) in zip(peers.itertuples(), amounts.iterrows(), strict=True)
        if pd.notna(peer.debt_to_equity_percent)
    }
    unit = " The amounts are taken to be in one currency and unit." if from_amounts.notna().any() else ""
    return peers, records, pasted.reading + unit


def _require_one_unit(headers: list[str]) -> None:
    for words, letters in ((SCALE_WORDS, 1), (CURRENCY_WORDS, 3)):
        stated = {word[:letters] for header in headers for word in re.findall(rf"\b(?:{words})\b", fold(header))}
        if len(stated) > 1:
            raise BetaError(f"{listing(headers)}: these are in different units or currencies. Convert them to one.")


def _pasted(amounts: Mapping[str, float]) -> str:
    stated = ", ".join(f"{label} {value:,.15g}" for label, value in amounts.items())
    return f"{PASTED}: {stated}" if stated else PASTED


def merged(peers: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """`new` rows fill in the peers of their name, or are added. They take the place of any placeholders."""
    rows = peers[~is_placeholder(peers)].to_dict("records")
    by_name = {row["name"].upper(): row for row in rows}
    for record in table(PEER_TYPES, new).to_dict("records"):
        if (row := by_name.get(record["name"].upper())) is None:
            rows.append(record)
        else:
            row.update({key: value for key, value in record.items() if pd.notna(value) and value != ""})
    return table(PEER_TYPES, rows)
