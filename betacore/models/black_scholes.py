"""A European option's price and delta, by Black and Scholes (1973), with no dividends."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

# An option's delta hardly depends on the rate of interest.
RATE = 0.04
LEAST_VOLATILITY, MOST_VOLATILITY = 0.01, 5.0
_cdf = NormalDist().cdf


class Option(NamedTuple):
    is_call: bool
    strike: float
    years: float

    def _d(self, spot: float, volatility: float) -> tuple[float, float]:
        spread = volatility * math.sqrt(self.years)
        upper = (math.log(max(spot, 1e-12) / self.strike) + RATE * self.years) / spread + spread / 2
        return upper, upper - spread

    def price(self, spot: float, volatility: float) -> float:
        (upper, lower), paid = self._d(spot, volatility), self.strike * math.exp(-RATE * self.years)
        call = spot * _cdf(upper) - paid * _cdf(lower)
        return call if self.is_call else call - spot + paid

    def delta(self, spot: float, volatility: float) -> float:
        return _cdf(self._d(spot, volatility)[0]) - (not self.is_call)

    def implied_volatility(self, spot: float, price: float) -> float:
        return _root(lambda volatility: self.price(spot, volatility) - price, LEAST_VOLATILITY, MOST_VOLATILITY)

    def spot_at_price(self, price: float, volatility: float) -> float:
        return _root(lambda spot: self.price(spot, volatility) - price, self.strike / 20, self.strike * 20)

    def spot_at_delta(self, delta: float, volatility: float) -> float:
        return _root(lambda spot: self.delta(spot, volatility) - delta, self.strike / 3, self.strike * 3)


def _root(miss: Callable[[float], float], low: float, high: float) -> float:
    """Where `miss` is 0, or else the end at which it is nearest."""
    from scipy.optimize import brentq

    return brentq(miss, low, high) if miss(low) * miss(high) < 0 else min(low, high, key=lambda end: abs(miss(end)))
