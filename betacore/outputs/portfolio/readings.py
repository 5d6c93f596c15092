"""A portfolio and its trades in plain words. The text is plain: whoever shows it escapes it."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import pandas as pd

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.betas import Origin
from betacore.analysis.portfolio.roles import STOCKS, Role
from betacore.analysis.portfolio.routes.orders import ACTIONS, SELL
from betacore.analysis.portfolio.routes.recommended import ONE_BET, WITHIN_ROUNDING
from betacore.analysis.portfolio.routes.trades import Trades
from betacore.domain.notes import counted, listing
from betacore.outputs.readings import SAME_BETA, Card, interval, number, percent
from betacore.reference.directory import directory

SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
MOST_SPELLED_OUT = 4
MOSTLY_STOCKS, LITTLE_LINK = 0.5, 0.3


def money(amount: float, currency: str) -> str:
    size = number(abs(amount), 0)
    written = f"{SIGNS[currency]}{size}" if currency in SIGNS else f"{size} {currency}".strip()
    return f"−{written}" if amount <= -0.5 else written


def units(count: float) -> str:
    return f"{count:,.{3 if count >= 1 else 6}f}".rstrip("0").rstrip(".")


def account_name(account: str) -> str:
    return account or "No account named"


def beta_sentence(assessment: Assessment) -> str:
    return f"Your beta is {number(assessment.beta)} against {assessment.benchmark.name}."


def meaning(assessment: Assessment) -> str:
    """What the beta means, how much of it is estimated, and the five-year figure where that tells another story."""
    beta, longer, parts = assessment.beta, assessment.beta_long, []
    in_stocks = assessment.gross[assessment.rows["role"].isin(STOCKS)].sum()
    holds_stocks = in_stocks > MOSTLY_STOCKS and (assessment.exposures >= 0).all()
    if holds_stocks and beta < LITTLE_LINK:
        parts.append("These stocks have lately moved little with the market, but they can still fall with it.")
    else:
        way = "the other way " if round(beta, 2) < 0 else ""
        parts.append(f"It tends to move {number(abs(beta))}% {way}for each 1% move of the market.")
    if assessment.is_forecast and abs(longer - beta) >= SAME_BETA:
        parts.append(f"That is next year's forecast: over the last five years, its beta was {number(longer)}.")
    if assessment.estimated >= 0.005:
        parts.append(f"{assessment.estimated:.0%} of it is estimated from names, for want of prices.")
    shares = assessment.rows["weight"][assessment.rows["role"] == Role.SHARE]
    if ONE_BET < shares.max() < 1:
        parts.append(
            f"{assessment.called(shares.idxmax())} alone is {shares.max():.0%}, a risk that beta does not show."
        )
    return " ".join(parts)


def worst_fall(assessment: Assessment) -> str:
    fall = assessment.falls.loc[assessment.falls["portfolio"].idxmin()]
    if not fall["portfolio"] < 0:
        return ""
    guessed = f" ({fall['estimated']:.0%} of it estimated)" if fall["estimated"] >= 0.005 else ""
    return (
        f"Its worst of six past falls would have been {fall_years(fall)}: a loss of {-fall['portfolio']:.0%}{guessed}, "
        f"when the market's return was {percent(fall['market'], 0)}."
    )


def fall_years(fall: pd.Series) -> str:
    start, end = fall["start"].year, fall["end"].year
    return str(start) if start == end else f"{start}-{end % 100:02}"


def falls_table(assessment: Assessment, trades: Trades | None) -> pd.DataFrame:
    """A column for the market, for today's holdings, and for any trades."""
    falls = assessment.falls
    table = pd.DataFrame({assessment.market: falls["market"], "Your holdings": falls["portfolio"]})
    return table.assign(**{"After the trades": trades.falls}) if trades and len(trades.table) else table


def falls_caption(assessment: Assessment) -> str:
    falls, currency = assessment.falls, assessment.benchmark.currency
    years = falls.apply(fall_years, axis=1)
    shares = [
        f"{share} for {listing(alike) if len(alike) < len(falls) else 'every fall'}"
        for share, alike in years.groupby(falls["estimated"].map("{:.0%}".format), sort=False)
        if share != "0%"
    ]
    caption = f"Today's holdings, from the S&P 500's peak to its trough, in {currency}."
    if shares:
        caption += f" The part of the portfolio that has no prices, and is estimated, is {'; '.join(shares)}."
    return caption


def trade_sentence(trades: Trades, assessment: Assessment) -> str:
    """The trades in one sentence: each one where they are few, and else their totals."""
    # One symbol may be traded in several accounts.
    totals = trades.table.groupby(["action", "symbol"], sort=False)[["units", "amount"]].sum(skipna=False).reset_index()
    totals = totals.sort_values("action", key=lambda actions: actions.map(ACTIONS.index), kind="stable")
    start, orders = f"To reach {number(trades.target)}:", list(totals.itertuples())
    currency = assessment.currency
    steps = [f"pay in {money(trades.new_money, currency)}"] if trades.new_money >= 0.5 else []
    if not orders and not steps:
        at_target = abs(trades.beta - trades.target) <= WITHIN_ROUNDING
        return "That is your target: there is nothing to trade." if at_target else "No whole share brings it closer."

    def size(order: Any) -> str:
        """What trades in fractions is ordered in money."""
        in_money = f"{money(order.amount, currency)}{'' if currency else ' worth'} of"
        return units(order.units) if float(order.units).is_integer() else in_money

    for action, group in groupby(orders, lambda order: order.action):
        alike = list(group)
        if len(orders) <= MOST_SPELLED_OUT or len(alike) == 1:
            steps.append(
                f"{action.lower()} {listing(f'{size(order)} {assessment.called(order.symbol)}' for order in alike)}"
            )
        else:
            total = money(sum(order.amount for order in alike), currency)
            steps.append(f"{action.lower()} {total} across {len(alike)} holdings")
    bought = sum(order.amount for order in orders if order.action.startswith("Buy"))
    if not bought and (trades.new_money or orders[0].action == "Sell"):
        steps.append("keep the cash")
    return f"{start} {', and '.join([', '.join(steps[:-1]), steps[-1]]) if len(steps) > 1 else steps[0]}."


