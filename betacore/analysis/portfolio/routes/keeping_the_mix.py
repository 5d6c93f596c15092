"""The routes that leave the holdings' proportions alone: cash, new money, one new asset, or a hedge."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.routes.route import (
    DUST,
    FUTURES,
    Instrument,
    Route,
    fixed,
    level,
    limits,
    main_account,
    unchanged,
)
from betacore.domain.names import distinct_name
from betacore.domain.notes import listing
from betacore.domain.portfolio import CASH
from betacore.errors import BetaError, UnreachableTarget
from betacore.models.target import TOLERANCE

# As shares of the portfolio's value.
MOST_BORROWED, LARGEST_HEDGE, MOST_PAID_IN = 1.0, 2.0, 3.0
# A holding this close to the target would need a flood of money to move the portfolio there.
LEAST_LEAD = 0.1


def _along(
    assessment: Assessment,
    table: pd.DataFrame,
    step: pd.Series,
    bounds: tuple[float, float],
    target: float,
    remedy: str,
) -> Route:
    """Move by a multiple of `step`, within `bounds`, as far as the target needs and the limits allow."""
    symbols, before, upper = level(table, "symbol"), table["before"], table["upper"]
    own_floor = CASH in assessment.rows.index and (
        assessment.rows.loc[CASH, "locked"] or pd.notna(assessment.rows.loc[CASH, "least_percent"])
    )
    may_borrow = (symbols == CASH) & ~table["sheltered"] & ~table["still"] & (not own_floor)
    lower = table["lower"].mask(may_borrow, -MOST_BORROWED * before.groupby("account").transform("sum"))
    # A route that keeps the mix cannot mend a broken limit, so it must only not break it further.
    room = np.minimum(lower.fillna(-np.inf) - before, 0), np.maximum(upper.fillna(np.inf) - before, 0)
    moving = step.abs() > TOLERANCE
    ends = np.sort([(side[moving] / step[moving]).to_numpy() for side in room], axis=0)
    least, most = ends[0].max(initial=bounds[0]), ends[1].min(initial=bounds[1])
    effect = float(step @ table["beta"])
    lowest, highest = sorted((assessment.beta + least * effect, assessment.beta + most * effect))
    if not lowest - TOLERANCE <= target <= highest + TOLERANCE:
        forward = (target - assessment.beta) * effect > 0
        at_limit = np.isclose(ends[int(forward)], most if forward else least)
        stopped = list(symbols[moving][at_limit].unique())
        at_bound = np.isclose(most, bounds[1]) if forward else np.isclose(least, bounds[0])
        if stopped == [CASH] and not own_floor and not at_bound:
            sheltered = table["sheltered"][moving][at_limit].any()
            remedy = (
                "A sheltered account cannot borrow."
                if sheltered
                else "It would borrow more than the whole portfolio is worth."
            )
        elif stopped and not at_bound:
            remedy = f"The limit or lock on {listing(stopped, 4)} stops it there. Loosen that, or take another route."
        raise UnreachableTarget(target, lowest, highest, remedy)
    multiple = np.clip((target - assessment.beta) / effect, least, most) if abs(effect) > TOLERANCE else 0
    after = before + multiple * step
    broken = list(symbols[(after < lower - DUST) | (after > upper + DUST)].unique())
    remark = f"{listing(broken)}: outside the limits now, and still so, as this route keeps the mix."
    return Route((lowest, highest), table.assign(after=after), (remark,) if broken else ())


def _with_rows(table: pd.DataFrame, instrument: Instrument, accounts: Iterable[str]) -> tuple[pd.DataFrame, str]:
    symbol = distinct_name(instrument.name.strip() or "New asset", level(table, "symbol"))
    rows = table.loc[[(account, CASH) for account in accounts]].rename({CASH: symbol}, level="symbol")
    figures = {"beta": instrument.beta, "price": instrument.price or np.nan, "lower": -np.inf, "upper": np.inf}
    return pd.concat([table, rows.assign(before=0.0, after=0.0, cover=0.0, still=False, **figures)]), symbol


def _slices(table: pd.DataFrame, into: str) -> pd.Series:
    """All that is free to sell, and what each account gets for it."""
    is_bought = level(table, "symbol") == into
    sold = (table["before"] - table["cover"]).where(~table["still"] & ~is_bought, 0)
    return (-sold).mask(is_bought, sold.groupby("account").transform("sum"))


def _without_the_short_of_cash(table: pd.DataFrame, step: pd.Series, rise: float) -> pd.Series:
    """A sheltered account cannot borrow. One that lacks the cash for its part of a purchase leaves it to the others."""
    while (effect := step @ table["beta"]) and rise / effect < 0:
        lacking = (
            table["sheltered"] & (level(table, "symbol") == CASH) & (table["before"] + rise / effect * step < -DUST)
        )
        rest = step.mask(level(table, "account").isin(level(table, "account")[lacking]), 0)
        if not lacking.any() or not rest.any():
            break
        step = rest
    return step


def dilute(assessment: Assessment, target: float, new_asset: Instrument | None = None) -> Route:
    """Sell the same share of every free holding, for cash or for the new asset. For cash, buying works too."""
    if new_asset and np.isnan(new_asset.beta):
        raise BetaError("It needs the new asset: type its symbol, or its name and beta, under this route.")
    table, symbol = unchanged(assessment), CASH
    if new_asset:
        table, symbol = _with_rows(table, new_asset, assessment.portfolio.account_names)
    step = _slices(table, symbol)
    step = step if new_asset else _without_the_short_of_cash(table, step, target - assessment.beta)
    still = level(table, "symbol")[(table["still"] & (table["before"] != 0)) | (table["cover"] > 0)].unique()
    held_back = f"Beyond that it would have to trade {listing(still, 4)}, which it may not." if len(still) else ""
    if new_asset is None:
        return _along(
            assessment, table, step, (-100, 1), target, held_back or "Cash alone cannot take it there: use a hedge."
        )
    greatest, bought = assessment.portfolio.greatest_percent, step.xs(symbol, level="symbol").sum()
    most = 1.0 if greatest is None or bought <= 0 else min(1.0, max(greatest, 0) / 100 / bought)
    side = "above" if target > assessment.beta else "below"
    remedy = f"Give the new asset a beta {side} {target:z.2f}; it has {new_asset.beta:z.2f}."
    if (target - assessment.beta) * (new_asset.beta - target) > 0:
        remedy = "The maximum weight stops it there. Raise that." if most < 1 else held_back or remedy
    return replace(_along(assessment, table, step, (0, most), target, remedy), added=symbol)


def hedge(assessment: Assessment, target: float, instrument: Instrument) -> Route:
    """Leave the holdings alone and add an index position, paid for from cash unless it is futures."""
    table, futures = unchanged(assessment), instrument.name == FUTURES
    table, symbol = _with_rows(table, instrument, [account := main_account(table)])
    step = pd.Series(0.0, table.index)
    step[account, symbol], step[account, CASH] = 1.0, 0.0 if futures else -1.0
    bounds = (0 if instrument.beta < 0 else -LARGEST_HEDGE, LARGEST_HEDGE)
    remedy = f"The hedge would be over {LARGEST_HEDGE:g} times the portfolio's value."
    if instrument.beta < 0 and target > assessment.beta:
        remedy = "An inverse fund only lowers beta. Choose an index fund or futures."
    route = _along(assessment, table, step, bounds, target, remedy)
    remarks = list(route.remarks)
    if futures:
        remarks.append("Futures need margin, and must be rolled before they expire.")
    if instrument.beta < 0:
        remarks.append("An inverse fund resets daily, so the hedge drifts and needs topping up.")
    return replace(route, remarks=tuple(remarks), added=symbol, futures=futures)


def new_money(assessment: Assessment, target: float) -> Route:
    """Sell nothing. Buy the holdings on the target's far side, each by its weight and its distance from the target."""
    table, raising = unchanged(assessment), target > assessment.beta
    if abs(target - assessment.beta) < TOLERANCE:
        return Route((target, target), table)
    rows = assessment.rows[~fixed(assessment) & (assessment.rows.index != CASH) & (assessment.rows["weight"] >= 0)]
    lead = (rows["beta"] - target) * (1 if raising else -1)
    mix = (lead * rows["weight"].mask(rows["weight"] == 0, rows["weight"].mean()))[lead >= LEAST_LEAD]
    if not mix.sum() > 0:
        if raising or target <= 0:
            side = "above" if raising else "below"
            raise BetaError(f"No free holding has a beta well {side} {target:.2f} to buy. Add one, as a candidate.")
        mix = pd.Series({CASH: 1.0})
    cash = account, _ = main_account(table), CASH
    table = unchanged(assessment, [(account, symbol) for symbol in mix.index])
    step = pd.concat({account: mix / mix.sum()}).reindex(table.index, fill_value=0.0)
    bought = float(step @ table["beta"])
    # Spending the cash that is there only ever raises beta.
    spare = max(table.loc[cash, "before"] - max(table.loc[cash, "lower"], 0), 0) if raising else 0
    spent = (target - assessment.beta) / bought if raising and bought > 0 else np.inf
    if spent > spare:
        spent = (target * (1 - spare) - assessment.beta) / (bought - target)
    paid_in, furthest = max(spent - spare, 0), (assessment.beta + (spare + MOST_PAID_IN) * bought) / (1 + MOST_PAID_IN)
    reach = (assessment.beta, furthest) if raising else (furthest, assessment.beta)
    if paid_in > MOST_PAID_IN + TOLERANCE:
        raise UnreachableTarget(
            target, *reach, f"It would take {paid_in:,.1f} times the portfolio's value in new money."
        )
    after = table["before"] + spent * step
    after[cash] -= spent - paid_in
    whole = after.groupby("symbol").sum()[mix.index] / (1 + paid_in)
    over = whole > limits(assessment)[1].reindex(mix.index) + DUST
    if over.any():
        raise BetaError(
            f"It would buy {listing(mix.index[over])} past the maximum weight. Raise that, or add a candidate."
        )
    as_cash = assessment.beta / target - 1 if not raising and target > 0 else np.inf
    cheaper = f"Paying in {as_cash * assessment.value:,.0f} and leaving it as cash gets there too."
    return Route(reach, table.assign(after=after), (cheaper,) if as_cash < 0.95 * paid_in else (), paid_in=paid_in)
