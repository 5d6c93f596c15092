"""Betas over time, computed by analysis/directory/history.py."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from betacore.errors import BetaError
from betacore.reference.securities.search import rows_of, symbols_asked

FILE = Path(__file__).parent / "data" / "history.parquet"
KINDS = ("daily", "yahoo")
HUNDREDTHS = 100


def beta_history(symbols: Iterable[str] | str, kind: str = "daily") -> pd.DataFrame:
    """Beta at each month's end, with a column per symbol, each against its own index as in `lookup`.

    "daily" is from one year of daily returns, and ends on the last day of the prices. "yahoo" is from five years
    of monthly returns, or at least two. A stranger, and a beta that a faulty price would decide, are NaN.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise BetaError(f'There is no kind "{kind}". Choose "daily" or "yahoo".')
    listed = rows_of(symbols_asked(symbols))["listed_as"]
    stored = pd.read_parquet(FILE, filters=[("symbol", "in", [*listed.dropna(), ""]), ("kind", "==", kind)])
    columns = {}
    for row in stored.itertuples():
        months = pd.date_range(end=row.end + pd.offsets.MonthEnd(0), periods=len(row.betas), freq="ME")
        columns[row.symbol] = pd.Series(row.betas / HUNDREDTHS, [*months[:-1], row.end])
    table = pd.DataFrame(columns, dtype=float).reindex(columns=listed).set_axis(listed.index, axis=1)
    return table.set_axis(pd.DatetimeIndex(table.index, name="date")).sort_index()
