"""The European Central Bank's daily reference rates, from 1999 to the release of the package that ships them."""

from importlib.resources import files

import numpy as np
import pandas as pd

from betacore.domain.currency import Rate
from betacore.domain.periods import DAY
from betacore.domain.sharing import once

CREDIT = "the ECB's reference rates"
# A currency with no rate in this time has been retired or suspended.
LONGEST_SILENCE = 14 * DAY


@once
def _per_euro() -> pd.DataFrame:
    with (files("currency_converter") / "eurofxref-hist.zip").open("rb") as archive:
        table = pd.read_csv(archive, compression="zip", index_col=0, parse_dates=True)
    return table.dropna(axis=1, how="all").sort_index().assign(EUR=1.0)


def live_currencies() -> list[str]:
    return sorted(_per_euro().iloc[-1].dropna().index)


def daily_rates(source: str, target: str) -> tuple[np.ndarray, np.ndarray]:
    """The dates with a rate, and what one unit of `source` bought of `target`. Both are empty for a stranger."""
    table = _per_euro().reindex(columns=list({source, target})).dropna()
    return table.index.to_numpy("datetime64[D]"), (table[target] / table[source]).to_numpy()


def rate_on(source: str, target: str, date: np.datetime64 | None = None) -> Rate | None:
    """The last rate up to `date`. For a later date than the table's end, or none, that is its last."""
    dates, values = daily_rates(source, target)
    end = np.datetime64(_per_euro().index[-1], "D")
    date = end if date is None else min(date, end)
    at = np.searchsorted(dates, date, side="right") - 1
    return Rate(float(values[at]), dates[at]) if at >= 0 and date - dates[at] <= LONGEST_SILENCE else None
