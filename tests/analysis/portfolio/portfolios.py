"""Small portfolios for the tests."""

from betacore.analysis.portfolio.assessing import assess
from betacore.domain.portfolio import Basis, Portfolio, make_positions


def portfolio(amounts, settings=None, **columns):
    return Portfolio(
        make_positions(amounts, amount=amounts.values(), **columns), **{"basis": Basis.VALUE} | (settings or {})
    )


def assessed(amounts, settings=None, history=None, **columns):
    return assess(portfolio(amounts, settings, **columns), history)
