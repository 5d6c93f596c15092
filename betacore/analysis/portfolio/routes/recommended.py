"""The route that a careful adviser would take, as one optimisation.

It moves money between the risky holdings and cash or a safe fund that is held, within each account. Of the ways to do
that, it takes the one that costs least: in drift from today's mix of risky holdings, in tax, and in orders.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.roles import STEADY, STOCKS, Role
from betacore.analysis.portfolio.routes.route import DUST, Route, level, obstacles, unchanged
from betacore.domain.accounts import is_a_plan
from betacore.domain.notes import listing
from betacore.domain.portfolio import CASH
from betacore.domain.sharing import once_each
from betacore.errors import BetaError, UnreachableTarget
from betacore.models.covariance import correlation_of
from betacore.models.solvers import quadratic_program

# Costs, for the whole portfolio's worth of trade, beside a drift that counts 1 for each squared change over its weight.
ORDER_COST, TRADE_COST, TAX_COST = 0.003, 0.03, 2.0
# A taxable sale waits until the sheltered accounts are used up, and a last resort until all else is.
TAXABLE_COST, LAST_RESORT = 6.0, 30.0
# Falling short by less than can be seen is better than a last resort, and worse than anything else.
SHORTFALL_COST = 25.0
# Bonds are sold after cash is spent, and a single bond after a fund. Money that is freed is better in a safe fund.
BOND_COST, SINGLE_BOND_COST, IDLE_CASH_COST = 0.1, 0.5, 0.3
TOO_SMALL_TO_SEE, WITHIN_ROUNDING = 0.005, 0.015
SMALLEST_ORDER, ROUNDS = 0.001, 3
TWINS = 0.98
# Swapping a holding for an index fund must gain this much beta. A candidate drifts as a holding of this weight does.
WORTH_A_SWAP, CANDIDATE_WEIGHT = 0.3, 0.05
# A mix in which one share has more than this is a bet on that share.
ONE_BET = 0.35
FUNDS = (Role.BROAD_FUND, Role.STOCK_FUND)


@dataclass
class Moves:
    """What may be done. Each has the change that one unit of it makes to each row, its most, and its cost."""

    changes: list[dict[int, float]] = field(default_factory=list)
    most: list[float] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)

    def add(self, change: dict[int, float], most: float, cost: float) -> None:
        if most > DUST:
            self.changes.append(change)
            self.most.append(min(most, 10.0))
            self.costs.append(cost)


def find(assessment: Assessment, target: float) -> Route:
    today = _with_roles(assessment)
    table = _within_maximums(today)
    start = assessment.beta + float((table["before"] - today["before"]) @ table["beta"])
    rise = target - start
    if abs(rise) < TOO_SMALL_TO_SEE or round(target, 2) == round(start, 2):
        return Route((start, start), today.assign(after=table["before"]))
    plan = Plan(assessment, table, raising=rise > 0)
    if abs(rise) > abs(furthest := plan.furthest()) + WITHIN_ROUNDING:
        ends = furthest, Plan(assessment, table, raising=rise < 0).furthest()
        raise UnreachableTarget(target, start + min(ends), start + max(ends), _obstacle(assessment, table, rise > 0))
    change = plan.cheapest(rise := min(rise, furthest, key=abs))
    # Tax is no reason to sell the funds and be left with the one share.
    if _largest_bet(table, change) > max(ONE_BET, _largest_bet(table, 0.0) + WITHIN_ROUNDING):
        change = Plan(assessment, table.assign(gain=0.0), raising=rise > 0).cheapest(rise)
    after = _after(table, change)
    reach = min(start, start + furthest), max(start, start + furthest)
    return Route(reach, today.assign(after=after.mask(after.abs() < SMALLEST_ORDER**2, 0)))


def _after(table: pd.DataFrame, change: np.ndarray) -> pd.Series:
    """Each account's cash pays for its changes."""
    spent = pd.Series(change, table.index).groupby("account").transform("sum")
    return table["before"] + np.where(table["role"] == Role.CASH, -spent, change)


