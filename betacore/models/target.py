"""Weights that add to 1 and have a chosen beta: with the least trading, the closest mix or the least variance."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from betacore.domain.notes import listing
from betacore.domain.portfolio import CASH
from betacore.errors import BetaError, UnreachableTarget
from betacore.models import solvers
from betacore.models.operands import Numbers, Operands, warn

OBJECTIVES = ("least_trading", "closest_mix", "least_variance")
TOLERANCE = 1e-9
# A limit beyond this is none.
WIDEST = 1e4
# Weights or limits of this size were meant as percents.
PERCENT_SIZE = 5
# In the closest mix, a holding of 0 moves as freely as one of this share of the mean weight.
CANDIDATE_SHARE = 0.25


class Budget(NamedTuple):
    """Some of the weights, and what they must add to."""

    members: np.ndarray
    total: float


def target_weights(
    betas: Numbers,
    target: float,
    *,
    objective: str,
    current: Numbers = None,
    covariance: Numbers = None,
    lower: Numbers = 0.0,
    upper: Numbers = 1.0,
) -> pd.Series:
    """Weights between `lower` and `upper` that add to 1 and give a beta of `target`.

    "least_trading" and "closest_mix" need `current`, where an absent symbol is not held. "least_variance"
    needs `covariance`, which may omit CASH. Raises UnreachableTarget when no such weights exist.
    """
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise BetaError(f"There is no such objective. Choose from {listing(OBJECTIVES)}.")
    if (aim := Operands(target_beta=target).arrays[0]).ndim:
        raise BetaError("The target beta must be one number.")
    betas, doubts = _series(betas, "betas"), list[str]()
    if betas.empty or not betas.index.is_unique:
        raise BetaError("The betas are empty or repeat a symbol. Give one beta for each symbol.")
    least, most = _limit(lower, "lower", 0.0, betas.index, doubts), _limit(upper, "upper", 1.0, betas.index, doubts)
    held = matrix = None
    if objective == "least_variance":
        matrix = _covariance(betas.index, covariance)
    else:
        held = _current(betas.index, current, doubts)
    warn(doubts)
    return solve(betas, float(aim), objective, least, most, held, matrix)


def solve(
    betas: pd.Series,
    target: float,
    objective: str,
    least: np.ndarray,
    most: np.ndarray,
    current: np.ndarray | None,
    covariance: np.ndarray | None,
    budgets: Sequence[Budget] = (),
) -> pd.Series:
    """`target_weights`, on arrays in the order of `betas`. With no `budgets`, the weights add to 1."""
    budgets = budgets or [Budget(np.ones(len(betas), bool), 1.0)]
    lowest, highest = reachable_range(betas, least, most, budgets)
    if not lowest - TOLERANCE <= target <= highest + TOLERANCE:
        wanted = "a higher beta" if target > highest else "a lower beta, or cash"
        remedy = f"To widen it, loosen the weight limits, allow shorts, or add an asset with {wanted}."
        raise UnreachableTarget(target, lowest, highest, remedy)
    equations = np.vstack([*(budget.members for budget in budgets), betas.to_numpy()])
    problem = (
        equations,
        np.array([*(budget.total for budget in budgets), np.clip(target, lowest, highest)]),
        least,
        most,
    )
    current = np.zeros(len(betas)) if current is None else current
    if objective == "least_trading":
        weights = solvers.least_trading(*problem, current)
    elif covariance is not None:
        scaled = covariance / (np.abs(np.diag(covariance)).mean() or 1)
        weights = solvers.least_quadratic(*problem, scaled, np.zeros(len(betas)))
    else:
        # A change counts against the holding's own size, so each moves in proportion to it.
        sizes = np.where(current == 0, CANDIDATE_SHARE / len(betas), np.maximum(np.abs(current), 1e-6))
        weights = solvers.least_quadratic(*problem, np.diag(1 / sizes), current)
    if weights is None or not np.abs(equations @ weights - problem[1]).max() <= 1e-6:
        raise BetaError("The solver found no weights for this target. Move it slightly inside the range.")
    return pd.Series(np.clip(weights, least, most), betas.index, name="weight")


def reachable_range(
    betas: pd.Series, least: np.ndarray, most: np.ndarray, budgets: Sequence[Budget]
) -> tuple[float, float]:
    ranges = [_range(betas[members], least[members], most[members], total) for members, total in budgets]
    return sum(low for low, _ in ranges), sum(high for _, high in ranges)


def _range(betas: pd.Series, least: np.ndarray, most: np.ndarray, total: float) -> tuple[float, float]:
    symbols, values = betas.index, betas.to_numpy()
    if not np.isfinite(values).all():
        raise BetaError(f"There is no beta for {listing(symbols[~np.isfinite(values)])}. Give each one a beta.")
    if (least > most).any():
        raise BetaError(f"The minimum weight is above the maximum for {listing(symbols[least > most])}. Change one.")
    floor, ceiling = np.clip(least, -WIDEST, WIDEST), np.clip(most, -WIDEST, WIDEST)
    if floor.sum() > total + TOLERANCE:
        raise BetaError(f"The minimum weights add to {floor.sum():.1%}, more than the whole. Lower them.")
    if ceiling.sum() < total - TOLERANCE:
        raise BetaError(f"The maximum weights add to only {ceiling.sum():.1%}. Raise them, or add cash or an asset.")

    def highest(of: np.ndarray) -> float:
        if of[np.isinf(most)].max(initial=-np.inf) > of[np.isinf(least)].min(initial=np.inf):
            return np.inf
        order = np.argsort(-of)
        added = np.diff(np.minimum((ceiling - floor)[order].cumsum(), total - floor.sum()), prepend=0)
        return float(of[order] @ (floor[order] + added))

    return -highest(-values), highest(values)


def _series(given: Numbers, what: str) -> pd.Series:
    if isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        given = given.iloc[:, 0]
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if (series := pd.Series(given)).dtype.kind not in "mMc":
            return series.astype(float)
    raise BetaError(f"The {what} must be numbers: a Series, a dict or a list, with one for each symbol.")


def _among(labels: pd.Index, symbols: pd.Index) -> np.ndarray:
    """`isin`, for labels of any two types."""
    return symbols.get_indexer(labels) >= 0


def _by_symbol(given: Numbers, what: str, symbols: pd.Index) -> pd.Series:
    """A list, or a Series that has only row numbers, is in the order of the betas."""
    series = _series(given, what)
    if isinstance(series.index, pd.RangeIndex) and not _among(series.index, symbols).all():
        if len(series) == len(symbols):
            return series.set_axis(symbols)
        if not isinstance(given, pd.Series | Mapping):
            raise BetaError(f"There are {len(symbols)} betas and {len(series)} {what}. Give as many of each.")
    if not series.index.is_unique or series.index.nlevels != symbols.nlevels:
        raise BetaError(f"The {what} repeat a symbol, or are not by symbol. Give one number for each.")
    return series


def _limit(given: Numbers, side: str, default: float, symbols: pd.Index, doubts: list[str]) -> np.ndarray:
    if given is None or pd.api.types.is_scalar(given):
        given = pd.Series([given] * len(symbols), symbols, dtype=object)
    series = _by_symbol(given, f"{side} limits", symbols)
    if len(strays := series.index[~_among(series.index, symbols)]):
        doubts.append(f"The {side} limits name {listing(strays)}, which the betas lack; those limits are not used.")
    values = series.reindex(symbols).fillna(default).to_numpy()
    if ((np.abs(values) >= PERCENT_SIZE) & (np.abs(values) < 100)).any():
        doubts.append(f"The {side} limits look like percents. Pass fractions: 0.4 for 40%.")
    return np.where(np.abs(values) >= WIDEST, np.copysign(np.inf, values), values)


def _current(symbols: pd.Index, current: Numbers, doubts: list[str]) -> np.ndarray:
    if current is None:
        raise BetaError("This objective depends on what is held now. Pass the weights as `current`.")
    current = _by_symbol(current, "current weights", symbols)
    if not (current.abs() < 1e30).all():
        raise BetaError("The current weights have a gap. Give one number for each symbol.")
    if len(unknown := current.index[(current != 0) & ~_among(current.index, symbols)]):
        raise BetaError(f"There is no beta for {listing(unknown)}, which is held. Give each one a beta.")
    if (total := current.sum()) >= PERCENT_SIZE:
        doubts.append(f"The current weights add to {total:,.4g}, like percents or money, and were scaled to add to 1.")
        current = current / total
    return current.reindex(symbols, fill_value=0).to_numpy()


def _covariance(symbols: pd.Index, covariance: Any) -> np.ndarray:
    if covariance is None:
        raise BetaError("The least variance depends on how the assets move together. Pass `covariance`.")
    try:
        table = pd.DataFrame(covariance)
        if isinstance(table.columns, pd.RangeIndex) and not table.columns.isin(symbols).all():
            labels = symbols if len(table) == len(symbols) else symbols.drop(CASH, errors="ignore")
            table = table.set_axis(labels).set_axis(labels, axis=1)
        matrix = table.reindex(index=symbols, columns=symbols).to_numpy(dtype=float, copy=True)
    except (TypeError, ValueError, OverflowError):
        raise BetaError("The covariance must be a square table of numbers, with a row for each beta.") from None
    is_cash = symbols.isin([CASH]) if symbols.nlevels == 1 else np.zeros(len(symbols), bool)
    matrix[is_cash] = matrix[:, is_cash] = 0
    if (gaps := (~np.isfinite(matrix)).sum(axis=1)).any():
        raise BetaError(f"The covariance has gaps for {listing(symbols[gaps == gaps.max()])}. Fill them in.")
    matrix = (matrix + matrix.T) / 2
    if not solvers.is_positive_definite(matrix / (np.abs(np.diag(matrix)).mean() or 1) + 1e-8 * np.eye(len(matrix))):
        raise BetaError(
            "The covariance gives some portfolios a negative variance, as one built pair by pair from "
            "uneven histories can. Estimate it on common dates, or shrink it."
        )
    return matrix
