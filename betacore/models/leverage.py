"""Beta with and without debt: levered = unlevered + (unlevered - debt beta) (1 - tax) D/E.

With a debt beta of 0, that is Hamada's formula (1972).
"""

from collections.abc import Sequence

import numpy as np

from betacore.domain.notes import Note
from betacore.errors import BetaError
from betacore.models.operands import Numbers, Operands, typical_size, warn

# Whole industries of lenders reach 5 or more.
EXTREME_DEBT_TO_EQUITY = 10.0


def after_tax_leverage(debt_to_equity: np.ndarray, tax_rate: np.ndarray) -> np.ndarray:
    """(1 - tax) D/E. A negative D/E is net debt, of a company with more cash than debt."""
    if np.any(debt_to_equity <= -1):
        raise BetaError(
            "A D/E of -100% or less leaves the business no value, and the formula no meaning. It usually comes "
            "from a book value of equity below zero: use the market value."
        )
    if (impossible := tax_rate[(tax_rate < 0) | (tax_rate > 1)]).size:
        raise BetaError(f"A tax rate of {impossible[0] * 100:g}% is not possible. Enter one from 0 to 100%.")
    return (1 - tax_rate) * debt_to_equity


def leverage_notes(debt_to_equity: float) -> list[Note]:
    """What to tell someone who typed this D/E."""
    if debt_to_equity > EXTREME_DEBT_TO_EQUITY:
        text = (
            f"A D/E of {debt_to_equity:,.0%} is debt of {debt_to_equity:,.3g} times the equity. Check the figure, "
            "and use the market value of equity. Debt that heavy bears risk itself, so it needs a debt beta."
        )
        return [Note(text, alarm=True)]
    if debt_to_equity < 0:
        text = (
            f"A D/E of {debt_to_equity * 100:.3g}% is taken as net debt: more cash than debt. "
            "If it comes from a book value of equity below zero, use the market value instead."
        )
        return [Note(text)]
    return []


def leverage_doubts(debt_to_equity: np.ndarray) -> list[str]:
    if (size := typical_size(debt_to_equity)) <= EXTREME_DEBT_TO_EQUITY:
        return []
    return [f"The D/E is about {size:,.0%}. It is a fraction: for {size:g}%, pass {size / 100:g}."]


def add_debt(unlevered: Numbers, leverage: Numbers, debt_beta: Numbers) -> Numbers:
    """The equity beta at an `after_tax_leverage`."""
    return unlevered + (unlevered - debt_beta) * leverage


def unlever(
    beta: Numbers, debt_to_equity: Numbers, tax_rate: Numbers, debt_beta: Numbers = 0.0, cash: Numbers = 0.0
) -> Numbers:
    """The beta that the business would have with no debt, and no `cash`, which is a share of equity plus debt."""
    given = Operands(beta=beta, debt_to_equity_ratio=debt_to_equity, tax_rate=tax_rate, debt_beta=debt_beta, cash=cash)
    levered, ratio, tax, of_debt, share = given.arrays
    leverage = after_tax_leverage(ratio, tax)
    if (impossible := share[(share < 0) | (share >= 1)]).size:
        raise BetaError(
            f"Cash of {impossible[0] * 100:g}% of firm value is not possible. Enter a share from 0 to below 100%."
        )
    warn(leverage_doubts(ratio))
    return given.like_given((levered + of_debt * leverage) / (1 + leverage) / (1 - share))


def relever(beta: Numbers, debt_to_equity: Numbers, tax_rate: Numbers, debt_beta: Numbers = 0.0) -> Numbers:
    """The equity beta of a business whose unlevered beta is `beta`."""
    given = Operands(beta=beta, debt_to_equity_ratio=debt_to_equity, tax_rate=tax_rate, debt_beta=debt_beta)
    unlevered, ratio, tax, of_debt = given.arrays
    leverage = after_tax_leverage(ratio, tax)
    warn(leverage_doubts(ratio))
    return given.like_given(add_debt(unlevered, leverage, of_debt))


def value_weights(values: Sequence[float]) -> np.ndarray:
    """Each business's share of the total. A negative value is a business that is sold."""
    amounts = np.asarray(values, dtype=float)
    if amounts.sum() <= 1e-12 * np.abs(amounts).sum():
        raise BetaError("The values add to zero or less, so they give no weights. Enter a positive value.")
    return amounts / amounts.sum()