def _within_maximums(table: pd.DataFrame) -> pd.DataFrame:
    """What is over its maximum weight is sold first, and the plan starts from there."""
    excess = (table["before"] - table["upper"].clip(lower=0)).clip(lower=0).mask(table["role"] == Role.CASH, 0)
    return table.assign(before=_after(table, -excess.to_numpy())) if excess.any() else table


def _largest_bet(table: pd.DataFrame, change: np.ndarray | float) -> float:
    """The greatest part that one share has of the risky holdings, after a change."""
    risky = (table["before"] + change).clip(lower=0).mask(table["role"].isin(STEADY), 0)
    shares = risky.where(table["role"].isin([Role.SHARE, Role.BET]), 0).groupby("symbol").sum()
    return float(shares.max() / max(risky.sum(), DUST))


@once_each
def _with_roles(assessment: Assessment) -> pd.DataFrame:
    """An index fund that is held in one account can be bought in another, unless that is an employer's plan."""
    rows, lots = assessment.rows, assessment.lots
    funds = rows["weight"][(rows["role"] == Role.BROAD_FUND) & rows["held"]].nlargest(1).index
    have_one = level(lots, "account")[level(lots, "symbol").map(rows["role"]) == Role.BROAD_FUND]
    others = [name for name in assessment.portfolio.account_names if name not in have_one and not is_a_plan(name)]
    table = unchanged(assessment, [(account, fund) for account in others for fund in funds])
    roles = rows["role"].reindex(level(table, "symbol"), fill_value=Role.CASH)
    gain = 1 - table["cost"] / (table["before"] * assessment.value)
    return table.assign(role=roles.to_numpy(), gain=gain.clip(0, 1))


def _tax(table: pd.DataFrame, scale: np.ndarray | float) -> np.ndarray:
    """Each row's cost of a sale. Scaled by beta, the cost of being taxable favours no taxable holding over another."""
    can_shelter = (table["sheltered"] & ~table["still"] & (table["before"] > 0)).any()
    # Where only some costs are known, the others are not assumed to be the cheapest to sell.
    gains = table["gain"].fillna(np.nan_to_num(table["gain"][~table["sheltered"]].max()))
    return np.where(table["sheltered"], 0, TAX_COST * gains + TAXABLE_COST * can_shelter * scale)


