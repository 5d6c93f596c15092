"""The capital asset pricing model: Ri = Rf + beta (Rm - Rf). Rates are fractions a year."""

import numpy as np

from betacore.errors import BetaError
from betacore.models.operands import Numbers, Operands, percent_doubts, warn

NO_PREMIUM = 1e-12
# Lower than for other rates, since a yield of 0.8% is often passed as 0.8.
HIGHEST_RISK_FREE = 0.5


def rate_doubts(risk_free: np.ndarray, **rates: np.ndarray) -> list[str]:
    return percent_doubts(limit=1.0, **rates) + percent_doubts(limit=HIGHEST_RISK_FREE, risk_free_rate=risk_free)


def implied_beta(asset_return: Numbers, market_return: Numbers, risk_free: Numbers) -> Numbers:
    """The beta at which the CAPM gives `asset_return`: (Ri - Rf) / (Rm - Rf)."""
    given = Operands(asset_return=asset_return, market_return=market_return, risk_free_rate=risk_free)
    asset, market, rate = given.arrays
    if np.any(np.abs(market - rate) < NO_PREMIUM):
        raise BetaError(
            "The market return equals the risk-free rate, so the market premium is zero and beta, which "
            "divides by it, is undefined. Enter a market return above the risk-free rate."
        )
    warn(rate_doubts(rate, asset_return=asset, market_return=market))
    return given.like_given((asset - rate) / (market - rate))


def expected_return(beta: Numbers, market_return: Numbers, risk_free: Numbers) -> Numbers:
    """The return that the CAPM asks of an asset: Rf + beta (Rm - Rf)."""
    given = Operands(beta=beta, market_return=market_return, risk_free_rate=risk_free)
    betas, market, rate = given.arrays
    warn(rate_doubts(rate, market_return=market))
    return given.like_given(rate + betas * (market - rate))


def implied_market_return(asset_return: float, beta: float, risk_free: float) -> float:
    """Rm = Rf + (Ri - Rf) / beta."""
    if abs(beta) < NO_PREMIUM:
        raise BetaError(
            "An asset with a beta of 0 earns the risk-free rate whatever the market does, so it says nothing "
            "about the market's return. Enter another beta."
        )
    return risk_free + (asset_return - risk_free) / beta


def implied_risk_free(asset_return: float, beta: float, market_return: float) -> float:
    """Rf = (Ri - beta Rm) / (1 - beta)."""
    if abs(1 - beta) < NO_PREMIUM:
        raise BetaError(
            "An asset with a beta of 1 earns the market's return whatever the risk-free rate is, so it says "
            "nothing about that rate. Enter another beta, or give the market as a premium."
        )
    return (asset_return - beta * market_return) / (1 - beta)
