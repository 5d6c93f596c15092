"""What each option or future is worth in its underlying: its delta, and so its exposure."""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from betacore.domain.derivatives import CALL, FUTURE, PUT
from betacore.domain.notes import Note, listing
from betacore.models.black_scholes import Option

USUAL_VOLATILITY = 0.35
# For an option that has expired by now, in a file that does not say when it was made.
USUAL_DAYS = 30
# An index's level over the price of a fund that tracks it.
FUND_PRICES = {"SPX": ("SPY", 10), "SPXW": ("SPY", 10), "XSP": ("SPY", 1), "/ES": ("SPY", 10), "/MES": ("SPY", 10)}
RESULTS = ["value", "delta", "underlying_price", "volatility", "years", "price_estimated", "undated"]


def valued(options: pd.DataFrame, prices: Mapping[str, float], volatilities: Mapping[str, float]) -> pd.DataFrame:
    """The options with no figure left blank, and the `exposure` of each in money. The mappings are by underlying."""
    rows = [_valued(row, prices, volatilities.get(row.underlying, USUAL_VOLATILITY)) for row in options.itertuples()]
    table = options.assign(**pd.DataFrame(rows, options.index, RESULTS, dtype=float))
    return table.assign(exposure=table["units"] * table["delta"] * table["underlying_price"])


def _valued(row: Any, prices: Mapping[str, float], volatility: float) -> tuple[float, ...]:
    fund, times = FUND_PRICES.get(row.underlying, (row.underlying, 1))
    spot = row.underlying_price if row.underlying_price > 0 else times * prices.get(fund, math.nan)
    if row.right == FUTURE or not row.strike > 0 or not row.expiry:
        return np.nan_to_num(row.value), 1.0 if row.right == FUTURE else row.delta, spot, 0, 0, False, False
    days = (date.fromisoformat(row.expiry) - (date.fromisoformat(row.date) if row.date else date.today())).days
    option = Option(row.right == CALL, row.strike, max(days if days >= 0 else USUAL_DAYS, 0.5) / 365)
    price, estimated = abs(row.value / row.units) if row.units else math.nan, not spot > 0
    if estimated and 0 < abs(row.delta) < 1:
        spot = option.spot_at_delta(row.delta, volatility)
    elif estimated:
        spot = option.spot_at_price(price, volatility) if price > 0 else row.strike
    if price > 0:
        volatility = option.implied_volatility(spot, price)
    value = row.units * option.price(spot, volatility) if math.isnan(row.value) else row.value
    delta = option.delta(spot, volatility) if math.isnan(row.delta) else row.delta
    return value, delta, spot, volatility, option.years, estimated, days < 0


def gains(options: pd.DataFrame, moves: Mapping[str, float]) -> float:
    """What the options make if their underlyings move at once by these returns. Delta would not hold so far."""
    total = 0.0
    for row in options.itertuples():
        spot, move = row.underlying_price, moves[row.underlying]
        if row.years:
            option = Option(row.right == CALL, row.strike, row.years)
            total += row.units * (option.price(spot * (1 + move), row.volatility) - option.price(spot, row.volatility))
        else:
            total += row.exposure * move
    return total


def cover(options: pd.DataFrame) -> dict[tuple[str, str, str], float]:
    """By account, underlying and right: the money that stands behind the short calls or puts that no long ones do."""
    short = options[options["right"] != FUTURE]
    each = short["underlying_price"].where(short["right"] != PUT, short["strike"])
    keys = [short[key] for key in ("account", "underlying", "right")]
    units, prices = -short["units"].groupby(keys).sum(), each.groupby(keys).max()
    return (units * prices)[units > 0].to_dict()


def remarks(options: pd.DataFrame) -> Iterator[Note]:
    if options.empty:
        return
    yield Note("Options count at today's delta, which changes in a large move. No route trades them.")
    if len(guessed := options[options["price_estimated"] > 0].drop_duplicates("underlying")):
        prices = listing(f"{row.underlying} ({row.underlying_price:,.0f})" for row in guessed.itertuples())
        text = f"The file has no price for {prices}, so it was estimated from the options' own."
        yield Note(f"{text} Type it in the table of options, or add a row for the share.", alarm=True)
    if len(old := options["option"][options["undated"] > 0]):
        text = f"{listing(old, 3)}: expired, so the file is an old one. They count as if {USUAL_DAYS} days were left."
        yield Note(f"{text} Export your positions again.", alarm=True)
