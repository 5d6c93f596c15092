"""The trades that reach a target beta by each route, and what to beware of in them."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.assessment import LEAST_COVERED, Assessment, missing_betas
from betacore.analysis.portfolio.remarks import OLD_PRICE
from betacore.analysis.portfolio.risk import ASSUMED_SPECIFIC
from betacore.analysis.portfolio.roles import Role
from betacore.analysis.portfolio.routes import keeping_the_mix, recommended
from betacore.analysis.portfolio.routes.orders import SELL, SELL_SHORT, order_table, rounded_amounts
from betacore.analysis.portfolio.routes.rebalancing import rebalance
from betacore.analysis.portfolio.routes.route import DUST, Instruments, Route, fixed, level, limits, options_beta
from betacore.domain.notes import Note, listing
from betacore.domain.portfolio import CASH
from betacore.errors import BetaError
from betacore.models.operands import Operands
from betacore.reference.directory import directory
from betacore.reference.securities.security import Kind

CONCENTRATED = 0.25
# Short of that, buying this much of one stock is still no route to advise.
LARGE_PURCHASE = 0.15
# A fund with less specific volatility than this holds too many things to count as a single stock.
BROAD_FUND = 0.15
COARSE_MISS, LIMIT_SLACK = 0.05, 0.005
UNMENDED = "leave a holding outside its limits"
USUAL_INSTRUMENTS = Instruments()


class Way(NamedTuple):
    label: str
    about: str
    find: Callable[[Assessment, float, Instruments], Route]

    def about_with(self, drawback: str) -> str:
        return f"{self.about}, but would {drawback}" if drawback else self.about


def _optimised(objective: str) -> Callable[[Assessment, float, Instruments], Route]:
    return lambda assessment, target, _: rebalance(assessment, objective, target)


RECOMMENDED = "recommended"
ROUTES = {
    RECOMMENDED: Way(
        "Recommended",
        "Keeps the mix, weighs tax, and neither borrows nor bets",
        lambda assessment, target, _: recommended.find(assessment, target),
    ),
    "least_trading": Way("Least trading", "The smallest trades that get there", _optimised("least_trading")),
    "closest_mix": Way(
        "Closest mix", "Spreads the change over every holding, in proportion", _optimised("closest_mix")
    ),
    "least_variance": Way("Least variance", "The steadiest mix at that beta", _optimised("least_variance")),
    "cash": Way(
        "Cash or borrow",
        "Keeps the mix, and holds more or less of it",
        lambda assessment, target, _: keeping_the_mix.dilute(assessment, target),
    ),
    "new_money": Way(
        "New money",
        "Sells nothing, so realises no gain",
        lambda assessment, target, _: keeping_the_mix.new_money(assessment, target),
    ),
    "add_asset": Way(
        "Add one asset",
        "Sells a slice of all to buy one new asset",
        lambda assessment, target, given: keeping_the_mix.dilute(assessment, target, given.new_asset),
    ),
    "hedge": Way(
        "Hedge",
        "Keeps every holding, and adds an index position",
        lambda assessment, target, given: keeping_the_mix.hedge(assessment, target, given.hedge),
    ),
}


@dataclass(frozen=True, eq=False)
class Trades:
    """`table` has a row per order. `beta`, `cash` and `volatility` are the portfolio's after the rounded orders.

    `turnover` is the larger of all buys and all sales, as a share of the portfolio. `new_money` is to be paid in,
    and `gain` is what the sales realise; it is NaN unless all their costs are known. `taxable_gain` is the part
    outside sheltered accounts. `reason` says in a sentence why the route does what it does.
    """

    route: str
    target: float
    table: pd.DataFrame
    beta: float
    cash: float
    turnover: float
    volatility: float
    new_money: float
    gain: float
    notes: list[Note]
    weights: pd.DataFrame = field(repr=False)
    reach: tuple[float, float] = field(repr=False)
    drawback: str = field(repr=False)
    taxable_gain: float = np.nan
    reason: str = field(default="", repr=False)
    falls: pd.Series = field(default_factory=pd.Series, repr=False)


def plan_trades(
    assessment: Assessment, target: float, *, route: str = "least_trading", instruments: Instruments = USUAL_INSTRUMENTS
) -> Trades:
    """The orders that take a portfolio to a beta of `target`, in whole shares where there are prices.

    Raises UnreachableTarget where the route cannot get there, and BetaError while too much has no beta.
    """
    if not isinstance(assessment, Assessment) or not isinstance(instruments, Instruments):
        raise BetaError("Trades start from an assessment. Pass what assess_portfolio() returns.")
    if not isinstance(route, str) or route not in ROUTES:
        raise BetaError(f"There is no such route. Choose from {listing(ROUTES, 9)}.", flag="--route")
    if (aim := Operands(target_beta=target).arrays[0]).ndim:
        raise BetaError("The target beta must be one number.", flag="--target")
    if np.isnan(assessment.beta):
        raise BetaError(
            f"There is no beta for {missing_betas(assessment)}. Trades need one for {LEAST_COVERED:.0%} of the "
            "portfolio: add a Beta column, or load their prices.",
            flag="--prices",
        )
    planned = ROUTES[route].find(assessment, float(aim), instruments)
    amounts = rounded_amounts(assessment, planned)
    orders, size = order_table(assessment, planned, amounts), 1 + planned.paid_in
    moved = amounts.reindex(planned.table.index, fill_value=0.0) / assessment.value
    weights = (
        planned.table.assign(moved=moved)
        .groupby("symbol", sort=False)
        .agg({"before": "sum", "beta": "first", "moved": "sum"})
    )
    spent = weights["moved"].drop([planned.added] if planned.futures else []).sum()
    weights.loc[CASH, "moved"] = planned.paid_in - spent
    weights["after"] = (weights["before"] + weights.pop("moved")) / size
    beta = float(weights["after"] @ weights["beta"] + options_beta(assessment) / size)
    sales = orders[orders["action"] == SELL]
    taxed = sales[~sales["account"].map(assessment.portfolio.is_sheltered).astype(bool)]
    added = float(weights["after"][planned.added] * weights["beta"][planned.added]) if planned.added else 0.0
    exposures = weights["after"].add(assessment.rows["overlay"] / size, fill_value=0)
    put_outside, left_outside = _outside_limits(assessment, weights)
    unmended = Note(f"This route leaves {listing(left_outside)}, still outside the limits.", alarm=True)
    drawbacks = ({UNMENDED: unmended} if left_outside else {}) | dict(_drawbacks(assessment, planned, weights, orders))
    return Trades(
        route,
        float(aim),
        orders,
        beta,
        cash=round(float(weights.loc[CASH, "after"] * size * assessment.value), 6) + 0.0,
        turnover=float(max(amounts.clip(lower=0).sum(), -amounts.clip(upper=0).sum()) / assessment.value),
        volatility=_volatility(assessment, exposures, added, route),
        new_money=float(planned.paid_in * assessment.value),
        gain=float(sales["gain"].sum(skipna=False)),
        notes=[*drawbacks.values(), *_remarks(assessment, planned, orders, beta), *_on_limits(assessment, put_outside)],
        weights=weights,
        reach=planned.reach,
        drawback=next(iter(drawbacks), ""),
        taxable_gain=float(taxed["gain"].sum(skipna=False)),
        reason=recommended.reason(assessment, orders) if route == RECOMMENDED else f"{ROUTES[route].about}.",
        falls=assessment.in_falls(weights["after"], added, size),
    )


def _volatility(assessment: Assessment, exposures: pd.Series, added: float, route: str) -> float:
    """`added` is the beta that a new asset or a hedge brings."""
    own_risk = ASSUMED_SPECIFIC * added * assessment.risk.market_volatility if route == "add_asset" else 0.0
    return float(np.hypot(assessment.risk.volatility(exposures, added), own_risk))


def _is_single_stock(assessment: Assessment, symbol: str) -> bool:
    if symbol not in assessment.rows.index:
        return bool(directory().table["kind"].get(symbol.upper()) == Kind.SHARE)
    if (role := assessment.rows.loc[symbol, "role"]) != Role.UNKNOWN or symbol in assessment.risk.assumed:
        return role in (Role.SHARE, Role.BET, Role.UNKNOWN)
    return bool(assessment.risk.specific.loc[symbol, symbol] > BROAD_FUND**2)


def _drawbacks(
    assessment: Assessment, route: Route, weights: pd.DataFrame, orders: pd.DataFrame
) -> Iterator[tuple[str, Note]]:
    """Each reason to prefer another route: in a few words, and as a warning."""
    held = weights.drop(CASH)
    piled = held["after"][(held["after"] > CONCENTRATED) & (held["after"] > held["before"] + DUST)]
    if stocks := [
        f"{assessment.called(symbol)} to {weight:.0%}"
        for symbol, weight in piled.items()
        if _is_single_stock(assessment, symbol)
    ]:
        text = f"This buys {listing(stocks)} of the portfolio, which adds a risk that beta does not show."
        yield f"take {listing(stocks)}", Note(f"{text} Another route, or a maximum weight, avoids that.", alarm=True)
    elif large := [
        s for s in held.index[held["after"] - held["before"] > LARGE_PURCHASE] if _is_single_stock(assessment, s)
    ]:
        much = f"put over {LARGE_PURCHASE:.0%} of the portfolio into {listing(map(assessment.called, large))}"
        yield much, Note(f"These trades {much}, which adds a risk that beta does not show.")
    cash = route.table.xs(CASH, level="symbol")
    if len(loans := cash["after"][cash["after"] < cash["before"].clip(upper=0) - DUST]):
        yield "borrow", Note(f"This borrows {-loans.sum():.1%} of the portfolio's value, at interest.", alarm=True)
    if not route.futures and len(shorts := orders["symbol"][orders["action"] == SELL_SHORT]):
        yield "sell short", Note(f"Selling {listing(shorts)} short needs a margin account, and the loss has no limit.")


def _remarks(assessment: Assessment, route: Route, orders: pd.DataFrame, beta: float) -> Iterator[Note]:
    if abs(beta - route.beta_from(assessment)) > COARSE_MISS:
        yield Note(f"Whole shares are coarse for a portfolio of this size: they give a beta of {beta:.2f}.", alarm=True)
    yield from map(Note, route.remarks)
    cover = route.table["cover"].drop(CASH, level="symbol")
    if len(covering := level(cover[cover > 0], "symbol").unique()):
        yield Note(f"The shares of {listing(covering)} that cover your calls are kept.")
    if len(unpriced := orders["symbol"][orders["price"].isna()].unique()):
        yield Note(
            f"{listing(map(assessment.called, unpriced), 4)}: with no price, the trade is in money and not in shares."
        )
    dates = assessment.rows["priced_on"].reindex(orders["symbol"].unique()).dropna()
    if len(dates):
        text = f"Loaded prices date from {dates.min():%Y-%m-%d}. Check today's before you trade."
        yield Note(text, alarm=bool(dates.min() < np.datetime64("today") - OLD_PRICE))


def _outside_limits(assessment: Assessment, weights: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The holdings that the trades put outside their limits, and those that they leave there."""
    free = assessment.rows.index[~fixed(assessment)].drop(CASH, errors="ignore")
    lower, upper = (limit[free] for limit in limits(assessment))
    before, after = weights["before"][free], weights["after"][free]
    outside = (after < lower - LIMIT_SLACK) | (after > upper + LIMIT_SLACK)
    put = (after < np.minimum(lower, before) - LIMIT_SLACK) | (after > np.maximum(upper, before) + LIMIT_SLACK)
    ends = after.index + after.map(" at {:.1%}".format).astype("str")
    return ends[put].tolist(), ends[outside & ~put].tolist()


def _on_limits(assessment: Assessment, put_outside: list[str]) -> Iterator[Note]:
    if len(locked := level(assessment.lots, "symbol")[assessment.lots["locked"]].unique()):
        yield Note(f"Locked, so not traded: {listing(map(assessment.called, locked))}.")
    if put_outside:
        yield Note(f"Whole shares or new money leave {listing(put_outside)}, outside the limits.", alarm=True)


def open_routes(plan: Callable[[str], Trades]) -> dict[str, str]:
    """The routes by which `plan` gets there with nothing more to be chosen, each with any drawback."""
    drawbacks = {}
    for route in ("closest_mix", "cash", "new_money", "hedge"):
        with contextlib.suppress(BetaError):
            drawbacks[route] = plan(route).drawback
    return {route: drawback for route, drawback in drawbacks.items() if drawback != UNMENDED}
