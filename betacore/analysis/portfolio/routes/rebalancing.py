"""The routes that an optimiser finds among the holdings: least trading, the closest mix and least variance."""

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.routes.route import DUST, Route, level, obstacles, options_beta, unchanged
from betacore.domain.notes import listing
from betacore.domain.portfolio import CASH
from betacore.errors import BetaError, UnreachableTarget
from betacore.models.target import TOLERANCE, Budget, reachable_range, solve


def rebalance(assessment: Assessment, objective: str, target: float) -> Route:
    table, covariance, remarks = unchanged(assessment), None, []
    symbols, accounts = level(table, "symbol"), level(table, "account")
    current, lower, upper = (table[key].to_numpy(copy=True) for key in ("before", "lower", "upper"))
    widest = 2.0 if assessment.portfolio.allow_shorts else 1 - min(lower.clip(max=0).sum(), 0)
    upper = np.where(np.isinf(upper), current.clip(min=widest), upper)
    # One account stays fully invested unless it lists cash. Several cannot pay for each other's trades.
    if CASH not in assessment.rows.index and accounts.nunique() == 1:
        upper[symbols == CASH] = 0
    if objective == "least_variance":
        unpriced = assessment.risk.assumed
        if len(unpriced) == len(assessment.rows.index.drop(CASH, errors="ignore")):
            raise BetaError("It needs to know how the holdings move together. Load or fetch their prices.")
        unknown = symbols.isin(unpriced)
        lower[unknown] = upper[unknown] = current[unknown].clip(lower[unknown], upper[unknown])
        covariance = assessment.risk.covariance.reindex(index=symbols, columns=symbols, fill_value=0.0).to_numpy()
        if len(unpriced):
            remarks.append(f"With no prices, {listing(unpriced)} is kept as it is.")
    betas, overlay = pd.Series(table["beta"].to_numpy(), symbols), options_beta(assessment)
    budgets = [Budget(accounts == account, current[accounts == account].sum()) for account in accounts.unique()]
    lowest, highest = reachable_range(betas, lower, upper, budgets)
    reach = lowest + overlay, highest + overlay
    if not reach[0] - TOLERANCE <= target <= reach[1] + TOLERANCE:
        raise UnreachableTarget(target, *reach, _obstacle(assessment, target, reach, table, objective))
    weights = solve(betas, target - overlay, objective, lower, upper, current, covariance, budgets).to_numpy()
    weights = np.where(np.abs(weights - current) < DUST, current, np.where(np.abs(weights) < DUST, 0, weights))
    return Route(reach, table.assign(after=weights), tuple(remarks))


def _obstacle(
    assessment: Assessment, target: float, reach: tuple[float, float], table: pd.DataFrame, objective: str
) -> str:
    """What really stands in the way: the holdings' own betas, or the locks and limits."""
    betas = assessment.rows["beta"].dropna()
    if target > betas.max():
        return (
            f"No holding has a beta above {betas.max():.2f}. Add one that has, as a candidate, or take another route."
        )
    if target < betas.min():
        remedy = "Add CASH or a calmer candidate" if target >= 0 else "Allow shorts"
        return f"No holding has a beta below {betas.min():.2f}. {remedy}, or take another route."
    causes = obstacles(assessment, table)
    if objective == "least_variance" and len(assessment.risk.assumed):
        causes.append(f"{listing(assessment.risk.assumed, 4)} has no prices")
    if len(assessment.portfolio.account_names) > 1:
        causes.append("no cash crosses between accounts")
    side = "higher" if target > reach[1] else "lower"
    cause = listing(causes) or "of the shorts that are held"
    return f"It can go no {side} because {cause}. Change that, or take another route."