def range_name(assessment: Assessment) -> str:
    return "80% range" if assessment.is_forecast else "95% interval"


def basis(assessment: Assessment) -> str:
    """One line on where the betas came from."""
    rows, parts = assessment.rows[assessment.exposures != 0], []
    estimated = rows[rows["origin"].isin([Origin.FORECAST, Origin.HISTORICAL])]
    listed = [assessment.securities[symbol].symbol for symbol in estimated.index[estimated["from_directory"]]]
    if listed := list(filter(None, listed)):
        parts.append(f"{counted(len(listed), 'beta')} from {directory().basis(listed).partition(', against')[0]}")
    if count := int(rows["estimated"].sum()):
        parts.append(f"{counted(count, 'beta')} estimated")
    if assessment.history and (count := int((~estimated["from_directory"]).sum())):
        market = assessment.history.market
        span = f"{market.labels[0]} to {market.labels[-1]}"
        parts.append(f"{counted(count, 'beta')} from your prices, {span}, against {market.name}")
    if count := int((rows["origin"] == Origin.GIVEN).sum()):
        parts.append(f"{counted(count, 'beta')} typed or from a reference table")
    return f"{'; '.join(parts)}." if parts else ""


def today_cards(assessment: Assessment) -> list[Card]:
    assumed = assessment.gross[assessment.risk.assumed].sum()
    worst = assessment.falls.loc[assessment.falls["portfolio"].idxmin()]
    exposure, (fund, price) = assessment.beta * assessment.value, assessment.benchmark_fund
    in_shares = f"Like {number(exposure / price, 0)} shares of {fund}" if fund else "Beta times value"
    longer = "" if abs(assessment.beta_long - assessment.beta) < 0.005 else f"; 5-year {number(assessment.beta_long)}"
    loss, share = money(-worst["portfolio"] * assessment.value, assessment.currency), f"{-worst['portfolio']:.0%}"
    guessed = "; mostly estimated" if worst["estimated"] > 1 / 2 else ""
    cards = [
        Card(
            "Portfolio beta",
            number(assessment.beta),
            f"{range_name(assessment)} {interval(assessment.beta_low, assessment.beta_high)}{longer}",
            "The weighted mean of the holdings' betas: how far it tends to move for each 1% move of the market.",
            leads=True,
        ),
        Card(
            f"Loss in {fall_years(worst)}",
            loss if assessment.currency else share,
            f"{share if assessment.currency else loss} of {money(assessment.value, assessment.currency)}{guessed}",
            "What today's holdings would have lost in the worst, for them, of the market's six great falls since 2000.",
        ),
        Card(
            "Volatility",
            percent(assessment.volatility, 1),
            "Rough, as prices are missing" if assumed > 0.1 else "A typical year's swing",
        ),
        Card(
            "Market exposure",
            money(exposure, assessment.currency),
            in_shares,
            "The beta-weighted exposure: the stake in the market that would move as much as the portfolio does.",
        ),
    ]
    return cards if worst["portfolio"] < 0 else [cards[0], *cards[2:]]


def fall_card(assessment: Assessment, fall: float) -> Card:
    """A forecast near 0 is no shelter in a crash, so the higher of the two betas is used."""
    loss, low, high = replace(assessment, beta=max(assessment.beta, assessment.beta_long)).loss_in_fall(fall)
    is_short = (assessment.exposures < 0).any() or (assessment.rows["beta"] < -0.9).any()
    is_hedged = is_short or not assessment.options.empty
    sign = -1 if loss < 0 and is_hedged else 1
    ends = sorted((sign * low, sign * high))
    return Card(
        f"{'Loss' if sign > 0 else 'Gain'} in a {100 * fall:g}% fall",
        money(max(sign * loss, 0), assessment.currency),
        f"Likely {money(ends[0], assessment.currency)} to {money(ends[1], assessment.currency)}",
        "By the higher of the forecast and the five-year beta. Four past losses in five were in such a range.",
    )


def afterwards(trades: Trades, assessment: Assessment) -> str:
    """What the trades leave, and what they cost."""
    currency, sales = assessment.currency, trades.table[trades.table["action"] == SELL]
    cash = (
        f"{money(trades.cash, currency)} in cash" if trades.cash > -0.5 else f"{money(-trades.cash, currency)} borrowed"
    )
    text = f"Afterwards: a beta of {number(trades.beta)}, a volatility of {percent(trades.volatility, 1)} and {cash}."
    gains = sales["gain"][~sales["account"].map(assessment.portfolio.is_sheltered).astype(bool)]
    if gains.notna().any():
        which = "The sales" if gains.notna().all() else "The sales whose cost is known"
        kind = "taxable gain" if gains.sum() >= 0 else "loss"
        text += f" {which} realise a {kind} of {money(abs(gains.sum()), currency)}, at average cost."
    elif len(gains):
        text += " With no costs known, any taxable gain is unknown."
    return f"{text} Tax and trading costs are not deducted."