def _room(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """How much of each row can be sold, and bought. Shorts stay as they are."""
    is_long = (table["before"] >= 0) & (table["role"] != Role.CASH)
    sell, buy = table["before"] - table["lower"].clip(lower=0), table["upper"] - table["before"]
    return np.where(is_long, sell, 0), np.where(is_long, buy, 0)


def _lowering(table: pd.DataFrame) -> Moves:
    moves, (sell, buy), tax = Moves(), _room(table), _tax(table, np.maximum(table["beta"].to_numpy(), 0.3))
    # A loan is paid off before anything is bought.
    in_credit = level(table, "account").map(table["before"].xs(CASH, level="symbol")) >= 0
    havens = table["before"][(table["role"] == Role.SAFE_FUND) & (buy > DUST) & in_credit].groupby("account").idxmax()
    idle = IDLE_CASH_COST if len(havens) else 0
    for at, row in enumerate(table.itertuples()):
        moves.add({at: -1.0}, sell[at], tax[at] + idle + (LAST_RESORT if row.role in STEADY else TRADE_COST))
        if row.Index == havens.get(row.Index[0]):
            moves.add({at: 1.0}, buy[at], -IDLE_CASH_COST)
    return moves


def _raising(table: pd.DataFrame) -> Moves:
    moves, (sell, buy), tax = Moves(), _room(table), _tax(table, 1.0)
    roles, betas, before = (table[key].to_numpy() for key in ("role", "beta", "before"))
    for account in level(table, "account").unique():
        own = np.flatnonzero(level(table, "account") == account).tolist()
        funds = [at for at in own if roles[at] == Role.BROAD_FUND and buy[at] > DUST]
        best = max(betas[funds], default=-np.inf)
        for at in own:
            if roles[at] in STEADY or (roles[at] == Role.UNKNOWN and abs(betas[at]) < 0.05):
                moves.add(
                    {at: -1.0}, sell[at], tax[at] + (BOND_COST if roles[at] == Role.SAFE_FUND else SINGLE_BOND_COST)
                )
            elif roles[at] != Role.BROAD_FUND and betas[at] + WORTH_A_SWAP < best:
                moves.add({at: -1.0}, sell[at], tax[at] + LAST_RESORT)
        for at in funds:
            moves.add({at: 1.0}, buy[at], 0.0)
        mix = [at for at in own if roles[at] in (*STOCKS, Role.UNKNOWN) and before[at] > 0 and buy[at] > DUST]
        mix = [at for at in mix if roles[at] != Role.UNKNOWN or betas[at] >= 0.05]
        shares = before[mix] / before[mix].sum()
        if mix and not any(share > ONE_BET for at, share in zip(mix, shares, strict=True) if roles[at] not in FUNDS):
            moves.add(dict(zip(mix, shares, strict=True)), min(buy[mix] / shares), 0.0)
    return moves


class Plan:
    """One direction's moves as a program. Its unknowns are the moves, the drifts, the mix's growth and a shortfall."""

    def __init__(self, assessment: Assessment, table: pd.DataFrame, raising: bool) -> None:
        from scipy import sparse

        moves = _raising(table) if raising else _lowering(table)
        self.moves, self.raising, count = moves, raising, len(moves.changes)
        cells = [(row, at, size) for at, change in enumerate(moves.changes) for row, size in change.items()]
        rows, columns, sizes = np.array(cells).reshape(-1, 3).T
        self.effects = sparse.csr_array((sizes, (rows.astype(int), columns.astype(int))), (len(table), count))
        self.betas = table["beta"].to_numpy() @ self.effects
        self.assessment, self.table = assessment, table
        cash = table.xs(CASH, level="symbol")
        spending = (level(table, "account").to_numpy() == cash.index.to_numpy()[:, None]) @ self.effects
        spare = (cash["before"] - cash["lower"].clip(lower=0)).clip(lower=0) if raising else 0 * cash["before"]
        # Cash may pile up as far as its limit, and no row may pass its own.
        capped, unlimited = np.isfinite(table["upper"].to_numpy()) & (table["role"] != Role.CASH).to_numpy(), 10.0
        sides = [
            sparse.csr_array(spending),
            sparse.csr_array(-spending),
            self.effects[capped],
            -sparse.eye_array(count),
        ]
        headroom = (table["upper"] - table["before"]).clip(0, unlimited)
        limits = [spare, headroom.xs(CASH, level="symbol"), headroom[capped], np.zeros(count)]
        self.sides, self.limits = sparse.vstack([*sides, sparse.eye_array(count)]), np.concatenate(limits)

    def furthest(self) -> float:
        """The greatest change of beta in this direction."""
        if not (count := len(self.betas)):
            return 0.0
        slopes, nothing = -self.betas if self.raising else self.betas, (np.zeros((0, count)), np.zeros(0))
        limits = np.concatenate([self.limits, self.moves.most])
        solution = quadratic_program((count, count), slopes, nothing, (self.sides, limits))
        return 0.0 if solution is None else round(float(self.betas @ solution), 7)

    def cheapest(self, rise: float) -> np.ndarray:
        """Each row's change. An order's cost is spread over its size, so that small orders die out round by round."""
        from scipy import sparse

        if not rise:
            return np.zeros(len(self.table))
        members, weights = _groups(self.assessment, self.table)
        count, groups = len(self.betas), len(weights)
        unknowns = count + groups + 2
        drifts = sparse.hstack(
            [members @ self.effects, -sparse.eye_array(groups), -weights[:, None], np.zeros((groups, 1))]
        )
        equal = (
            sparse.vstack([drifts, np.r_[self.betas, np.zeros(groups + 1), np.sign(rise)][None]]),
            np.r_[np.zeros(groups), rise],
        )
        curvature = sparse.diags_array(
            np.r_[np.zeros(count), 2 / np.where(weights > 0, weights, CANDIDATE_WEIGHT), 1e-6, 0]
        )
        shortfall = sparse.eye_array(1, unknowns, k=unknowns - 1)
        sides = sparse.vstack(
            [sparse.hstack([self.sides, sparse.csr_array((self.sides.shape[0], groups + 2))]), shortfall, -shortfall]
        )
        orders, most = np.array([len(change) for change in self.moves.changes]), np.array(self.moves.most)
        sizes, allowed, best = np.minimum(abs(rise), most), most, None
        for done in range(2 * ROUNDS):
            slopes = np.r_[
                self.moves.costs + ORDER_COST * orders / (sizes + SMALLEST_ORDER), np.zeros(groups + 1), SHORTFALL_COST
            ]
            limits = np.r_[self.limits, allowed, 0.8 * TOO_SMALL_TO_SEE, 0]
            if (solution := quadratic_program(curvature, slopes, equal, (sides, limits))) is None:
                break
            sizes = best = solution[:count].clip(0, most)
            if done >= ROUNDS - 1:
                small = sizes < np.minimum(SMALLEST_ORDER, most / 2)
                if not (sizes[small] > 1e-6).any():
                    break
                allowed = np.where(small, 0, most)
        if best is None:
            raise BetaError("The solver found no trades for this target. Move it slightly toward today's beta.")
        return self.effects @ np.where(best > most - 1e-6, most, np.where(best < 1e-6, 0, best))


def _groups(assessment: Assessment, table: pd.DataFrame) -> tuple[Any, np.ndarray]:
    """Which rows make up each risky stake, and its weight. Twins are one stake, in whatever account."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    covariance = assessment.risk.covariance
    alike = correlation_of(covariance.to_numpy()) > TWINS
    stakes = pd.Series(connected_components(alike, directed=False)[1], covariance.index)
    risky = np.flatnonzero(~table["role"].isin(STEADY) & (table["before"] >= 0))
    numbers = pd.factorize(stakes[level(table, "symbol")[risky]])[0]
    members = sparse.csr_array((np.ones(len(risky)), (numbers, risky)), (numbers.max(initial=-1) + 1, len(table)))
    return members, members @ table["before"].to_numpy()


def _obstacle(assessment: Assessment, table: pd.DataFrame, raising: bool) -> str:
    causes = obstacles(assessment, table)
    because = f", and {listing(causes)}" if causes else ""
    if not raising:
        return f"Going lower would take a hedge or a short sale{because}."
    advice = (
        "" if (table["role"] == Role.BROAD_FUND).any() else " To allow a broad index fund, add it with an amount of 0."
    )
    return f"Going higher would take borrowing, or a bet on a few holdings{because}.{advice}"


def reason(assessment: Assessment, orders: pd.DataFrame) -> str:
    """Why these trades, in one sentence."""
    sales = orders[orders["action"] == "Sell"]
    if sales.empty:
        return "Spends only the cash that is there, so nothing is sold." if len(orders) else ""
    sheltered = sales["account"].map(assessment.portfolio.is_sheltered)
    shelters, gains = listing(sales["account"][sheltered].unique()), sales["gain"][~sheltered]
    if sheltered.all():
        return f"Sells only in your {shelters}, so no tax is due."
    if sheltered.any():
        return f"Sells in your {shelters} first, and in a taxable account only for the rest."
    if gains.notna().all():
        if gains.sum() <= 0:
            return "Sells at a loss on the whole, so there is no gain to tax."
        return "Weighs keeping your mix against the tax on gains. Selling only the smallest gains would change the mix."
    return "Keeps your mix of risky holdings as near as it can, in few orders and with no borrowing."
