"""Each series' return in each of the great falls."""

import numpy as np
import pandas as pd

from betacore.analysis.directory.figures import FREAK_MOVE
from betacore.reference.falls import FALLS

HOLIDAY = pd.Timedelta(days=4)
# A symbol with no new price for this many months may since have gone to another security.
SILENT_MONTHS = 4


def fall_returns(prices: pd.DataFrame) -> pd.DataFrame:
    """`prices` may be of month ends, if they have each fall's own dates. Blank where they cannot be trusted."""
    months = prices.resample("ME").last()
    still = (months.ffill().diff().fillna(0) == 0) & months.bfill().notna()
    silent = still.rolling(SILENT_MONTHS).sum() == SILENT_MONTHS
    returns = {}
    for fall in FALLS:
        start, end = (prices[day - HOLIDAY : day].ffill().tail(1).max() for day in (fall.start, fall.end))
        steps = np.log(prices[fall.start : fall.end].ffill()).diff()
        # In a month, though not in a day, a price can really fall to a third.
        is_daily = len(steps) > (fall.end - fall.start).days / 2
        freak = (steps.abs() if is_daily else steps).max() > FREAK_MOVE
        returns[fall.column] = (end / start - 1).mask(freak | silent[fall.start :].any() | (end == start))
    return pd.DataFrame(returns)
