"""The returns that a beta is fitted on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from betacore.domain.periods import DAY, YEAR_DAYS, Frequency

# Holidays and a few missing rows leave a series this close to its nominal number of periods.
EVEN_WITHIN, LONG_WEEKEND = 0.1, 5
# Longer periods lose nothing to holidays, so 13 in a year are not months.
COARSE_EVEN_WITHIN = 0.03


@dataclass(frozen=True, eq=False)
class Sample:
    """One asset's returns beside the market's. Each runs from its date in `begins` to that in `ends`.

    `dates` are as the file has them. They differ from `ends` for bars that are dated at their period's start.
    """

    name: str
    frequency: Frequency
    dated: bool
    begins: np.ndarray
    dates: np.ndarray
    ends: np.ndarray
    asset: np.ndarray
    market: np.ndarray
    risk_free: np.ndarray

    def __len__(self) -> int:
        return len(self.dates)

    def where(self, keep: np.ndarray | slice) -> "Sample":
        arrays = ("begins", "dates", "ends", "asset", "market", "risk_free")
        return replace(self, **{name: getattr(self, name)[keep] for name in arrays})

    @property
    def days(self) -> np.ndarray:
        """The calendar days that each return spans."""
        return np.maximum((self.ends - self.begins) / DAY, 1)

    @cached_property
    def is_even(self) -> bool:
        """Whether the returns took as long as so many periods of their frequency do."""
        expected = len(self) * YEAR_DAYS / self.frequency.per_year
        slack = EVEN_WITHIN * expected
        if self.frequency is not Frequency.DAILY:
            slack = min(slack, COARSE_EVEN_WITHIN * expected + YEAR_DAYS / self.frequency.per_year)
        return not self.dated or bool(abs(self.days.sum() - expected) <= slack + LONG_WEEKEND)

    @property
    def per_year(self) -> float:
        """The number of returns in a year, by the time that really passed."""
        return self.frequency.per_year if self.is_even else float(YEAR_DAYS / self.days.mean())

    @property
    def axis(self) -> pd.Index:
        """The dates, or the row numbers where there are none."""
        return pd.DatetimeIndex(self.dates) if self.dated else pd.Index(self.dates.view(np.int64) + 1)

    @property
    def labels(self) -> np.ndarray:
        return self.labels_at(slice(None))

    def labels_at(self, at: slice | np.ndarray) -> np.ndarray:
        return self.dates[at].astype(str) if self.dated else np.array([f"Row {row}" for row in self.axis[at]])

    @property
    def asset_excess(self) -> np.ndarray:
        return self.asset - self.risk_free

    @property
    def market_excess(self) -> np.ndarray:
        return self.market - self.risk_free
